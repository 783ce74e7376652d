package bean_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

// wantReported checks that a failure was returned or else logged.
func wantReported(t *testing.T, failure, returned error, log *trace) {
	t.Helper()
	if logged := strings.Join(log.take(), "\n"); !errors.Is(returned, failure) && !strings.Contains(logged, failure.Error()) {
		t.Errorf("%q is lost: the calls returned %v, and the log has:\n%s", failure, returned, logged)
	}
}

// endings are the ways to tell Run to end that are no failure.
var endings = map[string]func(*bean.Container, context.CancelCauseFunc){
	"cancellation": func(_ *bean.Container, cancel context.CancelCauseFunc) { cancel(nil) },
	"with a cause": func(_ *bean.Container, cancel context.CancelCauseFunc) { cancel(errors.New("redeploying")) },
	"Close":        func(c *bean.Container, _ context.CancelCauseFunc) { _ = c.Close(context.Background()) },
	"Exit":         func(c *bean.Container, _ context.CancelCauseFunc) { c.Exit(nil) },
}

// runUntil runs the container, ends it after a minute and returns what Run does.
func runUntil(c *bean.Container, end func(*bean.Container, context.CancelCauseFunc)) error {
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	result := inFlight(func() error { return c.Run(ctx) })
	time.Sleep(time.Minute)
	end(c, cancel)
	return <-result
}

func TestRunReturnsAnExitThatComesDuringShutdown(t *testing.T) {
	var c *bean.Container
	exit := bean.Call(func(*thing) { c.Exit(errBoom) })
	for place, part := range map[string]bean.Part{
		"a listener":     bean.Listen(func(ctx context.Context, _ bean.Closing) error { return exit(nil, ctx) }),
		"a stop hook":    newThing("a", bean.WithStop(exit)),
		"a destroy hook": newThing("a", bean.WithDestroy(exit)),
		"a worker": newThing("a", bean.WithRun(func(th *thing, ctx context.Context) error {
			<-ctx.Done()
			return exit(th, ctx)
		})),
	} {
		for name, end := range endings {
			t.Run(place+" after "+name, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					log := new(trace)
					c = containerOf(t, part, log.logger(slog.LevelInfo))
					if err := runUntil(c, end); name == "Exit" {
						wantReported(t, errBoom, err, log) // only the first Exit counts
					} else {
						wantError(t, err, errBoom)
						wantError(t, c.ExitCause(), errBoom)
					}
				})
			})
		}
	}
}

func TestAnExitThatComesTooLateIsLogged(t *testing.T) {
	log, first := new(trace), errors.New("first")
	c := containerOf(t, log.logger(slog.LevelWarn))
	c.Exit(first)
	c.Exit(errBoom)
	wantEqual(t, c.ExitCause().Error(), "first")
	wantReported(t, errBoom, nil, log)

	c = containerOf(t, log.logger(slog.LevelWarn))
	must(t, c.Close(t.Context()))
	c.Exit(errBoom)
	wantReported(t, errBoom, c.ExitCause(), log)
}

// startUpSteps makes, for each step of a start-up, a part that does f there.
var startUpSteps = map[string]func(f func(context.Context) error) bean.Part{
	"constructor": func(f func(context.Context) error) bean.Part {
		return bean.Provide(func(ctx context.Context) (int, error) { return 1, f(ctx) })
	},
	"init":  func(f func(context.Context) error) bean.Part { return newThing("a", bean.WithInit(do(f))) },
	"start": func(f func(context.Context) error) bean.Part { return newThing("a", bean.WithStart(do(f))) },
	"listener": func(f func(context.Context) error) bean.Part {
		return bean.Listen(func(ctx context.Context, _ bean.Refreshed) error { return f(ctx) })
	},
}

