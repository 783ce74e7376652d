package bean

import (
	"context"
	"reflect"

	"github.com/bean/bean/internal/stackmark"
)

// A request is what a lookup passes down through the builds that it causes.
// At four words, it still travels in registers.
type request struct {
	ctx   context.Context
	scope *Scoped   // the scope in which the asker lives, if any
	from  *instance // the build that asks for a dependency of its own, on this goroutine
}

// mark returns the mark that a build further up has put on the stack, or zero.
func (req request) mark() stackmark.Mark {
	if req.from == nil {
		return 0
	}
	return req.from.mark
}

// build returns the build on whose behalf the request is made, or nil.
func (req request) build() *instance {
	if req.from != nil {
		return req.from
	}
	if from, _ := req.ctx.Value(buildKey{}).(*instance); from.inFlight() {
		return from
	}
	return nil
}

// patience returns the context of the lookup at the bottom of it all.
func (req request) patience() context.Context {
	if req.from != nil {
		return req.from.patience
	}
	return req.ctx
}

// context returns the context to hand to user code.
func (req request) context() context.Context {
	if req.from == nil {
		return req.ctx
	}
	return context.WithValue(req.ctx, buildKey{}, req.from)
}

// A product is a bean that has been created.
type product struct {
	raw   any    // what the constructor returned, on which hooks act
	value any    // raw, decorated as its declared type
	views []view // value, decorated as other types
	hooks *hookSet
}

type view struct {
	typ   reflect.Type
	value any
}

// as returns the bean for someone who asks for a t.
func (p *product) as(t reflect.Type) any {
	for _, v := range p.views {
		if v.typ == t {
			return v.value
		}
	}
	return p.value
}

// get returns the bean as a t.
func (n *node) get(t reflect.Type, req request) (any, error) {
	if n.bare && !n.c.singletons.sealed.Load() {
		return n.factory.invoke(n, n.params, req, nil)
	}
	if n.lifetime == prototypeScope {
		p, err := n.newPrototype(req)
		return p.as(t), err
	}
	inst, err := n.instance(req)
	if err != nil {
		return nil, err
	}
	return inst.as(t), nil
}

// instance returns the singleton, or the bean of the scope that the request is in.
func (n *node) instance(req request) (*instance, error) {
	var scope *Scoped
	s := &n.c.singletons
	if n.lifetime != singletonScope {
		if scope = n.findScope(req); scope == nil {
			return nil, n.errNoScope()
		}
		s = &scope.store
	}
	if inst := s.slots[n.slot].Load(); inst.isReady() {
		return inst, nil
	}
	return s.get(n, scope, req)
}

// storeOf returns the store that holds n for the request. It is nil for a prototype, or if the scope is not open.
func (n *node) storeOf(req request) *store {
	if n.lifetime == singletonScope {
		return &n.c.singletons
	}
	if scope := n.findScope(req); scope != nil {
		return &scope.store
	}
	return nil
}

// peek returns the bean if it is built, and reports whether the request could have it at all.
func (n *node) peek(req request) (built *instance, reachable bool) {
	s := n.storeOf(req)
	if s == nil {
		return nil, n.lifetime == prototypeScope
	}
	if inst := s.slots[n.slot].Load(); inst.isReady() {
		return inst, true
	}
	return nil, n.lifetime == singletonScope || !s.sealed.Load()
}

func (n *node) newPrototype(req request) (p product, err error) {
	switch {
	case n.c.singletons.sealed.Load():
		return p, errClosed()
	case n.mark != 0:
		p, err = n.createTracked(req)
	default:
		p, err = n.create(req)
	}
	if err == nil {
		n.lend(&p, req)
	}
	return p, err
}

// createTracked gives a prototype an instance for the time of its build.
func (n *node) createTracked(req request) (p product, err error) {
	inst := &instance{node: n, mark: req.mark(), patience: req.patience()}
	inst.parent.Store(req.build())
	underWay := n.status.builds.Add(1)
	defer func() {
		n.status.builds.Add(-1)
		inst.state.Store(gone)
		inst.parent.Store(nil)
		inst.patience = nil
	}()
	if underWay > maxRecursion {
		if cycle := inst.runaway(); cycle != nil {
			return p, cycleProblem(cycle)
		}
	}
	req.from = inst
	n.mark.Run(func() { p, err = n.create(req) })
	return p, err
}

// create makes one value of the bean, whatever its scope. If it fails, it leaves nothing open.
func (n *node) create(req request) (p product, err error) {
	for _, b := range n.needs[:len(n.dependsOn)] {
		if _, err := b.get(req); err != nil {
			return p, neededBy(n, err)
		}
	}
	raw := n.value
	switch n.origin {
	case provided:
		if raw, err = n.factory.invoke(n, n.params, req, nil); err != nil {
			return p, err
		}
	case input:
		if raw = req.scope.inputs[n.inputIndex]; raw == nil {
			return p, n.errOmitted()
		}
	case supplied:
	}

	p = product{raw: raw, value: raw, hooks: n.hooksOfType(raw)}
	if p.hooks == nil && len(n.injects) == 0 && len(n.decorated) == 0 {
		return p, nil
	}
	return n.initialize(p, req)
}

// initialize takes a bean from its constructor to the end of its creation.
func (n *node) initialize(p product, req request) (result product, err error) {
	release := n.settleOwnership(&p, req)
	raw, cleanUp, finished := p.raw, p.hooks.list(closeHooks), false
	defer func() {
		if !finished {
			release()
			err = join(err, n.discard(req.ctx, raw, cleanUp))
		}
	}()

	for _, setter := range n.injects {
		if _, err := setter.invoke(n, setter.params, req, raw); err != nil {
			return result, err
		}
	}
	if err := n.callHooks(req, raw, p.hooks.list(initHooks)); err != nil {
		return result, err
	}
	cleanUp = p.hooks.list(destroyHooks)
	if err := n.callHooks(req, raw, p.hooks.list(afterInitHooks)); err != nil {
		return result, err
	}
	if err := n.decorate(&p, req); err != nil {
		return result, err
	}
	if s := n.storeOf(req); s != nil {
		for _, wrapper := range n.wrappers(&p) {
			s.claim(wrapper)
		}
	}
	finished = true
	return p, nil
}

// callHooks stops at the first that fails.
func (n *node) callHooks(req request, bean any, hooks []*hook) error {
	if len(hooks) == 0 {
		return nil
	}
	ctx := req.context()
	for _, h := range hooks {
		if err := n.callHook(ctx, h, bean); err != nil {
			return err
		}
	}
	return nil
}

func (n *node) callHook(ctx context.Context, h *hook, bean any) error {
	return n.c.call(ctx, step{n, &h.action}, func(ctx context.Context) error { return h.run(ctx, n, bean) })
}

// discard runs clean-up hooks on a bean that no store will keep. The context
// may be the very one whose end caused the failure, so only its values count.
func (n *node) discard(ctx context.Context, bean any, hooks []*hook) error {
	if len(hooks) == 0 {
		return nil
	}
	t := n.c.newTeardown(context.WithoutCancel(ctx))
	for _, h := range hooks {
		t.call(n, h, bean)
	}
	return t.result()
}
