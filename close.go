package bean

import (
	"context"
	"time"

	"github.com/bean/bean/internal/stackmark"
)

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

// Close shuts the container down for good. It interrupts a start-up, closes the
// children, stops the running beans, lets the open scopes finish, and destroys
// the singletons. It goes on past errors and returns them all.
//
// Calls that overlap return together, and later ones return nil. A deadline on
// ctx acts like [ShutdownTimeout]; its cancellation is ignored.
//
// Called from a constructor or a hook, Close returns at once, and the container
// closes when that has returned. [Container.Exit] is the usual way to ask for that.
func (c *Container) Close(ctx context.Context) error {
	if ctx == nil {
		return errNilContext()
	}
	who := callerOf(ctx, nil)
	enclosed, worker := c.encloses(who), c.workerOf(who) != nil
	cl, first := c.beginClose()
	// A worker can do the work itself, as it then skips the wait for itself.
	if !enclosed && (!worker || first && cl.op == nil) {
		return c.finishClose(ctx, cl, first, time.Time{})
	}
	if first {
		go c.inBackground(ctx, "Close", func(ctx context.Context) error { return c.tearDown(ctx, cl, time.Time{}) })
	}
	return nil
}

// inBackground makes a call that its caller must not wait for.
func (c *Container) inBackground(ctx context.Context, name string, call func(context.Context) error) {
	if err := call(detach(ctx)); err != nil {
		c.warn("bean: "+name+", called from a hook, failed", "error", err)
	}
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
	} else if err := c.newTeardown(ctx).within(limit).awaitTeardown(cl.done); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	cl.reported = true
	return cl.err
}

func (c *Container) beginClose() (_ *closing, first bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closing != nil {
		return c.closing, false
	}
	op := c.op.Load()
	c.closing = &closing{mark: stackmark.New(), done: make(chan struct{}), op: op, stops: op != nil && op.stage == stopping}
	c.state = StateClosing
	c.exitLocked(nil)
	if op != nil && !c.closing.stops {
		op.cancel(ErrClosed)
	}
	return c.closing, true
}

func (c *Container) tearDown(ctx context.Context, cl *closing, limit time.Time) error {
	t := c.newTeardown(callerOf(ctx, nil).context(ctx, cl.mark)).within(limit)
	if c.shutdownTimeout > 0 {
		t.within(time.Now().Add(c.shutdownTimeout))
	}

	if cl.stops {
		t.fail(t.awaitTeardown(cl.op.done))
		t.renew()
	} else if cl.op != nil {
		cl.op.windDown(t)
	}

	c.mu.Lock()
	neverRan := !c.refreshed
	c.mu.Unlock()
	t.announce(Closing{}, neverRan)
	c.closeChildren(t)
	c.stopServices(t, nil)
	c.closeScopes(t)
	c.singletons.seal()
	c.cancel()
	c.singletons.destroy(c, t)
	c.leaveParent()

	c.mu.Lock()
	defer c.mu.Unlock()
	c.state, cl.err = StateClosed, t.result()
	close(cl.done)
	return cl.err
}
