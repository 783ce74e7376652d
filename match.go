package bean

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// A query is a request for a bean. It is comparable, so that its answer can be cached.
type query struct {
	typ reflect.Type // nil if any type will do, as for WithDependsOn
	selection
	field     string  // the name of the field that asks, which breaks ties
	holder    *node   // the bean that asks, which is no candidate
	module    *module // where it is asked from
	later     bool    // it is asked by a Provider or a Resolver, so the holder is a last resort
	all       bool    // every match is wanted
	allSeeing bool    // private beans count
}

// A catalog finds the beans of one container by name and by type.
type catalog struct {
	parent  *Container
	nodes   []*node
	names   map[string]*node // with aliases
	leftOut []leftOut

	declared map[reflect.Type][]*node
	types    []reflect.Type // the keys of declared

	matching sync.Mutex // guards offers and every candidates value; only a first lookup takes it
	offers   map[reflect.Type]*candidates
}

// leftOut is a definition that If or Profile kept out, remembered for messages.
type leftOut struct {
	*definition
	why string
}

func (c *catalog) indexTypes() {
	c.declared = make(map[reflect.Type][]*node, len(c.nodes))
	c.types = make([]reflect.Type, 0, len(c.nodes))
	c.offers = map[reflect.Type]*candidates{}
	for i, n := range c.nodes {
		if same, ok := c.declared[n.typ]; ok {
			c.declared[n.typ] = append(same, n)
		} else {
			c.declared[n.typ] = c.nodes[i : i+1 : i+1]
			c.types = append(c.types, n.typ)
		}
	}
}

// named returns the bean of that name here or in the nearest parent that has one.
func (c *catalog) named(name string) *node {
	if n := c.names[name]; n != nil || c.parent == nil {
		return n
	}
	return c.parent.named(name)
}

// offeredAs reports whether WithAs lets the bean stand for t, a type that it fits.
func (n *node) offeredAs(t reflect.Type) bool {
	return n.as == nil || t == n.typ || slices.Contains(n.as, t)
}

func (n *node) visibleTo(q *query) bool {
	return !n.private || q.allSeeing || q.module.sees(n.module)
}

// pickNamed answers a query that has a name.
func (c *catalog) pickNamed(q *query) ([]*node, error) {
	n := c.names[q.name]
	if n != nil && !n.visibleTo(q) {
		n = nil
	}
	// A child's bean that asks for its own name means the one that it shadows.
	if c.parent != nil && (n == nil || n == q.holder) {
		if found, fault := c.parent.pickNamed(q); len(found) > 0 {
			return found, fault
		}
	}
	if n == nil {
		return nil, ErrNotFound
	}
	found := n.c.nodes[n.index : n.index+1]
	if q.typ != nil && !fits(n.typ, q.typ) {
		return found, ErrWrongType
	}
	return found, nil
}

// pick returns the one bean for q. With ErrAmbiguous it returns the rivals, and
// with ErrWrongType the bean of that name.
func (c *catalog) pick(q *query) ([]*node, error) {
	if q.name != "" {
		return c.pickNamed(q)
	}
	found, fault := c.pickHere(q)
	regular := func(n *node) bool { return !n.fallback && n != q.holder }
	if c.parent != nil && !slices.ContainsFunc(found, regular) {
		if above, aboveFault := c.parent.pick(q); len(found) == 0 || slices.ContainsFunc(above, regular) {
			return above, aboveFault
		}
	}
	return found, fault
}

// pickHere applies the matching rules to this container's own beans.
func (c *catalog) pickHere(q *query) ([]*node, error) {
	if only := c.declared[q.typ]; len(only) == 1 && q.typ.Kind() != reflect.Interface && q.qualifier == "" {
		if n := only[0]; n != q.holder && !n.byNameOnly && n.visibleTo(q) {
			return only, nil // by far the most common case
		}
	}

	c.matching.Lock()
	defer c.matching.Unlock()
	pool := c.candidatesFor(q)
	// narrow reports whether one bean is left, and keeps the pool if none would be.
	narrow := func(to *candidates) bool {
		if to.count(q.holder) > 0 {
			pool = to
		}
		return pool.count(q.holder) == 1
	}
	switch {
	case pool.count(q.holder) == 0:
		return nil, ErrNotFound
	case pool.count(q.holder) == 1:
	case pool.where(isPrimary, "").count(q.holder) > 1:
		return pool.where(isPrimary, "").nodes, ErrAmbiguous
	case narrow(pool.where(isPrimary, "")):
	case narrow(pool.where(isRegular, "")):
	case q.qualifier != "" && narrow(pool.where(hasName, q.qualifier)):
	case q.field != "" && narrow(pool.where(hasFoldedName, strings.ToLower(q.field))):
	case narrow(pool.where(isExact, "")):
	default:
		return pool.nodes, ErrAmbiguous
	}
	if pool.nodes[0] == q.holder {
		return pool.nodes[1:2], nil
	}
	return pool.nodes[:1], nil
}

// matches returns every bean for q in list order, in a new slice. A parent's
// bean is left out if the child has a match of the same name.
func (c *catalog) matches(q *query) []*node {
	c.matching.Lock()
	found := slices.Clone(c.candidatesFor(q).nodes)
	c.matching.Unlock()
	found = slices.DeleteFunc(found, func(n *node) bool { return n == q.holder })
	if c.parent != nil {
		found = append(slices.DeleteFunc(c.parent.matches(q), func(n *node) bool {
			shadow := c.names[n.id]
			return shadow != nil && slices.Contains(found, shadow)
		}), found...)
	}
	slices.SortStableFunc(found, func(a, b *node) int { return compareOrder(a.order, b.order) })
	return found
}

// compareOrder sorts by WithOrder. As in Spring, to have none is to have the highest int32.
func compareOrder(a, b maybe[int]) int {
	return cmp.Compare(a.or(math.MaxInt32), b.or(math.MaxInt32))
}

// ofType returns the beans that are offered as t, in registration order.
func (c *catalog) ofType(t reflect.Type) []*node {
	if t.Kind() != reflect.Interface {
		return slices.Clone(c.declared[t])
	}
	var found []*node
	for _, declared := range c.types {
		if declared.Implements(t) {
			found = append(found, c.declared[declared]...)
		}
	}
	slices.SortFunc(found, byRegistration)
	return slices.DeleteFunc(found, func(n *node) bool { return !n.offeredAs(t) })
}

// candidatesFor returns the beans that have q's type and qualifier and that q can see.
func (c *catalog) candidatesFor(q *query) *candidates {
	pool := c.offers[q.typ]
	if pool == nil {
		nodes := slices.DeleteFunc(c.ofType(q.typ), func(n *node) bool { return n.byNameOnly })
		pool = &candidates{typ: q.typ, nodes: nodes}
		c.offers[q.typ] = pool
	}
	if q.qualifier != "" {
		pool = pool.where(hasLabel, q.qualifier)
	}
	return pool.visibleTo(q)
}
