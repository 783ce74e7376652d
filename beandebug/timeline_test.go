package beandebug_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
	"github.com/bean/bean/beandebug/internal/shop"
)

const ms = time.Millisecond

func pageOf(t *testing.T, c *bean.Container) page {
	t.Helper()
	return parsePage(t, text(t, beandebug.Of(c).WriteHTML))
}

func started(t *testing.T, parts ...bean.Part) *bean.Container {
	t.Helper()
	c := container(t, parts...)
	must(t, c.Refresh(t.Context()))
	return c
}

func (p page) describe(i int) string {
	b := p.Timeline.Bars[i]
	return fmt.Sprint(p.names(b.Box, b.Shared), " ", b.Stage, " ", b.Own)
}

func (p page) names(box int, shared []int) string {
	names := []string{p.Beans[box].Name}
	for _, i := range shared {
		names = append(names, p.Beans[i].Name)
	}
	return strings.Join(names, "+")
}

func (p page) path() (steps []string) {
	for _, i := range p.Timeline.Path {
		steps = append(steps, p.describe(i))
	}
	return steps
}

func TestCriticalPathIsWhatParallelTakes(t *testing.T) {
	want := []string{
		"pool construct 120ms", "catalog construct 15ms", "catalog init 160ms", "searchIndex construct 240ms",
		"router construct 10ms", "outbox start 40ms", "server start 25ms",
	}
	for limit, length := range map[int]time.Duration{1: 860 * ms, 100: 610 * ms} {
		synctest.Test(t, func(t *testing.T) {
			p := pageOf(t, started(t, append(shop.Parts(), bean.Parallel(limit))...))
			if diff := cmp.Diff(want, p.path()); diff != "" {
				t.Errorf("Parallel(%d): %s", limit, diff)
			}
			if got := p.Timeline; got.Length != length || got.PathTime != 610*ms {
				t.Errorf("Parallel(%d): start-up %v and path %v, want %v and 610ms", limit, got.Length, got.PathTime, length)
			}
		})
	}
}

func TestCriticalPathOfCallsAndInvokes(t *testing.T) {
	want := []string{
		"pool+cache construct 100ms", "migrations construct 60ms", "catalog construct 20ms",
		"router construct 10ms", "shop.addRoutes invoke 5ms", "searchIndex construct 30ms", "warmUp invoke 40ms", "shop.addRoutes start 25ms",
	}
	for limit, length := range map[int]time.Duration{1: 335 * ms, 100: 290 * ms} {
		synctest.Test(t, func(t *testing.T) {
			p := pageOf(t, started(t, append(shop.Ported(), bean.Parallel(limit))...))
			if diff := cmp.Diff(want, p.path()); diff != "" {
				t.Errorf("Parallel(%d): %s", limit, diff)
			}
			if got := p.Timeline; got.Length != length || got.PathTime != 290*ms {
				t.Errorf("Parallel(%d): start-up %v and path %v, want %v and 290ms", limit, got.Length, got.PathTime, length)
			}
		})
	}
}

func TestCriticalPathPredictsALargeStartUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		predicted := pageOf(t, started(t, shop.Large(500, 25)...)).Timeline.PathTime
		began := time.Now()
		started(t, append(shop.Large(500, 25), bean.Parallel(500))...)
		if took := time.Since(began); took != predicted {
			t.Errorf("the critical path is %v, but a parallel start-up took %v", predicted, took)
		}
	})
}

func service(name string, start time.Duration, opts ...bean.Option[*shop.Server]) bean.Part {
	return bean.Provide(shop.New[shop.Server, context.Context](0),
		append(opts, bean.WithName(name), bean.WithStart(shop.Takes[shop.Server](start)))...)
}

