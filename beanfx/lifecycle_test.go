package beanfx_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/fx"

	"github.com/bean/bean"
	"github.com/bean/bean/beanfx"
	"github.com/bean/bean/beantest"
)

// grace is how long a hook may run past its deadline.
const grace = time.Second / 2

func fails(context.Context) error  { return errBroken }
func panics(context.Context) error { panic(errBroken) }

func exits(context.Context) error {
	runtime.Goexit()
	return nil
}

func waits(ctx context.Context) error {
	<-ctx.Done()
	return ctx.Err()
}

// hangs ignores its context, and succeeds after an hour.
func hangs(context.Context) error {
	time.Sleep(time.Hour)
	return nil
}

func TestStopAndStartAgain(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		c := beantest.Start(t, layers(tr, appends(tr.hook("a"))))
		tr.want(t, "build db", "build queue", "build api", "start db", "start queue", "start a", "start api")
		for range 2 {
			time.Sleep(time.Hour) // each start and stop has its own timeout
			must(t, c.Stop(t.Context()))
			time.Sleep(time.Hour)
			must(t, c.Start(t.Context()))
			tr.want(t, "stop api", "stop a", "stop queue", "stop db", "start db", "start queue", "start a", "start api")
		}
	})
}

func TestAStartHookThatFailsOrHangs(t *testing.T) {
	const appender = "OnStart from beanfx_test."
	for name, test := range map[string]struct {
		start    func(context.Context) error
		option   fx.Option
		deadline time.Duration // of Refresh
		kind     error
		text     string
		took     time.Duration
		later    []string
	}{
		"an error":              {start: fails, kind: errBroken, text: appender},
		"a panic":               {start: panics, kind: errBroken, text: "lifecycle_test.go"},
		"Goexit":                {start: exits, text: "Goexit"},
		"fx's default timeout":  {start: waits, kind: context.DeadlineExceeded, text: "(rig_test.go:", took: fx.DefaultTimeout},
		"fx's timeout":          {start: waits, option: fx.StartTimeout(time.Minute), kind: context.DeadlineExceeded, text: "fx.StartTimeout of 1m0s", took: time.Minute},
		"the deadline":          {start: waits, deadline: 2 * time.Second, kind: context.DeadlineExceeded, text: "fx:mq", took: 2 * time.Second},
		"fx's timeout, ignored": {start: hangs, kind: context.DeadlineExceeded, text: "abandoned", took: fx.DefaultTimeout + grace, later: []string{"stop bad"}},
		"the deadline, ignored": {start: hangs, deadline: 2 * time.Second, kind: context.DeadlineExceeded, text: appender, took: 2*time.Second + grace, later: []string{"stop bad"}},
	} {
		t.Run(name, func(t *testing.T) {
			traced(t, func(t *testing.T, tr *trace) {
				ctx, cancel := context.WithTimeout(t.Context(), cmp.Or(test.deadline, time.Hour))
				defer cancel()
				bad := appends(fx.Hook{OnStart: test.start, OnStop: tr.step("stop bad")}, tr.hook("never"))
				began := time.Now()
				err := beantest.New(t, layers(tr, bad, cmp.Or(test.option, fx.Options()))).Refresh(ctx)
				wantError(t, err, test.kind, test.text)
				wantEqual(t, time.Since(began), test.took)
				tr.want(t, around()...)
				time.Sleep(2 * time.Hour)
				tr.want(t, test.later...)
			})
		})
	}
}

func TestTheStartTimeoutIsForAllHooksTogether(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		nap := fx.StartStopHook(func() { time.Sleep(600 * time.Millisecond) }, tr.step("stop nap"))
		for _, hooks := range [][]fx.Hook{{nap, nap}, {nap, nap, tr.hook("never")}} {
			err := beantest.New(t, layers(tr, fx.StartTimeout(time.Second), appends(hooks...))).Refresh(t.Context())
			wantError(t, err, context.DeadlineExceeded, "fx.StartTimeout of 1s")
			tr.want(t, around("stop nap", "stop nap")...)
		}
	})
}

func TestTimeoutsThatMeanNever(t *testing.T) {
	traced(t, func(t *testing.T, _ *trace) {
		nap := func() { time.Sleep(20 * time.Second) }
		app := fx.Options(fx.StartTimeout(math.MaxInt64), fx.StopTimeout(math.MaxInt64), appends(fx.StartStopHook(nap, nap)))
		must(t, beantest.Start(t, beanfx.Module("m", app)).Close(t.Context()))
	})
}

