package bean

import (
	"fmt"
	"slices"
)

// A registry is the workbench of New. It takes in the parts, turns them into the
// container's plan, and gathers the problems it meets on the way.
type registry struct {
	c *Container

	seen      map[sighting]*module // the module is that of a modulePart
	defined   map[*definition]*node
	overrides []override
	aliases   []*farAlias
	scopes    []*scopeSpec
	problems  []*Problem
}

// A placement is where in the tree of parts a part stands.
type placement struct {
	module   *module
	override bool
	profiled bool   // inside a Profile
	off      string // why the part is left out, if it is
}

type sighting struct {
	part          Part
	module        *module
	profiled      bool
	override, off bool
}

// A group is a part made of parts.
type group struct {
	source source
	parts  []Part
}

func (r *registry) collect(at source, parts []Part) {
	r.seen = map[sighting]*module{}
	r.defined, r.c.nodes = make(map[*definition]*node, len(parts)), make([]*node, 0, len(parts))
	r.activateProfiles(parts, map[Part]bool{})
	r.addAll(group{at, parts}, placement{})
}

func (r *registry) addAll(g group, in placement) {
	for i, part := range g.parts {
		if part != nil {
			part.addTo(r, in)
		} else if in.off == "" {
			r.invalid(g.source, "part %d of %d is nil", i+1, len(g.parts))
		}
	}
}

// first reports whether the part is met for the first time, and is not left out.
func (r *registry) first(p Part, in placement) bool {
	key := sighting{part: p}
	if _, again := r.seen[key]; again || in.off != "" {
		return false
	}
	r.seen[key] = nil
	return true
}

// enter adds the parts of a group, unless it has been entered in just this place before.
func (r *registry) enter(p Part, g group, in placement) {
	key := sighting{p, in.module, in.profiled, in.override, in.off != ""}
	if _, again := r.seen[key]; !again {
		r.seen[key] = nil
		r.addAll(g, in)
	}
}

func (r *registry) report(p *Problem) {
	r.problems = append(r.problems, p)
}

func (r *registry) invalid(at source, format string, args ...any) {
	r.report(newProblem(ErrInvalid, "%s", fmt.Sprintf(format, args...)).line("at %s", at))
}

func (d *definition) addTo(r *registry, in placement) {
	switch n := r.defined[d]; {
	case in.off != "":
		r.c.leftOut = append(r.c.leftOut, leftOut{d, in.off})
	case in.override:
		r.overrides = append(r.overrides, override{d, in.module})
	case n != nil:
		n.module = n.module.and(in.module)
		n.sight = n.module
	default:
		n = &node{definition: d, traits: &d.stated, c: r.c, index: len(r.c.nodes), module: in.module, sight: in.module}
		r.defined[d] = n
		r.c.nodes = append(r.c.nodes, n)
	}
}

// A directive is a part that adds something other than a bean.
type directive struct {
	apply func(*registry, placement)
}

// newDirective returns a directive or, if fault is not empty, one that reports it.
func newDirective(at source, fault string, apply func(*registry, placement)) Part {
	if fault != "" {
		apply = func(r *registry, _ placement) { r.invalid(at, "%s", fault) }
	}
	return &directive{apply}
}

// textIf returns the formatted text if bad is true, and otherwise nothing.
func textIf(bad bool, format string, args ...any) string {
	if !bad {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

func (d *directive) addTo(r *registry, in placement) {
	if r.first(d, in) {
		d.apply(r, in)
	}
}

// appendNew appends the items that are not in list yet.
func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// settle offers the items to take until it takes no more, and returns the rest.
// It is for parts that may refer to others of their kind in any order.
func settle[T any](items []T, take func(T) bool) []T {
	items = slices.Clone(items)
	for before := -1; len(items) != before; {
		before = len(items)
		items = slices.DeleteFunc(items, take)
	}
	return items
}
