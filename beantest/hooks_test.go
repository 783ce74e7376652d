package beantest_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// addHooks adds a hook of each kind and a second start hook. The one that is named by failing fails.
func (s *spy) addHooks(failing string) *bean.Hooks {
	step := func(name string) func(context.Context) error {
		return func(ctx context.Context) error {
			if s.note(name); name == failing {
				return errors.New("boom")
			}
			return ctx.Err()
		}
	}
	h := new(bean.Hooks)
	h.OnDestroy(step("destroy"))
	h.OnStart(step("start 1"))
	h.OnStop(step("stop 1"))
	h.OnStart(step("start 2"))
	h.OnStop(step("stop 2"))
	h.OnRun(func(ctx context.Context) error {
		if failing == "run" {
			return errors.New("boom")
		}
		<-ctx.Done()
		return ctx.Err()
	})
	return h
}

func TestStartHooks(t *testing.T) {
	const clean = "start 1, start 2, started, stop 2, stop 1, destroy"
	for failing, want := range map[string]string{
		"":        clean,
		"start 2": "start 1, start 2, stop 1, destroy",
		"run":     clean,
		"stop 2":  clean,
		"destroy": clean,
	} {
		for _, byTheTest := range []bool{false, true} {
			synctest.Test(t, func(t *testing.T) {
				s := &spy{TB: t}
				go func() {
					stop := beantest.StartHooks(s, s.addHooks(failing))
					if s.note("started"); byTheTest {
						synctest.Wait()
						stop()
					}
				}()
				time.Sleep(time.Second)
				synctest.Wait()
				for _, f := range slices.Backward(s.cleanups) {
					f()
				}
				steps := slices.DeleteFunc(slices.Clone(s.events), func(e string) bool { return strings.Contains(e, "boom") })
				if got, failed := strings.Join(steps, ", "), len(steps) < len(s.events); got != want || failed != (failing != "") {
					t.Errorf("when %q fails: got %q, want %q", failing, s.events, want)
				}
			})
		}
	}
}
