package store

import (
	"slices"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// A draft is a maker's product in the hands of one user. If every user fails,
// the product is destroyed, and the next attempt begins with the constructor.
type draft struct {
	*product
	maker *bean
	inst  *instance // nil for a prototype
	shelf *shelf
	kept  bool
}

// derive creates a bean from the product of its maker.
func (b *bean) derive(p *product, req request) (err error) {
	d, err := b.take(req)
	if err != nil {
		return err
	}
	finished := false
	defer func() {
		if !finished {
			b.release(p)
			err = b.c.runner.Also(err, d.giveBack(req))
		}
	}()
	made := d.pick(b)
	p.raw, p.hooks, p.loose = made.raw, made.hooks, made.loose
	if err := b.decorate(p, req); err != nil {
		return err
	}
	if err := d.enlist(b, Build{req}); err != nil {
		return err
	}
	finished = true
	d.promote()
	return nil
}

// undecorated returns the bean as it is after its init hooks.
func (b *bean) undecorated(req request) (_ any, err error) {
	if b.decorators == nil {
		return b.get(nil, req)
	}
	if inst := b.built(req); inst != nil {
		return inst.raw, nil
	}
	d, err := b.take(req)
	if err != nil {
		return nil, err
	}
	// Only one of its own container's singletons has a context that is fit to start it with.
	by := Outside(b.c.ctx)
	if from := req.from; from != nil && from.bean.scope == plan.Singleton && from.bean.c == b.c {
		by = Build{req}
	}
	if err := d.enlist(b, by); err != nil {
		return nil, hook.Join(err, d.giveBack(req))
	}
	made := d.pick(b)
	if d.inst == nil {
		req.build().borrow(made)
	}
	return made.raw, nil
}

// take returns the product of b's maker, and counts b's asker among its users.
func (b *bean) take(req request) (d draft, err error) {
	d.maker = b.maker
	defer func() {
		if err != nil && b.node != b.maker.node {
			err = hook.NeededBy(b.node, err)
		}
	}()
	if b.scope == plan.Prototype {
		p, err := b.maker.newPrototype(req)
		d.product = &p
		return d, err
	}
	d.shelf, _ = b.maker.shelf(req)
	for taken := false; !taken; {
		if d.inst, err = b.maker.instance(req); err != nil {
			return d, err
		}
		d.shelf.mu.Lock()
		if taken = d.inst.isReady(); taken { // or else the last user has just given it back
			d.inst.rare().users++
		}
		d.shelf.mu.Unlock()
	}
	d.product = &d.inst.product
	return d, nil
}

// enlist enlists b and, for one of several results, the hooks that their call added.
func (d *draft) enlist(b *bean, by Build) error {
	made := d.pick(b)
	if err := b.enlist(made, by); err != nil || made == d.product {
		return err
	}
	d.kept = made.hooks.HasLifecycle() // it may be running by now
	return d.maker.enlist(d.product, by)
}

// promote has the product destroyed before all that its first user has built
// since, which is what the decorators depend on. If there are other users by now,
// they are among those beans and have asked for it undecorated, so they go first.
func (d *draft) promote() {
	if s := d.shelf; s != nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		if d.inst.rare().users == 1 && !s.drained {
			unlink(&s.built, d.inst)
			d.inst.next, s.built = s.built, d.inst
		}
	}
}

// giveBack is for a user that has failed.
func (d *draft) giveBack(req request) error {
	if d.kept {
		return nil
	}
	if s := d.shelf; s != nil {
		s.mu.Lock()
		e := d.inst.rare()
		e.users--
		last := e.users == 0 && !s.drained
		if last {
			unlink(&s.built, d.inst)
			s.slots[d.maker.slot].Store(nil)
			d.inst.state.Store(gone)
			if d.inst.loose {
				s.note().loose = slices.DeleteFunc(s.note().loose, func(inst *instance) bool { return inst == d.inst })
			}
		}
		s.mu.Unlock()
		if !last {
			return nil
		}
		defer d.inst.dropContext()
	}
	return d.maker.discard(req.ctx, d.product)
}

// decorate applies the decorators for the declared type, and then, to what those
// made, the ones for each interface.
func (b *bean) decorate(p *product, req request) (err error) {
	if b.decorators == nil {
		return nil
	}
	made := &trimmings{value: p.raw}
	for _, d := range b.decorators {
		if d.As() == b.node.Type() {
			if made.value, err = d.call(b, b.node, req, made.value); err != nil {
				return err
			}
		}
	}
	for _, d := range b.decorators {
		if d.As() == b.node.Type() {
			continue
		}
		at := slices.IndexFunc(made.views, func(v view) bool { return v.typ == d.As() })
		if at < 0 {
			at, made.views = len(made.views), append(made.views, view{d.As(), made.value})
		}
		if made.views[at].value, err = d.call(b, b.node, req, made.views[at].value); err != nil {
			return err
		}
	}
	p.more = made
	b.claimWrappers(p)
	return nil
}
