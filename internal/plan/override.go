package plan

import (
	"cmp"
	"reflect"
	"slices"
)

func (b *builder) addOverride(d *Definition, in placement) {
	if d.Origin != Invoked {
		b.overrides = b.define(b.overrides, d, in)
	} else if b.first(d, in) {
		b.invalid(d.Source, "an Invoke stands inside an Override, but it is no bean and replaces none; move it out")
	}
}

// applyOverrides puts each newcomer in the place of the bean that it replaces.
// All of them are matched against the beans as first defined, so that two
// overrides of one bean find it whatever the first one's type.
func (b *builder) applyOverrides() {
	winners := map[*Node]*Node{}
	for _, n := range b.overrides {
		if n.kind == CallNode {
			n.index, b.nodes = len(b.nodes), append(b.nodes, n)
			continue
		}
		n.id, n.dropped = cmp.Or(n.name, b.defaultName(n.typ)), true // until it has won
		if old := b.overridden(n, winners); old != nil {
			winners[old] = n
		}
	}
	for old, n := range winners {
		name := n.name
		n.traits, n.name = n.inheriting(old.traits), old.name // though it may have found that by an alias
		if name != "" && name != n.name {
			n.aliases = appendNew(slices.Clip(n.aliases), name)
		}
		if n.def.stated().as == nil { // a WithAs that was refused goes with its bean
			n.as = filter(n.as, func(t Type) bool { return t.Kind() == reflect.Interface && b.fits(old.typ, t) })
		}
		if call := old.Call(); call != nil {
			n.dependsOn = listOr(n.def.stated().dependsOn, call.dependsOn)
		}
		n.id, n.index, n.edit().replaced, n.explicit = old.id, old.index, old, n.explicit || old.explicit
		n.module, n.visiting = cmp.Or(old.module, n.module), n.module
		n.dropped, old.dropped, b.nodes[n.index] = false, true, n
	}
	for _, n := range b.overrides {
		if n.kind == CallNode {
			n.inheritThroughResults()
		}
	}
}

// inheritThroughResults gives a call what its results have inherited, as far as that is about calling.
func (n *Node) inheritThroughResults() {
	own := *n.traits
	n.traits, own.dependsOn = &own, slices.Clip(own.dependsOn)
	scope := func(n *Node) string { return cmp.Or(n.scopeName, Singleton.name) }
	for i, r := range filter(n.results, func(r *Node) bool { return !r.dropped }) {
		if i == 0 {
			own.scopeName = r.scopeName
		} else if scope(r) != scope(n) {
			n.refuse("it replaces beans of the %s and the %s scope, and one call cannot serve both; state the scope with WithScope", scope(n), scope(r))
		}
		own.dependsOn, r.dependsOn = appendNew(own.dependsOn, r.dependsOn...), nil
		own.phase, own.startup = cmp.Or(own.phase, r.phase), cmp.Or(own.startup, r.startup)
		n.explicit, n.visiting = n.explicit || r.explicit, n.visiting.and(r.sight())
	}
}

// overridden returns the bean that o replaces, or reports why there is none.
func (b *builder) overridden(o *Node, earlier map[*Node]*Node) *Node {
	search := Binding{plan: b.Plan, query: query{typ: o.typ, selection: selection{name: o.name}, allSeeing: true}, fault: notFound}
	if o.name != "" {
		if n := b.names[o.name]; n != nil && n.plan == b.Plan {
			return n
		}
	} else {
		qualified := filter(b.nodes, func(n *Node) bool {
			return n.isBean() && slices.ContainsFunc(o.qualifiers, func(q string) bool { return slices.Contains(n.qualifiers, q) })
		})
		// Beans of other types may use the same word, so the nearest in type come first.
		offered := filter(qualified, func(n *Node) bool { return b.fits(n.typ, o.typ) && b.offeredAs(n, o.typ) })
		related := filter(qualified, func(n *Node) bool { return b.fits(n.typ, o.typ) || b.fits(o.typ, n.typ) })
		if nearest := listOr(offered, related); len(nearest) == 1 {
			return nearest[0]
		}
		if bound := b.bound(&search.query); len(bound) == 1 && bound[0].plan == b.Plan {
			return bound[0]
		}
		if search.nodes, search.fault = b.pickHere(&search.query); search.fault == found {
			return search.nodes[0]
		}
		// Among several, it means the one that would be picked where it stands.
		if seen, outcome := b.pickHere(&query{typ: o.typ, module: o.module}); search.fault == ambiguous && outcome.isAnswer() {
			return seen[0]
		}
		if i := slices.IndexFunc(b.nodes, func(n *Node) bool { return earlier[n] != nil && b.fits(earlier[n].typ, o.typ) }); i >= 0 && search.fault == notFound {
			return b.nodes[i]
		}
		if len(qualified) == 1 && search.fault == notFound {
			return qualified[0]
		}
	}

	p := search.headline().at(o.Source()).Line("to be replaced by the Override with a %s, %s", o.typ, o.Source())
	if search.fault == notFound {
		search.explainMissing(p, "declare it as an interface that the bean to replace has, as in Supply[Iface](v), or give it that bean's name")
	} else {
		search.listRivals(p, "say which with WithName on the override")
	}
	b.report(p)
	return nil
}