func TestCriticalPath(t *testing.T) {
	pool := bean.Provide(shop.New[shop.Pool, context.Context](100))
	for name, test := range map[string]struct {
		parts []bean.Part
		want  []string
	}{
		"a lookup in a constructor counts once": {
			[]bean.Part{
				bean.Provide(func(r bean.Resolver) (*shop.Checkout, error) {
					time.Sleep(5 * ms)
					_, err := bean.Resolve[*shop.Orders](r)
					return new(shop.Checkout), err
				}),
				bean.Provide(shop.New[shop.Orders, *shop.Pool](20)), pool,
			},
			[]string{"pool construct 100ms", "orders construct 20ms", "checkout construct 5ms"},
		},
		"a provider that the constructor calls": {
			[]bean.Part{
				bean.Provide(bean.Func2E(func(ctx context.Context, p bean.Provider[*shop.Pool]) (*shop.Orders, error) {
					time.Sleep(5 * ms)
					_, err := p.Get(ctx)
					return new(shop.Orders), err
				})), pool,
			},
			[]string{"pool construct 100ms", "orders construct 5ms"},
		},
		"a provider that is not called": {
			[]bean.Part{pool, bean.Provide(shop.New[shop.Orders, bean.Provider[*shop.Pool]](20))},
			[]string{"pool construct 100ms"},
		},
		"a cycle through a provider": {
			[]bean.Part{
				bean.Provide(shop.New[shop.Orders, bean.Provider[*shop.Payments]](20)),
				bean.Provide(shop.New[shop.Payments, *shop.Orders](30)),
			},
			[]string{"orders construct 20ms", "payments construct 30ms"},
		},
		"through a prototype": {
			[]bean.Part{
				pool, bean.Provide(shop.New[shop.Cart, *shop.Pool](0), bean.WithScope(bean.Prototype)),
				bean.Provide(shop.New[shop.Orders, *shop.Cart](20)),
			},
			[]string{"pool construct 100ms", "orders construct 20ms"},
		},
		"a call counts once": {
			[]bean.Part{
				bean.Autowire(func() (*shop.Pool, *shop.Mailer) { time.Sleep(100 * ms); return new(shop.Pool), new(shop.Mailer) }),
				bean.Provide(shop.New[shop.Outbox, *shop.Mailer](20)),
				bean.Decorate(func(p *shop.Pool, _ *shop.Outbox) (*shop.Pool, error) { time.Sleep(5 * ms); return p, nil }),
			},
			[]string{"pool+mailer construct 100ms", "outbox construct 20ms", "pool init 5ms"},
		},
		"a start that a looked-up bean adds": {
			[]bean.Part{lazyWithHooks(), bean.Provide(func(r bean.Resolver) (*shop.Router, error) {
				_, err := bean.Resolve[*shop.Outbox](r)
				return new(shop.Router), err
			}), service("first", 10, bean.WithPhase(-1)), bean.Listen(func(context.Context, bean.SingletonsReady) error { time.Sleep(ms); return nil })},
			[]string{"outbox construct 3ms", "first start 10ms", "outbox start 7ms"},
		},
		"the longest start of each phase": {
			[]bean.Part{service("c", 5, bean.WithPhase(1)), service("a", 10), service("b", 20)},
			[]string{"b start 20ms", "c start 5ms"},
		},
		"a dependency starts before its phase": {
			[]bean.Part{service("a", 10, bean.WithDependsOn("b")), service("b", 20, bean.WithPhase(9)), service("c", 25)},
			[]string{"b start 20ms", "a start 10ms"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				if diff := cmp.Diff(test.want, pageOf(t, started(t, test.parts...)).path()); diff != "" {
					t.Error(diff)
				}
			})
		})
	}
}

func TestLateBuildIsNoPartOfStartUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := started(t, shop.Parts()...)
		time.Sleep(time.Hour)
		bean.MustResolve[*shop.Reports](c)
		p := pageOf(t, c)
		last := len(p.Timeline.Bars) - 1
		if got := p.describe(last); got != "reports construct 400ms" || !p.Timeline.Bars[last].Later {
			t.Errorf("the last bar is %s, %+v", got, p.Timeline.Bars[last])
		}
		if got := p.Timeline; got.Length != 860*ms || got.PathTime != 610*ms {
			t.Errorf("start-up %v and path %v, want 860ms and 610ms", got.Length, got.PathTime)
		}
	})
}

