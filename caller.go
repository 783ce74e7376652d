package bean

import (
	"context"
	"slices"

	"github.com/bean/bean/internal/stackmark"
)

// A caller says what a call into the container is made from inside of, so that
// the call never waits for something that is waiting for it.
type caller struct {
	stack  []stackmark.Mark // it is certainly inside these
	handed []stackmark.Mark // its context comes from inside these
	from   *instance        // its context, Resolver or Provider comes from this build
}

// Context keys.
type (
	marksKey struct{} // []stackmark.Mark
	buildKey struct{} // *instance
)

// callerOf reads the stack, so it is not for a hot path.
func callerOf(ctx context.Context, from *instance) caller {
	handed, _ := ctx.Value(marksKey{}).([]stackmark.Mark)
	return caller{stackmark.Current(), handed, request{ctx: ctx, from: from}.build()}
}

// isOutside reports whether the call comes from nothing that a container called.
func (who caller) isOutside() bool {
	return len(who.stack) == 0 && len(who.handed) == 0 && who.from == nil
}

func (who caller) inside(m stackmark.Mark) bool {
	return slices.Contains(who.stack, m) || slices.Contains(who.handed, m)
}

// holds reports whether the build is further up the caller's own stack.
func (who caller) holds(inst *instance) bool {
	return slices.Contains(who.stack, inst.mark)
}

// mayHold also counts a build that handed its work to the caller's goroutine.
// Such a build may be waiting for the caller, or it may not.
func (who caller) mayHold(inst *instance) bool {
	for from := who.from; from != nil; from = from.parent.Load() {
		if from == inst {
			return true
		}
	}
	return who.inside(inst.mark)
}

// context returns a context that tells those who are handed it that they are
// inside m, and inside all that the caller is.
func (who caller) context(ctx context.Context, m stackmark.Mark) context.Context {
	return context.WithValue(ctx, marksKey{}, union(who.stack, who.handed, []stackmark.Mark{m}))
}

func union(lists ...[]stackmark.Mark) []stackmark.Mark {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}

// detach returns a context with the values of ctx, that never ends and is inside nothing.
func detach(ctx context.Context) context.Context {
	return detached{context.WithoutCancel(ctx)}
}

type detached struct{ context.Context }

func (d detached) Value(key any) any {
	switch key.(type) {
	case marksKey, buildKey, operationKey:
		return nil
	}
	return d.Context.Value(key)
}

// under calls f with the marks on the stack, for a goroutine that acts for the one that had them.
func under(marks []stackmark.Mark, f func()) {
	if len(marks) == 0 {
		f()
		return
	}
	marks[0].Run(func() { under(marks[1:], f) })
}

// encloses reports whether the caller is inside a constructor or a hook of c or
// of a child, which stopping or closing c would have to wait for.
func (c *Container) encloses(who caller) bool {
	if who.isOutside() {
		return false
	}
	c.mu.Lock()
	op, closing := c.op.Load(), c.closing
	c.mu.Unlock()
	return op != nil && who.inside(op.mark) ||
		closing != nil && who.inside(closing.mark) ||
		c.isBuilding(who) ||
		slices.ContainsFunc(c.open.list(), func(s *Scoped) bool { return s.waitsFor(who) }) ||
		slices.ContainsFunc(c.childList(), func(child *Container) bool {
			return child.encloses(who) || child.isBusy() && child.workerOf(who) != nil
		})
}

// workerOf returns the WithRun function, of c or of a child, that the caller is inside of, or nil.
func (c *Container) workerOf(who caller) *worker {
	if who.isOutside() {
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
			if who.inside(w.mark) {
				return w
			}
		}
	}
	return nil
}

// isBuilding reports whether the caller is part of a singleton's creation.
func (c *Container) isBuilding(who caller) bool {
	return slices.ContainsFunc(c.singletons.underWay(), who.mayHold)
}

func (c *Container) isBusy() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.op.Load() != nil || c.closing != nil
}
