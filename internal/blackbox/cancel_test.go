package bean_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

const stopTimeout = 30 * time.Second

// slowBean defines the bean "slow", whose constructor does f.
func slowBean(f func(context.Context) error, opt bean.AnyOption) bean.Part {
	return bean.Provide(func(ctx context.Context) (*thing, error) { return &thing{"slow"}, f(ctx) }, bean.WithName("slow"), opt)
}

func lazily(f func(context.Context) error) bean.Part { return slowBean(f, bean.WithLazy()) }

// dialling takes ten seconds, unless its context ends.
func dialling(ctx context.Context) error {
	select {
	case <-time.After(10 * time.Second):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func hanging(context.Context) error { return byHang.happen() }

// A client reaches the bean "slow" through a provider.
type client struct{ slow bean.Provider[*thing] }

func (c *client) get(ctx context.Context) error { return errOf(c.slow.Get(ctx)) }

func clientOf(opts ...bean.Option[*client]) bean.Part {
	return bean.Provide(bean.Func1(func(p bean.Provider[*thing]) *client { return &client{p} }), append(opts, bean.WithArg(0, bean.Named("slow")))...)
}

// pollingClient has a worker that asks for "slow" a second after the start.
func pollingClient() bean.Part {
	return clientOf(bean.WithRun(func(c *client, ctx context.Context) error {
		time.Sleep(time.Second)
		return c.get(ctx)
	}))
}

// startsWith has a lifecycle that shows only when it is built, so Refresh leaves it lazy.
type startsWith struct{ start func(context.Context) error }

func (s *startsWith) Start(ctx context.Context) error { return s.start(ctx) }
func (s *startsWith) Stop(context.Context) error      { return nil }

// lazySteps makes, for each step of a lazy build, parts in which the build of "slow" does f there.
var lazySteps = map[string]func(f func(context.Context) error) bean.Part{
	"constructor": lazily,
	"init": func(f func(context.Context) error) bean.Part {
		return newThing("slow", bean.WithLazy(), bean.WithInit(do(f)))
	},
	"a dependency's init": func(f func(context.Context) error) bean.Part {
		return bean.Parts(newThing("slow", bean.WithLazy(), bean.WithDependsOn("deep")), newThing("deep", bean.WithLazy(), bean.WithInit(do(f))))
	},
	"a dependency's start": func(f func(context.Context) error) bean.Part {
		return bean.Parts(newThing("slow", bean.WithLazy(), bean.WithDependsOn("deep")), returning[any](&startsWith{f}, bean.WithName("deep"), bean.WithLazy()))
	},
}

// running returns a refreshed container in which a worker has had time to ask.
func running(t *testing.T, c *bean.Container) *bean.Container {
	t.Helper()
	must(t, c.Refresh(t.Context()))
	time.Sleep(2 * time.Second)
	return c
}

func TestShutdownCancelsTheBuildThatAWorkerIsIn(t *testing.T) {
	for step, slow := range lazySteps {
		for name, callOf := range map[string]func(*testing.T) func(context.Context) error{
			"Close": func(t *testing.T) func(context.Context) error {
				return running(t, containerOf(t, slow(untilDone), pollingClient())).Close
			},
			"Stop": func(t *testing.T) func(context.Context) error {
				return running(t, beantest.New(t, slow(untilDone), pollingClient())).Stop
			},
			"Close of the worker's child": func(t *testing.T) func(context.Context) error {
				return running(t, childOf(t, beantest.Start(t, slow(untilDone)), pollingClient())).Close
			},
			"Close of the worker's parent": func(t *testing.T) func(context.Context) error {
				parent := beantest.Start(t, slow(untilDone))
				running(t, childOf(t, parent, pollingClient()))
				return parent.Close
			},
		} {
			t.Run(name+" in "+step, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) { wantEqual(t, timeOf(t, callOf(t)), 0) })
			})
		}
	}
}

func TestCloseCancelsTheBuildOfALookup(t *testing.T) {
	for step, slow := range lazySteps {
		t.Run(step, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				c := beantest.Start(t, slow(untilDone))
				lookup := lookingUp(c, "slow")
				wantEqual(t, timeOf(t, c.Close), 0)
				wantError(t, <-lookup, bean.ErrClosed)
			})
		})
	}
}

func TestABuildThatHangsCostsOneTimeout(t *testing.T) {
	for step, slow := range lazySteps {
		for _, asker := range []string{"a worker", "a lookup"} {
			t.Run(asker+" in "+step, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					defer settleBubble()
					c := running(t, containerOf(t, slow(hanging), bean.If(asker == "a worker", pollingClient())))
					if asker == "a lookup" {
						lookingUp(c, "slow")
					}
					began := time.Now()
					wantError(t, c.Close(t.Context()), context.DeadlineExceeded, "abandoned")
					if took := time.Since(began); took < stopTimeout || took > stopTimeout+2*time.Second {
						t.Errorf("Close took %v", took)
					}
				})
			})
		}
	}
}

