package bean

import (
	"reflect"
	"slices"
	"strings"
)

// candidates is a set of beans that remembers its subsets, so that n beans that
// each choose among n others cost n steps and not n².
type candidates struct {
	typ     reflect.Type
	nodes   []*node
	indexed [facets]bool
	subsets map[facetValue]*candidates
	views   map[*module]*candidates
}

// A facet is a way to divide candidates.
type facet uint8

const (
	isPrimary facet = iota
	isRegular
	isExact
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
func (f facet) values(n *node, want reflect.Type) []string {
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
	if f == isPrimary && n.primary || f == isRegular && !n.fallback || f == isExact && n.typ == want || f == isPrivate && n.private {
		return []string{""}
	}
	return nil
}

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

func (s *candidates) addTo(key facetValue, n *node) {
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
	if q.allSeeing || s.where(isPrivate, "") == nil {
		return s
	}
	if s.views[q.module] == nil {
		if s.views == nil {
			s.views = map[*module]*candidates{}
		}
		nodes := slices.DeleteFunc(slices.Clone(s.nodes), func(n *node) bool { return !n.visibleTo(q) })
		s.views[q.module] = &candidates{typ: s.typ, nodes: nodes}
	}
	return s.views[q.module]
}

// count returns how many there are besides the one who asks: 0, 1 or more.
func (s *candidates) count(except *node) int {
	switch {
	case s == nil:
		return 0
	case len(s.nodes) <= 2 && slices.Contains(s.nodes, except):
		return len(s.nodes) - 1
	default:
		return len(s.nodes)
	}
}
