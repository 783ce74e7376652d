package store

import (
	"os"
	"reflect"
	"slices"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/word"
)

// Hooks are found only on what a bean owns. A constructor may return another
// bean, or a struct that embeds one, and that must not be closed twice or early.
//
// An object (a pointer, a map or a channel) has an identity, and the family knows
// those that are beans. Any other value is loose: a copy of one cannot be told from
// an equal that was made afresh. So it is another bean only if the constructor was
// given that bean or looked it up. The same goes for prototypes, which nobody keeps.

// settleOwnership narrows the hooks of one of p's values to what its bean owns.
func (c *creation) settleOwnership(p *product, i int) {
	b, value := c.bean.value(p, i)
	set := value.hooks
	if !set.Findable {
		return
	}
	var borrowed hook.Loan
	isObject := set.Object && word.Data(value.raw) != 0
	switch {
	case !isObject:
		b.markLoose(value)
		p.loose = true
	case !b.node.Origin().IsConstructed(): // it was claimed when it was handed in
	case b.scope == plan.Prototype:
		borrowed.Whole = b.c.family.objects.has(identityOf(value.raw))
	default:
		value.claimed, borrowed.Whole = true, !b.c.family.objects.add(identityOf(value.raw))
	}
	switch {
	case borrowed.Whole || !b.node.FindsHooks():
	case !isObject || set.Doubtful || i > 0 || c.tableMayLack():
		borrowed = c.findLoan(p, i)
	default:
		lent := c.req.build().lent()
		borrowed.Whole = lent != nil && lent.has(reflect.ValueOf(value.raw))
	}
	if borrowed.Whole || borrowed.Embedded != nil {
		value.hooks = b.c.finder.Find(b.node, set.Type, borrowed)
	}
	if b.node.Dropped() && len(value.hooks.Init) > 0 {
		value.hooks = value.hooks.Uninitialized()
	}
}

// findLoan looks for other beans in the value, which is not among the family's objects.
// The constructor may have put the value to work already, so it reads only what could be one.
func (c *creation) findLoan(p *product, i int) hook.Loan {
	b, value := c.bean.value(p, i)
	others := &loan{c.given(), c.req.build().lent()}
	for j := range c.bean.values(p) {
		if other, sibling := c.bean.value(p, j); j != i && (precedes(other, j, b, i) || !same(sibling.raw, value.raw)) {
			others.values = append(others.values, sibling.raw)
		}
	}
	isOther := func(v reflect.Value) bool {
		return others.has(v) || hook.IsObject(v.Type()) && (c.isAmbient(v.Interface()) || c.tableMayLack() && c.isShelved(identityOf(v.Interface())))
	}
	v := reflect.ValueOf(value.raw)
	switch {
	case isOther(v):
		return hook.Loan{Whole: true}
	case v.Kind() == reflect.Pointer && hook.IsObject(v.Type()) && b.c.finder.Findable(v.Type().Elem()) && !v.IsNil() && isOther(v.Elem()):
		return hook.Loan{Embedded: []reflect.Type{v.Type().Elem()}} // it points to a copy
	}
	return hook.Loan{Embedded: b.c.embedded(v, map[identity]bool{identify(value.raw): true}, isOther)}
}

// precedes reports whether a, the ith result of a call, owns a value that b, the jth, is too.
func precedes(a *bean, i int, b *bean, j int) bool {
	if a.node.Dropped() != b.node.Dropped() {
		return b.node.Dropped()
	}
	return i < j
}

// embedded returns the types of the fields, embedded in v at any depth, that hold
// other beans and can lend it a hook.
func (c *Container) embedded(v reflect.Value, seen map[identity]bool, isOther func(reflect.Value) bool) (types []reflect.Type) {
	if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
		return nil
	}
	v = readable(v)
	for i := range v.NumField() {
		field := v.Type().Field(i)
		if !field.Anonymous || !c.finder.Findable(field.Type) {
			continue
		}
		held := readable(v.Field(i))
		if held.Kind() == reflect.Interface {
			held = held.Elem()
		}
		var id identity
		if held.IsValid() && hook.IsObject(held.Type()) {
			id = identify(held.Interface())
		}
		switch isObject := id != (identity{}); {
		case !held.IsValid(), isObject && seen[id]:
		case isObject && c.family.objects.has(id), isOther(held):
			types = append(types, field.Type)
		default:
			seen[id] = true
			types = append(types, c.embedded(held, seen, isOther)...)
		}
	}
	return types
}

// tableMayLack reports whether an object can be a bean and yet not among the family's.
// A parent does not list what only a child's default hooks fit, and a build that
// was abandoned can outlive the beans that it was given.
func (c *creation) tableMayLack() bool {
	if s := c.req.scope; s != nil {
		return c.bean.c.ownDefaults || s.sealed.Load()
	}
	return c.bean.c.ownDefaults || c.bean.c.Sealed()
}

// isShelved reports whether an object is or was one of the beans that the build can see.
func (c *creation) isShelved(id identity) bool {
	var values []any
	for _, s := range c.shelves() {
		for i := range s.slots {
			if inst := s.made(int32(i)); inst != nil {
				if values = inst.appendValues(values[:0]); slices.ContainsFunc(values, func(v any) bool { return identityOf(v) == id }) {
					return true
				}
			}
		}
	}
	return false
}

