package plan

import (
	"slices"
	"strings"
)

// checkReached checks the nodes that count whatever is looked up, and all that they reach.
func (b *builder) checkReached() []*Problem {
	roots := slices.DeleteFunc(slices.Clone(b.nodes), func(n *Node) bool { return !n.standsAlone() || n.isDead() })
	reached := roots
	if b.unchecked || len(roots) < len(b.nodes) {
		reached = reach(roots)
	}
	problems := b.check(reached, true)
	for _, n := range reached {
		if n.plan == b.Plan { // a parent's plan is finished
			n.checked = true
		}
	}
	b.unchecked = b.unchecked || slices.ContainsFunc(b.nodes, func(n *Node) bool { return !n.checked && n.isBean() })
	return problems
}

// reach returns the nodes that have not been checked among the roots and all that they
// need, also through a provider: the oldest plan's first, and each plan's in registration order.
func reach(roots []*Node) (all []*Node) {
	seen := map[*Node]bool{nil: true}
	add := func(nodes ...*Node) {
		for _, n := range nodes {
			if !seen[n] && !n.checked {
				seen[n], all = true, append(all, n)
			}
		}
	}
	add(roots...)
	for i := 0; i < len(all); i++ { //nolint:intrange // all grows
		add(all[i].Call())
		for need := range all[i].needs {
			if !need.unresolved() {
				add(need.nodes...)
			}
		}
	}
	slices.SortFunc(all, byRegistration)
	return all
}

// check returns all that is wrong with the nodes, which are in the order of [reach],
// and if whole also what is wrong with p apart from its nodes.
func (p *Plan) check(nodes []*Node, whole bool) (problems []*Problem) {
	if p.parent != nil {
		above := slices.IndexFunc(append(slices.Clip(nodes), nil), func(n *Node) bool { return n == nil || n.plan == p })
		if above > 0 {
			problems, nodes = p.parent.check(nodes[:above], false), nodes[above:]
		}
	}
	among := make([]bool, len(p.nodes))
	for _, n := range nodes {
		among[n.index] = true
	}
	for _, f := range p.faults {
		if f.node == nil && whole || f.node != nil && among[f.node.index] {
			problems = append(problems, f.clone())
		}
	}
	if p.failed {
		problems = appendUnresolved(problems, nodes)
	}
	problems = append(problems, p.cycles(nodes)...)
	return append(problems, p.captives(nodes)...)
}

const cyclesPerTangle = 8

func (p *Plan) cycles(nodes []*Node) (problems []*Problem) {
	for _, cycle := range p.creationGraph(nodes).Cycles(cyclesPerTangle) {
		var path []*Node
		for i, v := range cycle {
			// A bean and its undecorated self follow each other, and so do a result and its call.
			if n := p.nodes[v%len(p.nodes)]; n.kind != CallNode && cycle[(i+len(cycle)-1)%len(cycle)] != v-len(p.nodes) {
				path = append(path, n)
			}
		}
		problems = append(problems, describeCycle(path).Line("%s", breakCycle(path)))
	}
	return problems
}

// describeCycle describes beans of which each needs the next, and the last the first.
func describeCycle(cycle []*Node) *Problem {
	names := Shorten(cycle, func(_ int, n *Node) string { return n.id })
	p := NewProblem(ErrCycle, "dependency cycle: %s -> %s", strings.Join(names, " -> "), cycle[0].id).about(cycle...)
	p.lines = append(p.lines, Shorten(cycle, func(i int, n *Node) string { return hop(n, cycle[(i+1)%len(cycle)]) })...)
	return p
}

// RunTimeCycle describes builds of which each waits for the next, and the last for the first.
func RunTimeCycle(cycle []*Node) *Problem {
	return describeCycle(listOr(filter(cycle, (*Node).isBean), cycle)).Line("make one of these lookups later, when the bean that makes it has been built")
}

// breakCycle gives the remedy. A Provider is none for a decorator that needs what it provides at once.
func breakCycle(cycle []*Node) string {
	for i, n := range cycle {
		before, next := cycle[(i+len(cycle)-1)%len(cycle)], cycle[(i+1)%len(cycle)]
		if out, in := n.wayTo(next), before.wayTo(n); out.site.role == decoratorSite && in.site.role != dependsOnSite {
			return "only a decorator of " + n.id + " needs " + next.id + ": let " + before.id + " ask for " + n.id + ` with Undecorated() or the tag word "undecorated"`
		}
	}
	return "take a Provider in one of these places to break the cycle"
}

// wayTo returns the first binding by which n, or its call, holds another bean. It is nil if there is none.
func (n *Node) wayTo(to *Node) *Binding {
	for _, holder := range [...]*Node{n.Maker(), n} {
		for need := range holder.needs {
			if slices.Contains(need.held(), to) {
				return need
			}
		}
	}
	return nil
}

// hop describes how one bean comes to need another.
func hop(from, to *Node) string {
	place := "at run time"
	if way := from.wayTo(to); way != nil {
		place = way.place()
	}
	return from.String() + " needs " + to.id + ", " + place + ", " + from.Source().String()
}

// A heldBean is a bean as someone holds it.
type heldBean struct {
	node        *Node
	undecorated bool
}

// A tie is a first step from a bean towards one of a scope.
type tie struct {
	scope *Scope
	via   heldBean
}

// ties has those of each bean that has been looked at. A prototype lives as long as
// whoever holds it, and so do the beans that it holds, so a tie leads through prototypes.
type ties map[heldBean][]tie

func (t ties) of(bean heldBean) []tie {
	if known, ok := t[bean]; ok {
		return known
	}
	t[bean] = nil // which ends a cycle
	n, own := bean.node, []tie(nil)
	add := func(scope *Scope, via heldBean) {
		if scope != Singleton && !slices.ContainsFunc(own, func(t tie) bool { return t.scope == scope }) {
			own = append(own, tie{scope, via})
		}
	}
	if call := n.Call(); call != nil && n.scope == Prototype {
		own = slices.Clone(t.of(heldBean{node: call}))
	}
	for need := range n.needs {
		if bean.undecorated && need.site.role == decoratorSite {
			continue
		}
		for _, dep := range need.held() {
			via := heldBean{dep, need.undecorated}
			if dep.scope != Prototype {
				add(dep.scope, via)
				continue
			}
			for _, further := range t.of(via) {
				add(further.scope, via)
			}
		}
	}
	t[bean] = own
	return own
}

// captives finds the beans that would outlive something they hold.
func (p *Plan) captives(nodes []*Node) (problems []*Problem) {
	if !slices.ContainsFunc(p.layouts, func(l Layout) bool { return l.scope.within != nil && l.slots > 0 }) {
		return nil // no bean is scoped
	}
	known := ties{}
	for _, n := range nodes {
		for _, t := range known.of(heldBean{node: n}) {
			if n.scope == Prototype || n.scope.LiesWithin(t.scope) {
				continue
			}
			path := []*Node{n, t.via.node}
			for last := t.via; last.node.scope == Prototype; path = append(path, last.node) {
				last = known[last][slices.IndexFunc(known[last], func(other tie) bool { return other.scope == t.scope })].via
			}
			problem := NewProblem(ErrScope, "%s, in the %s scope, would outlive %s, in the %s scope",
				n.id, n.scope.name, path[len(path)-1].id, t.scope.name).about(path...)
			problem.lines = append(problem.lines, Shorten(path[:len(path)-1], func(i int, n *Node) string { return hop(n, path[i+1]) })...)
			problems = append(problems, problem.Line("take a Provider[%s] and call Get with the context of the %s", path[1].typ, t.scope.name))
		}
	}
	return problems
}
