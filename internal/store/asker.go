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

// Host returns the host of that container.
func (a *Asker) Host() Host { return a.c.host }

// IsBean reports whether it asks on behalf of a bean.
func (a *Asker) IsBean() bool { return a.from != nil && a.from.Holder() != nil }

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

// Check returns the error that any lookup would meet.
func (a *Asker) Check(ctx context.Context) error {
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
	if err := a.Check(ctx); err != nil {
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
	if a.IsBean() {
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
		if a.IsBean() {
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

// IsConstant reports whether the value that Get has returned for b may be kept
// and used in place of further calls, until the container is sealed.
func (a *Asker) IsConstant(b *plan.Binding) bool {
	if b.Form() != plan.OneBean || b.Node().Scope() != plan.Singleton {
		return false
	}
	inst := a.c.beanOf(b.Node()).built(request{})
	return inst != nil && !inst.loose
}

// A Mould makes a prototype by calling its constructor, with arguments that never change.
type Mould struct {
	runner *hook.Runner
	step   hook.Step
	call   hook.Func
	args   any
}

// Mould returns what may be used in place of further calls of Get for b, until the container is sealed, or nil.
func (a *Asker) Mould(b *plan.Binding) *Mould {
	if b.Form() != plan.OneBean || b.Node().Scope() != plan.Prototype || a.req.scope != nil {
		return nil
	}
	bean := a.c.beanOf(b.Node())
	args := bean.ctor.constant.Load()
	if args == nil || !bean.plain || bean.mark != 0 || bean.declared.Findable {
		return nil
	}
	return &Mould{bean.c.runner, hook.Step{Node: bean.node, Action: bean.ctor.Action}, bean.ctor.Call, args.pointer}
}

// Make returns a new prototype.
func (m *Mould) Make(ctx context.Context) (any, error) {
	return m.runner.Call(ctx, m.step, m.call, nil, m.args)
}

// IsOmitted reports whether b's answer is an input that its scope was opened without.
func (a *Asker) IsOmitted(ctx context.Context, b *plan.Binding) bool {
	return ctx != nil && b.OK() && b.Form() == plan.OneBean && a.c.isOmitted(b.Node(), request{ctx: ctx, scope: a.req.scope})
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
