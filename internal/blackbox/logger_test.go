package bean_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

// A traceHandler writes a record as one event, with the attributes that do not depend on the source.
type traceHandler struct {
	slog.Handler
	l     *trace
	level slog.Level
}

func (h traceHandler) Enabled(_ context.Context, level slog.Level) bool { return level >= h.level }

func (h traceHandler) Handle(_ context.Context, r slog.Record) error {
	words := []string{r.Level.String(), r.Message}
	for a := range r.Attrs {
		if a.Key == "at" || a.Key == "stack" {
			words = append(words, a.Key)
		} else {
			words = append(words, a.String())
		}
	}
	h.l.add(strings.Join(words, " "))
	return nil
}

func (l *trace) logger(level slog.Level) bean.Part {
	return bean.Logger(slog.New(traceHandler{l: l, level: level}))
}

func TestLoggerTellsEachStep(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, l.logger(slog.LevelDebug), newThing("a", bean.WithStart(pausing(beat)),
			bean.WithDestroy(do(func(context.Context) error { return byPanic.happen() }))))
		must(t, c.Refresh(t.Context()))
		wantError(t, c.Close(t.Context()), errBoom)
		l.want(t,
			"DEBUG bean: construct begins bean=a at",
			"DEBUG bean: construct done bean=a at took=0s",
			"DEBUG bean: start begins bean=a hook=WithStart at",
			"INFO bean: start done bean=a hook=WithStart at took=100ms",
			"DEBUG bean: destroy begins bean=a hook=WithDestroy at",
			"ERROR bean: destroy failed bean=a hook=WithDestroy at took=0s error=panic: boom stack")
	})
}

func TestLoggerNamesABeanWhileItIsStuck(t *testing.T) {
	for _, what := range append([]string{"phase", "start", "run", "stop", "destroy"}, rigCreation...) {
		t.Run(what, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				defer settleBubble()
				var l trace
				r := newRig([]rigSpec{{service: true}, {service: true, worker: true}, {deps: []int{1}}})
				r.befall(rigStep{what, 1}, byHang)
				c := containerOf(t, l.logger(slog.LevelWarn), r.parts(0, 3))
				go func() { _ = errors.Join(c.Refresh(context.Background()), c.Close(context.Background())) }()
				time.Sleep(10 * time.Second)
				warnings := l.take()
				wantEqual(t, len(warnings), 3)
				for i, warning := range warnings {
					if !strings.Contains(warning, "is still running") || !strings.Contains(warning, " bean=b1 ") ||
						!strings.HasSuffix(warning, fmt.Sprintf(" at after=%ds", 2<<i-1)) {
						t.Errorf("warning %d is %q", i, warning)
					}
				}
			})
		})
	}
}

func TestLoggerIsNeverSilentForLongAndEndsWithTheStep(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, l.logger(slog.LevelInfo), newThing("a", bean.WithInit(pausing(4*time.Minute))))
		must(t, c.Refresh(t.Context()))
		settleBubble()
		var want []string
		for _, after := range []string{"1s", "3s", "7s", "15s", "31s", "1m3s", "2m3s", "3m3s"} {
			want = append(want, "WARN bean: init is still running bean=a hook=WithInit at after="+after)
		}
		l.want(t, append(want, "INFO bean: init done bean=a hook=WithInit at took=4m0s")...)
	})
}

func TestLoggerTellsOfScopesThatHoldUpAClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, l.logger(slog.LevelWarn), bean.StopTimeout(2*time.Second))
		must(t, errors.Join(errOf(c.Open(t.Context(), bean.Request)), c.Close(t.Context())))
		l.want(t, "WARN bean: still waiting for open scopes to close after=1s",
			"WARN bean: closing scopes that were still open at the deadline scopes=1")
	})
}

func TestLoggerHasTheErrorsThatNoCallerGets(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		var c *bean.Container
		c = containerOf(t, l.logger(slog.LevelWarn), newThing("a", bean.WithStop(do(failing)),
			bean.WithStart(do(func(ctx context.Context) error { return c.Stop(ctx) }))))
		must(t, c.Refresh(t.Context()))
		synctest.Wait()
		wantEqual(t, slices.ContainsFunc(l.take(), func(line string) bool {
			return strings.HasPrefix(line, "WARN bean: Stop, called from a hook, failed") && strings.HasSuffix(line, "boom")
		}), true)
	})
}

type panickingHandler struct{ traceHandler }

func (panickingHandler) Handle(context.Context, slog.Record) error { panic(errBoom) }

func TestLoggerThatPanicsChangesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		defer settleBubble()
		var l trace
		c := containerOf(t, bean.Logger(slog.New(panickingHandler{})),
			l.service("a"), l.service("b", bean.WithStart(pausing(time.Minute)), bean.WithRun(pausing(hangTime))))
		must(t, c.Refresh(t.Context()))
		wantError(t, c.Close(t.Context()), context.DeadlineExceeded, "WithRun of b (")
		l.want(t, "start a", "start b", "stop b", "stop a")
	})
}

func TestWithNoLoggerOnlyWhatWouldBeLostIsLogged(t *testing.T) {
	var out strings.Builder
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&out, &slog.HandlerOptions{Level: slog.LevelDebug})))

	live(t, newThing("quiet", bean.WithRun(do(untilDone)), bean.WithStop(pausing(0))))
	wantEqual(t, out.String(), "")
	live(t, newThing("writer", bean.WithStop(pausing(0)), bean.WithRun(do(func(ctx context.Context) error { <-ctx.Done(); return errBoom }))))
	wantEqual(t, strings.Count(out.String(), "WithRun of writer"), 1)
}