func TestCloseInterruptsAStart(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		c := beantest.New(t, layers(tr, appends(fx.Hook{OnStart: waits})))
		time.AfterFunc(time.Second, func() { _ = c.Close(t.Context()) })
		wantError(t, c.Refresh(t.Context()), bean.ErrClosed)
		must(t, c.Close(t.Context()))
		tr.want(t, around()...)
	})
}

// The container gives a start-up only a second after its deadline, which is not for the stop hooks.
func TestAStartThatRanOutOfTimeHasTimeToStop(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		slow := fx.StopHook(func(ctx context.Context) error {
			time.Sleep(10 * time.Second)
			return tr.step("stop slow")(ctx)
		})
		wantError(t, beantest.New(t, layers(tr, appends(slow, fx.Hook{OnStart: waits}))).Refresh(ctx), context.DeadlineExceeded)
		tr.want(t, around("stop slow")...)
	})
}

func TestAHookThatIgnoresACancellation(t *testing.T) {
	for name, test := range map[string]struct {
		sleep        time.Duration
		inTime, late []string
	}{
		"for a while":             {5 * time.Second, []string{"stop deaf"}, nil},
		"past bean's StopTimeout": {time.Minute, nil, []string{"stop deaf"}},
	} {
		t.Run(name, func(t *testing.T) {
			traced(t, func(t *testing.T, tr *trace) {
				ctx, cancel := context.WithCancel(t.Context())
				deaf := fx.StartStopHook(func() { cancel(); time.Sleep(test.sleep) }, tr.step("stop deaf"))
				err := beantest.New(t, layers(tr, fx.StartTimeout(time.Hour), appends(deaf, tr.hook("never")))).Refresh(ctx)
				wantError(t, err, context.Canceled)
				tr.want(t, around(test.inTime...)...)
				time.Sleep(time.Hour)
				tr.want(t, test.late...)
			})
		})
	}
}

func TestTheStartContextLastsUntilTheTimeoutOrTheStop(t *testing.T) {
	traced(t, func(t *testing.T, _ *trace) {
		var kept context.Context
		c := beantest.Start(t, beanfx.Module("m", appends(fx.StartHook(func(ctx context.Context) { kept = ctx }))))
		time.Sleep(fx.DefaultTimeout - time.Second)
		must(t, kept.Err())
		time.Sleep(2 * time.Second)
		wantError(t, kept.Err(), context.DeadlineExceeded)

		must(t, errors.Join(c.Stop(t.Context()), c.Start(t.Context()), kept.Err(), c.Stop(t.Context())))
		wantError(t, kept.Err(), context.Canceled)
	})
}

func TestAFailedRestartIsUndoneAndCanBeTriedAgain(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		var fault error
		c := beantest.Start(t, beanfx.Module("m", appends(tr.hook("a"), fx.StartHook(func() error { return fault }), tr.hook("b"))))
		must(t, c.Stop(t.Context()))
		tr.want(t, "start a", "start b", "stop b", "stop a")
		fault = errBroken
		wantError(t, c.Start(t.Context()), errBroken)
		tr.want(t, "start a", "stop a")
		fault = nil
		must(t, errors.Join(c.Start(t.Context()), c.Close(t.Context())))
		tr.want(t, "start a", "start b", "stop b", "stop a")
	})
}

// So a constructor can move before its body does.
func TestABeanAppendsToAnExportedLifecycle(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		c := beantest.Start(t,
			beanfx.Module("m", appends(tr.hook("a")), beanfx.Export[fx.Lifecycle]()),
			bean.Invoke(func(lc fx.Lifecycle) {
				lc.Append(tr.hook("b"))
				lc.Append(tr.hook("c"))
			}))
		must(t, c.Close(t.Context()))
		tr.want(t, "start a", "start b", "start c", "stop c", "stop b", "stop a")
	})
}

