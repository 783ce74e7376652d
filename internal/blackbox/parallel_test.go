package bean_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

const beat = 100 * time.Millisecond

func timeOf(t *testing.T, call func(context.Context) error) time.Duration {
	t.Helper()
	began := time.Now()
	must(t, call(t.Context()))
	return time.Since(began)
}

func TestParallelRunsIndependentBeansSideBySide(t *testing.T) {
	for limit, want := range map[int]time.Duration{1: 20 * beat, 7: 3 * beat, 20: beat, 1000: beat} {
		for stage, option := range map[string]bean.Option[*thing]{
			"build": bean.WithInit(pausing(beat)), "start": bean.WithStart(pausing(beat)), "stop": bean.WithStop(pausing(beat)),
		} {
			t.Run(fmt.Sprint(stage, " with limit ", limit), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					parts := []bean.Part{bean.Parallel(limit)}
					for i := range 20 {
						parts = append(parts, newThing(rigName(i), option))
					}
					c := containerOf(t, parts...)
					wantEqual(t, timeOf(t, c.Refresh)+timeOf(t, c.Close), want)
				})
			})
		}
	}
}

func TestParallelBuildsTheArgumentsOfOneBeanSideBySide(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := bean.WithInit(pausing(beat))
		c := containerOf(t, bean.Parallel(8),
			newThing("top", slow, bean.WithDependsOn("lazy", "fresh")),
			newThing("fresh", bean.WithScope(bean.Prototype), bean.WithDependsOn("behind")),
			newThing("lazy", slow, bean.WithLazy()),
			newThing("behind", slow, bean.WithLazy()),
			newThing("unused", bean.WithLazy(), bean.WithInit(do(failing))))
		wantEqual(t, timeOf(t, c.Refresh), 2*beat)
	})
}

func TestParallelKeepsDependenciesAndPhases(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		began := time.Now()
		timed := func(name string, beats time.Duration, opts ...bean.Option[*thing]) bean.Part {
			hook := bean.Call(func(*thing) {
				l.add(fmt.Sprintf("%d %s", time.Since(began)/beat, name))
				time.Sleep(beats * beat)
			})
			return newThing(name, append(opts, bean.WithStart(hook), bean.WithStop(hook))...)
		}
		c := containerOf(t, bean.Parallel(8),
			timed("late", 1, bean.WithPhase(1)),
			timed("server", 1, bean.WithDependsOn("service")),
			newThing("service", bean.WithDependsOn("pool")),
			timed("pool", 1),
			timed("slow", 3))
		must(t, errors.Join(c.Refresh(t.Context()), c.Close(t.Context())))
		wantEqual(t, slices.Sorted(slices.Values(l.take())),
			[]string{"0 pool", "0 slow", "1 server", "3 late", "4 late", "5 server", "5 slow", "6 pool"})
	})
}

func TestParallelFailureCancelsTheRestAndRollsBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, bean.Parallel(8),
			l.service("quick"),
			l.service("patient", bean.WithStart(do(untilDone))),
			l.service("deaf", bean.WithStart(pausing(2*beat))),
			l.service("broken", bean.WithStart(pausing(beat)), bean.WithStart(do(failing))),
			l.service("after", bean.WithDependsOn("deaf")))
		began := time.Now()
		err := c.Refresh(t.Context())
		wantError(t, err, errBoom, "of broken (")
		wantEqual(t, errors.Is(err, context.Canceled), false)
		wantEqual(t, time.Since(began), 2*beat)
		wantEqual(t, slices.Sorted(slices.Values(l.take())),
			[]string{"start broken", "start deaf", "start patient", "start quick", "stop deaf", "stop quick"})
	})
}

func TestParallelReportsEachFailureOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		user := func(name string) bean.Part {
			return bean.Provide(func(r bean.Resolver) (*thing, error) { return getThing(r, "shared") }, bean.WithName(name))
		}
		errOther := errors.New("another fault")
		c := containerOf(t, bean.Parallel(8), user("a"), user("b"),
			newThing("shared", bean.WithLazy(), bean.WithInit(pausing(beat)), bean.WithInit(do(failing))),
			newThing("other", bean.WithInit(pausing(2*beat)), bean.WithInit(do(func(context.Context) error { return errOther }))))
		err := c.Refresh(t.Context())
		wantError(t, err, errBoom)
		wantError(t, err, errOther)
		wantEqual(t, len(err.(interface{ Unwrap() []error }).Unwrap()), 2)
	})
}

func TestParallelHooksThatHangShareOneTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		defer settleBubble()
		stuck := bean.WithStop(pausing(hangTime))
		c := containerOf(t, bean.Parallel(2), newThing("a", stuck), newThing("b", stuck))
		must(t, c.Refresh(t.Context()))
		began := time.Now()
		wantError(t, c.Close(t.Context()), context.DeadlineExceeded, "of a (", "of b (")
		wantEqual(t, time.Since(began), 30*time.Second)
	})
}
