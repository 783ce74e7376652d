package life

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
	"github.com/bean/bean/internal/store"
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
	*hook.Startup
	marks  []stackmark.Mark // for its goroutines: the caller's, and its own
	worked chan struct{}    // closed when the goroutine has ended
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

// beginStartUp waits for its turn. It returns no operation if there is nothing to do.
func (c *Container) beginStartUp(ctx context.Context, goal stage) (*operation, error) {
	who := store.CallerOf(ctx)
	building := c.store.IsBuilding(who)
	var dismissed <-chan struct{} // a worker must not wait for an operation that waits for it
	if w := c.workerOf(who.Caller); w != nil {
		dismissed = w.ctx.Done()
	}
	for {
		c.mu.Lock()
		other := c.op
		switch {
		case c.closing != nil:
			c.mu.Unlock()
			return nil, c.runner.Closed()
		case goal == refreshing && c.refreshed:
			c.mu.Unlock()
			return nil, nil
		case building, other != nil && who.Inside(other.mark):
			c.mu.Unlock()
			return nil, c.runner.Problem(plan.NewProblem(plan.ErrInvalid, "Refresh or Start was called from a constructor or a hook, and would wait for it").
				Line("call it when that has returned"))
		case other == nil:
			defer c.mu.Unlock()
			return c.newStartUp(ctx, who.Caller), nil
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
func (c *Container) newStartUp(ctx context.Context, who hook.Caller) *operation {
	op := c.newOperation(ctx, who, refreshing)
	if c.refreshed {
		op.stage = starting
	}
	// Singletons are built with this context, and must not find the caller's scopes in it.
	op.Startup = c.runner.BeginStartup((*store.Scope)(nil).Attach(op.ctx), op.mark)
	op.ctx = op.Context()
	op.marks, op.worked, op.arrivals = append(slices.Clip(who.Stack), op.mark), make(chan struct{}), true
	if c.state != Running {
		c.state = Starting
	}
	return op
}

// beginStop waits for its turn. It returns no operation if there is nothing left to do.
func (c *Container) beginStop(ctx context.Context) (*operation, error) {
	who := store.CallerOf(ctx)
	enclosed, worker := c.encloses(who), c.workerOf(who.Caller) != nil
	patience := c.runner.Teardown(ctx)
	for {
		c.mu.Lock()
		other, closing := c.op, c.closing
		if !enclosed && other == nil && closing == nil {
			defer c.mu.Unlock()
			op := c.newOperation(ctx, who.Caller, stopping)
			c.state = Stopping
			return op, nil
		}
		stops := other != nil && other.stage == stopping
		redundant := closing != nil || c.state == Stopping
		c.mu.Unlock()

		switch {
		case enclosed || worker:
			if !redundant {
				go c.stopAfter(ctx, other)
			}
			return nil, nil
		case closing != nil:
			return nil, patience.AwaitOther(closing.done)
		case stops:
			if err := patience.AwaitOther(other.done); err != nil {
				return nil, err
			}
		case !patience.Await(other.done):
			return nil, fmt.Errorf("bean: Stop gave up waiting for the start-up: %w", context.DeadlineExceeded)
		}
	}
}

// stopAfter makes the Stop that a hook asked for, however long its start-up takes.
func (c *Container) stopAfter(ctx context.Context, op *operation) {
	if op != nil {
		<-op.done
	}
	c.runner.Lost("Stop, called from a hook, failed", c.Stop(hook.Detach(ctx)))
}

// newOperation makes one the container's. c.mu is held.
func (c *Container) newOperation(ctx context.Context, who hook.Caller, first stage) *operation {
	mark := stackmark.New()
	c.op = &operation{c: c, stage: first, before: c.state, mark: mark, ctx: who.Context(ctx, mark), done: make(chan struct{})}
	return c.op
}

// end gives up the turn after a Stop or a failed start-up.
func (op *operation) end(state State) {
	c := op.c
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case !c.refreshed:
		state = New
	case state == New:
		state = Stopped // the first Start got past its Refresh
	}
	op.endLocked(state)
}

func (op *operation) endLocked(state State) {
	if op.c.closing == nil {
		op.c.state = state
	}
	op.c.op = nil
	op.c.runner.EndStartup()
	close(op.done)
}
