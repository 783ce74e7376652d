package bean

import (
	"context"
	"reflect"
)

// An asker is the standpoint from which a lookup is made. A pointer to one is
// the Resolver that a bean is handed.
type asker struct {
	c      *Container
	holder *node // the bean on whose behalf it asks, if any
	module *module
	req    request // that of the holder's build, or else just the scope and its context
	err    error   // the answer to every lookup, if set
}

func (a *asker) asker() asker { return *a }

func (c *Container) asker() asker {
	if c == nil {
		return askerOf(nil)
	}
	return asker{c: c, req: request{ctx: c.ctx}}
}

func askerOf(r Resolver) asker {
	if r == nil {
		return asker{err: newProblem(ErrInvalid, "the Resolver is nil")}
	}
	return r.asker()
}

// context returns the context for a lookup that was given none. That of the
// holder's build does not outlast the build.
func (a *asker) context() context.Context {
	switch {
	case a.err != nil:
		return context.Background()
	case a.req.from.inFlight():
		return a.req.ctx
	case a.req.scope != nil:
		return a.req.scope.Context()
	default:
		return a.c.ctx
	}
}

func (a *asker) bindingFor(t reflect.Type, sel []Selector, all bool) (*binding, error) {
	if a.err != nil {
		return nil, a.err
	}
	q := query{typ: t, holder: a.holder, module: a.module, later: true, all: all}
	if fault := q.add(sel); fault != "" {
		return nil, newProblem(ErrInvalid, "lookup of %s: %s", t, fault)
	}
	return a.c.cachedBinding(q), nil
}

func (c *Container) cachedBinding(q query) *binding {
	if b, ok := c.bindings.Load(q); ok {
		return b.(*binding)
	}
	b := new(binding)
	c.bind(b, q)
	// Names can come from outside the program, so those that find nothing are not kept.
	if len(b.target().nodes) > 0 || q.name == "" && q.qualifier == "" {
		c.bindings.Store(q, b)
	}
	return b
}

// check returns the error that any lookup would meet.
func (a *asker) check(ctx context.Context) error {
	switch {
	case ctx == nil:
		return errNilContext()
	case a.err != nil:
		return a.err
	case a.c.singletons.closed.Load():
		return errClosed()
	case a.req.scope != nil && a.req.scope.closed.Load():
		return a.req.scope.errClosed()
	}
	return nil
}

// begin starts a lookup of b.
func (a *asker) begin(ctx context.Context, b *binding) (request, error) {
	if err := a.check(ctx); err != nil {
		return request{}, err
	}
	if b.fault != nil {
		return request{}, b.problem(nil)
	}
	// The lookup may be on any goroutine, so it has the holder's build only in its context.
	if a.req.from.inFlight() {
		ctx = context.WithValue(ctx, buildKey{}, a.req.from)
	}
	return request{ctx: ctx, scope: a.req.scope}, nil
}

func (a *asker) provide(ctx context.Context, b *binding) (any, error) {
	req, err := a.begin(ctx, b)
	if err != nil {
		return nil, err
	}
	for _, n := range b.nodes {
		a.record(n, req)
	}
	return b.get(req)
}

func (a *asker) provideEach(ctx context.Context, b *binding, yield func(*node, any) bool) error {
	req, err := a.begin(ctx, b)
	if err != nil {
		return err
	}
	for _, n := range b.nodes {
		if n.omitted(req) {
			continue
		}
		a.record(n, req)
		if v, err := n.get(b.typ, req); err != nil || !yield(n, v) {
			return err
		}
	}
	return nil
}

// record notes that the holder uses n, for the orders.
func (a *asker) record(n *node, req request) {
	if a.holder == nil {
		return
	}
	a.holder.reach(n, a.req.from.inFlight())
	if s := req.scope; s != nil && a.holder.lifetime == s.def && n.lifetime == s.def {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.reached = appendNew(s.reached, use{a.holder, n})
	}
}
