package beanfx_test

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/fx"
	"go.uber.org/fx/fxevent"

	"github.com/bean/bean"
	"github.com/bean/bean/beanfx"
	"github.com/bean/bean/beantest"
)

func TestTheApplicationLiesBetweenItsImportsAndItsUsers(t *testing.T) {
	for name, wrap := range map[string]func(...bean.Part) bean.Part{
		"plain":    bean.Parts,
		"parallel": func(parts ...bean.Part) bean.Part { return bean.Parts(append(parts, bean.Parallel(4))...) },
	} {
		t.Run(name, func(t *testing.T) {
			traced(t, func(t *testing.T, tr *trace) {
				must(t, beantest.Start(t, wrap(layers(tr))).Close(t.Context()))
				tr.want(t, around("start api", "stop api")...)
			})
		})
	}
}

func TestAnEarlyUserPullsTheApplicationForward(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		c := beantest.Start(t, provideDB(tr), provideAPI(tr, bean.WithPhase(-1)),
			beanfx.Module("mq", fxQueue(tr), beanfx.Import[*db](), beanfx.Export[*queue]()))
		must(t, c.Close(t.Context()))
		tr.want(t, around("start api", "stop api")...)
	})
}

func TestInsideExplicitTheOrderIsTheSame(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		c := beantest.Start(t, bean.Explicit(
			provideAPI(tr, bean.WithStart((*api).Start), bean.WithStop((*api).Stop), bean.WithDestroy(bean.CallE((*api).Close))),
			beanfx.Module("mq", fxQueue(tr), beanfx.Import[*db](), beanfx.Export[*queue]()),
			provideDB(tr, bean.WithStart((*db).Start), bean.WithStop((*db).Stop), bean.WithDestroy(bean.CallE((*db).Close)))))
		must(t, c.Close(t.Context()))
		tr.want(t, around("start api", "stop api")...)
	})
}

func TestNewRunsNothingOfFx(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		c := beantest.New(t, layers(tr, fx.Error(errBroken), fx.WithLogger(func() fxevent.Logger {
			tr.add("logger")
			return fxevent.NopLogger
		})))
		must(t, c.Close(t.Context()))
		tr.want(t)
	})
}

func TestAnApplicationWithNoLinksRunsAlsoInsideExplicit(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		part := beanfx.Module("alone", appends(tr.hook("a")))
		for _, part := range []bean.Part{part, bean.Explicit(part)} {
			must(t, beantest.Start(t, part).Close(t.Context()))
			tr.want(t, "start a", "stop a")
		}
	})
}

func TestTwoApplications(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		front := fx.Invoke(func(lc fx.Lifecycle, q *queue) { lc.Append(tr.hook("front of " + q.name)) })
		c := beantest.Start(t, provideDB(tr),
			beanfx.Module("front", front, beanfx.Import[*queue]()),
			beanfx.Module("mq", fxQueue(tr), beanfx.Import[*db](), beanfx.Export[*queue]()))
		must(t, c.Close(t.Context()))
		tr.want(t, "build db", "build queue", "start db", "start queue", "start front of queue",
			"stop front of queue", "stop queue", "stop db", "close db")
	})
}

func TestOneApplicationFailsAndTheOtherStops(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		front := beanfx.Module("front", appends(tr.hook("a"), fx.Hook{OnStart: fails}), beanfx.Import[*api]())
		wantError(t, beantest.New(t, front, layers(tr)).Refresh(t.Context()), errBroken, "fx:front")
		tr.want(t, around("start api", "start a", "stop a", "stop api")...)
	})
}

func TestTwoApplicationsKeepTheirValuesApart(t *testing.T) {
	c := beantest.Start(t,
		beanfx.Module("a", fx.Supply("first"), beanfx.Export[string](bean.WithName("a"))),
		beanfx.Module("b", fx.Supply("second"), beanfx.Export[string](bean.WithName("b"))))
	got, err := bean.LookupMap[string](c)
	must(t, err)
	wantEqual(t, got, map[string]string{"a": "first", "b": "second"})
}

func TestParallelStartsApplicationsSideBySide(t *testing.T) {
	traced(t, func(t *testing.T, _ *trace) {
		nap := func() { time.Sleep(5 * time.Second) }
		slow := fx.Options(fx.Invoke(nap), appends(fx.StartStopHook(nap, nap)))
		began := time.Now()
		must(t, beantest.Start(t, bean.Parallel(2), beanfx.Module("a", slow), beanfx.Module("b", slow)).Close(t.Context()))
		wantEqual(t, time.Since(began), 15*time.Second)
	})
}

func TestEachContainerHasItsOwnApplication(t *testing.T) {
	part := beanfx.Module("m", fx.Provide(func() *int { return new(int) }), beanfx.Export[*int]())
	parent := beantest.Start(t, part)
	child, err := parent.Child(part)
	must(t, err)
	seen := map[*int]bool{}
	for _, c := range []*bean.Container{parent, child, beantest.Start(t, part)} {
		seen[beantest.Resolve[*int](t, c)] = true
	}
	wantEqual(t, len(seen), 3)
}

