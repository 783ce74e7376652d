package life

import (
	"context"
	"slices"
	"time"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/stackmark"
	"github.com/bean/bean/internal/store"
)

// Stop stops every running bean, in the reverse of the start order.
func (c *Container) Stop(ctx context.Context) error {
	op, err := c.beginStop(ctx)
	if op == nil {
		return err
	}
	t := c.runner.Teardown(op.ctx)
	end := c.store.Drain()
	c.stopServices(t, nil)
	end()
	if op.before == Running {
		c.store.AnnounceWithin(t, c.events.Stopped, false)
	}
	op.end(Stopped)
	return t.Result()
}

// stopServices walks the start order backward. Given an operation, it stops only what that started.
func (c *Container) stopServices(t *hook.Teardown, startedBy *operation) {
	order := c.startOrder(func(s *service) bool { return s.active != nil })
	dependents := order.graph
	if c.settings.Parallel > 1 {
		dependents = dependents.Reverse()
	}
	for _, phase := range slices.Backward(order.phases) {
		t.Renew()
		slices.Reverse(phase)
		dependents.Run(phase, c.settings.Parallel, func(v int) {
			if s := c.service(c.plan.Nodes().At(v)); s != nil {
				s.stop(t, startedBy)
			}
		})
	}
	t.Renew()
}

// closing is the one Close that does the work.
type closing struct {
	mark stackmark.Mark
	done chan struct{}

	op    *operation // the one that was under way when it began, if any
	stops bool       // op was stopping beans, and is left to finish

	// Guarded by the container's mu.
	err      error
	reported bool // someone has been given err
}

// Close shuts the container down for good, or has that done if the caller is one that it would wait for.
func (c *Container) Close(ctx context.Context) error {
	who := store.CallerOf(ctx)
	enclosed, worker := c.encloses(who), c.workerOf(who.Caller) != nil
	cl, first := c.beginClose()
	// A worker can do the work itself, as it then skips the wait for itself.
	if !enclosed && (!worker || first && cl.op == nil) {
		err := c.finishClose(ctx, cl, first, time.Time{})
		if ctx.Value(collectKey{}) != nil {
			err = hook.Join(c.collect(), err)
		}
		return err
	}
	if first {
		go func() {
			c.runner.Lost("Close, called from a hook, failed", c.tearDown(hook.Detach(ctx), cl, time.Time{}))
		}()
	}
	return nil
}

// isEnding reports whether c or one of its parents has begun to close.
func (c *Container) isEnding() bool {
	return c != nil && (c.State() == Closing || c.parent.isEnding())
}

// shutDown closes the container, or waits for whoever does. The limit is a parent's, or zero.
func (c *Container) shutDown(ctx context.Context, limit time.Time) error {
	cl, first := c.beginClose()
	return c.finishClose(ctx, cl, first, limit)
}

func (c *Container) finishClose(ctx context.Context, cl *closing, first bool, limit time.Time) error {
	c.mu.Lock()
	over := cl.reported
	c.mu.Unlock()
	if over {
		return nil
	}
	if first {
		_ = c.tearDown(ctx, cl, limit) // it is in cl.err
	} else if err := c.runner.Teardown(ctx).Within(limit).AwaitOther(cl.done); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	cl.reported = true
	return cl.err
}

// beginClose interrupts every start that is under way.
func (c *Container) beginClose() (_ *closing, first bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closing != nil {
		return c.closing, false
	}
	op := c.op
	c.closing = &closing{mark: stackmark.New(), done: make(chan struct{}), op: op, stops: op != nil && op.stage == stopping}
	c.state = Closing
	c.store.BeginClosing()
	c.endLocked()
	if op != nil && !c.closing.stops {
		op.Interrupt()
	}
	for _, s := range c.services {
		if a := s.active; a != nil && a.state == Starting {
			a.interrupt()
		}
	}
	return c.closing, true
}

func (c *Container) tearDown(ctx context.Context, cl *closing, limit time.Time) error {
	t := c.runner.Teardown(hook.CallerOf(ctx).Context(ctx, cl.mark)).Within(limit)
	if timeout := c.settings.ShutdownTimeout; timeout > 0 {
		t.Within(time.Now().Add(timeout))
	}
	endDrain := c.store.Drain()

	if cl.stops {
		t.Fail(t.AwaitOther(cl.op.done))
		t.Renew()
	} else if cl.op != nil {
		cl.op.windDown(t)
	}

	c.mu.Lock()
	neverRan := !c.refreshed
	c.mu.Unlock()
	c.store.AnnounceWithin(t, c.events.Closing, neverRan)
	for _, child := range c.childList() {
		t.Fail(child.shutDown(t.Context(), t.Limit()))
		c.adopt(child.collect())
	}
	c.stopServices(t, nil)
	c.store.CloseScopes(t)
	c.store.Destroy(t)
	endDrain()

	if p := c.parent; p != nil {
		p.mu.Lock()
		delete(p.children, c)
		p.mu.Unlock()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.state, cl.err = Closed, t.Result()
	close(cl.done)
	return cl.err
}
