package plan

import "slices"

// A module is a place in which beans stand. The nil module is the top level.
// A module that was included twice lies in several others.
type module struct {
	path     string
	outer    []*module
	union    bool // not a module of its own: it stands for each of outer
	explicit bool // it stands inside Explicit

	rings [][]*module // what around returns, once all parts are in; nil for a union
}

func (b *builder) addModule(g *Group, in placement) {
	key := sighting{part: g, override: in.override, off: in.off != ""}
	if m := b.seen[key]; m != nil {
		if m.outer = append(m.outer, in.module); m.explicit != in.explicit && in.off == "" {
			b.refuseBothSides(g, g.Source, "Module")
		}
		return
	}
	if isBlank(g.Text) && in.off == "" {
		b.invalid(g.Source, "Module was given an empty name")
	}
	m := &module{path: g.Text, outer: []*module{in.module}, explicit: in.explicit}
	if in.module != nil {
		m.path = in.module.path + "/" + g.Text
	}
	b.seen[key], in.module = m, m
	b.addAll(g.Source, g.Parts, in)
}

func (m *module) name() string {
	if m == nil {
		return ""
	}
	return m.path
}

// and returns the place of a bean that stands in both m and other.
func (m *module) and(other *module) *module {
	switch {
	case m == other || other == nil:
		return m
	case m == nil:
		return other
	}
	return &module{path: m.path, outer: []*module{m, other}, union: true}
}

// each returns the modules that m stands for.
func (m *module) each() []*module {
	if m == nil || !m.union {
		return []*module{m}
	}
	return appendNew(m.outer[0].each(), m.outer[1].each()...)
}

// around returns the modules that m stands for, then those that they lie in, and so on outward.
func (m *module) around() (rings [][]*module) {
	if m != nil && m.rings != nil {
		return m.rings
	}
	seen := []*module{nil}
	for next := []*module{m}; ; {
		var ring []*module
		for _, m := range next {
			ring = appendNew(ring, filter(m.each(), func(m *module) bool { return !slices.Contains(seen, m) })...)
		}
		if ring == nil {
			return rings
		}
		rings, seen, next = append(rings, ring), append(seen, ring...), nil
		for _, m := range ring {
			next = append(next, m.outer...)
		}
	}
}

// isAmong reports whether one of the modules that m stands for is in the ring.
func (m *module) isAmong(ring []*module) bool {
	return slices.ContainsFunc(m.each(), func(m *module) bool { return slices.Contains(ring, m) })
}

// sees reports whether a bean that is private to owner can be had from m.
// Every module lies within the top level.
func (m *module) sees(owner *module) bool {
	return m != nil && (m == owner || owner == nil || slices.ContainsFunc(m.around(), owner.isAmong))
}

// innermost returns those of the beans that are private to the nearest module around m that has any.
func (m *module) innermost(nodes []*Node) []*Node {
	for _, ring := range m.around() {
		if own := filter(nodes, func(n *Node) bool { return n.private && n.module.isAmong(ring) }); own != nil {
			return own
		}
	}
	return nil
}
