package life

import (
	"context"
	"slices"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/store"
)

// encloses reports whether the caller is inside a constructor or a hook of c or
// of a child, which stopping or closing c would have to wait for.
func (c *Container) encloses(who store.Caller) bool {
	if who.IsOutside() {
		return false
	}
	c.mu.Lock()
	op, closing := c.op, c.closing
	c.mu.Unlock()
	return op != nil && who.Inside(op.mark) ||
		closing != nil && who.Inside(closing.mark) ||
		c.store.IsBuilding(who) || c.store.ScopeWaitsFor(who) ||
		slices.ContainsFunc(c.childList(), func(child *Container) bool {
			return child.encloses(who) || child.isBusy() && child.workerOf(who.Caller) != nil
		})
}

// workerOf returns the worker, of c or of a child, that the caller is inside of, or nil.
func (c *Container) workerOf(who hook.Caller) *worker {
	if len(who.Stack)+len(who.Handed) == 0 {
		return nil
	}
	for _, child := range c.childList() {
		if w := child.workerOf(who); w != nil {
			return w
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.services {
		if s.active == nil {
			continue
		}
		for _, w := range s.active.workers {
			if who.Inside(w.mark) {
				return w
			}
		}
	}
	return nil
}

// WorkerContext implements [store.Life].
func (c *Container) WorkerContext(who hook.Caller) context.Context {
	if w := c.workerOf(who); w != nil {
		return w.ctx
	}
	return nil
}

func (c *Container) isBusy() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.op != nil || c.closing != nil
}
