package plan

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"
)

// A query is a request for a bean. It is comparable, so that its answer can be cached.
type query struct {
	typ Type // nil if any type will do, as for WithDependsOn
	selection
	field     string  // the name of the field or the argument that asks, which breaks ties
	holder    *Node   // the bean that asks, which is no candidate
	module    *module // where it is asked from
	later     bool    // it is asked by a Provider or a Resolver, so the holder is a last resort
	all       bool    // every match is wanted
	explicit  bool    // it is asked inside Explicit
	exact     bool    // only beans that are declared as typ count
	allSeeing bool    // private beans count
}

// isOwn reports whether n is the bean that asks, or stands for a result of the call that does.
func (q *query) isOwn(n *Node) bool {
	return q.holder != nil && (n == q.holder || n.Call() == q.holder || n.replaced != nil && n.replaced.Call() == q.holder)
}

// An outcome says how a search has ended.
type outcome uint8

const (
	found        outcome = iota
	foundPrivate         // the last tie-break decided, so the bean is not the only one
	notFound
	ambiguous
	wrongType
	inside  // a field of the struct has no answer
	refused // it makes no sense, which has been reported
)

func (o outcome) isAnswer() bool { return o <= foundPrivate }

// err returns the kind of error of a match that has failed.
func (o outcome) err() error {
	return [refused + 1]error{notFound: ErrNotFound, ambiguous: ErrAmbiguous, wrongType: ErrWrongType}[o]
}

func (p *Plan) indexTypes() {
	p.declared, p.kinds, p.offers = make(map[Type][]*Node, len(p.nodes)), make([]Type, 0, len(p.nodes)), map[Type]*candidates{}
	for i, n := range p.nodes {
		if !n.isBean() {
			continue
		}
		if same, ok := p.declared[n.typ]; ok {
			n.methods, p.declared[n.typ] = same[0].methods, append(same, n)
		} else {
			n.methods, p.declared[n.typ], p.kinds = p.types.Methods(n.typ), p.nodes[i:i+1:i+1], append(p.kinds, n.typ)
		}
	}
}

// offeredAs reports whether n may stand for t, a type that it fits.
func (p *Plan) offeredAs(n *Node, t Type) bool {
	return t == n.typ || n.as == nil && !n.explicit || slices.Contains(n.as, t) || p.isBound(n, t)
}

func (n *Node) visibleTo(q *query) bool { return !n.private || q.allSeeing || q.module.sees(n.module) }

// pickNamed answers a query that has a name.
func (p *Plan) pickNamed(q *query) ([]*Node, outcome) {
	n := p.names[q.name]
	if n != nil && !n.visibleTo(q) {
		n = nil
	}
	// A child's bean that asks for its own name means the one that it shadows.
	if p.parent != nil && (n == nil || q.isOwn(n)) {
		if above, fault := p.parent.pickNamed(q); len(above) > 0 {
			return above, fault
		}
	}
	switch {
	case n == nil:
		return nil, notFound
	case q.typ != nil && !p.fits(n.typ, q.typ):
		return n.alone(), wrongType
	}
	return n.alone(), found
}

func (n *Node) alone() []*Node { return n.plan.nodes[n.index : n.index+1 : n.index+1] }

// pick returns the one bean for q. If it is ambiguous it returns the rivals, and
// if it has the wrong type the bean of that name.
func (p *Plan) pick(q *query) ([]*Node, outcome) {
	if q.name != "" {
		return p.pickNamed(q)
	}
	switch bound := p.bound(q); {
	case len(bound) == 1:
		return bound, found
	case len(bound) > 1:
		return bound, ambiguous
	}
	here, fault := p.pickHere(q)
	regular := func(n *Node) bool { return !n.fallback && !q.isOwn(n) }
	if p.parent != nil && !slices.ContainsFunc(here, regular) {
		above, aboveFault := p.parent.pick(q)
		if lent := p.boundAbove(q); aboveFault == notFound && len(lent) == 1 {
			above, aboveFault = lent, found
		}
		if len(here) == 0 || slices.ContainsFunc(above, regular) {
			return above, aboveFault
		}
	}
	return here, fault
}