func TestAHookCallsBackIntoTheContainer(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		lazy := bean.Provide(bean.Func0(func() *db { return &db{newService(tr, "db")} }), bean.WithLazy(), bean.WithoutAutoHooks())
		app := fx.Invoke(func(lc fx.Lifecycle, c *bean.Container, p bean.Provider[*db]) {
			lc.Append(fx.StartStopHook(func(ctx context.Context) error {
				_, err := p.Get(ctx)
				return errors.Join(err, c.Close(ctx))
			}, tr.step("stop a")))
		})
		began := time.Now()
		c := beantest.New(t, lazy, beanfx.Module("m", app, beanfx.Import[*bean.Container](), beanfx.Import[bean.Provider[*db]]()))
		wantError(t, c.Refresh(t.Context()), bean.ErrClosed)
		tr.want(t, "build db", "stop a")
		wantEqual(t, time.Since(began), 0)
	})
}

func TestAStopHookThatFailsOrHangs(t *testing.T) {
	for name, test := range map[string]struct {
		stop    func(context.Context) error
		timeout time.Duration // fx's
		kind    error
		text    string
		took    time.Duration
	}{
		"an error":                {fails, time.Second, errBroken, "OnStop from beanfx_test.", 0},
		"a panic":                 {panics, time.Second, errBroken, "lifecycle_test.go", 0},
		"fx's timeout":            {waits, 5 * time.Second, context.DeadlineExceeded, "(rig_test.go:", 5 * time.Second},
		"fx's timeout, ignored":   {hangs, 5 * time.Second, context.DeadlineExceeded, "abandoned", 5*time.Second + grace},
		"bean's timeout, ignored": {hangs, time.Minute, context.DeadlineExceeded, "fx:mq", 30 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			traced(t, func(t *testing.T, tr *trace) {
				c := beantest.Start(t, layers(tr, fx.StopTimeout(test.timeout), appends(fx.Hook{OnStop: test.stop})))
				began := time.Now()
				wantError(t, c.Close(t.Context()), test.kind, test.text)
				wantEqual(t, time.Since(began), test.took)
				time.Sleep(time.Hour)
				tr.want(t, around("start api", "stop api")...)
			})
		})
	}
}

func TestABeanThatFailsOrHangsStillStopsTheApplication(t *testing.T) {
	for name, hook := range map[string]func(context.Context) error{"an error": fails, "a hang": hangs} {
		t.Run(name, func(t *testing.T) {
			traced(t, func(t *testing.T, tr *trace) {
				ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
				defer cancel()
				bad := func(_ int, ctx context.Context) error { return hook(ctx) }

				wantError(t, beantest.New(t, layers(tr), bean.Supply(1, bean.WithName("bad"), bean.WithStart(bad))).Refresh(ctx), nil, "of bad")
				tr.want(t, around("start api", "stop api")...)

				wantError(t, beantest.Start(t, layers(tr), bean.Supply(1, bean.WithName("bad"), bean.WithStop(bad))).Close(t.Context()), nil, "of bad")
				tr.want(t, around("start api", "stop api")...)
				time.Sleep(time.Hour)
			})
		})
	}
}

func TestWhatCannotBeReturnedIsLogged(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		var log strings.Builder
		app := fx.Invoke(func(lc fx.Lifecycle) {
			lc.Append(fx.StartStopHook(func() { lc.Append(tr.hook("late")) }, func(ctx context.Context) error {
				return errors.Join(hangs(ctx), errBroken)
			}))
		})
		wantError(t, beantest.Start(t, logTo(&log), beanfx.Module("m", app)).Close(t.Context()), context.DeadlineExceeded)
		time.Sleep(2 * time.Hour)
		synctest.Wait()
		tr.want(t)
		wantLogged(t, &log, "appended after the start had begun", "an abandoned hook failed", "error=broken")
	})
}

type announcing struct {
	fx.Lifecycle
	tr *trace
}

func (a announcing) Append(h fx.Hook) {
	a.tr.add("appended")
	a.Lifecycle.Append(h)
}

func TestDecoratingTheLifecycleTakesAnFxModule(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		app := fx.Options(fx.Decorate(func(lc fx.Lifecycle) fx.Lifecycle { return announcing{lc, tr} }), appends(tr.hook("a")))
		wantError(t, beantest.New(t, beanfx.Module("m", app)).Refresh(t.Context()), nil, "fx.Lifecycle already decorated")
		must(t, beantest.Start(t, beanfx.Module("m", fx.Module("inner", app))).Close(t.Context()))
		tr.want(t, "appended", "start a", "stop a")
	})
}
