package bean_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

// asking defines a lazy thing whose constructor has a Resolver.
func asking(name string, build func(bean.Resolver) error, opts ...bean.Option[*thing]) bean.Part {
	return bean.Provide(func(r bean.Resolver) (*thing, error) { return &thing{name}, build(r) },
		append(opts, bean.WithName(name), bean.WithLazy())...)
}

func lookingUp(r bean.Resolver, name string) <-chan error {
	return inFlight(func() error { return errOf(getThing(r, name)) })
}

func TestConcurrentLookupsShareOneBuild(t *testing.T) {
	for _, scope := range []bean.Scope{bean.Singleton, bean.Request} {
		synctest.Test(t, func(t *testing.T) {
			var builds atomic.Int32
			c := containerOf(t, bean.Provide(bean.Func0(func() *thing {
				builds.Add(1)
				return new(thing)
			}), bean.WithScope(scope), bean.WithInit(pausing(time.Second)), bean.WithInit(bean.Call(func(th *thing) { th.name = "ready" }))))
			s, err := c.Open(t.Context(), bean.Request)
			must(t, err)
			var wg sync.WaitGroup
			for range 100 {
				wg.Go(func() { wantEqual(t, bean.MustResolve[*thing](s).name, "ready") })
			}
			wg.Wait()
			wantEqual(t, builds.Load(), 1)
		})
	}
}

func TestConcurrentLookupsDoNotWaitForASlowStep(t *testing.T) {
	for _, what := range append([]string{"phase", "start"}, rigCreation...) {
		synctest.Test(t, func(t *testing.T) {
			r := newRig([]rigSpec{{}, {service: true}, {lazy: true}})
			r.befall(rigStep{what, 1}, byHang)
			c := containerOf(t, r.parts(0, 3))
			refreshed := inFlight(func() error { return c.Refresh(t.Context()) })
			began := time.Now()
			must(t, errors.Join(r.lookup(c, 0), r.lookup(c, 2), callsBack["others"](c, t.Context())))
			wantEqual(t, time.Since(began), 0)
			must(t, <-refreshed)
		})
	}
}

func TestConcurrentLookupFromAConstructorsGoroutine(t *testing.T) {
	for _, captured := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			var c *bean.Container
			c = containerOf(t, newThing("slow", bean.WithLazy(), bean.WithInit(pausing(time.Minute))),
				asking("a", func(r bean.Resolver) error {
					if captured {
						r = c
					}
					return apart(func() error { return errOf(getThing(r, "slow")) })
				}))
			other := lookingUp(c, "slow")
			must(t, errors.Join(errOf(getThing(c, "a")), <-other))
		})
	}
}

// There is no bubble here, so that the scheduler has every freedom.
func TestConcurrentCloseAndLookups(t *testing.T) {
	for range 200 {
		r := newRig([]rigSpec{{lazy: true}, {lazy: true, deps: []int{0}, service: true}, {lazy: true, deps: []int{1}}})
		r.onStep = func(ctx context.Context, _ rigStep) error { return ctx.Err() }
		c := containerOf(t, r.parts(0, 3))
		var wg sync.WaitGroup
		for i := range 6 {
			wg.Go(func() {
				if err := r.lookup(c, i%3); err != nil && !errors.Is(err, bean.ErrClosed) {
					t.Error(err)
				}
			})
		}
		must(t, c.Close(t.Context()))
		wg.Wait()
		must(t, r.verdict(true))
	}
}

func TestConcurrentCloseMeetsABuild(t *testing.T) {
	for name, test := range map[string]struct {
		init                bean.Hook[*thing]
		builder, fromClose  error
		atClose, afterwards []string
	}{
		"that ends in time":      {init: pausing(time.Second), atClose: []string{"destroy a", "destroy pool"}},
		"that heeds its context": {init: do(untilDone), builder: bean.ErrClosed, atClose: []string{"destroy pool"}},
		"that is abandoned": {
			init: pausing(hangTime), builder: bean.ErrClosed, fromClose: context.DeadlineExceeded,
			atClose: []string{"destroy pool"}, afterwards: []string{"destroy a"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var l trace
				c := containerOf(t, l.resource("pool"), l.resource("a", bean.WithDependsOn("pool"), bean.WithInit(test.init)))
				builder, waiter := lookingUp(c, "a"), lookingUp(c, "a")
				wantError(t, c.Close(t.Context()), test.fromClose)
				l.want(t, test.atClose...)
				wantError(t, <-waiter, bean.ErrClosed)
				wantError(t, <-builder, test.builder)
				l.want(t, test.afterwards...)
			})
		})
	}
}

func TestConcurrentLookupIsNotCancelledWithAStartUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := containerOf(t, newThing("a", bean.WithInit(do(untilDone))))
		refreshed, waiter := inFlight(func() error { return c.Refresh(t.Context()) }), lookingUp(c, "a")
		must(t, c.Close(t.Context()))
		wantError(t, <-refreshed, bean.ErrClosed)
		wantError(t, <-waiter, bean.ErrClosed)
	})
}