// pickHere applies the matching rules to this plan's own beans.
func (p *Plan) pickHere(q *query) ([]*Node, outcome) {
	if only := p.declared[q.typ]; len(only) == 1 && q.qualifier == "" && q.typ.Kind() != reflect.Interface {
		if n := only[0]; !q.isOwn(n) && !n.byNameOnly && n.visibleTo(q) {
			return only, found // by far the most common case
		}
	}

	p.matching.Lock()
	defer p.matching.Unlock()
	pool := p.candidatesFor(q)
	// narrow reports whether one bean is left, and keeps the pool if none would be.
	narrow := func(to *candidates) bool {
		if to.count(q) > 0 {
			pool = to
		}
		return pool.count(q) == 1
	}
	decided := true
	switch {
	case pool.count(q) == 0:
		return nil, notFound
	case pool.count(q) == 1:
	case pool.where(isPrimary, "").count(q) > 0:
		decided = narrow(pool.where(isPrimary, ""))
	case narrow(pool.where(isRegular, "")):
	case q.qualifier != "" && narrow(p.byName(pool, q, hasName, q.qualifier)):
	case q.field != "" && narrow(p.byName(pool, q, hasFoldedName, strings.ToLower(q.field))):
	default:
		decided = narrow(pool.where(isExact, ""))
	}
	others := func(n *Node) bool { return !q.isOwn(n) }
	if decided {
		return pool.nodes[slices.IndexFunc(pool.nodes, others)].alone(), found
	}
	if private := pool.where(isPrivate, ""); private != nil {
		if own := q.module.innermost(filter(private.nodes, others)); len(own) == 1 {
			return own, foundPrivate
		}
	}
	return pool.nodes, ambiguous
}

// byName returns the candidates that have the name. Two interfaces with the same
// methods are two roles, so the name that a bean has from the one does not win it the other.
func (p *Plan) byName(pool *candidates, q *query, f facet, name string) *candidates {
	named := pool.where(f, name)
	if named == nil || pool.where(isExact, "").count(q) == 0 {
		return named
	}
	return &candidates{typ: pool.typ, nodes: filter(named.nodes, func(n *Node) bool {
		stated := n.name != "" || slices.ContainsFunc(n.otherNames, func(alias string) bool { return strings.EqualFold(alias, name) })
		return stated || n.typ == q.typ || !p.sameMethods(n.typ, q.typ)
	})}
}

// matches returns every bean for q in list order, in a new slice. A parent's
// bean is left out if the child has a match of the same name.
func (p *Plan) matches(q *query) []*Node {
	p.matching.Lock()
	all := slices.DeleteFunc(slices.Clone(p.candidatesFor(q).nodes), q.isOwn)
	p.matching.Unlock()
	if p.parent != nil {
		above := appendNew(p.parent.matches(q), p.boundAbove(q)...)
		slices.SortFunc(above, byRegistration)
		all = append(slices.DeleteFunc(above, func(n *Node) bool {
			shadow := p.names[n.id]
			return shadow != nil && slices.Contains(all, shadow)
		}), all...)
	}
	slices.SortStableFunc(all, func(a, b *Node) int { return cmp.Compare(a.Rank(), b.Rank()) })
	return all
}

// Rank returns the place of a bean in lists and among listeners. As in Spring, to
// have no order, or to be no bean, is to have the highest int32.
func (n *Node) Rank() int {
	if n == nil || !n.order.set {
		return math.MaxInt32
	}
	return n.order.value
}

// ofType returns the beans that are offered as t, in registration order.
func (p *Plan) ofType(t Type) []*Node {
	if t.Kind() != reflect.Interface {
		return slices.Clone(p.declared[t])
	}
	var all []*Node
	for _, declared := range p.kinds {
		if p.types.Implements(declared, t) {
			all = append(all, p.declared[declared]...)
		}
	}
	slices.SortFunc(all, byRegistration)
	return slices.DeleteFunc(all, func(n *Node) bool { return !p.offeredAs(n, t) })
}

// candidatesFor returns the beans that have q's type and qualifier and that q can see.
func (p *Plan) candidatesFor(q *query) *candidates {
	pool := p.offers[q.typ]
	if pool == nil {
		pool = &candidates{typ: q.typ, nodes: slices.DeleteFunc(p.ofType(q.typ), func(n *Node) bool { return n.byNameOnly })}
		p.offers[q.typ] = pool
	}
	if q.exact {
		pool = pool.where(isExact, "")
	}
	if q.qualifier != "" {
		pool = pool.where(hasLabel, q.qualifier)
	}
	return pool.visibleTo(q)
}
