package bean

import (
	"cmp"
	"errors"
	"slices"
)

type overridePart struct{ group }

func (p *overridePart) addTo(r *registry, in placement) {
	in.override = true
	r.enter(p, p.group, in)
}

type override struct {
	*definition
	module *module
}

// applyOverrides puts each newcomer in the node of the bean that it replaces.
// All of them are matched against the beans as first defined, so that two
// overrides of one bean find it whatever the first one's type.
func (r *registry) applyOverrides() {
	winners := map[*node]override{}
	for _, o := range r.overrides {
		if n := r.overridden(o, winners); n != nil {
			winners[n] = o
		}
	}
	for n, o := range winners {
		n.replaced, n.definition = n.definition, o.definition
		n.traits = o.stated.inheriting(n.traits)
		n.module, n.sight = cmp.Or(n.module, o.module), n.module.and(o.module)
		if name := o.stated.name; name != "" && name != n.name {
			n.aliases = appendNew(slices.Clip(n.aliases), name)
		}
	}
}

// overridden returns the bean that o replaces, or reports why there is none.
func (r *registry) overridden(o override, earlier map[*node]override) *node {
	b := binding{c: r.c, query: query{typ: o.typ, selection: selection{name: o.stated.name}, allSeeing: true}}
	if b.name != "" {
		if n := r.c.names[b.name]; n != nil && n.c == r.c {
			return n
		}
		b.fault = ErrNotFound
	} else if b.nodes, b.fault = r.c.pickHere(&b.query); b.fault == nil {
		return b.nodes[0]
	}

	notFound := errors.Is(b.fault, ErrNotFound)
	if notFound && b.name == "" {
		for _, n := range r.c.nodes {
			if e, ok := earlier[n]; ok && fits(e.typ, o.typ) {
				return n
			}
		}
	}
	p := b.headline().line("to be replaced by the Override with a %s, %s", o.typ, o.source)
	if notFound {
		b.explainMissing(p, "declare it as an interface that the bean to replace has, as in Supply[Iface](v), or give it that bean's name")
	} else {
		b.listRivals(p, "say which with WithName on the override")
	}
	r.report(p)
	return nil
}
