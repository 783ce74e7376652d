package bean_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

func TestRunEnds(t *testing.T) {
	type ender func(*bean.Container, context.CancelFunc)
	for name, test := range map[string]struct {
		end  ender
		want error
	}{
		"by its context":     {end: func(_ *bean.Container, cancel context.CancelFunc) { cancel() }},
		"by Close":           {end: func(c *bean.Container, _ context.CancelFunc) { _ = c.Close(context.Background()) }},
		"by Exit":            {end: func(c *bean.Container, _ context.CancelFunc) { c.Exit(nil) }},
		"by Exit with cause": {func(c *bean.Container, _ context.CancelFunc) { c.Exit(errBoom); c.Exit(context.Canceled) }, errBoom},
	} {
		for _, early := range []bool{false, true} {
			t.Run(name+map[bool]string{true: " during start-up"}[early], func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					var l trace
					c := containerOf(t, l.service("a", bean.WithDestroy(l.timeLeft("destroy"))),
						bean.If(early, newThing("slow", bean.WithStart(do(untilDone)))))
					ctx, cancel := context.WithCancel(t.Context())
					defer cancel()
					result := inFlight(func() error { return c.Run(ctx) })
					time.Sleep(time.Hour)
					l.want(t, "start a")
					test.end(c, cancel)
					wantError(t, <-result, test.want)
					l.want(t, "stop a", "destroy a with 30s")
				})
			})
		}
	}
}

func TestRunReturnsTheErrorOfAWorkerAndOfClosing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		errLost := errors.New("connection lost")
		c := containerOf(t, l.service("pool", bean.WithDestroy(do(failing))), l.service("server", bean.WithRun(do(func(context.Context) error {
			time.Sleep(time.Hour)
			return errLost
		}))))
		err := c.Run(t.Context())
		wantError(t, err, errLost, "WithRun of server (")
		wantError(t, err, errBoom)
		l.want(t, "start pool", "start server", "stop server", "stop pool")
	})
}

func TestRunRemembersAnEarlyExit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, l.service("quick", bean.WithStart(pausing(beat))), l.service("slow", bean.WithStart(do(untilDone))))
		c.Exit(errBoom)
		began := time.Now()
		wantEqual(t, c.Run(t.Context()).Error(), "boom")
		wantEqual(t, time.Since(began), time.Second)
		l.want(t, "start quick", "start slow", "stop quick")
	})
}

func TestRunReturnsTheFailureOfItsStartUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		wantError(t, containerOf(t, newThing("a", bean.WithStart(do(failing)))).Run(t.Context()), errBoom)
		wantError(t, within(time.Second, containerOf(t, newThing("a", bean.WithStart(do(untilDone)))).Run), context.DeadlineExceeded)
		must(t, within(time.Second, containerOf(t, newThing("a")).Run))
	})
}
