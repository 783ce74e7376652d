package plan

import (
	"cmp"
	"slices"
	"strings"
)

// candidates is a set of beans that remembers its subsets, so that n beans that
// each choose among n others cost n steps and not n².
type candidates struct {
	typ     Type
	nodes   []*Node
	indexed [facets]bool
	subsets map[facetValue]*candidates
	private map[*module][]*Node     // by owner
	views   map[*module]*candidates // by who asks
}

// A facet is a way to divide candidates.
type facet uint8

const (
	isPrimary facet = iota
	isRegular
	isExact
	isPublic
	isPrivate
	hasName
	hasFoldedName
	hasLabel
	facets
)

type facetValue struct {
	facet
	value string
}

// values returns the values that a bean has. A facet that is a flag has "" or none.
func (f facet) values(n *Node, want Type) []string {
	switch f {
	case hasName:
		return append([]string{n.id}, n.otherNames...)
	case hasLabel:
		return appendNew(hasName.values(n, want), n.qualifiers...)
	case hasFoldedName:
		var folded []string
		for _, name := range hasName.values(n, want) {
			folded = appendNew(folded, strings.ToLower(name))
		}
		return folded
	}
	flags := [...]bool{isPrimary: n.primary, isRegular: !n.fallback, isExact: n.typ == want, isPublic: !n.private, isPrivate: n.private}
	if flags[f] {
		return raised
	}
	return nil
}

var raised = []string{""}

// where returns the subset with that value. The empty set is nil.
func (s *candidates) where(f facet, value string) *candidates {
	if s == nil {
		return nil
	}
	if !s.indexed[f] {
		s.indexed[f] = true
		for _, n := range s.nodes {
			for _, v := range f.values(n, s.typ) {
				s.addTo(facetValue{f, v}, n)
			}
		}
	}
	return s.subsets[facetValue{f, value}]
}

func (s *candidates) addTo(key facetValue, n *Node) {
	if s.subsets == nil {
		s.subsets = map[facetValue]*candidates{}
	}
	subset := s.subsets[key]
	if subset == nil {
		subset = &candidates{typ: s.typ}
		s.subsets[key] = subset
	}
	subset.nodes = append(subset.nodes, n)
}

// visibleTo leaves out the private beans that q cannot see. It never returns nil.
func (s *candidates) visibleTo(q *query) *candidates {
	if s == nil {
		return new(candidates)
	}
	if q.allSeeing || len(s.nodes) == 1 && s.nodes[0].visibleTo(q) || s.where(isPrivate, "") == nil {
		return s
	}
	if s.views == nil {
		s.views, s.private = map[*module]*candidates{}, map[*module][]*Node{}
		for _, n := range s.where(isPrivate, "").nodes {
			for _, owner := range n.module.each() {
				s.private[owner] = append(s.private[owner], n)
			}
		}
	}
	view := s.views[q.module]
	if view == nil {
		view = &candidates{typ: s.typ}
		if public := s.where(isPublic, ""); public != nil {
			view.nodes = slices.Clone(public.nodes)
		}
		for _, ring := range q.module.around() {
			for _, m := range ring {
				view.nodes = append(view.nodes, s.private[m]...)
			}
		}
		slices.SortFunc(view.nodes, byRegistration)
		view.nodes = slices.Compact(view.nodes)
		s.views[q.module] = view
	}
	return view
}

// byRegistration puts the oldest plan's nodes first.
func byRegistration(a, b *Node) int { return cmp.Or(a.plan.depth-b.plan.depth, a.index-b.index) }

// count returns how many there are besides those of the one who asks: 0, 1 or more.
func (s *candidates) count(q *query) (count int) {
	for i := 0; s != nil && i < len(s.nodes) && count < 2; i++ {
		if !q.isOwn(s.nodes[i]) {
			count++
		}
	}
	return count
}
