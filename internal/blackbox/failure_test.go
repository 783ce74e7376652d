package bean_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

// thirtyBeans has services in three phases with plain beans between them, workers, and lazy beans of each kind.
func thirtyBeans() []rigSpec {
	specs := make([]rigSpec, 30)
	for i := range specs {
		spec := &specs[i]
		if i%7 != 0 {
			spec.deps = []int{i - 1, i / 2}
		}
		spec.lazy = i%7 == 2 || i%7 == 5
		spec.service, spec.worker, spec.phase = i%2 == 1, i%10 == 3, i%3-1
	}
	specs[17].startup, specs[29].startup = bean.OnDemand, bean.Manual
	return specs
}

// A rigLayout is a way to put a rig in containers. They are started in order, and the first is closed.
type rigLayout func(testing.TB, *rig) []*bean.Container

var rigLayouts = map[string]rigLayout{
	"serial": func(t testing.TB, r *rig) []*bean.Container {
		return []*bean.Container{containerOf(t, r.parts(0, len(r.specs)))}
	},
	"parallel": func(t testing.TB, r *rig) []*bean.Container {
		return []*bean.Container{containerOf(t, r.parts(0, len(r.specs)), bean.Parallel(4))}
	},
	// The parent ends with a lazy bean, which the child's start-up builds.
	"parallel child": func(t testing.TB, r *rig) []*bean.Container {
		parent := containerOf(t, r.parts(0, 10))
		child, err := parent.Child(r.parts(10, len(r.specs)), bean.Parallel(4))
		must(t, err)
		return []*bean.Container{parent, child}
	},
}

// containerOf returns a container that the test must close.
func containerOf(t testing.TB, parts ...bean.Part) *bean.Container {
	t.Helper()
	c, err := bean.New(parts...)
	must(t, err)
	return c
}

// liveAndDie starts the containers and closes them, and returns all that they report.
func liveAndDie(containers []*bean.Container) (err error) {
	for _, c := range containers {
		if err = within(time.Minute, c.Start); err != nil {
			break
		}
	}
	synctest.Wait()
	for _, c := range containers {
		err = errors.Join(err, c.ExitCause())
	}
	return errors.Join(err, containers[0].Close(context.Background()))
}

func stepsOfACleanLife(t *testing.T, layout rigLayout) (steps []rigStep) {
	synctest.Test(t, func(t *testing.T) {
		var mu sync.Mutex
		r := newRig(thirtyBeans())
		r.onStep = func(_ context.Context, s rigStep) error {
			mu.Lock()
			defer mu.Unlock()
			if !slices.Contains(steps, s) {
				steps = append(steps, s)
			}
			return nil
		}
		must(t, liveAndDie(layout(t, r)))
		must(t, r.verdict(true))
	})
	return steps
}

func (m mishap) explains(err error) bool {
	var p *bean.PanicError
	switch m {
	case byPanic:
		return errors.As(err, &p) && errors.Is(err, errBoom)
	case byGoexit:
		return err != nil && strings.Contains(err.Error(), "runtime.Goexit")
	case byHang:
		return errors.Is(err, context.DeadlineExceeded)
	}
	return errors.Is(err, errBoom)
}

func TestFailureAtEachStepLeavesNothingBehind(t *testing.T) {
	for name, layout := range rigLayouts {
		t.Run(name, func(t *testing.T) {
			steps := stepsOfACleanLife(t, layout)
			// Every bean is created and destroyed, 15 are services, 3 are workers, and there are 4 events.
			wantEqual(t, len(steps), 30*(len(rigCreation)+1)+15*3+3+4)
			for _, step := range steps {
				for _, how := range mishaps {
					synctest.Test(t, func(t *testing.T) {
						r := newRig(thirtyBeans())
						r.befall(step, how)
						began := time.Now()
						err := liveAndDie(layout(t, r))
						if !how.explains(err) || step.bean != noBean && !strings.Contains(err.Error(), rigName(step.bean)+" (") {
							t.Errorf("%s at %v is reported as: %v", how, step, err)
						}
						if took := time.Since(began); took > 0 && how != byHang || took > 3*time.Minute {
							t.Errorf("%s at %v took %v", how, step, took)
						}
						settleBubble()
						if err := r.verdict(true); err != nil {
							t.Errorf("after %s at %v:\n%v", how, step, err)
						}
					})
				}
			}
		})
	}
}

