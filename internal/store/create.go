package store

import (
	"context"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// create makes one value of the bean, whatever its scope. If it fails, it leaves nothing open.
func (b *bean) create(p *product, req request) (err error) {
	if !b.plain {
		return b.createInSteps(p, req)
	}
	c := creation{bean: b, req: req, since: b.c.family.clock.Load()}
	p.hooks = b.declared
	if p.raw, err = b.ctor.call(b, b.node, req, nil); err == nil && p.hooks.Findable {
		c.settleOwnership(p, 0)
	}
	return err
}

func (b *bean) createInSteps(p *product, req request) (err error) {
	if p.hooks = hook.None; b.maker != nil {
		return b.derive(p, req)
	}

	for _, need := range b.node.DependsOn().All() {
		if _, err := b.c.resolve(need, req); err != nil {
			return hook.NeededBy(b.node, err)
		}
	}
	var (
		c        = creation{bean: b, req: req, since: b.c.family.clock.Load()}
		finished = false
	)
	defer func() {
		if !finished {
			err = b.c.runner.Also(err, c.undo(p))
		}
	}()
	if err := c.construct(p); err != nil {
		return err
	}
	if err := c.initialize(p); err != nil {
		return err
	}
	if b.makes == nil {
		err = b.enlist(p, Build{req})
	}
	finished = err == nil
	return err
}

// A creation takes a bean, or all the results of a call, from the constructor to the end of the init hooks.
type creation struct {
	bean  *bean
	req   request
	since int64 // the family's clock when it began

	constructed bool
	cleanUp     *hook.Hook
	settled     bool // it is known what of the values is the bean's own
	initialized int  // how many of the values have been through their init hooks
}

// construct gets the bean's value, or its results.
func (c *creation) construct(p *product) (err error) {
	b, n := c.bean, c.bean.node
	var raw any
	switch n.Origin() {
	case plan.Supplied:
		raw = n.Impl().(Recipe).Value()
	case plan.Input, plan.OptionalInput:
		if raw = c.req.scope.inputs[n.InputIndex()]; raw == (omitted{}) {
			return b.c.runner.Problem(n.Omitted())
		}
	default:
		if raw, err = b.ctor.call(b, n, c.req, nil); err != nil {
			return err
		}
	}
	c.constructed = true
	if n.Origin() == plan.Autowired || n.Kind() != plan.BeanNode {
		err = c.unpack(p, raw)
	} else {
		p.raw, p.hooks = raw, b.hooksOf(raw)
	}
	if err == nil && n.TakesHooks() {
		err = hook.CheckAdded(n, c.added())
	}
	return err
}

// added returns the hooks that the constructor has added.
func (c *creation) added() []*hook.Hook {
	if !c.bean.node.TakesHooks() {
		return nil
	}
	return c.req.from.rare().added.Seal()
}

// values returns how many values b's product has.
func (b *bean) values(p *product) int {
	if p.more == nil || p.more.results == nil {
		return 1
	}
	return len(p.more.results)
}

// value returns one of them, and the bean that it is for.
func (b *bean) value(p *product, i int) (*bean, *product) {
	if p.more == nil || p.more.results == nil {
		return b, p
	}
	return b.makes[i], &p.more.results[i]
}

// initialize runs the setters, the init hooks and the post-processors.
func (c *creation) initialize(p *product) error {
	b := c.bean
	for _, setter := range b.setters {
		owner, value := b.value(p, setter.Position())
		if _, err := setter.call(b, owner.node, c.req, value.raw); err != nil {
			return err
		}
	}
	c.settle(p) // only now, as a setter can fill an embedded field with another bean
	for i := range b.values(p) {
		owner, value := b.value(p, i)
		if owner.node.Dropped() {
			continue
		}
		if err := owner.runHooks(c.req, value.raw, value.hooks.Init); err != nil {
			return err
		}
		c.initialized = i + 1
		if err := owner.runHooks(c.req, value.raw, value.hooks.AfterInit); err != nil {
			return err
		}
	}
	return nil
}

// settle gives each value the hooks that are really its own.
func (c *creation) settle(p *product) {
	if c.settled {
		return
	}
	c.settled = true
	b := c.bean
	for _, dropped := range [...]bool{false, true} { // one that is overridden gets only what no other result is
		for i := 0; c.constructed && i < b.values(p); i++ {
			if owner, _ := b.value(p, i); owner.node.Dropped() == dropped {
				c.settleOwnership(p, i)
			}
		}
	}
	if b.node.Kind() == plan.CallNode && c.constructed {
		p.more.cleanUp, c.cleanUp = c.cleanUp, nil // it comes after the results' own hooks
	}
	p.hooks = p.hooks.With(c.added(), c.cleanUp)
}

// undo cleans up after a creation that has failed.
func (c *creation) undo(p *product) error {
	c.settle(p)
	b := c.bean
	for i := c.initialized; i < b.values(p); i++ {
		_, value := b.value(p, i)
		value.hooks = value.hooks.Uninitialized()
	}
	return b.discard(c.req.ctx, p)
}

// runHooks stops at the first that fails.
func (b *bean) runHooks(req request, bean any, hooks []*hook.Hook) error {
	if len(hooks) == 0 {
		return nil
	}
	return b.c.runner.RunAll(req.context(), b.node, hooks, bean)
}

// enlist hands a singleton that has a lifecycle to whoever starts it.
func (b *bean) enlist(p *product, by Build) error {
	if b.scope != plan.Singleton || !p.hooks.HasLifecycle() {
		return nil
	}
	return b.c.life.Enlist(by, b.node, p.raw, p.hooks)
}

// discard destroys a product that no shelf will keep. The context may be the very
// one whose end caused the failure, so only its values count.
func (b *bean) discard(ctx context.Context, p *product) error {
	b.release(p)
	if b.maker != nil { // it goes with that
		return nil
	}
	t := b.c.runner.Teardown(context.WithoutCancel(ctx))
	b.destroy(p, t, new(progress))
	return t.Result()
}
