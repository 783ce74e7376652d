package bean_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

func TestStartUpThatRunsOutOfTimeIsUndoneWithALiveContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		service := func(name string, start bean.Hook[*thing]) bean.Part {
			return newThing(name, bean.WithStart(start), bean.WithStop(l.timeLeft("stop")))
		}
		c := containerOf(t, service("a", pausing(0)), service("b", pausing(0)), service("c", do(untilDone)),
			service("d", l.hook("start")), service("e", l.hook("start")))
		wantError(t, within(15*time.Second, c.Refresh), context.DeadlineExceeded, "WithStart of c (")
		l.want(t, "stop b with 30s", "stop a with 30s")
		wantEqual(t, c.State(), bean.StateClosed)
	})
}

func TestStartUpClosesWhatWasBuiltBeforeAFailure(t *testing.T) {
	var l trace
	c := containerOf(t, l.service("pool", bean.WithDestroy(l.hook("destroy")), bean.WithDestroy(do(func(context.Context) error { return context.Canceled }))),
		bean.Provide(bean.Func0E(func() (int, error) { return 0, errBoom })))
	err := c.Refresh(t.Context())
	wantError(t, err, errBoom, "constructor of int")
	wantError(t, err, context.Canceled, "WithDestroy of pool")
	l.want(t, "destroy pool")
}

func TestStartUpAbandonsAHookThatIgnoresItsContext(t *testing.T) {
	cancelled := func(d time.Duration, call func(context.Context) error) error {
		ctx, cancel := context.WithCancel(context.Background())
		time.AfterFunc(d, cancel)
		return call(ctx)
	}
	for name, test := range map[string]struct {
		end  func(time.Duration, func(context.Context) error) error
		took time.Duration
	}{
		"a second after the deadline":        {within, 6 * time.Second},
		"a StopTimeout after a cancellation": {cancelled, 35 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var l trace
				c := containerOf(t, l.service("a"), l.service("stuck", bean.WithStart(pausing(hangTime))), l.service("z"))
				began := time.Now()
				wantError(t, test.end(5*time.Second, c.Refresh), context.DeadlineExceeded, "WithStart of stuck (", "abandoned")
				wantEqual(t, time.Since(began), test.took)
				l.want(t, "start a", "start stuck", "stop a")
				settleBubble()
				l.want(t, "stop stuck")
			})
		})
	}
}

func TestStartUpBeginsNoConstructorOnceItIsCancelled(t *testing.T) {
	var l trace
	ctx, cancel := context.WithCancel(t.Context())
	c := containerOf(t, l.resource("server", bean.WithDependsOn("pool")), l.resource("pool", bean.WithInit(bean.Call(func(*thing) { cancel() }))))
	wantError(t, c.Refresh(ctx), context.Canceled, "interrupted after pool (")
	l.want(t, "destroy pool")
}

func TestStartUpReportsTheCauseOfACancellation(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errBoom)
	err := containerOf(t, newThing("a")).Refresh(ctx)
	wantError(t, err, errBoom)
	wantError(t, err, context.Canceled)
}

func TestStartUpByStartStopsWhatThatCallStarted(t *testing.T) {
	for _, refreshed := range []bool{true, false} {
		var l trace
		fault := errBoom
		c := containerOf(t, l.service("auto"), l.service("manual", bean.WithStartup(bean.Manual)),
			newThing("flaky", bean.WithStartup(bean.Manual), bean.WithStart(do(func(context.Context) error { return fault }))))
		if refreshed {
			must(t, c.Refresh(t.Context()))
		}
		wantError(t, c.Start(t.Context()), errBoom)
		if refreshed {
			l.want(t, "start auto", "start manual", "stop manual")
			wantEqual(t, c.State(), bean.StateRunning)
		} else {
			l.want(t, "start auto", "start manual", "stop manual", "stop auto")
			wantEqual(t, c.State(), bean.StateStopped)
		}
		fault = nil
		must(t, c.Start(t.Context()))
		wantEqual(t, c.State(), bean.StateRunning)
	}
}

func TestStartUpWaitsForAnAbandonedStartToBeUndone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, l.service("slow", bean.WithStartup(bean.Manual), bean.WithStart(pausing(time.Minute))))
		wantError(t, within(time.Second, c.Start), context.DeadlineExceeded, "abandoned")
		wantError(t, within(time.Second, c.Start), context.DeadlineExceeded, "start of slow (")
		must(t, c.Start(t.Context()))
		l.want(t, "start slow", "stop slow", "start slow")
	})
}

func TestStartUpIsInterruptedByCloseAndAwaitedByStop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, l.service("a"), l.service("waiting", bean.WithStart(do(untilDone))))
		refreshed := inFlight(func() error { return c.Refresh(t.Context()) })
		wantError(t, c.Stop(t.Context()), context.DeadlineExceeded, "Stop gave up waiting for the start-up")
		wantError(t, within(time.Second, c.Start), context.DeadlineExceeded, "gave up waiting")
		l.want(t, "start a", "start waiting")
		must(t, c.Close(t.Context()))
		l.want(t, "stop a")
		wantError(t, <-refreshed, bean.ErrClosed)
	})
}

// inFlight makes a call on another goroutine, and returns when that has ended or is blocked.
func inFlight(call func() error) <-chan error {
	result := make(chan error, 1)
	go func() { result <- apart(call) }()
	synctest.Wait()
	return result
}

func TestStartUpStartsWhatAStartHookBuilds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig([]rigSpec{{service: true}, {service: true, lazy: true}})
		c := containerOf(t, r.parts(0, 2))
		r.onStep = func(_ context.Context, s rigStep) error {
			if s == (rigStep{"start", 0}) {
				return r.lookup(c, 1)
			}
			return nil
		}
		must(t, c.Refresh(t.Context()))
		_, running := r.now()
		wantEqual(t, running, []bool{true, true})
		must(t, errors.Join(c.Close(t.Context()), r.verdict(true)))
	})
}

func TestStartUpRefusesANilContext(t *testing.T) {
	c := containerOf(t)
	for _, name := range []string{"Refresh", "Start", "Stop", "Close", "Run"} {
		wantError(t, callsBack[name](c, nil), bean.ErrInvalid, "the context is nil")
	}
	wantEqual(t, c.State(), bean.StateNew)
}