// shelves returns those from which the build can have got a bean.
func (c *creation) shelves() (all []*shelf) {
	for _, container := range c.bean.c.line {
		all = append(all, &container.singletons)
	}
	for scope := range c.req.scopes {
		all = append(all, &scope.shelf)
	}
	return all
}

// isAmbient reports whether v is a standard stream, or a container or a scope that the bean lives in.
func (c *creation) isAmbient(v any) bool {
	if file, ok := v.(*os.File); ok {
		return file == os.Stdin || file == os.Stdout || file == os.Stderr
	}
	for _, container := range c.bean.c.line {
		if v == container.host.Self() {
			return true
		}
	}
	for scope := range c.req.scopes {
		if v == scope.public {
			return true
		}
	}
	return false
}

// given returns the values of the kept beans that the constructor and the setters
// were given, and of the loose ones that an unknown asker has looked up meanwhile.
func (c *creation) given() (values []any) {
	b := c.bean
	add := func(args plan.Bindings) {
		for _, arg := range args.All() {
			eachNode(arg, func(_ *plan.Binding, n *plan.Node) {
				dep := b.c.beanOf(n)
				if inst := dep.made(c.req); inst != nil {
					values = inst.pick(dep).appendValues(values)
				}
			})
		}
	}
	add(b.ctor.args)
	for _, setter := range b.setters {
		add(setter.args)
	}

	if b.c.family.clock.Load() != c.since {
		for _, s := range c.shelves() {
			values = s.lookedUpSince(c.since, values)
		}
	}
	return values
}

// appendValues appends the bean, and what decorators have made of it: to others
// those are the bean too. For a call it appends the results.
func (p *product) appendValues(values []any) []any {
	switch {
	case p.more == nil:
		return append(values, p.raw)
	case p.more.results != nil:
		for i := range p.more.results {
			values = append(values, p.more.results[i].raw)
		}
	default:
		values = append(values, p.raw, p.more.value)
		for _, v := range p.more.views {
			values = append(values, v.value)
		}
	}
	return values
}

// A loan lists the prototypes made for a build, and the loose beans that it has looked up.
type loan struct {
	values []any
	next   *loan
}

// borrow tells the build, if there is one, what it is handed.
func (inst *instance) borrow(p *product) {
	if inst == nil || inst.bean.maker != nil { // what a decorator makes has no hooks
		return
	}
	loans := &inst.rare().loans
	for l := (&loan{values: p.appendValues(nil)}); ; {
		if l.next = loans.Load(); loans.CompareAndSwap(l.next, l) {
			return
		}
	}
}

// lent returns what the build, if there is one, has borrowed.
func (inst *instance) lent() *loan {
	if inst == nil || inst.extra.Load() == nil {
		return nil
	}
	return inst.extra.Load().loans.Load()
}

// has reports whether v is a copy of one of the values.
func (l *loan) has(v reflect.Value) bool {
	for ; l != nil; l = l.next {
		if slices.ContainsFunc(l.values, func(lent any) bool { return sameValue(v, reflect.ValueOf(lent)) }) {
			return true
		}
	}
	return false
}

// noteLookup lets a constructor that has looked up a loose bean know it again.
// A lookup on a captured container does not say who asks, so it leaves the time.
func (b *bean) noteLookup(req request) {
	inst := b.made(req)
	if inst == nil || !inst.loose {
		return
	}
	if build := req.build(); build != nil {
		build.borrow(inst.pick(b))
	} else {
		inst.rare().lookedUp.Store(b.c.family.clock.Add(1))
	}
}

func (s *shelf) lookedUpSince(since int64, values []any) []any {
	s.mu.Lock()
	defer s.mu.Unlock()
	if notes := s.notes.Load(); notes != nil {
		for _, inst := range notes.loose {
			if inst.rare().lookedUp.Load() > since {
				values = inst.appendValues(values)
			}
		}
	}
	return values
}

func (b *bean) markLoose(p *product) {
	if p.loose = true; b.scope != plan.Prototype && !b.c.family.hasLoose.Load() {
		b.c.family.hasLoose.Store(true)
	}
}

// claim adds a value that is handed in for b to the family's objects, and to claims, if it is one that matters.
func (c *Container) claim(claims []identity, b *bean, value any) []identity {
	if b.hooksOf(value).Findable {
		if id := identify(value); id != (identity{}) {
			c.family.objects.add(id)
			return append(claims, id)
		}
	}
	return claims
}

// claimWrappers does the same for what decorators have made.
func (b *bean) claimWrappers(p *product) {
	for _, wrapper := range p.appendValues(nil)[1:] {
		switch id := identify(wrapper); {
		case hook.IsNil(wrapper) || b.scope == plan.Prototype || !b.c.finder.Findable(reflect.TypeOf(wrapper)):
		case id == identity{}:
			b.markLoose(p)
		default:
			b.c.family.objects.add(id)
			p.more.claims = append(p.more.claims, id)
		}
	}
}

// release gives up the claims of a product that is about to be destroyed. It comes
// first, as a Close may put the object in a pool, from which another build takes it.
func (b *bean) release(p *product) {
	if p.claimed {
		b.c.family.objects.remove(identityOf(p.raw))
	}
	if p.more != nil {
		for _, id := range p.more.claims {
			b.c.family.objects.remove(id)
		}
		for i := range p.more.results {
			b.release(&p.more.results[i])
		}
	}
}