func TestAScopeThatIsCutOffInABuildCostsOneTimeout(t *testing.T) {
	for name, slow := range map[string]bean.Part{"a singleton": lazily(untilDone), "its own bean": slowBean(untilDone, inRequest), "a hang": slowBean(hanging, inRequest)} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				defer settleBubble()
				c := beantest.Start(t, slow, newThing("tx", inRequest))
				ctx, cancel := context.WithTimeout(t.Context(), hangTime)
				defer cancel()
				s := open(t, c, ctx, bean.Request)
				named(t, s, "tx")
				lookingUp(s, "slow")
				began := time.Now()
				wantError(t, c.Close(t.Context()), context.DeadlineExceeded)
				if took := time.Since(began); took > stopTimeout+2*time.Second {
					t.Errorf("Close took %v", took)
				}
			})
		})
	}
}

func TestACancelledChildDoesNotWaitForItsParentsBuild(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		child := childOf(t, beantest.Start(t, lazily(untilDone)), newThing("a", bean.WithDependsOn("slow")))
		ctx, cancel := context.WithCancel(t.Context())
		refresh := inFlight(func() error { return child.Refresh(ctx) })
		began := time.Now()
		cancel()
		wantError(t, <-refresh, context.Canceled)
		wantEqual(t, time.Since(began), 0)
	})
}

func TestADrainingRequestKeepsItsBuild(t *testing.T) {
	for name, parts := range map[string]bean.Part{
		"a singleton":                 lazily(dialling),
		"its own bean":                slowBean(dialling, inRequest),
		"one that a worker has begun": bean.Parts(lazily(dialling), pollingClient()),
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				c := running(t, containerOf(t, parts))
				s := open(t, c, t.Context(), bean.Request)
				request := inFlight(func() error { return errors.Join(errOf(getThing(s, "slow")), s.Close(t.Context())) })
				must(t, c.Close(t.Context()))
				must(t, <-request)
			})
		})
	}

	t.Run("with no scope", func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			var request <-chan error
			c := beantest.Start(t, lazily(dialling), clientOf(bean.WithStop(bean.CallE(func(*client) error { return <-request }))))
			server := beantest.Resolve[*client](t, c)
			request = inFlight(func() error { return server.get(t.Context()) })
			must(t, c.Close(t.Context()))
		})
	})
}

func TestABackgroundLookupOutlivesTheStartUpThatItBeganIn(t *testing.T) {
	type background = func(context.Context, *client)
	for name, begin := range map[string]func(background) bean.Option[*client]{
		"a worker": func(get background) bean.Option[*client] {
			return bean.WithRun(func(c *client, ctx context.Context) error { get(ctx, c); return nil })
		},
		"a start hook's goroutine": func(get background) bean.Option[*client] {
			return bean.WithStart(func(c *client, ctx context.Context) error { go get(context.WithoutCancel(ctx), c); return nil })
		},
		"an init hook's goroutine": func(get background) bean.Option[*client] {
			return bean.WithInit(func(c *client, ctx context.Context) error { go get(context.WithoutCancel(ctx), c); return nil })
		},
		"a listener's goroutine": func(get background) bean.Option[*client] {
			return bean.WithListener(func(c *client, ctx context.Context, _ bean.SingletonsReady) error {
				go get(context.WithoutCancel(ctx), c)
				return nil
			})
		},
	} {
		for _, call := range []string{"Refresh", "Start"} {
			for _, want := range []error{nil, errBoom} {
				t.Run(fmt.Sprint(name, " in ", call, " gets ", want), func(t *testing.T) {
					synctest.Test(t, func(t *testing.T) {
						result := make(chan error, 1)
						c := beantest.New(t, lazily(func(ctx context.Context) error { return cmp.Or(dialling(ctx), want) }),
							clientOf(begin(func(ctx context.Context, c *client) { result <- c.get(ctx) })),
							newThing("last", bean.WithStart(pausing(beat))))
						must(t, within(time.Second, func(ctx context.Context) error { return callsBack[call](c, ctx) }))
						wantError(t, <-result, want)
						wantEqual(t, c.State(), bean.StateRunning)
					})
				})
			}
		}
	}
}

func TestAScopesCloseCancelsOnlyTheBuildsThatNobodyWants(t *testing.T) {
	for patience, want := range map[time.Duration]error{0: context.Canceled, time.Second: context.Canceled, time.Minute: nil} {
		synctest.Test(t, func(t *testing.T) {
			c := beantest.Start(t, slowBean(dialling, inRequest))
			s := open(t, c, t.Context(), bean.Request)
			ctx, cancel := context.WithTimeout(s.Context(), patience)
			defer cancel()
			lookup := inFlight(func() error { return errOf(bean.ProviderOf[*thing](c).Get(ctx)) })
			wantEqual(t, timeOf(t, s.Close), min(patience, 10*time.Second))
			wantError(t, <-lookup, want)
		})
	}
}

func TestAWorkerWhoseLazyStartIsCancelledBeforeItsOwnStopHasNotFailed(t *testing.T) {
	for _, inChild := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			c := containerOf(t, lazySteps["a dependency's start"](untilDone), bean.If(!inChild, pollingClient()),
				bean.Listen(func(context.Context, bean.Closing) error { time.Sleep(time.Second); return nil }))
			if running(t, c); inChild {
				running(t, childOf(t, c, pollingClient()))
			}
			must(t, runUntil(c, endings["cancellation"]))
		})
	}
}
