package beanfx_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"go.uber.org/fx"

	"github.com/bean/bean/beanfx"
	"github.com/bean/bean/beantest"
)

func TestTheShutdownerEndsTheContainer(t *testing.T) {
	for moment, at := range map[string]func(shutDown func()) fx.Option{
		"in the build": func(shutDown func()) fx.Option { return fx.Invoke(shutDown) },
		"in the start": func(shutDown func()) fx.Option { return appends(fx.StartHook(shutDown)) },
		"later":        func(shutDown func()) fx.Option { return fx.Invoke(func() { time.AfterFunc(time.Hour, shutDown) }) },
	} {
		for _, test := range []struct {
			opts []fx.ShutdownOption
			code int
		}{
			{nil, 0},
			{[]fx.ShutdownOption{fx.ExitCode(0)}, 0},
			{[]fx.ShutdownOption{fx.ExitCode(2), fx.ExitCode(3)}, 3},
			{[]fx.ShutdownOption{fx.ExitCode(-1), fx.ShutdownTimeout(5)}, -1}, //nolint:staticcheck // programs still pass it
		} {
			t.Run(moment, func(t *testing.T) {
				traced(t, func(t *testing.T, tr *trace) {
					var s fx.Shutdowner
					shutDown := func() {
						if err := s.Shutdown(test.opts...); err != nil {
							t.Error(err)
						}
					}
					err := beantest.New(t, layers(tr, fx.Module("inner", fx.Populate(&s)), at(shutDown))).Run(t.Context())
					wantExitCode(t, err, test.code)
					tr.want(t, around("start api", "stop api")...)
				})
			})
		}
	}
}

func TestAShutdownLetsTheStartFinish(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		early := fx.Invoke(func(s fx.Shutdowner) error {
			return errors.Join(s.Shutdown(fx.ExitCode(2)), s.Shutdown(fx.ExitCode(3)), s.Shutdown())
		})
		slow := fx.StartHook(func() { time.Sleep(10 * time.Second) })
		wantExitCode(t, beantest.New(t, layers(tr, early, appends(slow, tr.hook("a")))).Run(t.Context()), 3)
		tr.want(t, around("start a", "start api", "stop api", "stop a")...)
	})
}

func TestAnExitCodeIsReturnedBesideAFailure(t *testing.T) {
	exit := fx.Invoke(func(s fx.Shutdowner) error { return s.Shutdown(fx.ExitCode(3)) })
	for name, failure := range map[string]fx.Option{
		"of the build": fx.Invoke(func() error { return errBroken }),
		"of the start": appends(fx.Hook{OnStart: fails}),
	} {
		t.Run(name, func(t *testing.T) {
			traced(t, func(t *testing.T, _ *trace) {
				err := beantest.New(t, beanfx.Module("m", fx.Options(exit, failure))).Run(t.Context())
				wantError(t, err, errBroken)
				wantExitCode(t, err, 3)
			})
		})
	}
}

// A server's goroutine often asks for a shutdown whenever Serve returns, also at a clean stop.
func TestAnExitCodeDuringAShutdownIsOnlyLogged(t *testing.T) {
	traced(t, func(t *testing.T, _ *trace) {
		var log strings.Builder
		c := beantest.New(t, logTo(&log), beanfx.Module("m", fx.Invoke(func(lc fx.Lifecycle, s fx.Shutdowner) {
			lc.Append(fx.StopHook(func() error { return s.Shutdown(fx.ExitCode(1)) }))
		})))
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Hour, cancel)
		must(t, c.Run(ctx))
		wantLogged(t, &log, "level=WARN", "fx:m shut down with exit code 1")
	})
}

func wantExitCode(t *testing.T, err error, code int) {
	t.Helper()
	var exit interface{ ExitCode() int }
	if code == 0 {
		must(t, err)
	} else if !errors.As(err, &exit) || exit.ExitCode() != code {
		t.Errorf("got %v, want the exit code %d", err, code)
	}
}
