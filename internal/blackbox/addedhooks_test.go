package bean_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// says returns a function that records what. It fails if that ends in "!".
func (l *trace) says(what string) func(context.Context) error {
	return func(context.Context) error {
		if l.add(what); strings.HasSuffix(what, "!") {
			return errBoom
		}
		return nil
	}
}

// addTo adds hooks that are named for their kind, as in "start 1".
func (l *trace) addTo(h *bean.Hooks, hooks ...string) {
	for _, hook := range hooks {
		kind, _, _ := strings.Cut(hook, " ")
		map[string]func(func(context.Context) error){"start": h.OnStart, "run": h.OnRun, "stop": h.OnStop, "destroy": h.OnDestroy}[kind](l.says(hook))
	}
}

// adding returns the constructor of a v that adds the hooks.
func adding[T any](l *trace, v T, hooks ...string) bean.Constructor[T, *bean.Hooks] {
	return func(h *bean.Hooks) (T, error) {
		l.addTo(h, hooks...)
		return v, nil
	}
}

func TestAddedHooksGoAroundTheBeansOwn(t *testing.T) {
	log := new(trace)
	hooks := []string{"destroy 1", "start 1", "stop 1", "start 2", "stop 2", "destroy 2"}
	type deps struct {
		bean.In
		Hooks *bean.Hooks
	}
	for _, part := range []bean.Part{
		bean.Provide(adding(log, newDaemon(log), hooks...)),
		bean.Autowire(adding(log, newDaemon(log), hooks...)),
		bean.Provide(func(d deps) (*daemon, error) { return adding(log, newDaemon(log), hooks...)(d.Hooks) }),
		bean.Autowire(func(h, same *bean.Hooks) *daemon {
			log.addTo(h, hooks[:3]...)
			log.addTo(same, hooks[3:]...)
			return newDaemon(log)
		}),
	} {
		c := beantest.New(t, part)
		for range 2 {
			must(t, errors.Join(c.Start(t.Context()), c.Stop(t.Context())))
			log.want(t, "Start", "start 1", "start 2", "stop 2", "stop 1", "Stop")
		}
		must(t, c.Close(t.Context()))
		log.want(t, "destroy 2", "destroy 1", "Close")
	}
}

func TestAnAddedHookTakesNoMethodsPlace(t *testing.T) {
	log := new(trace)
	r := recorder{log: log}
	live(t, bean.Provide(adding(log, &shutsDown{closes{r}}, "stop 1", "destroy 1")))
	log.want(t, "stop 1", "destroy 1", "Shutdown")

	// A lone Start method needs its other half as a method or an option.
	live(t, bean.Provide(adding(log, &destroysSessions{r}, "stop 1")))
	log.want(t, "stop 1")
}

func TestAddedHooksUndoLikeDefer(t *testing.T) {
	log := new(trace)
	refresh := func(part bean.Part) { wantError(t, beantest.New(t, part).Refresh(t.Context()), errBoom) }

	refresh(bean.Provide(adding(log, newDaemon(log), "stop 0", "start 1", "stop 1", "start 2!", "stop 2", "start 3", "destroy 1")))
	log.want(t, "Start", "start 1", "start 2!", "stop 1", "stop 0", "Stop", "destroy 1", "Close")

	refresh(bean.Provide(adding(log, &daemon{closes{recorder{log, "Start"}}}, "start 1", "stop 1", "destroy 1")))
	log.want(t, "Start", "destroy 1", "Close")

	refresh(bean.Provide(adding(log, &hooked{recorder{log, "InitBean"}}, "destroy 1", "stop 1", "destroy 2")))
	log.want(t, "PostConstruct", "InitBean", "destroy 2", "destroy 1", "Close")

	for _, how := range []mishap{byError, byPanic} {
		refresh(bean.Provide(func(h *bean.Hooks) (int, error) {
			log.addTo(h, "destroy 1", "start 1", "stop 1", "destroy 2")
			return 0, how.happen()
		}))
		log.want(t, "destroy 2", "destroy 1")
	}

	refresh(bean.Invoke(func(h *bean.Hooks) error { log.addTo(h, "destroy 1"); return errBoom }))
	log.want(t, "destroy 1")
}

func TestEveryAddedStopAndDestroyHookRuns(t *testing.T) {
	log := new(trace)
	c := beantest.Start(t, bean.Provide(adding(log, 7, "stop 1", "stop 2!", "destroy 1", "destroy 2!")))
	wantError(t, c.Close(t.Context()), errBoom, "OnStop", "OnDestroy")
	log.want(t, "stop 2!", "stop 1", "destroy 2!", "destroy 1")
}

