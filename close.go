package bean

import (
	"context"
	"slices"
	"time"

	"github.com/bean/bean/internal/stackmark"
)

// closing is the one Close that does the work.
type closing struct {
	mark stackmark.Mark
	done chan struct{}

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
	if !c.waitsFor(callerOf(ctx, nil)) {
		return c.shutDown(ctx, time.Time{})
	}
	if cl, first := c.beginClose(); first {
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
	c.mu.Lock()
	over := c.state == StateClosed && c.closing.reported
	c.mu.Unlock()
	if over {
		return nil
	}
	cl, first := c.beginClose()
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
	c.closing = &closing{mark: stackmark.New(), done: make(chan struct{})}
	c.state = StateClosing
	c.exitLocked(nil)
	if op := c.op.Load(); op != nil && op.kind != stopping {
		op.cancel(ErrClosed)
	}
	return c.closing, true
}

func (c *Container) tearDown(ctx context.Context, cl *closing, limit time.Time) error {
	t := c.newTeardown(callerOf(ctx, nil).context(ctx, cl.mark)).within(limit)
	if c.shutdownTimeout > 0 {
		t.within(time.Now().Add(c.shutdownTimeout))
	}

	c.mu.Lock()
	op := c.op.Load()
	stops := op != nil && (op.kind == stopping || op.undoing)
	neverRan := !c.refreshed
	c.mu.Unlock()
	if stops {
		t.fail(t.awaitTeardown(op.done))
		t.renew()
	} else if op != nil {
		op.windDown(t)
	}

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

// waitsFor reports whether stopping or closing the container would have to wait
// for the caller to return. A worker is left out, as a stop of its own skips it.
func (c *Container) waitsFor(who caller) bool {
	if len(who.stack) == 0 && len(who.handed) == 0 && who.from == nil {
		return false
	}
	c.mu.Lock()
	op, closing := c.op.Load(), c.closing
	waits := op != nil && who.inside(op.mark) || closing != nil && who.inside(closing.mark)
	if op != nil || closing != nil {
		waits = waits || slices.ContainsFunc(c.services, func(s *service) bool {
			return s.active != nil && slices.ContainsFunc(s.active.workers, func(w *worker) bool { return who.inside(w.mark) })
		})
	}
	c.mu.Unlock()
	return waits || c.isBuilding(who) ||
		slices.ContainsFunc(c.open.list(), func(s *Scoped) bool { return s.waitsFor(who) }) ||
		slices.ContainsFunc(c.childList(), func(child *Container) bool { return child.waitsFor(who) })
}

// isBuilding reports whether the caller is part of a singleton's creation.
func (c *Container) isBuilding(who caller) bool {
	return slices.ContainsFunc(c.singletons.underWay(), who.mayHold)
}
