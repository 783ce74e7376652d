package hook

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
)

// Grace is what a hook gets when its deadline has passed before its turn.
const Grace = time.Second

// A Teardown runs stop and destroy hooks. It goes on whatever they do, keeps
// them to their deadlines, and gathers their errors.
type Teardown struct {
	runner *Runner
	ctx    context.Context // the caller's; once there is a tally it has only the values
	inline stackmark.Mark  // if set, hooks run on the caller's goroutine under it, and cannot be abandoned
	tally  *tally          // nil until an inline Teardown needs a context or has an error
}

// A tally is the times and the errors of a Teardown.
type tally struct {
	limit    time.Time // for all of it; zero if there is none
	deadline time.Time // of the current stage

	mu   sync.Mutex
	errs []error
}

// Teardown begins one whose hooks have goroutines of their own. It takes its
// limit from ctx, unless that has ended already.
func (r *Runner) Teardown(ctx context.Context) *Teardown {
	t := &Teardown{runner: r, ctx: ctx}
	t.prepare()
	return t
}

// Inline begins a Teardown whose hooks run on the caller's goroutine, under the mark.
func (r *Runner) Inline(ctx context.Context, mark stackmark.Mark) Teardown {
	return Teardown{runner: r, ctx: ctx, inline: mark}
}

func (t *Teardown) prepare() *tally {
	if t.tally != nil {
		return t.tally
	}
	t.tally = new(tally)
	if limit, ok := t.ctx.Deadline(); ok && t.ctx.Err() == nil && time.Now().Before(limit) {
		t.tally.limit = limit
	}
	if t.inline != 0 {
		t.ctx = Caller{Handed: Handed(t.ctx)}.Context(t.ctx, t.inline)
	}
	t.ctx = context.WithoutCancel(t.ctx)
	t.Renew()
	return t.tally
}

// Context has the caller's values, and never ends.
func (t *Teardown) Context() context.Context {
	t.prepare()
	return t.ctx
}

// Limit returns the deadline for all of it, or zero.
func (t *Teardown) Limit() time.Time { return t.prepare().limit }

// Within brings the limit forward to the given time, unless that is zero.
func (t *Teardown) Within(limit time.Time) *Teardown {
	if !limit.IsZero() {
		t.prepare().limit = t.bounded(limit)
		t.Renew()
	}
	return t
}

func (t *Teardown) bounded(deadline time.Time) time.Time {
	if limit := t.Limit(); !limit.IsZero() && limit.Before(deadline) {
		return limit
	}
	return deadline
}

// Renew begins a stage, which has a stop timeout of its own.
func (t *Teardown) Renew() {
	t.prepare().deadline = t.bounded(time.Now().Add(t.runner.settings.StopTimeout))
}

// Next returns the context for the next hook or wait.
func (t *Teardown) Next() (context.Context, context.CancelFunc) {
	if deadline := t.prepare().deadline; time.Now().Before(deadline) {
		return context.WithDeadline(t.ctx, deadline)
	}
	return context.WithTimeout(t.ctx, Grace)
}

// Moment returns the context for a wait that is only for what honours a cancellation.
func (t *Teardown) Moment() (context.Context, context.CancelFunc) {
	return context.WithTimeout(t.Context(), min(Grace, t.runner.settings.StopTimeout/10))
}

// Call runs a hook of a bean that belongs to r's container.
func (t *Teardown) Call(r *Runner, n *plan.Node, h *Hook, bean any) {
	if t.inline == 0 {
		t.Go(Step{n, &h.Action}, func(ctx context.Context) error { return r.Run(ctx, n, h, bean) })
		return
	}
	ctx := t.ctx
	if !h.Blind || r.observed {
		var cancel context.CancelFunc
		ctx, cancel = t.Next()
		defer cancel()
	}
	t.inline.Run(func() { t.Fail(r.Run(ctx, n, h, bean)) })
}

// Go calls f, which does the step, on a goroutine that it abandons at the deadline.
func (t *Teardown) Go(s Step, f func(context.Context) error) {
	ctx, cancel := t.Next()
	defer cancel()
	var (
		runner    = t.runner
		marks     = union(Handed(t.ctx), stackmark.Current())
		result    = make(chan error)
		abandoned = make(chan struct{})
		ended     atomic.Bool
	)
	go func() {
		err := s.Failed(ErrGoexit)
		defer func() {
			ended.Store(true)
			select {
			case result <- err:
			case <-abandoned:
				if !Excused(ctx, err) {
					runner.Lost("a step failed after it was abandoned", err)
				}
			}
		}()
		Under(marks, func() { err = f(ctx) })
	}()
	select {
	case err := <-result:
		t.Fail(err)
	case <-ctx.Done():
		if ended.Load() {
			t.Fail(<-result)
			return
		}
		close(abandoned)
		t.Abandon(s)
	}
}

// Await waits for done within the time of the stage.
func (t *Teardown) Await(done <-chan struct{}) bool {
	ctx, cancel := t.Next()
	defer cancel()
	return Await(ctx, done)
}

// AwaitOther waits for someone else's teardown. That has deadlines of its own, so only the limit counts.
func (t *Teardown) AwaitOther(done <-chan struct{}) error {
	ctx := t.Context()
	if limit := t.Limit(); !limit.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, limit)
		defer cancel()
	}
	if !Await(ctx, done) {
		return fmt.Errorf("bean: gave up waiting for another Stop or Close: %w", ctx.Err())
	}
	return nil
}

// Abandon reports a step that has outlived its deadline.
func (t *Teardown) Abandon(s Step) {
	err := s.Abandoned()
	t.runner.Warn(err.Error())
	t.Fail(err)
}

// Fail records err, if it is one.
func (t *Teardown) Fail(err error) {
	if err != nil {
		t.prepare().add(err)
	}
}

func (t *tally) add(err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.errs = append(t.errs, err)
}

// Result returns all the errors.
func (t *Teardown) Result() error {
	if t.tally == nil {
		return nil
	}
	return t.tally.sum()
}

// Log is Result for a Teardown whose goroutine a hook has ended.
func (t *Teardown) Log() { t.runner.Lost(lostCleanUp, t.Result()) }

func (t *tally) sum() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return Join(t.errs...)
}

// Await reports whether done was closed before ctx ended.
func Await(ctx context.Context, done <-chan struct{}) bool {
	select {
	case <-done:
	case <-ctx.Done():
	}
	return IsClosed(done)
}

// IsClosed reports whether done is closed.
func IsClosed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}
