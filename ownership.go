package bean

import (
	"os"
	"reflect"
	"slices"
)

// Hooks are found only on what a bean owns. A constructor may return another
// bean, or a struct that embeds one, and that must not be closed twice or early.

// An identity tells one object from all others. The zero identity is no object.
type identity struct {
	typ     reflect.Type
	address uintptr // the instance or definition that has the value keeps it alive
}

func identify(v reflect.Value) identity {
	switch v.Kind() {
	case reflect.Pointer:
		if v.Type().Elem().Size() == 0 {
			return identity{} // all values of no size may have one address
		}
	case reflect.Map, reflect.Chan:
	default:
		return identity{}
	}
	if v.IsNil() {
		return identity{}
	}
	return identity{v.Type(), v.Pointer()}
}

// claim records that value is a bean of this store, unless it is already.
func (s *store) claim(value any) (claimed bool) {
	id := identify(reflect.ValueOf(value))
	if id.typ == nil {
		return true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.owned[id] {
		return false
	}
	if s.owned == nil {
		s.owned = map[identity]bool{}
	}
	s.owned[id] = true
	return true
}

func (s *store) release(value any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.owned, identify(reflect.ValueOf(value)))
}

func (s *store) owns(id identity) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.owned[id]
}

// lent lists the prototypes made for a build. No store knows of those.
type lent struct {
	value any
	next  *lent
}

func (inst *instance) lend(value any) {
	for l := (&lent{value: value}); inst != nil; {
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
	borrowed := loan{whole: n.belongsToOther(reflect.ValueOf(raw), req)}
	if !borrowed.whole {
		borrowed.embedded = n.embeddedBeans(reflect.ValueOf(raw), req, maxEmbedding)
	}
	if !borrowed.whole && n.lifetime != prototypeScope {
		s := &n.c.singletons
		if req.scope != nil {
			s = &req.scope.store
		}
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
	id := identify(v)
	if id.typ == nil {
		return false
	}
	is := func(other any) bool { return identify(reflect.ValueOf(other)) == id }
	if is(os.Stdin) || is(os.Stdout) || is(os.Stderr) {
		return true
	}
	if req.from != nil {
		for l := req.from.loans.Load(); l != nil; l = l.next {
			if is(l.value) {
				return true
			}
		}
	}
	for _, scope := range []*Scoped{req.scope, scopeOf(req.ctx)} {
		for ; scope != nil; scope = scope.outer {
			if is(scope) || scope.owns(id) || slices.ContainsFunc(scope.inputs, is) {
				return true
			}
		}
	}
	for c := n.c; c != nil; c = c.parent {
		if is(c) || c.singletons.owns(id) {
			return true
		}
	}
	return false
}
