package bean

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/bean/bean/internal/stackmark"
)

// A teardown runs stop and destroy hooks. It goes on whatever they do, keeps
// them to their deadlines, and gathers their errors.
type teardown struct {
	c      *Container
	ctx    context.Context // has the caller's values, and never ends
	marks  []stackmark.Mark
	limit  time.Time // for all of it; zero if there is none
	inline bool      // hooks run on the caller's goroutine, and so cannot be abandoned

	deadline time.Time // of the current stage

	mu   sync.Mutex
	errs []error
}

// newTeardown takes its limit from ctx, unless that has ended already.
func (c *Container) newTeardown(ctx context.Context) *teardown {
	t := &teardown{c: c, ctx: context.WithoutCancel(ctx)}
	t.marks, _ = ctx.Value(marksKey{}).([]stackmark.Mark)
	if limit, ok := ctx.Deadline(); ok && ctx.Err() == nil && time.Now().Before(limit) {
		t.limit = limit
	}
	t.renew()
	return t
}

// within brings the limit forward to the given time, unless that is zero.
func (t *teardown) within(limit time.Time) *teardown {
	if !limit.IsZero() {
		t.limit = t.bounded(limit)
		t.renew()
	}
	return t
}

func (t *teardown) bounded(deadline time.Time) time.Time {
	if !t.limit.IsZero() && t.limit.Before(deadline) {
		return t.limit
	}
	return deadline
}

// renew begins a stage, which has a stop timeout of its own.
func (t *teardown) renew() {
	t.deadline = t.bounded(time.Now().Add(t.c.stopTimeout))
}

// next returns the context for the next hook or wait.
func (t *teardown) next() (context.Context, context.CancelFunc) {
	if time.Now().Before(t.deadline) {
		return context.WithDeadline(t.ctx, t.deadline)
	}
	return context.WithTimeout(t.ctx, grace)
}

func (t *teardown) call(n *node, h *hook, bean any) {
	t.run(step{n, &h.action}, func(ctx context.Context) error { return n.callHook(ctx, h, bean) })
}

// run calls f, which does the step, and abandons it at the deadline.
func (t *teardown) run(s step, f func(context.Context) error) {
	ctx, cancel := t.next()
	defer cancel()
	if t.inline {
		t.fail(f(ctx))
		return
	}
	var err error
	done, marks := make(chan struct{}), union(t.marks, stackmark.Current())
	go func() {
		defer close(done)
		err = &stepError{s, errGoexit}
		under(marks, func() { err = f(ctx) })
	}()
	if await(ctx, done) {
		t.fail(err)
	} else {
		t.abandon(s)
	}
}

// await waits for done within the time of the stage.
func (t *teardown) await(done <-chan struct{}) bool {
	ctx, cancel := t.next()
	defer cancel()
	return await(ctx, done)
}

// awaitTeardown waits for someone else's teardown. That has deadlines of its own, so only the limit counts.
func (t *teardown) awaitTeardown(done <-chan struct{}) error {
	ctx := t.ctx
	if !t.limit.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, t.limit)
		defer cancel()
	}
	if !await(ctx, done) {
		return fmt.Errorf("bean: gave up waiting for another Stop or Close: %w", ctx.Err())
	}
	return nil
}

// await reports whether done was closed before ctx ended.
func await(ctx context.Context, done <-chan struct{}) bool {
	select {
	case <-done:
	case <-ctx.Done():
	}
	return isClosed(done)
}

func isClosed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

var errAbandoned = &reason{context.DeadlineExceeded, "abandoned, as it was still running at its deadline"}

func (t *teardown) abandon(s step) {
	err := &stepError{s, errAbandoned}
	t.c.warn(err.Error())
	t.fail(err)
}

func (t *teardown) fail(err error) {
	if err != nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.errs = append(t.errs, err)
	}
}

func (t *teardown) result() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return join(t.errs...)
}
