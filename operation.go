package bean

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/stackmark"
)

// An operation is one Refresh, Start or Stop. A container runs one at a time.
type operation struct {
	c      *Container
	before State
	mark   stackmark.Mark
	ctx    context.Context
	done   chan struct{} // closed when it is over, clean-up included

	// Guarded by the container's mu.
	stage    stage
	arrivals bool // there may be services to start

	// The rest is for start-ups.
	marks     []stackmark.Mark // for its goroutines: the caller's, and its own
	cancel    context.CancelCauseFunc
	worked    chan struct{} // closed when the goroutine has ended
	abandoned atomic.Bool   // the goroutine outlived its time

	mu    sync.Mutex
	steps []step // those under way, oldest first
	errs  []error
}

// A stage is what an operation is doing. The first Start goes from refreshing
// to starting, and a Start that fails goes on to stopping.
type stage uint8

const (
	refreshing stage = iota
	starting
	stopping
	succeeded
)

type operationKey struct{}

// operationOf returns the start-up under way, if ctx comes from it.
func (c *Container) operationOf(ctx context.Context) *operation {
	if op := c.op.Load(); op != nil && ctx.Value(operationKey{}) == op {
		return op
	}
	return nil
}

// beginStartUp waits for its turn. It returns no operation if there is nothing to do.
func (c *Container) beginStartUp(ctx context.Context, goal stage) (*operation, error) {
	who := callerOf(ctx, nil)
	building := c.isBuilding(who)
	var dismissed <-chan struct{} // a worker must not wait for an operation that waits for it
	if w := c.workerOf(who); w != nil {
		dismissed = w.dismissed
	}
	for {
		c.mu.Lock()
		other := c.op.Load()
		switch {
		case c.closing != nil:
			c.mu.Unlock()
			return nil, errClosed()
		case goal == refreshing && c.refreshed:
			c.mu.Unlock()
			return nil, nil
		case building, other != nil && who.inside(other.mark):
			c.mu.Unlock()
			return nil, newProblem(ErrInvalid, "Refresh or Start was called from a constructor or a hook, and would wait for it").
				line("call it when that has returned")
		case other == nil:
			defer c.mu.Unlock()
			return c.newStartUp(ctx, who), nil
		}
		c.mu.Unlock()
		select {
		case <-other.done:
			continue
		case <-dismissed:
		case <-ctx.Done():
		}
		return nil, fmt.Errorf("bean: gave up waiting for another Refresh, Start or Stop: %w", cmp.Or(ctx.Err(), context.Canceled))
	}
}

// newStartUp takes the turn. c.mu is held.
func (c *Container) newStartUp(ctx context.Context, who caller) *operation {
	op := c.newOperation(ctx, who, refreshing)
	if c.refreshed {
		op.stage = starting
	}
	// Singletons are built with this context, and must not find the caller's scopes in it.
	op.ctx, op.cancel = context.WithCancelCause(context.WithValue(&scopeContext{op.ctx, nil}, operationKey{}, op))
	op.marks, op.worked = append(slices.Clip(who.stack), op.mark), make(chan struct{})
	op.arrivals = true
	if c.state != StateRunning {
		c.state = StateStarting
	}
	c.op.Store(op)
	return op
}

// beginStop waits for its turn. It returns no operation if there is nothing left to do.
func (c *Container) beginStop(ctx context.Context) (*operation, error) {
	who := callerOf(ctx, nil)
	enclosed, worker := c.encloses(who), c.workerOf(who) != nil
	patience := c.newTeardown(ctx)
	for {
		c.mu.Lock()
		other, closing := c.op.Load(), c.closing
		if !enclosed && other == nil && closing == nil {
			defer c.mu.Unlock()
			op := c.newOperation(ctx, who, stopping)
			c.state = StateStopping
			c.op.Store(op)
			return op, nil
		}
		stops := other != nil && other.stage == stopping
		redundant := closing != nil || c.state == StateStopping
		c.mu.Unlock()

		switch {
		case enclosed || worker:
			if !redundant {
				go c.stopAfter(ctx, other)
			}
			return nil, nil
		case closing != nil:
			return nil, patience.awaitTeardown(closing.done)
		case stops:
			if err := patience.awaitTeardown(other.done); err != nil {
				return nil, err
			}
		case !patience.await(other.done):
			return nil, fmt.Errorf("bean: Stop gave up waiting for the start-up: %w", context.DeadlineExceeded)
		}
	}
}

// stopAfter makes the Stop that a hook asked for, however long its start-up takes.
func (c *Container) stopAfter(ctx context.Context, op *operation) {
	if op != nil {
		<-op.done
	}
	c.inBackground(ctx, "Stop", c.Stop)
}

func (c *Container) newOperation(ctx context.Context, who caller, first stage) *operation {
	mark := stackmark.New()
	return &operation{c: c, stage: first, before: c.state, mark: mark, ctx: who.context(ctx, mark), done: make(chan struct{})}
}

// end gives up the turn after a Stop or a failed start-up.
func (op *operation) end(state State) {
	c := op.c
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case !c.refreshed:
		state = StateNew
	case state == StateNew:
		state = StateStopped // the first Start got past its Refresh
	}
	op.endLocked(state)
}

func (op *operation) endLocked(state State) {
	if op.c.closing == nil {
		op.c.state = state
	}
	op.c.op.Store(nil)
	close(op.done)
}
