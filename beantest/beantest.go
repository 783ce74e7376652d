// Package beantest makes containers for tests, and fails the test on any error.
//
// To swap a part of the program for a fake, add a [bean.Override] to its parts.
package beantest

import (
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/internal/life"
)

// New returns a container whose wiring is checked and in which nothing is built.
// It is closed when the test ends. A worker that has failed fails the test then,
// unless the test has taken its error from Run or ExitCause.
func New(tb testing.TB, parts ...bean.Part) *bean.Container {
	tb.Helper()
	c, err := bean.New(parts...)
	if err != nil {
		tb.Fatalf("%v", err)
	}
	tb.Cleanup(closer(tb, c))
	return c
}

func closer(tb testing.TB, c *bean.Container) func() {
	return func() {
		tb.Helper()
		if err := c.Close(life.Collecting(tb.Context())); err != nil {
			tb.Errorf("closing the container: %v", err)
		}
	}
}

// Start is like [New], and also calls [bean.Container.Refresh]. That starts
// what Run would start, and so no [bean.Manual] bean.
func Start(tb testing.TB, parts ...bean.Part) *bean.Container {
	tb.Helper()
	c := New(tb, parts...)
	if err := c.Refresh(tb.Context()); err != nil {
		tb.Fatalf("%v", err)
	}
	return c
}

// StartHooks starts what a constructor has added to h, as a container would. The
// stop and destroy hooks run when stop is called, or else when the test ends.
//
//	hooks := new(bean.Hooks)
//	server := NewServer(hooks)
//	stop := beantest.StartHooks(t, hooks)
func StartHooks(tb testing.TB, h *bean.Hooks) (stop func()) {
	tb.Helper()
	return closer(tb, Start(tb, bean.Invoke(func(own *bean.Hooks) { *own = *h }, bean.WithName("the test"))))
}

// Resolve returns the bean that [bean.Lookup] finds.
func Resolve[T any](tb testing.TB, r bean.Resolver, sel ...bean.Selector) T {
	tb.Helper()
	v, err := bean.Lookup[T](r, sel...)
	if err != nil {
		tb.Fatalf("%v", err)
	}
	return v
}