func TestConcurrentCycleEnteredFromEveryEnd(t *testing.T) {
	for _, n := range []int{2, 3} {
		synctest.Test(t, func(t *testing.T) {
			var parts []bean.Part
			for i := range n {
				parts = append(parts, asking(rigName(i), func(r bean.Resolver) error {
					time.Sleep(time.Millisecond)
					return errOf(getThing(r, rigName((i+1)%n)))
				}))
			}
			c := containerOf(t, parts...)
			var results []<-chan error
			for i := range n {
				results = append(results, lookingUp(c, rigName(i)))
			}
			began := time.Now()
			for _, result := range results {
				var p *bean.Problem
				if err := <-result; !errors.As(err, &p) || !errors.Is(p, bean.ErrCycle) || len(p.Beans) != n {
					t.Errorf("got %v, want a cycle of %d beans", err, n)
				}
			}
			wantEqual(t, time.Since(began), time.Millisecond)
		})
	}
}

func TestConcurrentCycleOfOneConstructor(t *testing.T) {
	var c *bean.Container
	for name, test := range map[string]struct {
		ask  func(bean.Resolver) error
		took time.Duration
	}{
		"through its Resolver": {ask: func(r bean.Resolver) error { return errOf(getThing(r, "b")) }},
		"through a Provider": {ask: func(r bean.Resolver) error {
			return errOf(bean.ProviderOf[*thing](r, bean.Named("b")).Get(context.Background()))
		}},
		"through the container": {ask: func(bean.Resolver) error { return errOf(getThing(c, "b")) }},
		"through a child's start-up": {ask: func(bean.Resolver) error {
			child, err := c.Child(newThing("c", bean.WithDependsOn("b")), bean.Parallel(2))
			return errors.Join(err, child.Refresh(context.Background()))
		}},
		"through a goroutine": {func(r bean.Resolver) error {
			return apart(func() error { return errOf(getThing(r, "b")) })
		}, time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				c = containerOf(t, asking("a", test.ask), newThing("b", bean.WithDependsOn("a")))
				began := time.Now()
				wantError(t, errOf(getThing(c, "a")), bean.ErrCycle, "a (*bean_test.thing)", "b (*bean_test.thing)")
				wantEqual(t, time.Since(began), test.took)
			})
		})
	}
}

func TestConcurrentUseOfAKeptResolverIsNoCycle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var kept bean.Resolver
		early := make(chan error)
		c := containerOf(t, asking("a", func(r bean.Resolver) error {
			kept = r
			go func() { early <- errOf(getThing(r, "a")) }()
			time.Sleep(time.Millisecond)
			return nil
		}))
		must(t, errOf(getThing(c, "a")))
		must(t, errors.Join(<-early, errOf(getThing(kept, "a"))))
	})
}

// The start hook of b0 asks for b2, whose own start has to wait for that hook.
func TestConcurrentCycleThroughALazyStart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		lazy := rigSpec{service: true, lazy: true, deps: []int{0}}
		r := newRig([]rigSpec{{service: true, startup: bean.OnDemand}, lazy, lazy})
		c := containerOf(t, r.parts(0, 3))
		must(t, c.Refresh(t.Context()))
		r.onStep = func(_ context.Context, s rigStep) error {
			if s != (rigStep{"start", 0}) {
				return nil
			}
			time.Sleep(time.Second)
			return r.lookup(c, 2)
		}
		first, second := inFlight(func() error { return r.lookup(c, 1) }), inFlight(func() error { return r.lookup(c, 2) })
		wantError(t, <-first, bean.ErrCycle)
		wantError(t, <-second, bean.ErrCycle)
		must(t, errors.Join(c.Close(t.Context()), r.verdict(true)))
	})
}

func TestConcurrentWaiterGivesUpAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, newThing("slow", bean.WithInit(l.hook("init")), bean.WithInit(pausing(time.Minute))),
			newThing("user", bean.WithDependsOn("slow")))
		builder := lookingUp(c, "slow")
		hasty := inFlight(func() error {
			return within(time.Second, func(ctx context.Context) error {
				return errOf(bean.ProviderOf[*thing](c, bean.Named("user")).Get(ctx))
			})
		})
		patient := lookingUp(c, "user")
		began := time.Now()
		wantError(t, <-hasty, context.DeadlineExceeded, "gave up waiting for slow (")
		wantEqual(t, time.Since(began), time.Second)
		must(t, errors.Join(<-builder, <-patient))
		l.want(t, "init slow")
	})
}

func TestConcurrentWaitersAreReleasedByAFailure(t *testing.T) {
	for _, what := range append([]string{"phase", "start"}, rigCreation...) {
		for _, how := range []mishap{byError, byPanic, byGoexit} {
			t.Run(fmt.Sprint(how, " in ", what), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					r := newRig([]rigSpec{{lazy: true, service: true}})
					c := containerOf(t, r.parts(0, 1))
					must(t, c.Refresh(t.Context()))
					r.befall(rigStep{what, 0}, how)
					fail := r.onStep
					r.onStep = func(ctx context.Context, s rigStep) error {
						time.Sleep(time.Millisecond)
						return fail(ctx, s)
					}
					lookUp := func() error { return r.lookup(c, 0) }
					builder, waiters := inFlight(lookUp), []<-chan error{inFlight(lookUp), inFlight(lookUp)}
					for _, waiter := range waiters {
						if err := <-waiter; !how.explains(err) {
							t.Errorf("a waiter got %v", err)
						}
					}
					wantEqual(t, <-builder != nil, true)
					must(t, errors.Join(lookUp(), c.Close(t.Context()), r.verdict(true)))
				})
			})
		}
	}
}
