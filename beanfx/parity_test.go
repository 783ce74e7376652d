package beanfx_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
	"testing/synctest"

	"go.uber.org/fx"
	"go.uber.org/fx/fxevent"

	"github.com/bean/bean/beanfx"
	"github.com/bean/bean/beantest"
)

// LogEvent adds fx's events of the start and the stop.
func (tr *trace) LogEvent(e fxevent.Event) {
	add := func(err error, names ...string) { tr.add(fmt.Sprintf("%T %v %v", e, names, errors.Is(err, errBroken))) }
	switch e := e.(type) {
	case *fxevent.OnStartExecuting:
		add(nil, e.FunctionName, e.CallerName)
	case *fxevent.OnStartExecuted:
		add(e.Err, e.FunctionName, e.CallerName)
	case *fxevent.OnStopExecuting:
		add(nil, e.FunctionName, e.CallerName)
	case *fxevent.OnStopExecuted:
		add(e.Err, e.FunctionName, e.CallerName)
	case *fxevent.Started:
		add(e.Err)
	case *fxevent.RollingBack:
		add(e.StartErr)
	case *fxevent.RolledBack:
		add(e.Err)
	case *fxevent.Stopped:
		add(e.Err)
	}
}

// randomApp appends hooks of every form, of which some fail, from nested modules.
func randomApp(r *rand.Rand, tr *trace, name string) fx.Option {
	step := func(event string) func() error {
		var err error
		if r.IntN(10) == 0 {
			err = errBroken
		}
		return func() error {
			tr.add(event)
			return err
		}
	}
	var opts []fx.Option
	for i := range r.IntN(5) {
		name := fmt.Sprint(name, i)
		start, stop := step("start "+name), step("stop "+name)
		switch r.IntN(7) {
		case 0:
			opts = append(opts, appends(fx.StartHook(start), fx.Hook{}))
		case 1:
			opts = append(opts, appends(fx.StopHook(stop)))
		case 2:
			opts = append(opts, appends(fx.StartStopHook(start, stop)))
		case 3:
			opts = append(opts, appends(fx.Hook{
				OnStart: func(context.Context) error { return start() },
				OnStop:  func(context.Context) error { return stop() },
			}))
		case 4:
			annotated := fx.Annotate(func() string { return name }, fx.OnStart(start), fx.OnStop(stop))
			opts = append(opts, fx.Module(name, fx.Provide(fx.Private, annotated), fx.Invoke(func(string) {})))
		default:
			opts = append(opts, fx.Module(name, randomApp(r, tr, name+".")))
		}
	}
	return fx.Options(opts...)
}

func TestHooksAndEventsAreThoseOfFx(t *testing.T) {
	failures := 0
	for seed := range uint64(200) {
		tr := new(trace)
		app := fx.Options(fx.WithLogger(func() fxevent.Logger { return tr }), randomApp(rand.New(rand.NewPCG(seed, 0)), tr, ""))

		alone := fx.New(app)
		must(t, alone.Err())
		wantErr := alone.Start(t.Context())
		if wantErr == nil {
			wantErr = alone.Stop(t.Context())
		}
		want := tr.events
		tr.events = nil

		c := beantest.New(t, beanfx.Module("m", app))
		err := errors.Join(c.Refresh(t.Context()), c.Close(t.Context()))
		tr.want(t, want...)
		if wantErr != nil {
			failures++
			wantError(t, err, errBroken)
		} else {
			must(t, err)
		}
		if t.Failed() {
			t.Fatal("with the seed", seed)
		}
	}
	if failures < 20 {
		t.Errorf("only %d applications failed, which tests little of undoing", failures)
	}
}

// This is why the package has a Lifecycle of its own.
func TestFxDoesNotUndoACancelledStart(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		ctx, cancel := context.WithCancel(t.Context())
		alone := fx.New(fx.NopLogger, appends(tr.hook("a"), fx.StartHook(func() { cancel() }), tr.hook("b")))
		wantError(t, alone.Start(ctx), context.Canceled)
		synctest.Wait()
		must(t, alone.Stop(t.Context()))
		tr.want(t, "start a")
	})
}
