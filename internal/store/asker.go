package store

import (
	"context"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// An Asker is the standpoint from which lookups are made.
type Asker struct {
	c    *Container
	from *plan.Binding // the Provider or Resolver of the bean on whose behalf it asks, if any
	req  request       // that of the holder's build, or else just the scope and its context
}

// Asker returns the standpoint of the container itself.
func (c *Container) Asker() Asker { return Asker{c: c, req: request{ctx: c.ctx}} }

// Container returns the one in which the lookups are made.
func (a *Asker) Container() *Container { return a.c }

// isBean reports whether it asks on behalf of a bean.
func (a *Asker) isBean() bool { return a.from != nil && a.from.Holder() != nil }

// Context returns the context for a lookup that was given none. That of the
// holder's build does not outlast the build.
func (a *Asker) Context() context.Context {
	switch {
	case a.req.from.inFlight() && !a.req.from.startup.Succeeded():
		return a.req.ctx
	case a.req.scope != nil:
		return &a.req.scope.ctx
	default:
		return a.c.ctx
	}
}

// Bind returns the plan's answer to a lookup.
func (a *Asker) Bind(t plan.Type, sel plan.Selection, all bool) *plan.Binding {
	return a.c.plan.Lookup(t, sel, all, a.from)
}

// check returns the error that any lookup would meet.
func (a *Asker) check(ctx context.Context) error {
	switch {
	case ctx == nil:
		return a.c.runner.NilContext()
	case a.c.singletons.closed.Load():
		return a.c.runner.Closed()
	case a.req.scope != nil && a.req.scope.closed.Load():
		return a.c.errClosed(a.req.scope)
	}
	return nil
}

// begin starts a lookup of b.
func (a *Asker) begin(ctx context.Context, b *plan.Binding) (request, error) {
	if err := a.check(ctx); err != nil {
		return request{}, err
	}
	if !b.OK() {
		var errs []error
		for _, p := range b.Problems() {
			errs = append(errs, a.c.runner.Problem(p))
		}
		return request{}, hook.Join(errs...)
	}
	// The lookup may be on any goroutine, so it has the holder's build only in its context.
	if a.req.from.inFlight() {
		ctx = context.WithValue(ctx, buildKey, a.req.from)
	}
	return request{ctx: ctx, scope: a.req.scope}, nil
}

// Get returns the value for b, which is nil for the zero value.
func (a *Asker) Get(ctx context.Context, b *plan.Binding) (any, error) {
	req, err := a.begin(ctx, b)
	if err != nil {
		return nil, err
	}
	if a.isBean() {
		eachNode(b, func(b *plan.Binding, n *plan.Node) { a.record(b, n, req) })
	}
	v, err := a.c.resolve(b, req)
	if err == nil && a.c.family.hasLoose.Load() {
		eachNode(b, func(_ *plan.Binding, n *plan.Node) { a.c.beanOf(n).noteLookup(req) })
	}
	return v, err
}

// Each yields the beans of a binding for all matches, building each as it is reached.
func (a *Asker) Each(ctx context.Context, b *plan.Binding, yield func(name string, bean any) bool) error {
	req, err := a.begin(ctx, b)
	if err != nil {
		return err
	}
	for _, n := range b.Nodes().All() {
		if a.c.isOmitted(n, req) {
			continue
		}
		if a.isBean() {
			a.record(b, n, req)
		}
		v, err := a.c.one(b, n, b.Type(), req)
		if err != nil {
			return err
		}
		if a.c.beanOf(n).noteLookup(req); !yield(n.Name(), v) {
			break
		}
	}
	return nil
}

// eachNode visits the beans that b gives, with the binding or the field that asks for each.
func eachNode(b *plan.Binding, visit func(*plan.Binding, *plan.Node)) {
	for _, n := range b.Nodes().All() {
		visit(b, n)
	}
	if b.Form() == plan.StructForm {
		for _, field := range b.Fields().All() {
			eachNode(field, visit)
		}
	}
}
