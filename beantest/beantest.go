// Package beantest makes containers for tests, and fails the test on any error.
//
// To swap a part of the program for a fake, add a [bean.Override] to its parts.
package beantest

import (
	"testing"

	"github.com/bean/bean"
)

// New returns a container whose wiring is checked and in which nothing is built.
// It is closed when the test ends.
func New(tb testing.TB, parts ...bean.Part) *bean.Container {
	tb.Helper()
	c, err := bean.New(parts...)
	if err != nil {
		tb.Fatalf("%v", err)
	}
	tb.Cleanup(func() {
		tb.Helper()
		if err := c.Close(tb.Context()); err != nil {
			tb.Errorf("closing the container: %v", err)
		}
	})
	return c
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

// Resolve returns the bean that [bean.Lookup] finds.
func Resolve[T any](tb testing.TB, r bean.Resolver, sel ...bean.Selector) T {
	tb.Helper()
	v, err := bean.Lookup[T](r, sel...)
	if err != nil {
		tb.Fatalf("%v", err)
	}
	return v
}
