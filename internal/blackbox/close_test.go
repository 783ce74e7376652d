package bean_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

func TestCloseAbandonsOneOfFortyStopHooks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		defer settleBubble()
		var l trace
		var parts []bean.Part
		var want []string
		for i := range 40 {
			name, left := fmt.Sprint("s", i), "30s"
			if i == 20 {
				parts = append(parts, bean.Supply(&thing{name}, bean.WithName(name), bean.WithStop(pausing(hangTime))))
				continue
			}
			if i < 20 {
				left = "1s"
			}
			parts = append(parts, newThing(name, bean.WithStop(l.timeLeft("stop"))))
			want = append([]string{"stop " + name + " with " + left}, want...)
		}
		c := containerOf(t, parts...)
		must(t, c.Refresh(t.Context()))
		began := time.Now()
		wantError(t, c.Close(t.Context()), context.DeadlineExceeded, "WithStop of s20 (*bean_test.thing), close_test.go:", "abandoned")
		wantEqual(t, time.Since(began), 30*time.Second)
		l.want(t, want...)
	})
}

func TestCloseIgnoresAContextThatHasEnded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cancelled, cancel := context.WithCancel(t.Context())
		cancel()
		expired, cancel := context.WithTimeout(t.Context(), -time.Second)
		defer cancel()
		for _, ctx := range []context.Context{cancelled, expired} {
			var l trace
			c := containerOf(t, newThing("a", bean.WithStop(l.timeLeft("stop")), bean.WithDestroy(l.timeLeft("destroy")),
				bean.WithDestroy(do(func(ctx context.Context) error { return ctx.Value(lifeKey{}).(error) }))))
			must(t, c.Refresh(t.Context()))
			wantError(t, c.Close(context.WithValue(ctx, lifeKey{}, errBoom)), errBoom)
			l.want(t, "stop a with 30s", "destroy a with 30s")
		}
	})
}

func TestCloseKeepsToAnOverallDeadline(t *testing.T) {
	for name, test := range map[string]struct {
		setting  bean.Part
		deadline time.Duration
	}{
		"ShutdownTimeout": {bean.ShutdownTimeout(5 * time.Second), time.Hour},
		"the context's":   {bean.ShutdownTimeout(time.Hour), 5 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				defer settleBubble()
				var l trace
				stuck := func(name string) bean.Part {
					return newThing(name, bean.WithStop(l.timeLeft("stop")), bean.WithStop(pausing(hangTime)), bean.WithDestroy(l.timeLeft("destroy")))
				}
				c := containerOf(t, test.setting, stuck("parent"))
				child, err := c.Child(stuck("child"))
				must(t, errors.Join(err, c.Refresh(t.Context()), child.Refresh(t.Context())))
				began := time.Now()
				wantError(t, within(test.deadline, c.Close), context.DeadlineExceeded, "of child (", "of parent (")
				wantEqual(t, time.Since(began), 6*time.Second)
				l.want(t, "stop child with 5s", "destroy child with 1s", "stop parent with 1s", "destroy parent with 1s")
			})
		})
	}
}

func TestCloseAndStopReturnTogether(t *testing.T) {
	for _, first := range []string{"Stop", "Close"} {
		for _, second := range []string{"Stop", "Close"} {
			t.Run(first+" and "+second, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					var l trace
					c := containerOf(t, l.service("a"), l.service("b", bean.WithStop(pausing(time.Second))))
					must(t, c.Refresh(t.Context()))
					other := inFlight(func() error { return callsBack[first](c, t.Context()) })
					must(t, callsBack[second](c, t.Context()))
					l.want(t, "start a", "start b", "stop b", "stop a")
					must(t, <-other)
				})
			})
		}
	}
}

func TestCloseGivesItsErrorToAllWhoOverlap(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := containerOf(t, newThing("a", bean.WithDestroy(pausing(2*time.Second)), bean.WithDestroy(do(failing))))
		must(t, c.Refresh(t.Context()))
		first := inFlight(func() error { return c.Close(t.Context()) })
		wantError(t, within(time.Second, c.Close), context.DeadlineExceeded, "gave up waiting for another Stop or Close")
		wantError(t, c.Close(t.Context()), errBoom)
		wantError(t, <-first, errBoom)
		must(t, c.Close(t.Context()))
		must(t, c.Stop(t.Context()))
	})
}

func TestCloseGoesOnAndReturnsEveryError(t *testing.T) {
	var l trace
	errStop := errors.New("stop failed")
	c := containerOf(t,
		l.resource("a", bean.WithStop(do(func(context.Context) error { return errStop }))),
		l.resource("b", bean.WithDestroy(do(failing))),
		l.resource("c", bean.WithDestroy(bean.Call(func(*thing) { panic("at the disco") }))),
		l.resource("d", bean.WithDestroy(do(func(context.Context) error { return byGoexit.happen() }))))
	must(t, c.Refresh(t.Context()))
	err := c.Close(t.Context())
	wantError(t, err, errStop)
	wantError(t, err, errBoom, "panic: at the disco", "runtime.Goexit")
	l.want(t, "destroy d", "destroy c", "destroy b", "destroy a")
}

func TestCloseLetsHooksFindOnlyWhatIsStillThere(t *testing.T) {
	var c *bean.Container
	var earlier, later, unbuilt error
	c = containerOf(t, newThing("earlier"),
		newThing("a", bean.WithDestroy(bean.Call(func(*thing) {
			earlier, later, unbuilt = errOf(getThing(c, "earlier")), errOf(getThing(c, "later")), errOf(getThing(c, "unbuilt"))
		}))),
		newThing("later"), newThing("unbuilt", bean.WithLazy()))
	must(t, errors.Join(c.Refresh(t.Context()), errOf(getThing(c, "later")), c.Close(t.Context()), earlier))
	wantError(t, later, bean.ErrClosed)
	wantError(t, unbuilt, bean.ErrClosed)
}

func TestCloseTakesItsStepsInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, l.service("server", bean.WithDestroy(l.hook("destroy"))), l.resource("tx", bean.WithScope(bean.Request)),
			bean.Listen(func(context.Context, bean.Closing) error {
				l.add("closing")
				return nil
			}))
		child, err := c.Child(l.service("child", bean.WithDestroy(l.hook("destroy"))))
		must(t, errors.Join(err, c.Refresh(t.Context()), child.Refresh(t.Context())))
		s, err := c.Open(t.Context(), bean.Request)
		must(t, errors.Join(err, errOf(getThing(s, "tx"))))
		time.AfterFunc(time.Second, func() { _ = s.Close(t.Context()) })
		must(t, c.Close(t.Context()))
		l.want(t, "start server", "start child", "closing", "stop child", "destroy child", "stop server", "destroy tx", "destroy server")
	})
}
