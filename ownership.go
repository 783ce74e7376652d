package bean

import (
	"os"
	"reflect"
	"slices"
)

// Hooks are found only on what a bean owns. A constructor may return another
// bean, or a struct that embeds one, and that must not be closed twice or early.

// An identity tells one object from all others. Values that are no objects, such
// as structs, have only their type. The zero identity is nothing at all.
type identity struct {
	typ     reflect.Type
	address uintptr
}

func identify(v reflect.Value) identity {
	switch kind := v.Kind(); {
	case kind == reflect.Invalid:
		return identity{}
	case kind != reflect.Pointer && kind != reflect.Map && kind != reflect.Chan:
		return identity{typ: v.Type()}
	case v.IsNil(), kind == reflect.Pointer && v.Type().Elem().Size() == 0: // all values of no size may have one address
		return identity{}
	}
	return identity{v.Type(), v.Pointer()}
}

func isObject(value any) bool { return identify(reflect.ValueOf(value)).address != 0 }

// same reports whether v, which has an identity, is the other object or could be a copy of the other value.
func same(v reflect.Value, other any) bool {
	id, w := identify(v), reflect.ValueOf(other)
	return id == identify(w) && (id.address != 0 || !v.Comparable() || !w.Comparable() || v.Equal(w))
}

// claim records that value is a bean of this store. It reports false for an object that is one already.
func (s *store) claim(value any) bool {
	id := identify(reflect.ValueOf(value))
	if id.typ == nil || id.typ.NumMethod() == 0 && id.typ.Kind() != reflect.Pointer {
		return true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if id.address != 0 && s.owned[id] != nil {
		return false
	}
	if s.owned == nil {
		s.owned = map[identity][]any{}
	}
	s.owned[id] = append(s.owned[id], value)
	return true
}

// release gives up the claim of a build that failed, so that the next can have the same object.
func (s *store) release(value any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if id := identify(reflect.ValueOf(value)); id.address != 0 {
		delete(s.owned, id)
	}
}

func (s *store) owns(v reflect.Value) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.ContainsFunc(s.owned[identify(v)], func(bean any) bool { return same(v, bean) })
}

// wrappers returns what decorators have made of the bean. To others those are the bean too.
func (n *node) wrappers(p *product) (all []any) {
	if len(n.decorated) > 0 {
		all = append(all, p.value)
	}
	for _, v := range p.views {
		all = append(all, v.value)
	}
	return all
}

// lent lists the prototypes made for a build. No store knows of those.
type lent struct {
	values []any
	next   *lent
}

// lend tells the build that asked for a prototype, if there is one, what it is given.
func (n *node) lend(p *product, req request) {
	values := n.wrappers(p)
	if p.hooks != nil && p.hooks.claims {
		values = append(values, p.raw)
	}
	if len(values) == 0 {
		return
	}
	for l, inst := (&lent{values: values}), req.build(); inst != nil; {
		if l.next = inst.loans.Load(); inst.loans.CompareAndSwap(l.next, l) {
			return
		}
	}
}

// A loan is what of a value belongs to others.
type loan struct {
	whole    bool
	embedded []reflect.Type // the types of the fields that hold other beans
}

// covers reports whether being an iface comes with the loan. Reflection cannot
// tell a promoted method from one that shadows it, so both are left alone.
func (l loan) covers(iface reflect.Type) bool {
	return l.whole || slices.ContainsFunc(l.embedded, func(t reflect.Type) bool { return fits(t, iface) })
}

// settleOwnership narrows p's hooks to what the bean owns, and claims the value
// for it. The function that it returns gives up the claim.
func (n *node) settleOwnership(p *product, req request) (release func()) {
	release = func() {}
	if p.hooks == nil || !p.hooks.claims || n.origin != provided {
		return release
	}
	raw := p.raw
	borrowed := loan{whole: isObject(raw) && n.belongsToOther(reflect.ValueOf(raw), req)}
	if !borrowed.whole {
		borrowed.embedded = n.embeddedBeans(reflect.ValueOf(raw), req, maxEmbedding)
	}
	if s := n.storeOf(req); s != nil && !borrowed.whole {
		if borrowed.whole = !s.claim(raw); !borrowed.whole {
			release = func() { s.release(raw) }
		}
	}
	if borrowed.whole || borrowed.embedded != nil {
		p.hooks = n.findHooks(p.hooks.typ, borrowed)
	}
	return release
}

// maxEmbedding ends the search in a struct that embeds a pointer to itself.
const maxEmbedding = 8

// embeddedBeans returns the types of the fields, embedded in v at any depth, that hold other beans.
func (n *node) embeddedBeans(v reflect.Value, req request, depth int) (types []reflect.Type) {
	if v = reflect.Indirect(v); v.Kind() != reflect.Struct || depth == 0 {
		return nil
	}
	for i := range v.NumField() {
		f := v.Type().Field(i)
		if !f.Anonymous {
			continue
		}
		held := v.Field(i)
		if held.Kind() == reflect.Interface {
			held = held.Elem()
		}
		if n.belongsToOther(held, req) {
			types = append(types, f.Type)
		} else {
			types = append(types, n.embeddedBeans(held, req, depth-1)...)
		}
	}
	return types
}

// belongsToOther reports whether v is a standard stream, or a bean, a scope or a
// container that n's constructor could have been handed.
func (n *node) belongsToOther(v reflect.Value, req request) bool {
	if identify(v).typ == nil {
		return false
	}
	is := func(other any) bool { return same(v, other) }
	if is(os.Stdin) || is(os.Stdout) || is(os.Stderr) {
		return true
	}
	if from := req.build(); from != nil {
		for l := from.loans.Load(); l != nil; l = l.next {
			if slices.ContainsFunc(l.values, is) {
				return true
			}
		}
	}
	for _, scope := range []*Scoped{req.scope, scopeOf(req.ctx)} {
		for ; scope != nil; scope = scope.outer {
			if is(scope) || scope.owns(v) || slices.ContainsFunc(scope.inputs, is) {
				return true
			}
		}
	}
	for c := n.c; c != nil; c = c.parent {
		if is(c) || c.singletons.owns(v) {
			return true
		}
	}
	return false
}
