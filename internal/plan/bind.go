package plan

import (
	"reflect"
	"slices"
)

// A Bind makes the bean of one type the answer for another.
type Bind struct {
	Source    Source
	As, Type  Type
	Selection Selection
}

// A wish is a Bind on its way into one plan.
type wish struct {
	*Bind
	module *module
	node   *Node // the bean that it found before the overrides, if any
}

// bound is a Bind that has found its bean.
type bound struct {
	*Bind
	node *Node
}

func (bind *Bind) addTo(b *builder, in placement) {
	switch first := b.first(bind, in); {
	case !first && in.off == "":
		// It counts once, but sees the private beans of each module that includes it.
		if i := slices.IndexFunc(b.wishes, func(w *wish) bool { return w.Bind == bind }); i >= 0 {
			b.wishes[i].module = b.wishes[i].module.and(in.module)
		}
	case !first:
	case bind.Selection.faultOfChoice() != "":
		b.invalid(bind.Source, "Bind[%s, %s]: %s", bind.As, bind.Type, bind.Selection.faultOfChoice())
	case b.fits(bind.Type, bind.As):
		b.wishes = append(b.wishes, &wish{Bind: bind, module: in.module})
	default:
		remedy := "the interface comes first, and then the type of the bean"
		if bind.As.Kind() == reflect.Interface && bind.Type.Name() != "" && b.fits(b.types.PointerTo(bind.Type), bind.As) {
			remedy = "only *" + bind.Type.String() + " implements it: provide and bind the pointer"
		} else if bind.As.Kind() == reflect.Pointer && b.types.Elem(bind.As).Kind() == reflect.Interface {
			remedy = "that is a pointer to an interface: bind " + b.types.Elem(bind.As).String()
		}
		b.report(NewProblem(ErrInvalid, "Bind[%s, %s]: a %[2]s is no %[1]s", bind.As, bind.Type).
			at(bind.Source).Line("at %s", bind.Source).Line("%s", remedy))
	}
}

// resolveBinds finds the bean of each Bind. A bean that was found before the
// overrides stays the answer, whoever stands in its place now.
func (b *builder) resolveBinds(report bool) {
	if len(b.wishes) == 0 {
		return
	}
	b.binds = map[Type][]bound{}
	waiting := map[Type]int{}
	for _, w := range b.wishes {
		waiting[w.As]++
	}
	resolve := func(w *wish) {
		waiting[w.As]--
		if p := b.resolveBind(w); p != nil && report {
			b.report(p)
		}
	}
	// A Bind may lead to an interface that another binds.
	for _, w := range settle(b.wishes, func(w *wish) bool {
		ready := w.Type == w.As || waiting[w.Type] == 0
		if ready {
			resolve(w)
		}
		return ready
	}) {
		resolve(w)
	}
}

func (b *builder) resolveBind(w *wish) *Problem {
	if w.node != nil && w.node.plan == b.Plan {
		if w.node = b.nodes[w.node.index]; !b.fits(w.node.typ, w.As) {
			return nil // whoever misses it is told of the override
		}
	} else {
		search := Binding{plan: b.Plan, query: query{typ: w.Type, selection: w.Selection.selection, module: w.module}}
		if search.nodes, search.fault = b.pick(&search.query); search.fault == notFound && search.optional {
			return nil
		}
		if !search.fault.isAnswer() {
			p := search.headline().at(w.Source).Line("to be bound to %s by the Bind at %s", w.As, w.Source)
			return search.explain(p, "say which with Named or Qualified")
		}
		w.node = search.nodes[0]
	}

	for _, other := range b.binds[w.As] {
		switch {
		case other.node == w.node:
			return nil
		case other.Type != w.Type || other.Selection != w.Selection: // or else each module has a private one
			return NewProblem(ErrAmbiguous, "%s is bound to more than one bean", w.As).at(w.Source).about(other.node, w.node).
				Line("to %s by the Bind at %s", other.node, other.Source).Line("to %s by the Bind at %s", w.node, w.Source).
				Line("keep one, or put each under a Profile%s", TextIf(other.node.private && w.node.private,
					"; a private bean needs only WithAs to be the answer inside its module"))
		}
	}
	b.binds[w.As] = append(b.binds[w.As], bound{w.Bind, w.node})
	delete(b.offers, w.As)
	return nil
}

// bound returns the beans that this plan's own Binds give for q.
func (p *Plan) bound(q *query) (nodes []*Node) {
	if p.binds == nil || !q.isPlain() {
		return nil
	}
	for _, b := range p.binds[q.typ] {
		if !q.isOwn(b.node) && b.node.visibleTo(q) {
			nodes = append(nodes, b.node)
		}
	}
	if len(nodes) > 1 {
		return listOr(q.module.innermost(nodes), nodes)
	}
	return nodes
}

// boundAbove returns the parents' beans that this plan's own Binds offer for q.
func (p *Plan) boundAbove(q *query) (nodes []*Node) {
	for _, b := range p.binds[q.typ] {
		if n := b.node; n.plan != p && !n.byNameOnly && n.visibleTo(q) && q.selects(n) {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// isBound reports whether a Bind, here or in a parent, offers n as a t.
func (p *Plan) isBound(n *Node, t Type) bool {
	for ; p != nil; p = p.parent {
		if slices.ContainsFunc(p.binds[t], func(b bound) bool { return b.node == n }) {
			return true
		}
	}
	return false
}