func TestCancellationExcusesOnlyWhatItCaused(t *testing.T) {
	for outcome, test := range map[string]struct {
		finish func(context.Context) error
		want   string // in the error of Run, if there is to be one
	}{
		"its error":              {finish: func(ctx context.Context) error { return ctx.Err() }},
		"its error, wrapped":     {finish: func(ctx context.Context) error { return fmt.Errorf("dialling: %w", ctx.Err()) }},
		"its cause":              {finish: context.Cause},
		"success":                {finish: func(context.Context) error { return nil }},
		"another error":          {failing, "boom"},
		"both":                   {func(ctx context.Context) error { return errors.Join(ctx.Err(), errBoom) }, "boom"},
		"a panic":                {func(context.Context) error { panic(errBoom) }, "panic: boom"},
		"a panic with its error": {func(ctx context.Context) error { panic(ctx.Err()) }, "panic: context canceled"},
		"Goexit":                 {func(context.Context) error { runtime.Goexit(); return nil }, "Goexit"},
	} {
		for step, partOf := range startUpSteps {
			for name, end := range endings {
				t.Run(fmt.Sprintf("%s in %s after %s", outcome, step, name), func(t *testing.T) {
					synctest.Test(t, func(t *testing.T) {
						err := runUntil(containerOf(t, partOf(func(ctx context.Context) error {
							<-ctx.Done()
							return test.finish(ctx)
						})), end)
						if (err == nil) != (test.want == "") || !strings.Contains(fmt.Sprint(err), test.want) {
							t.Errorf("Run returned %v, want %q", err, test.want)
						}
					})
				})
			}
		}
	}
}

func TestACancellationOfAStepsOwnIsAFailure(t *testing.T) {
	for _, partOf := range startUpSteps {
		synctest.Test(t, func(t *testing.T) {
			c := containerOf(t, partOf(func(context.Context) error { return context.Canceled }))
			wantError(t, c.Run(t.Context()), context.Canceled)
		})
	}
}

func TestParallelKeepsAFailureThatFollowsTheFirst(t *testing.T) {
	errLate := errors.New("late")
	for name, finish := range map[string]func(context.Context) error{
		"an error":         func(context.Context) error { return errLate },
		"joined":           func(ctx context.Context) error { return errors.Join(ctx.Err(), errLate) },
		"a panic, wrapped": func(ctx context.Context) error { panic(fmt.Errorf("%w: %w", errLate, ctx.Err())) },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				err := containerOf(t, bean.Parallel(2), newThing("first", bean.WithStart(pausing(beat)), bean.WithStart(do(failing))),
					newThing("late", bean.WithStart(do(func(ctx context.Context) error {
						<-ctx.Done()
						return finish(ctx)
					})))).Refresh(t.Context())
				wantError(t, err, errBoom)
				wantError(t, err, errLate)
			})
		})
	}
}

func TestAWorkersLastErrorIsReturnedOrLogged(t *testing.T) {
	for name, finish := range map[string]func(context.Context) error{
		"an error": failing,
		"joined":   func(ctx context.Context) error { return errors.Join(ctx.Err(), errBoom) },
		"a panic":  func(context.Context) error { panic(errBoom) },
	} {
		for _, hasStopHook := range []bool{false, true} {
			t.Run(fmt.Sprint(name, ", with a stop hook ", hasStopHook), func(t *testing.T) {
				log := new(trace)
				opts := []bean.Option[*thing]{bean.WithRun(do(func(ctx context.Context) error {
					<-ctx.Done()
					return finish(ctx)
				}))}
				if hasStopHook {
					opts = append(opts, bean.WithStop(pausing(0)))
				}
				c := containerOf(t, log.logger(slog.LevelInfo), newThing("a", opts...))
				must(t, c.Refresh(t.Context()))
				if err := c.Close(t.Context()); hasStopHook && name != "a panic" {
					wantReported(t, errBoom, err, log)
				} else {
					wantError(t, err, errBoom)
				}
			})
		}
	}
}