func TestAnAddedWorker(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		log := new(trace)
		c := beantest.New(t, bean.Provide(func(h *bean.Hooks) (int, error) {
			h.OnRun(func(ctx context.Context) error {
				log.add("runs")
				defer log.add("ends")
				return untilDone(ctx)
			})
			log.addTo(h, "start 1")
			return 7, nil
		}))
		for range 2 {
			must(t, c.Start(t.Context()))
			time.Sleep(time.Hour)
			must(t, c.Stop(t.Context()))
			log.want(t, "start 1", "runs", "ends")
		}
		wantError(t, containerOf(t, bean.Provide(adding(log, 7, "run 1!"))).Run(t.Context()), errBoom, "OnRun")
	})
}

func TestTakingHooksPermitsAPhaseAndAStartup(t *testing.T) {
	log := new(trace)
	c := beantest.Start(t, bean.Provide(adding(log, 1, "start late"), bean.WithPhase(1)), bean.Provide(adding(log, 2, "start early")),
		bean.Provide(adding(log, 3, "start manual"), bean.WithStartup(bean.Manual)), bean.Provide(adding(log, 4), bean.WithPhase(2)))
	log.want(t, "start early", "start late")
	must(t, c.Start(t.Context()))
	log.want(t, "start manual")
}

func TestTakingHooksLeavesALazyBeanLazy(t *testing.T) {
	log := new(trace)
	c := beantest.Start(t, bean.Provide(adding(log, 7, "start 1", "stop 1"), bean.WithLazy(), bean.WithPhase(3)))
	log.want(t)
	beantest.Resolve[int](t, c)
	log.want(t, "start 1")
	must(t, c.Close(t.Context()))
	log.want(t, "stop 1")
}

func TestOnlyAConstructorOrAnInvokeTakesHooks(t *testing.T) {
	type deps struct {
		bean.In
		Hooks *bean.Hooks
	}
	for _, part := range []bean.Part{
		newThing("a", bean.WithSetter(func(*thing, *bean.Hooks) {})),
		newThing("a", bean.WithSetter(func(*thing, deps) {})),
		bean.Parts(newThing("a"), bean.Decorate(func(th *thing, _ *bean.Hooks) (*thing, error) { return th, nil })),
		bean.Provide(needing[bean.Provider[*bean.Hooks]]()),
	} {
		wantError(t, refused(part), bean.ErrInvalid, "Hooks")
	}
	c := beantest.New(t, asking("a", func(r bean.Resolver) error { return errOf(bean.Resolve[*bean.Hooks](r)) }))
	for _, err := range []error{errOf(bean.Resolve[*bean.Hooks](c)), errOf(bean.Resolve[deps](c)), errOf(getThing(c, "a"))} {
		wantError(t, err, bean.ErrInvalid, "Hooks")
	}
}

func TestAHookThatCouldNeverRunFailsTheBuild(t *testing.T) {
	log := new(trace)
	build := func(scope bean.Scope, hooks ...string) error {
		s := open(t, beantest.Start(t, bean.Provide(adding(log, 7, hooks...), bean.WithScope(scope))), t.Context(), bean.Request)
		return errors.Join(errOf(bean.Resolve[int](s)), s.Close(t.Context()))
	}
	for _, hook := range []string{"start 1", "run 1", "stop 1"} {
		wantError(t, build(bean.Request, "destroy 1", hook), bean.ErrInvalid, "request")
		log.want(t, "destroy 1")
		wantError(t, build(bean.Prototype, hook), bean.ErrInvalid, "prototype")
	}
	wantError(t, build(bean.Prototype, "destroy 1"), bean.ErrInvalid, "prototype")
	log.take()
	must(t, errors.Join(build(bean.Prototype), build(bean.Request, "destroy 1", "destroy 2")))
	log.want(t, "destroy 2", "destroy 1")
}

func TestANilHookFailsTheBuild(t *testing.T) {
	c := beantest.New(t, bean.Invoke(func(h *bean.Hooks) { h.OnStop(nil) }))
	if err := c.Refresh(t.Context()); err == nil || !strings.Contains(err.Error(), "nil") {
		t.Errorf("Refresh returned %v", err)
	}
}

func TestAddingAHookAfterTheConstructorPanics(t *testing.T) {
	kept := beantest.Resolve[box[*bean.Hooks]](t, beantest.New(t, bean.Autowire(func(h *bean.Hooks) box[*bean.Hooks] { return box[*bean.Hooks]{h} }))).v
	for _, add := range []func(func(context.Context) error){kept.OnStart, kept.OnRun, kept.OnStop, kept.OnDestroy} {
		func() {
			defer func() {
				if message := fmt.Sprint(recover()); !strings.Contains(message, "returned") {
					t.Errorf("the panic is %q", message)
				}
			}()
			add(failing)
		}()
	}
}