func TestContainersShareAModuleAtTheSameTime(t *testing.T) {
	part := beanfx.Module("m", fx.Module("inner", fx.Provide(fx.Annotate(func(n int) route { return route(fmt.Sprint("/", n)) },
		fx.As(new(fmt.Stringer)), fx.OnStart(func(fmt.Stringer) {})))), beanfx.Import[int](), beanfx.Export[fmt.Stringer]())
	var wg sync.WaitGroup
	for n := range 8 {
		c := beantest.New(t, part, bean.Supply(n))
		wg.Go(func() {
			got, err := bean.Resolve[fmt.Stringer](c)
			if err = cmp.Or(err, c.Refresh(t.Context())); err != nil || got.String() != fmt.Sprint("/", n) {
				t.Errorf("container %d: got %v, %v", n, got, err)
			}
		})
	}
	wg.Wait()
}

func TestABuildThatFailsInFx(t *testing.T) {
	for name, test := range map[string]struct {
		option fx.Option
		kind   error
		text   string
	}{
		"an error":       {fx.Invoke(func() error { return errBroken }), errBroken, "broken"},
		"a panic":        {fx.Invoke(func() { panic(errBroken) }), errBroken, "module_test.go"},
		"a missing type": {fx.Invoke(func(*cache) {}), nil, "missing type: *beanfx_test.cache"},
	} {
		t.Run(name, func(t *testing.T) {
			traced(t, func(t *testing.T, tr *trace) {
				wantError(t, beantest.New(t, layers(tr, test.option)).Refresh(t.Context()), test.kind, "fx:mq", test.text)
				tr.want(t, "build db", "build queue", "close db")
			})
		})
	}
}

func TestAnImportThatFxProvidesToo(t *testing.T) {
	c := beantest.New(t, bean.Supply(1), beanfx.Module("m", fx.Supply(2), beanfx.Import[int]()))
	wantError(t, c.Refresh(t.Context()), nil, "fx:m", "already provided")
}

func TestABuildThatHangsInFx(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		err := beantest.New(t, layers(tr, fx.Invoke(func() { time.Sleep(time.Hour) }))).Refresh(ctx)
		wantError(t, err, context.DeadlineExceeded, "fx:mq")
		time.Sleep(time.Hour)
		tr.want(t, "build db", "build queue", "close db")
	})
}

func TestAFailureBetweenTheBuildAndTheStartRunsNoHook(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		c := beantest.New(t, layers(tr, appends(fx.Hook{OnStop: tr.step("stop alone")})),
			bean.Listen(func(context.Context, bean.SingletonsReady) error { return errBroken }))
		wantError(t, c.Refresh(t.Context()), errBroken)
		tr.want(t, "build db", "build queue", "build api", "close api", "close db")
	})
}

func line() int {
	_, _, n, _ := runtime.Caller(1)
	return n
}

func TestSourcesAreTheUsersLines(t *testing.T) {
	export, exportLine := beanfx.Export[int](), line()
	part, moduleLine := beanfx.Module("m", fx.Supply(1), export), line()
	var got []string
	for _, b := range beantest.New(t, part).Beans() {
		got = append(got, fmt.Sprint(b.Module, " ", b.Name, " ", b.Source))
	}
	wantEqual(t, got, []string{
		fmt.Sprint("m fx:m module_test.go:", moduleLine), fmt.Sprint("m fx:m:start module_test.go:", moduleLine),
		fmt.Sprint("m int module_test.go:", exportLine),
	})
}

func logTo(w *strings.Builder) bean.Part {
	return bean.Logger(slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{Level: slog.LevelDebug})))
}

func TestFxLogsToTheContainersLogger(t *testing.T) {
	var log strings.Builder
	app := fx.Module("100%s", fx.Supply(1), appends(fx.StartHook(func() {})))
	must(t, beantest.Start(t, logTo(&log), beanfx.Module("m", app)).Close(t.Context()))
	wantLogged(t, &log, `level=DEBUG msg="[Fx] SUPPLY\tint from module \"100%s\"" bean=fx:m`, "[Fx] HOOK OnStart", "[Fx] RUNNING")
}

func TestAnOwnLoggerTakesThePlaceOfTheContainers(t *testing.T) {
	var own, log strings.Builder
	app := fx.Options(fx.WithLogger(func() fxevent.Logger { return &fxevent.ConsoleLogger{W: &own} }), appends(fx.StartHook(func() {})))
	must(t, beantest.Start(t, logTo(&log), beanfx.Module("m", app)).Close(t.Context()))
	if !strings.Contains(own.String(), "[Fx] HOOK OnStart") || strings.Contains(log.String(), "[Fx]") {
		t.Errorf("the application's log:\n%s\nthe container's:\n%s", &own, &log)
	}
}