func TestAWorkerThatClosesItsContainerAndThenFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		log := new(trace)
		var c *bean.Container
		c = containerOf(t, log.logger(slog.LevelInfo), newThing("a", bean.WithStop(pausing(0)), bean.WithRun(do(func(ctx context.Context) error {
			time.Sleep(time.Second)
			return errors.Join(c.Close(ctx), errBoom)
		}))))
		err := c.Run(t.Context())
		synctest.Wait()
		wantReported(t, errBoom, err, log)
	})
}

func TestCloseSaysThatItCutAScopeOff(t *testing.T) {
	for _, inChild := range []bool{false, true} {
		for name, end := range endings {
			t.Run(fmt.Sprintf("%s, in a child %t", name, inChild), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					log := new(trace)
					c := containerOf(t, log.resource("tx", inRequest))
					opener := c
					if inChild {
						opener = childOf(t, c)
					}
					named(t, open(t, opener, t.Context(), bean.Request), "tx")
					wantError(t, runUntil(c, end), context.DeadlineExceeded, "request")
					log.want(t, "destroy tx")
				})
			})
		}
	}
}

// withDefaultLog has the default logger write to a trace until the test ends.
func withDefaultLog(t *testing.T) *trace {
	log, before := new(trace), slog.Default()
	slog.SetDefault(slog.New(slog.NewTextHandler(traceWriter{log}, nil)))
	t.Cleanup(func() { slog.SetDefault(before) })
	return log
}

type traceWriter struct{ *trace }

func (w traceWriter) Write(p []byte) (int, error) {
	w.add(string(p))
	return len(p), nil
}

func TestAFailureBehindAGoexitIsLogged(t *testing.T) {
	goexit := func(context.Context) error { runtime.Goexit(); return nil }
	withHooks := func(add func(*bean.Hooks), opts ...bean.AnyOption) bean.Part {
		return bean.Autowire(func(h *bean.Hooks) *thing { add(h); return &thing{"a"} }, append(opts, bean.WithName("a"))...)
	}
	failsToClose := func(h *bean.Hooks) { h.OnDestroy(failing) }
	for name, part := range map[string]bean.Part{
		"in a constructor":  withHooks(func(h *bean.Hooks) { h.OnDestroy(failing); runtime.Goexit() }, inRequest),
		"in an init hook":   withHooks(failsToClose, bean.WithLazy(), bean.WithInit(do(goexit))),
		"in a decorator":    bean.Parts(withHooks(failsToClose, inRequest), bean.Wrap(func(*thing) *thing { runtime.Goexit(); return nil })),
		"in a start hook":   withHooks(func(h *bean.Hooks) { h.OnStop(failing); h.OnStart(goexit) }, bean.WithLazy()),
		"in a destroy hook": withHooks(func(h *bean.Hooks) { h.OnDestroy(goexit); h.OnDestroy(failing) }, inRequest),
	} {
		t.Run(name, func(t *testing.T) {
			log, c := withDefaultLog(t), containerOf(t, part)
			must(t, c.Refresh(t.Context()))
			s := open(t, c, t.Context(), bean.Request)
			wantError(t, apart(func() error { return errors.Join(errOf(getThing(s, "a")), s.Close(t.Context())) }), errCallerEnded)
			wantReported(t, errBoom, nil, log)
		})
	}
}

func TestACancelledChildReportsAGoexitInItsParentsBean(t *testing.T) {
	for step, slow := range lazySteps {
		t.Run(step, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				parent := containerOf(t, slow(func(context.Context) error { time.Sleep(time.Minute + time.Second); runtime.Goexit(); return nil }))
				must(t, parent.Refresh(t.Context()))
				err := runUntil(childOf(t, parent, newThing("a", bean.WithDependsOn("slow"))), endings["cancellation"])
				if n := strings.Count(fmt.Sprint(err), "Goexit"); n != 1 {
					t.Errorf("Run returned %v", err)
				}
			})
		})
	}
}