func TestFailureOfALazyBeanLeavesTheContainerRunning(t *testing.T) {
	for _, what := range append(slices.Clip(rigCreation), "phase", "start") {
		for _, how := range []mishap{byError, byPanic, byGoexit} {
			t.Run(fmt.Sprint(how, " in ", what), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					r := newRig([]rigSpec{{service: true}, {deps: []int{0}, lazy: true, service: true}})
					c := containerOf(t, r.parts(0, 2))
					must(t, c.Refresh(t.Context()))
					r.befall(rigStep{what, 1}, how)
					if err := apart(func() error { return r.lookup(c, 1) }); !how.explains(err) && !errors.Is(err, errCallerEnded) {
						t.Errorf("the lookup returned %v", err)
					}
					open, running := r.now()
					wantEqual(t, [][]bool{open, running}, [][]bool{{true, false}, {true, false}})

					must(t, r.lookup(c, 1))
					_, running = r.now()
					wantEqual(t, running, []bool{true, true})
					must(t, c.Close(t.Context()))
					must(t, r.verdict(true))
				})
			})
		}
	}
}

// An observer has no say in the outcome, but it runs on the step's goroutine and can end or hold that.
func TestFailureOfAnObserver(t *testing.T) {
	kinds := []bean.StepKind{bean.StepConstruct, bean.StepInit, bean.StepStart, bean.StepRun, bean.StepListen, bean.StepStop, bean.StepDestroy}
	for _, limit := range []int{1, 4} {
		for _, kind := range kinds {
			for _, how := range []mishap{byPanic, byGoexit, byHang} {
				for _, when := range []string{"begin", "end"} {
					t.Run(fmt.Sprintf("%s at the %s of %s, limit %d", how, when, kind, limit), func(t *testing.T) {
						synctest.Test(t, func(t *testing.T) { failObserver(t, limit, kind, how, when) })
					})
				}
			}
		}
	}
}

func failObserver(t *testing.T, limit int, kind bean.StepKind, how mishap, when string) {
	var l trace
	observe := func(now string, s bean.Step) {
		if now == when && s.Kind == kind && s.Bean != "base" {
			_ = how.happen()
		}
	}
	c := containerOf(t, bean.Parallel(limit),
		bean.Observe(func(_ context.Context, s bean.Step) (context.Context, func(error)) {
			observe("begin", s)
			return nil, func(error) { observe("end", s) }
		}),
		bean.Listen(func(context.Context, bean.Refreshed) error { return nil }),
		l.resource("base"),
		l.service("top", bean.WithDependsOn("base"), bean.WithInit(l.hook("init")), bean.WithRun(l.hook("run")), bean.WithDestroy(l.hook("destroy"))),
	)
	err := liveAndDie([]*bean.Container{c})
	if how == byPanic && err != nil || how != byPanic && !how.explains(err) {
		t.Errorf("the outcome is %v", err)
	}
	if events := l.take(); !slices.Contains(events, "destroy base") || how == byPanic && len(events) != 6 {
		t.Errorf("the hooks that ran are %q", events)
	}
	settleBubble()
}

func TestFailureOfAScopedDestroyHookSparesTheRest(t *testing.T) {
	for _, how := range []mishap{byError, byPanic, byGoexit} {
		t.Run(string(how), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var l trace
				c := containerOf(t, l.resource("first", bean.WithScope(bean.Request)),
					l.resource("second", bean.WithScope(bean.Request), bean.WithDependsOn("first"),
						bean.WithDestroy(do(func(context.Context) error { return how.happen() }))))
				s, err := c.Open(t.Context(), bean.Request)
				must(t, err)
				must(t, errOf(getThing(s, "second")))
				if err := apart(func() error { return s.Close(t.Context()) }); !how.explains(err) && !errors.Is(err, errCallerEnded) {
					t.Errorf("Close returned %v", err)
				}
				l.want(t, "destroy second", "destroy first")

				began := time.Now()
				must(t, c.Close(t.Context()))
				wantEqual(t, time.Since(began), 0)
			})
		})
	}
}
