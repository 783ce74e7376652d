package bean

import "slices"

type modulePart struct {
	group
	name string
}

func (p *modulePart) addTo(r *registry, in placement) {
	key := sighting{part: p, override: in.override, off: in.off != ""}
	if m := r.seen[key]; m != nil {
		m.outer = append(m.outer, in.module)
		return
	}
	if isBlank(p.name) && in.off == "" {
		r.invalid(p.source, "Module was given an empty name")
	}
	m := &module{path: p.name, outer: []*module{in.module}}
	if in.module != nil {
		m.path = in.module.path + "/" + p.name
	}
	r.seen[key], in.module = m, m
	r.addAll(p.group, in)
}

// A module is a place in which beans stand. The nil module is the top level.
// A module that was included twice lies in several others.
type module struct {
	path  string
	outer []*module
	union bool // not a module of its own: it stands for each of outer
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

// around returns m and all that it lies in, at any depth.
func (m *module) around() []*module {
	all := []*module{m}
	for i := 0; i < len(all); i++ {
		if all[i] != nil {
			all = appendNew(all, all[i].outer...)
		}
	}
	return all
}

// sees reports whether a bean that is private to owner can be had from m.
func (m *module) sees(owner *module) bool {
	return m != nil && (m == owner || slices.ContainsFunc(m.around(), func(m *module) bool { return slices.Contains(owner.each(), m) }))
}