func lazyWithHooks() bean.Part {
	return bean.Provide(bean.Func1(func(hooks *bean.Hooks) *shop.Outbox {
		time.Sleep(3 * ms)
		hooks.OnStart(func(context.Context) error { time.Sleep(7 * ms); return nil })
		return new(shop.Outbox)
	}), bean.WithLazy())
}

func TestWhatRefreshLeavesOutIsNoPartOfStartUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := started(t, append(shop.Ported(), lazyWithHooks())...)
		time.Sleep(time.Hour)
		bean.MustResolve[*shop.Reports](c)
		bean.MustResolve[*shop.Outbox](c)
		p := pageOf(t, c)
		var later []string
		for i, b := range p.Timeline.Bars {
			if b.Later {
				later = append(later, p.describe(i))
			}
		}
		if diff := cmp.Diff([]string{"reports construct 400ms", "outbox construct 3ms", "outbox start 7ms"}, later); diff != "" {
			t.Error(diff)
		}
	})
}

func TestLazyBeanThatFailsStartUpIsPartOfIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := container(t,
			bean.Provide(shop.New[shop.Mailer, context.Context](10)),
			bean.Provide(shop.New[shop.Orders, *shop.Pool](0)),
			bean.Provide(shop.New[shop.Cart, context.Context](5), bean.WithLazy()),
			bean.Provide(func(*shop.Cart) (*shop.Pool, error) {
				time.Sleep(100 * ms)
				return nil, context.DeadlineExceeded
			}, bean.WithLazy()))
		if err := c.Refresh(t.Context()); err == nil {
			t.Fatal("Refresh succeeded")
		}
		if diff := cmp.Diff([]string{"cart construct 5ms", "pool construct 100ms"}, pageOf(t, c).path()); diff != "" {
			t.Error(diff)
		}
	})
}

func TestWaitBeforeARestartIsCutOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := started(t, shop.Parts()...)
		must(t, c.Stop(t.Context()))
		time.Sleep(time.Hour)
		must(t, c.Start(t.Context()))
		got := pageOf(t, c).Timeline
		want := []struct{ At, Took time.Duration }{{795 * ms, time.Hour + 65*ms}}
		if diff := cmp.Diff(want, got.Pauses); diff != "" || got.Length != 860*ms {
			t.Errorf("start-up %v, want 860ms; pauses: %s", got.Length, diff)
		}
	})
}

func TestCallUnderWayIsOneStep(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := container(t, shop.Ported()...)
		done := make(chan error)
		go func() { done <- c.Refresh(t.Context()) }()
		time.Sleep(50 * ms)
		p := pageOf(t, c)
		must(t, <-done)
		if bars := p.Timeline.Bars; len(bars) != 1 || !bars[0].Running || p.describe(0) != "pool+cache construct 50ms" {
			t.Errorf("the bars are %+v, want one for the call, which is running", bars)
		}
	})
}

func TestStepUnderWayShowsItsTimeSoFar(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := container(t, shop.Parts()...)
		done := make(chan error)
		go func() { done <- c.Refresh(t.Context()) }()
		var running []string
		for _, wait := range []time.Duration{50 * ms, 250 * ms, 500 * ms} {
			time.Sleep(wait)
			p := pageOf(t, c)
			for i, b := range p.Timeline.Bars {
				if b.Running {
					running = append(running, p.describe(i))
				}
			}
		}
		must(t, <-done)
		if diff := cmp.Diff([]string{"pool construct 50ms", "catalog init 50ms", "outbox start 5ms"}, running); diff != "" {
			t.Error(diff)
		}
	})
}
