package store

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// A Scope is an open scope. It is safe for concurrent use.
type Scope struct {
	shelf
	c      *Container
	def    *plan.Scope
	public any // the scope as the program knows it
	ctx    scopeContext
	link   link   // itself, and then the scopes around it that it sees
	pinned *Scope // the nearest that it lies within, which cannot close before it
	inputs []any
	few    [4]atomic.Pointer[instance] // the slots of a small scope

	prev, next *Scope // among c's open scopes, and guarded by their shard's mu

	// Guarded by the shelf's mu.
	inner    int32 // how many open scopes have pinned it
	released bool  // Close was called
}

// A link is a list of scopes, the innermost first.
type link struct {
	scope *Scope
	next  *link
}

// chain returns s and the scopes that it sees. It is empty for nil.
func (s *Scope) chain() *link {
	if s == nil {
		return nil
	}
	return &s.link
}

// omitted stands for an input that the scope was opened without.
type omitted struct{}

// Open opens s, inside the scopes that ctx carries. The ith input is described by given[i] and has value(i).
func (c *Container) Open(ctx context.Context, s *Scope, public any, name string, given []plan.Given, value func(int) any) error {
	layout, problem := c.plan.Scope(name)
	if problem == nil && len(given)+layout.Inputs().Len() > 0 {
		s.inputs = make([]any, layout.Inputs().Len())
		for i := range s.inputs {
			s.inputs[i] = omitted{}
		}
		problem = layout.Match(given, func(input, i int) { s.inputs[input] = value(i) })
	}
	if problem != nil {
		return c.runner.Problem(problem)
	}

	s.c, s.def, s.public, s.ctx, s.link.scope = c, layout.Scope(), public, scopeContext{ctx, s}, s
	if s.slots = s.few[:]; layout.Slots() > len(s.few) {
		s.slots = make([]atomic.Pointer[instance], layout.Slots())
	}
	if outer := ScopeOf(ctx); outer != nil {
		s.link.next = s.visible(outer.chain())
		if err := s.pin(); err != nil {
			return err
		}
	}
	if !c.open.add(s, layout.Slots()) {
		return hook.Join(c.runner.Closed(), s.unpin(&s.ctx, nil))
	}
	if s.inputs == nil {
		return nil
	}
	return s.initInputs(layout)
}

// visible returns the list without the scopes of s's own kind or narrower: a
// session that is opened during a request must not hold on to that request.
func (s *Scope) visible(l *link) *link {
	if l == nil {
		return nil
	}
	rest, other := s.visible(l.next), l.scope
	// One of the same kind stays if it can have beans that s has not.
	switch {
	case other.c.family == s.c.family && other.def.LiesWithin(s.def) && (other.def != s.def || s.c.descendsFrom(other.c)):
		return rest
	case rest == l.next:
		return l
	default:
		return &link{other, rest}
	}
}

// pin ties a new scope to the one that it lies within.
func (s *Scope) pin() error {
	for l := s.link.next; l != nil; l = l.next {
		p := l.scope
		if !s.def.Within().LiesWithin(p.def) || !s.c.descendsFrom(p.c) && !p.c.descendsFrom(s.c) {
			continue
		}
		p.mu.Lock()
		open := !p.released && !p.sealed.Load()
		if open {
			s.pinned = p
			p.inner++
		}
		p.mu.Unlock()
		if !open {
			return s.c.errClosed(p)
		}
		break
	}
	return nil
}

// initInputs claims the inputs, and builds those that have hooks, which must run
// even if nobody asks for the input.
func (s *Scope) initInputs(layout *plan.Layout) (err error) {
	var claims []identity
	for i, n := range layout.Inputs().All() {
		if s.inputs[i] != (omitted{}) && isInput(n) {
			claims = s.c.claim(claims, s.c.beanOf(n), s.inputs[i])
		}
	}
	if claims != nil {
		s.mu.Lock()
		s.note().claims = claims
		s.mu.Unlock()
	}

	finished := false
	defer func() {
		if !finished {
			err = s.c.runner.Also(err, s.Close(&s.ctx))
		}
	}()
	for i, n := range layout.Inputs().All() {
		if s.inputs[i] != (omitted{}) && isInput(n) && (n.Has(plan.InitRole) || n.Has(plan.DestroyRole)) {
			if _, err := s.get(s.c.beanOf(n), s, request{ctx: &s.ctx, scope: s}, false); err != nil {
				return err
			}
		}
	}
	finished = true
	return nil
}

