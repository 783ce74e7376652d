package store

import (
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
)

// A Recipe is what the plan carries for the store with each definition.
type Recipe interface {
	Function() *Function // of a definition that has a constructor, or of an Invoke
	Value() any          // of one that is supplied
}

// A bean is the store's side of a node.
//
// Most beans are created in one go. One that is decorated, or is one of several
// results, is derived from a maker: another bean, with a slot of its own, that runs
// the constructor and the init hooks and is the one to be destroyed. That is how
// siblings share a call, and how a bean can be had before its decorators can run.
type bean struct {
	// These do not change once the container is made.
	node     *plan.Node
	c        *Container
	scope    *plan.Scope
	declared *hook.Set // the hooks of the declared type
	ctor     injection
	maker    *bean
	*company
	slot  int32
	mark  stackmark.Mark // set for a prototype whose builds have an instance, and run under this
	plain bool           // nothing is called between its constructor and its use

	// These are learnt.
	builds  atomic.Int32             // under way, of a prototype that has a mark
	failed  atomic.Bool              // the last build of a singleton did, if it has no instance
	stopped atomic.Bool              // the stop hooks of a singleton have run
	dynamic atomic.Pointer[hook.Set] // the hooks of the last dynamic type seen
	reached atomic.Pointer[sync.Map] // *plan.Node to reach
}

// company is what few beans have.
type company struct {
	setters, decorators []*follower
	makes               []*bean // for a maker, the beans that are derived from it
}

// alone is never written.
var alone = new(company)

func (b *bean) init(c *Container, n *plan.Node) *bean {
	b.node, b.c, b.scope, b.slot, b.declared, b.company = n, c, n.Scope(), int32(n.Slot()), c.finder.Declared(n), alone
	return b
}

// link gives b its functions and its maker. Every bean of the container has been through init.
func (b *bean) link() {
	n, c := b.node, b.c
	maker := b
	if len(n.Decorators()) > 0 {
		b.company = &company{decorators: followers(n.Decorators())}
	}
	switch {
	case n.Kind() == plan.ResultNode:
		b.maker, maker = c.beanOf(n.Call()), nil
	case b.decorators != nil:
		maker = new(bean).init(c, n)
		b.maker, maker.slot, maker.company = maker, int32(n.RawSlot()), &company{followers(n.Setters()), nil, []*bean{b}}
	case len(n.Setters())+n.Results().Len() > 0:
		b.company = &company{setters: followers(n.Setters())}
		for _, result := range n.Results().All() {
			if result.Dropped() {
				b.makes = append(b.makes, new(bean).init(c, result))
			} else {
				b.makes = append(b.makes, c.beanOf(result))
			}
		}
	}
	if b.scope == plan.Prototype && (n.LooksUp() || n.TakesHooks() || b.borrowsPrototypes()) {
		b.mark = stackmark.New()
	}
	if maker != nil {
		maker.ctor.Function, maker.ctor.args, maker.mark = n.Impl().(Recipe).Function(), n.Args(), b.mark
	}
	hooks := b.declared
	b.plain = n.Origin() == plan.Provided && n.Kind() == plan.BeanNode && b.company == alone && n.Type().Kind() != reflect.Interface &&
		len(hooks.Init)+len(hooks.AfterInit)+n.DependsOn().Len() == 0 && !hooks.HasLifecycle() && !n.TakesHooks() && (hooks == hook.None || !n.Explicit())
}

// borrowsPrototypes reports whether a build must know the prototypes that it is
// handed, so as not to initialise them again.
func (b *bean) borrowsPrototypes() bool {
	if !b.mayFindHooks() {
		return false
	}
	for need := range b.node.Needs() {
		for _, dep := range need.Nodes().All() {
			if dep.Scope() == plan.Prototype && b.c.beanOf(dep).mayFindHooks() {
				return true
			}
		}
	}
	return false
}

func (b *bean) mayFindHooks() bool {
	return b.declared.Findable || b.node.Kind() == plan.CallNode || b.node.Type().Kind() == reflect.Interface
}

// hooksOf returns the hooks for a value, supposing that it is all the bean's own.
func (b *bean) hooksOf(value any) *hook.Set {
	var t reflect.Type
	if !b.node.Explicit() || !hook.IsNil(value) {
		t = reflect.TypeOf(value)
	}
	if t == b.node.Type() {
		return b.declared
	}
	set := b.dynamic.Load()
	if set == nil || set.Type != t {
		set = b.c.finder.Find(b.node, t, hook.Loan{})
		b.dynamic.Store(set)
	}
	return set
}

// get returns the bean as a t.
func (b *bean) get(t plan.Type, req request) (any, error) {
	if b.scope == plan.Prototype {
		p, err := b.newPrototype(req)
		return p.as(t), err
	}
	inst, err := b.instance(req)
	if err != nil {
		return nil, err
	}
	return inst.as(t), nil
}

// instance returns the singleton, or the bean of the scope that the request is in.
func (b *bean) instance(req request) (*instance, error) {
	s, scope := b.shelf(req)
	if s == nil {
		return nil, b.c.runner.Problem(b.node.NoScope())
	}
	return s.get(b, scope, req, false)
}

// shelf returns the one that holds b for the request, and its scope unless it is
// the container's. It is nil for a prototype, or if the scope is not open.
func (b *bean) shelf(req request) (*shelf, *Scope) {
	if b.scope == plan.Singleton {
		return &b.c.singletons, nil
	}
	if scope := b.findScope(req); scope != nil {
		return &scope.shelf, scope
	}
	return nil, nil
}

// built returns the bean's instance if it is ready, and builds nothing.
func (b *bean) built(req request) *instance {
	if s, _ := b.shelf(req); s != nil {
		if inst := s.slots[b.slot].Load(); inst.isReady() {
			return inst
		}
	}
	return nil
}

// made returns the instance that has, or had, the bean's value: its own or, if that
// was asked for only undecorated, its maker's. It builds nothing.
func (b *bean) made(req request) *instance {
	s, _ := b.shelf(req)
	if s == nil {
		return nil
	}
	inst := s.made(b.slot)
	if inst == nil && b.maker != nil {
		return s.made(b.maker.slot)
	}
	return inst
}

func (b *bean) newPrototype(req request) (p product, err error) {
	switch {
	case b.c.Sealed():
		return p, b.c.runner.Closed()
	case b.mark != 0:
		err = b.createTracked(&p, req)
	default:
		err = b.create(&p, req)
	}
	if err != nil {
		return product{}, err
	}
	if p.hooks.Findable || p.more != nil {
		req.build().borrow(&p)
	}
	return p, nil
}

// createTracked gives a prototype an instance for the time of its build.
func (b *bean) createTracked(p *product, req request) (err error) {
	inst := &instance{bean: b, mark: req.mark()}
	inst.begin(req)
	underWay := b.builds.Add(1)
	defer func() {
		b.builds.Add(-1)
		inst.state.Store(gone)
		inst.end()
	}()
	if underWay > maxRecursion {
		if cycle := inst.runaway(); cycle != nil {
			return b.c.errCycle(cycle)
		}
	}
	req.from = inst
	if b.makes != nil && b.makes[0].mark == b.mark { // which is on the stack already
		return b.create(p, req)
	}
	b.mark.Run(func() { err = b.create(p, req) })
	return err
}
