package plan

import "slices"

// A Decorator wraps the beans that match a type and a selection.
type Decorator struct {
	Source    Source
	Label     string // the function that made it
	Type      Type
	Params    []Type
	Selection Selection
	Nil       bool // its function is
	Impl      any
}

// A wrapper is a Decorator in one plan.
type wrapper struct {
	*Decorator
	query // for the beans that it applies to
}

func (d *Decorator) addTo(b *builder, in placement) {
	switch first := b.first(d, in); {
	case first && d.Nil:
		b.invalid(d.Source, "%s was given a nil function", d.Label)
	case first && d.Selection.faultOfChoice() != "":
		b.invalid(d.Source, "%s", d.Selection.faultOfChoice())
	case first:
		b.decorators = append(b.decorators, &wrapper{d, query{typ: d.Type, selection: d.Selection.selection, module: in.module, explicit: in.explicit}})
	case in.off == "":
		// It counts once, but sees the private beans of each module that includes it.
		if i := slices.IndexFunc(b.decorators, func(w *wrapper) bool { return w.Decorator == d }); i >= 0 {
			w := b.decorators[i]
			if w.module = w.module.and(in.module); w.explicit != in.explicit {
				b.refuseBothSides(d, d.Source, d.Label)
			}
		}
	}
}

// wireDecorators makes each decorator's dependencies those of the beans that it applies to.
func (b *builder) wireDecorators() {
	for i, d := range b.decorators {
		search := Binding{plan: b.Plan, query: d.query}
		if d.name != "" {
			search.nodes, search.fault = b.pickNamed(&d.query)
		} else {
			search.nodes = b.ofType(d.typ)
		}
		decorated := filter(search.nodes, func(n *Node) bool { return n.plan == b.Plan && d.appliesTo(n, n.typ) })
		for _, n := range decorated {
			if n.decorators == nil && n.kind == BeanNode {
				n.edit().rawSlot = b.takeSlot(n.scope)
			}
			inj := b.inject(d.Impl, d.Params, Selection{}, site{role: decoratorSite, index: int32(i)}, query{holder: n, module: d.module, explicit: d.explicit})
			inj.as, n.edit().decorators = d.typ, append(n.edit().decorators, inj)
			b.noteNeeds(n)
		}
		// A decorator is not wrong because a test has replaced its bean by one of another type.
		if decorated != nil || slices.ContainsFunc(b.nodes, func(n *Node) bool { return n.replaced != nil && d.appliesTo(n, n.replaced.typ) }) {
			continue
		}
		if search.fault == found {
			search.fault = notFound
		}
		p := search.headline().at(d.Source).Line("to be decorated by the %s at %s", d.Label, d.Source)
		if search.fault == notFound {
			if d.optional {
				continue
			}
			search.explainMissing(p, "if the bean may be absent, pass Optional() to the decorator")
		}
		b.report(p)
	}
}

func (d *wrapper) appliesTo(n *Node, declared Type) bool {
	return n.plan.fits(declared, d.typ) && d.selects(n) && n.visibleTo(&d.query) && (d.name != "" || !n.byNameOnly)
}