// isInput reports whether one of a layout's inputs still is one, and has not been overridden.
func isInput(n *plan.Node) bool { return !n.Dropped() }

// isOmitted reports whether n is an input that the request's scope was opened without.
func (c *Container) isOmitted(n *plan.Node, req request) bool {
	if n.Origin() != plan.OptionalInput {
		return false
	}
	s := c.beanOf(n).findScope(req)
	return s != nil && s.inputs[n.InputIndex()] == omitted{}
}

// Context returns the context given to Open, carrying the scope.
func (s *Scope) Context() context.Context { return &s.ctx }

// Public returns the scope as the program knows it.
func (s *Scope) Public() any { return s.public }

// Asker returns the standpoint of the scope.
func (s *Scope) Asker() Asker { return Asker{c: s.c, req: request{ctx: &s.ctx, scope: s}} }

// Close destroys the scope's beans on the caller's goroutine or, if scopes that
// lie within it are open, leaves that to the last of them.
func (s *Scope) Close(ctx context.Context) error {
	s.mu.Lock()
	if s.released = true; s.inner == 0 && !s.sealed.Load() {
		return s.dispose(ctx, nil)
	}
	inUse := s.inner > 0
	s.mu.Unlock()
	if inUse || s.closed.Load() || s.waitsFor(CallerOf(ctx)) {
		return nil
	}
	return s.c.runner.Teardown(ctx).AwaitOther(s.whenFinished())
}

// dispose seals the scope and destroys its beans: as part of the container's teardown
// if there is one, and otherwise on this goroutine. The shelf's mu is held, and it unlocks it.
func (s *Scope) dispose(ctx context.Context, container *hook.Teardown) (err error) {
	s.sealed.Store(true)
	defer func() {
		s.finishClosing(s.c)
		s.c.open.remove(s)
		if s.pinned != nil {
			err = hook.Join(err, s.unpin(ctx, container))
		}
	}()
	if container != nil {
		s.marks.Run(func() { s.destroy(s.c, container) })
		return nil
	}
	t := s.c.runner.Inline(ctx, s.marks)
	s.destroy(s.c, &t)
	return t.Result()
}

// unpin lets the outer scope go, and closes it if that was waiting for this.
func (s *Scope) unpin(ctx context.Context, t *hook.Teardown) error {
	p := s.pinned
	if p == nil {
		return nil
	}
	p.mu.Lock()
	if p.inner--; p.inner == 0 && p.released && !p.sealed.Load() {
		return p.dispose(ctx, t)
	}
	p.mu.Unlock()
	return nil
}

// waitsFor reports whether the scope cannot finish closing until the caller returns.
func (s *Scope) waitsFor(who Caller) bool {
	return who.Inside(s.marks) || slices.ContainsFunc(s.underWay(), who.mayHold)
}

type scopeKey struct{}

// A scopeContext carries a scope or, with nil, hides those of its parent.
type scopeContext struct {
	context.Context
	scope *Scope
}

func (c *scopeContext) Value(key any) any {
	if key == (scopeKey{}) {
		return c.scope
	}
	return c.Context.Value(key)
}

// Attach returns a context that carries s in place of any that ctx carries. If s is nil, it carries none.
func (s *Scope) Attach(ctx context.Context) context.Context { return &scopeContext{ctx, s} }

// ScopeOf returns the innermost scope that ctx carries, or nil.
func ScopeOf(ctx context.Context) *Scope {
	s, _ := ctx.Value(scopeKey{}).(*Scope)
	return s
}

// findScope returns the open scope that holds b, or nil. The asker's own scope and the
// wider ones are those that it lives in, whatever the context says.
func (b *bean) findScope(req request) *Scope {
	if b.scope == plan.Prototype {
		return nil
	}
	s := req.scope
	if s == nil || !s.def.LiesWithin(b.scope) {
		s = ScopeOf(req.ctx)
	}
	for l := s.chain(); l != nil; l = l.next {
		if l.scope.def == b.scope && l.scope.c.descendsFrom(b.c) {
			return l.scope
		}
	}
	return nil
}