func TestEachAttemptToBuildHasHooksOfItsOwn(t *testing.T) {
	log, attempt := new(trace), 0
	c := beantest.Start(t, bean.Provide(func(h *bean.Hooks) (int, error) {
		attempt++
		log.addTo(h, fmt.Sprint("start ", attempt), fmt.Sprint("destroy ", attempt))
		return attempt, map[int]error{1: errBoom}[attempt]
	}, bean.WithLazy()))
	wantError(t, errOf(bean.Resolve[int](c)), errBoom)
	beantest.Resolve[int](t, c)
	must(t, c.Close(t.Context()))
	log.want(t, "destroy 1", "start 2", "destroy 2")
}

func TestTheHooksOfACallWithSeveralResultsRunOnce(t *testing.T) {
	log := new(trace)
	both := bean.Autowire(func(h *bean.Hooks) (int, string) { log.addTo(h, "start 1", "stop 1", "destroy 1"); return 7, "" })
	for _, needed := range []string{"int", "string"} {
		user := log.service("user", bean.WithDependsOn(needed), bean.WithPhase(-1), bean.WithDestroy(log.hook("destroy")))
		live(t, user, both)
		log.want(t, "start 1", "start user", "stop user", "stop 1", "destroy user", "destroy 1")
	}
}

// layered defines a bean that depends on the service "base", and whose second start hook is f.
func layered(log *trace, f func(context.Context) error, stopTakes time.Duration, opts ...bean.AnyOption) bean.Part {
	return bean.Parts(log.service("base"), bean.Autowire(func(h *bean.Hooks, _ *thing) int {
		log.addTo(h, "start 1")
		h.OnStop(func(ctx context.Context) error {
			time.Sleep(stopTakes)
			return log.says("stop 1")(ctx)
		})
		h.OnStart(f)
		log.addTo(h, "stop 2", "start 3", "stop 3")
		return 7
	}, opts...))
}

func TestAStartThatIsCutShortIsUndoneBeforeItsDependencies(t *testing.T) {
	for name, test := range map[string]struct {
		second func(context.Context) error
		want   []string
		later  []string
	}{
		"it gives up":       {second: untilDone, want: []string{"stop 1"}},
		"it succeeds":       {second: func(ctx context.Context) error { <-ctx.Done(); return nil }, want: []string{"stop 2", "stop 1"}},
		"it succeeds late":  {second: func(context.Context) error { time.Sleep(hangTime); return nil }, want: []string{"stop 1"}, later: []string{"stop 2"}},
		"it fails too late": {second: func(context.Context) error { time.Sleep(hangTime); return errBoom }, want: []string{"stop 1"}},
	} {
		for _, lazy := range []bool{false, true} {
			t.Run(fmt.Sprint(name, ", lazily ", lazy), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					log := new(trace)
					if lazy {
						c := beantest.Start(t, layered(log, test.second, 0, bean.WithLazy()))
						inFlight(func() error { return errOf(bean.Resolve[int](c)) })
						_ = c.Close(t.Context())
					} else {
						wantError(t, within(time.Second, containerOf(t, layered(log, test.second, 5*time.Second)).Refresh), context.DeadlineExceeded)
					}
					log.want(t, slices.Concat([]string{"start base", "start 1"}, test.want, []string{"stop base"})...)
					settleBubble()
					log.want(t, test.later...)
				})
			})
		}
	}
}

func TestEachResultOfALazyCallWaitsForItsStartHooks(t *testing.T) {
	for _, firstAttempt := range []error{nil, errBoom} {
		synctest.Test(t, func(t *testing.T) {
			var (
				log     = new(trace)
				outcome = firstAttempt
			)
			c := beantest.Start(t, bean.Autowire(func(h *bean.Hooks) (int, string) {
				h.OnStart(func(context.Context) (err error) {
					time.Sleep(time.Second)
					if err, outcome = outcome, nil; err == nil {
						log.add("started")
					}
					return err
				})
				return 7, ""
			}, bean.WithLazy()))
			first := inFlight(func() error { return errOf(bean.Resolve[int](c)) })
			beantest.Resolve[string](t, c)
			log.want(t, "started")
			wantError(t, <-first, firstAttempt)
		})
	}
}

func TestTheStartHookOfALazyCallCanAskForAnotherResult(t *testing.T) {
	for _, run := range []func(func() error) error{apart, func(f func() error) error { return f() }} {
		synctest.Test(t, func(t *testing.T) {
			beantest.Resolve[int](t, beantest.Start(t, bean.Autowire(func(h *bean.Hooks, p bean.Provider[string]) (int, string) {
				h.OnStart(func(ctx context.Context) error { return run(func() error { return errOf(p.Get(ctx)) }) })
				return 7, ""
			}, bean.WithLazy())))
		})
	}
}
