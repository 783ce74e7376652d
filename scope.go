package bean

import (
	"context"
	"sync/atomic"

	"github.com/bean/bean/internal/stackmark"
)

// A Scope says how long a bean lives. [DefineScope] adds to the five that are built in.
type Scope string

const (
	// Singleton beans are built once for their container.
	Singleton Scope = "singleton"
	// Prototype beans are built for each who asks, and are never kept or destroyed.
	Prototype Scope = "prototype"
	// Request beans live as long as one request. The scope lies within Session.
	Request Scope = "request"
	// Session beans live as long as one user's session.
	Session Scope = "session"
	// WebSocket beans live as long as one connection. The scope lies within Session.
	WebSocket Scope = "websocket"
)

// DefineScope adds the scope s, whose beans may depend directly on those of
// within and of the scopes around that. Use [Singleton] for an outermost scope.
func DefineScope(s, within Scope) Part {
	spec := &scopeSpec{callSite(), s, within}
	fault := textIf(isBlank(string(s)) || isBlank(string(within)), "DefineScope was given an empty name")
	return newDirective(spec.source, fault, func(r *registry, _ placement) { r.scopes = append(r.scopes, spec) })
}

// A Scoped is an open scope. It builds each of its beans on first use, and
// destroys them when it closes. It is safe for concurrent use.
type Scoped struct {
	store
	c      *Container
	def    *scopeDef
	ctx    scopeContext
	outer  *Scoped // the next scope that its context carries
	pinned *Scoped // the nearest that it lies within, which cannot close before it
	inputs []any
	few    [4]atomic.Pointer[instance] // the slots of a small scope

	prev, next *Scoped // in c.open, and guarded by its mu

	// Guarded by the store's mu.
	inner    int  // how many open scopes have pinned it
	released bool // Close was called
	closer   stackmark.Mark
	finished chan struct{} // made by the first to wait for another's Close
}

// Open opens a scope, inside those that ctx carries. There must be one input for
// each [Input] of the scope, and may be one for each [OptionalInput]. The
// caller must close the scope.
//
// The scope's beans are built with ctx, so a scope that outlives its opener's
// call, as a session does, needs a context that does too.
func (c *Container) Open(ctx context.Context, s Scope, inputs ...InputValue) (*Scoped, error) {
	if ctx == nil {
		return nil, errNilContext()
	}
	layout := c.layout(s)
	switch {
	case layout == nil:
		return nil, c.unknownScope(s)
	case s == Singleton || s == Prototype:
		return nil, invalidScope("the %s scope cannot be opened", s)
	}
	values, err := layout.match(inputs)
	if err != nil {
		return nil, err
	}

	scope := &Scoped{c: c, def: layout.scopeDef, inputs: values, outer: scopeOf(ctx)}
	scope.ctx = scopeContext{ctx, scope}
	if scope.slots = scope.few[:]; layout.slots > len(scope.few) {
		scope.slots = make([]atomic.Pointer[instance], layout.slots)
	}
	// A session that is opened during a request must not hold on to that request.
	for scope.outer != nil && scope.outer.c == c && scope.outer.def.liesWithin(scope.def) {
		scope.outer = scope.outer.outer
	}
	if err := scope.enter(); err != nil {
		return nil, err
	}
	if err := scope.initInputs(layout); err != nil {
		return nil, err
	}
	return scope, nil
}

// Context returns the context given to Open, carrying this scope and those around it.
func (s *Scoped) Context() context.Context { return &s.ctx }

// Attach returns a context that has the values and the cancellation of ctx, and
// carries this scope and those around it in place of any that ctx carries. It is
// how a request enters a session that was opened earlier.
func (s *Scoped) Attach(ctx context.Context) context.Context {
	return &scopeContext{ctx, s}
}

// Close destroys the scope's beans, the last built first, on the caller's
// goroutine. It goes on past errors and returns them all. The hooks get the
// values of ctx and the [StopTimeout], whether or not ctx has ended.
//
// If scopes that lie within this one are open, no more can be opened, and the
// Close of the last of them destroys this one's beans too.
func (s *Scoped) Close(ctx context.Context) error {
	if ctx == nil {
		return errNilContext()
	}
	s.mu.Lock()
	s.released = true
	inUse := s.inner > 0
	first := !inUse && !s.sealed.Swap(true)
	trivial := first && s.closeIfTrivial()
	s.mu.Unlock()
	switch {
	case trivial:
		s.c.open.remove(s)
		return s.unpin(ctx, nil)
	case first:
		return s.dispose(ctx, nil)
	case inUse || s.closed.Load() || s.waitsFor(callerOf(ctx, nil)):
		return nil
	default:
		return s.c.newTeardown(ctx).awaitTeardown(s.whenFinished())
	}
}

// From returns the innermost scope that ctx carries. If it carries none, every
// lookup in the result gives [ErrScope].
func From(ctx context.Context) Resolver {
	if ctx == nil {
		return &asker{err: errNilContext()}
	}
	if s := scopeOf(ctx); s != nil {
		return s
	}
	return &asker{err: newProblem(ErrScope, "the context carries no scope").line(howToOpen, requestScope.opener())}
}

const howToOpen = "open one with %s, and pass its context"

func (s *Scoped) asker() asker {
	if s == nil {
		return askerOf(nil)
	}
	return asker{c: s.c, req: request{ctx: &s.ctx, scope: s}}
}

// errClosed is also for the nil scope, which stands for the container.
func (s *Scoped) errClosed() error {
	if s == nil {
		return errClosed()
	}
	return newProblem(ErrClosed, "the %s scope is closed", s.def.name)
}

type scopeKey struct{}

// A scopeContext carries a scope or, with nil, hides those of its parent.
type scopeContext struct {
	context.Context
	scope *Scoped
}

func (c *scopeContext) Value(key any) any {
	if key == (scopeKey{}) {
		return c.scope
	}
	return c.Context.Value(key)
}

func scopeOf(ctx context.Context) *Scoped {
	s, _ := ctx.Value(scopeKey{}).(*Scoped)
	return s
}

// findScope returns the open scope that holds n, or nil. The asker's own scope and the
// wider ones are those that it lives in, whatever the context says.
func (n *node) findScope(req request) *Scoped {
	s := req.scope
	if s == nil || !s.def.liesWithin(n.lifetime) {
		s = scopeOf(req.ctx)
	}
	for ; s != nil; s = s.outer {
		if s.def == n.lifetime && s.c.descendsFrom(n.c) {
			return s
		}
	}
	return nil
}

func (n *node) errNoScope() error {
	return newProblem(ErrScope, "%s, lives in the %s scope, and none is open here", n.placed(), n.lifetime.name).
		about(n).line(howToOpen, n.lifetime.opener())
}
