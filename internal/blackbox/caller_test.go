package bean_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

// callsBack are the calls that user code can make on its container, other than lookups.
var callsBack = map[string]func(*bean.Container, context.Context) error{
	"Refresh": (*bean.Container).Refresh,
	"Start":   (*bean.Container).Start,
	"Stop":    (*bean.Container).Stop,
	"Close":   (*bean.Container).Close,
	"Run":     (*bean.Container).Run,
	"others": func(c *bean.Container, ctx context.Context) error {
		_, _, _ = c.Beans(), c.State(), c.Ready()
		c.Exit(nil)
		_, err := c.Child()
		s, openErr := c.Open(ctx, bean.Request)
		if openErr == nil {
			openErr = s.Close(ctx)
		}
		return errors.Join(err, openErr, c.Publish(ctx, "news"), errOf(c.Health(ctx)))
	},
}

// A callBackSetting says how bean 1 of a rig comes to be built, and which container it calls.
type callBackSetting struct {
	limit       int
	lazy, child bool
}

func TestCallingBackNeverWaits(t *testing.T) {
	var steps []rigStep
	for _, what := range append(slices.Clip(rigCreation), "phase", "start", "stop", "destroy") {
		steps = append(steps, rigStep{what, 1})
	}
	for _, event := range []string{"SingletonsReady", "Refreshed", "Started", "Stopped", "Closing"} {
		steps = append(steps, rigStep{"bean." + event, noBean})
	}
	for _, setting := range []callBackSetting{{limit: 1}, {limit: 4}, {limit: 1, lazy: true}, {limit: 4, child: true}} {
		for _, step := range steps {
			for name := range callsBack {
				for _, ownCtx := range []bool{true, false} {
					t.Run(fmt.Sprintf("%s from %v, %+v, own context %t", name, step, setting, ownCtx), func(t *testing.T) {
						synctest.Test(t, func(t *testing.T) { callBackAt(t, setting, step, name, ownCtx) })
					})
				}
			}
		}
	}
}

func callBackAt(t *testing.T, setting callBackSetting, at rigStep, name string, ownCtx bool) {
	r := newRig([]rigSpec{{service: true}, {deps: []int{0}, service: true, lazy: setting.lazy}})
	var c, child *bean.Container
	if setting.child {
		// The child lives inside a hook of the parent's, and calls the parent.
		c = containerOf(t, r.parts(0, 1), newThing("nest", bean.WithPhase(1), bean.WithStart(do(func(context.Context) error {
			return errors.Join(child.Start(context.Background()), child.Stop(context.Background()), child.Close(context.Background()))
		}))))
		var err error
		child, err = c.Child(r.parts(1, 2), bean.Parallel(setting.limit))
		must(t, err)
	} else {
		c = containerOf(t, r.parts(0, 2), bean.Parallel(setting.limit))
	}

	turn, answer := make(chan bool, 1), make(chan error, 1)
	turn <- true
	close(turn)
	r.onStep = func(ctx context.Context, s rigStep) error {
		if s == at && <-turn {
			if !ownCtx {
				ctx = context.Background()
			}
			answer <- callsBack[name](c, ctx)
		}
		return nil
	}
	began, ctx := time.Now(), context.Background()
	for _, err := range []error{c.Start(ctx), r.lookup(c, 0), r.lookup(c, 1), c.Stop(ctx), c.Close(ctx)} {
		if err != nil && (name != "Close" || !errors.Is(err, bean.ErrClosed)) && (!setting.child || !errors.Is(err, bean.ErrNotFound)) {
			t.Errorf("the program got %v", err)
		}
	}
	wantEqual(t, time.Since(began), 0)
	must(t, r.verdict(true))

	err := <-answer
	refused := errors.Is(err, bean.ErrInvalid) || errors.Is(err, bean.ErrClosed)
	switch name {
	case "Stop", "Close":
		must(t, err)
	case "Start", "Run":
		wantEqual(t, refused, true)
	default:
		wantEqual(t, refused || err == nil, true)
	}
}

func TestCallingBackToStopTakesEffectAfterTheStartUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		var c *bean.Container
		c = containerOf(t,
			l.service("first", bean.WithStart(do(func(ctx context.Context) error { return c.Stop(ctx) }))),
			l.service("slow", bean.WithStartup(bean.Manual), bean.WithStart(pausing(time.Hour))))
		must(t, c.Start(t.Context()))
		synctest.Wait()
		l.want(t, "start first", "start slow", "stop slow", "stop first")
		wantEqual(t, c.State(), bean.StateStopped)
	})
}

func TestCallingBackToCloseEndsTheStartUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		var c *bean.Container
		c = containerOf(t,
			l.service("first", bean.WithStart(do(func(ctx context.Context) error {
				defer l.add("returned")
				return c.Close(ctx)
			}))),
			l.service("second"))
		wantError(t, c.Refresh(t.Context()), bean.ErrClosed)
		l.want(t, "start first", "returned", "stop first")
	})
}

// The container runs these hooks to clean up, on behalf of a call that is waiting for them.
func TestCallingBackFromACleanUp(t *testing.T) {
	for _, name := range []string{"Start", "Stop", "Close"} {
		var c *bean.Container
		callBack := do(func(context.Context) error {
			_ = callsBack[name](c, context.Background())
			return nil
		})
		for situation, test := range map[string]struct {
			parts []bean.Part
			fail  func() error
		}{
			"a failed Start": {
				[]bean.Part{
					newThing("a", bean.WithStartup(bean.Manual), bean.WithStop(callBack)),
					newThing("b", bean.WithStartup(bean.Manual), bean.WithStart(do(failing))),
				},
				func() error { return c.Start(context.Background()) },
			},
			"a failed lazy build": {
				[]bean.Part{
					newThing("a", bean.WithLazy(), bean.WithDestroy(callBack)),
					bean.AfterInit(func(context.Context, bean.Info, *thing) error { return errBoom }),
				},
				func() error { return errOf(getThing(c, "a")) },
			},
		} {
			t.Run(name+" from "+situation, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					c = containerOf(t, test.parts...)
					must(t, c.Refresh(t.Context()))
					began := time.Now()
					wantError(t, test.fail(), errBoom)
					must(t, c.Close(t.Context()))
					wantEqual(t, time.Since(began), 0)
				})
			})
		}
	}
}

func TestCallingBackFromAScopedBean(t *testing.T) {
	for _, option := range []func(bean.Hook[*thing]) bean.Option[*thing]{bean.WithInit[*thing], bean.WithDestroy[*thing]} {
		synctest.Test(t, func(t *testing.T) {
			var l trace
			var c *bean.Container
			var s *bean.Scoped
			c = containerOf(t, l.resource("pool"), l.resource("tx", bean.WithScope(bean.Request), bean.WithDependsOn("pool"),
				option(do(func(context.Context) error { return c.Close(context.Background()) }))))
			s, err := c.Open(t.Context(), bean.Request)
			must(t, err)
			began := time.Now()
			must(t, errOf(getThing(s, "tx")))
			must(t, s.Close(t.Context()))
			synctest.Wait()
			l.want(t, "destroy tx", "destroy pool")
			wantEqual(t, time.Since(began), 0)
		})
	}
}

func TestCallingBackFromAnObserver(t *testing.T) {
	for name, call := range callsBack {
		for _, limit := range []int{1, 4} {
			t.Run(fmt.Sprint(name, ", limit ", limit), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					var l trace
					var c *bean.Container
					c = containerOf(t, bean.Parallel(limit), l.service("a", bean.WithDestroy(l.hook("destroy"))),
						bean.Observe(func(context.Context, bean.Step) (context.Context, func(error)) {
							return nil, func(error) { _ = call(c, context.Background()) }
						}))
					began := time.Now()
					if err := c.Refresh(t.Context()); name != "Close" {
						must(t, err)
					}
					must(t, c.Close(t.Context()))
					wantEqual(t, time.Since(began), 0)
					wantEqual(t, slices.Contains(l.take(), "destroy a"), true)
				})
			})
		}
	}
}

// A context that a hook has kept has ended, which is all that is wrong with it.
func TestCallingBackWithAKeptContext(t *testing.T) {
	var kept context.Context
	c := containerOf(t, newThing("a", bean.WithStart(do(func(ctx context.Context) error {
		kept = ctx
		return nil
	}))))
	must(t, c.Refresh(t.Context()))
	wantEqual(t, c.Start(kept).Error(), "bean: start-up was interrupted: context canceled")
	must(t, c.Close(kept))
	wantEqual(t, c.State(), bean.StateClosed)
}
