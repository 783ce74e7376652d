package store

import (
	"context"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// A Route is one lookup that is made again and again. From the first that succeeds
// it learns which checks and searches the others can do without. It is safe for concurrent use.
type Route struct {
	asker   Asker
	binding *plan.Binding
	scoped  atomic.Pointer[bean] // the answer, if all that is left to find is its scope
	mould   atomic.Pointer[mould]
}

// A mould makes a prototype that needs only its constructor, with arguments that never change.
type mould struct {
	runner *hook.Runner
	step   hook.Step
	call   hook.Func
	args   any
}

// Route returns the one for b.
func (a *Asker) Route(b *plan.Binding) *Route { return &Route{asker: *a, binding: b} }

// Get returns the value, and whether it may be used in place of further calls until the container is sealed.
func (r *Route) Get(ctx context.Context) (v any, constant bool, err error) {
	if m := r.mould.Load(); m != nil && !r.asker.c.Sealed() {
		v, err = m.runner.Call(ctx, m.step, m.call, nil, m.args)
		return v, false, err
	}
	return r.get(ctx, r.asker.req.scope)
}

// In is Get from the standpoint of a scope, for a route of the scope's container.
func (r *Route) In(s *Scope) (any, error) {
	v, _, err := r.get(&s.ctx, s)
	return v, err
}

func (r *Route) get(ctx context.Context, in *Scope) (_ any, constant bool, _ error) {
	if b := r.scoped.Load(); b != nil && !r.asker.c.Sealed() && (in == nil || !in.sealed.Load()) {
		req := request{ctx: ctx, scope: in}
		if s := b.findScope(req); s != nil {
			inst, err := s.get(b, s, req, false)
			if err != nil {
				return nil, false, err
			}
			if inst.loose {
				b.noteLookup(req)
			}
			return inst.as(r.binding.Type()), false, nil
		}
	}
	a := r.asker
	a.req.scope = in
	v, err := a.Get(ctx, r.binding)
	return v, err == nil && r.binding.Form() == plan.OneBean && r.learn(), err
}

// learn notes what never changes about the one bean, and reports whether that is its value.
func (r *Route) learn() bool {
	switch b, from := r.asker.c.beanOf(r.binding.Node()), r.asker.req; {
	case b.scope == plan.Singleton:
		inst := b.built(request{})
		return inst != nil && !inst.loose
	case from.scope != nil || from.from.inFlight() || b.node.Origin() == plan.OptionalInput && r.binding.Optional() || r.binding.Undecorated():
	case b.scope != plan.Prototype:
		r.scoped.Store(b)
	case b.plain && b.mark == 0 && !b.declared.Findable && b.ctor.constant.Load() != nil:
		r.mould.Store(&mould{b.c.runner, hook.Step{Node: b.node, Action: b.ctor.Action}, b.ctor.Call, b.ctor.constant.Load().pointer})
	}
	return false
}

// Find is like Get, but reports false if there is no such bean or, if it has to be
// unique, there are several. It forgives faults of the match, and never those of a build.
func (r *Route) Find(ctx context.Context, unique bool) (_ any, ok bool, _ error) {
	a, b := &r.asker, r.binding
	if b.Missing() || unique && b.Contested() || b.OK() && b.Form() == plan.OneBean && a.c.isOmitted(b.Node(), request{ctx: ctx, scope: a.req.scope}) {
		return nil, false, a.check(ctx)
	}
	v, _, err := r.Get(ctx)
	return v, err == nil, err
}

// Each yields every bean that matches.
func (r *Route) Each(ctx context.Context, yield func(any) bool) error {
	return r.asker.Each(ctx, r.binding.All(), func(_ string, bean any) bool { return yield(bean) })
}
