package plan

import (
	"slices"

	"github.com/bean/bean/internal/graph"
)

// Each graph has a vertex for each of the plan's own nodes, at its index, and leaves out the parents'.

// creationGraph has an edge for all that must exist before one of the nodes can.
// If anything is asked for undecorated, each node has a second vertex, for that.
func (p *Plan) creationGraph(nodes []*Node) graph.Graph {
	second := 0
	if p.undecorated {
		second = len(p.nodes)
	}
	g, edges := make(graph.Graph, second+len(p.nodes)), make([]int, 0, 2*len(nodes))
	add := func(n *Node, decorators bool) {
		for need := range n.needs {
			for _, to := range need.held() {
				switch {
				case to.plan != p || (need.site.role == decoratorSite) != decorators:
				case need.undecorated:
					edges = append(edges, second+to.index)
				default:
					edges = append(edges, to.index)
				}
			}
		}
	}
	for _, n := range nodes {
		first := len(edges)
		if call := n.Call(); call != nil {
			edges = append(edges, call.index)
		}
		if add(n, false); p.undecorated {
			g[second+n.index], first = slices.Clip(edges[first:]), len(edges)
			edges = append(edges, second+n.index)
		}
		if n.decorators != nil {
			add(n, true)
		}
		g[n.index] = slices.Clip(edges[first:])
	}
	return g
}

// A Reach is a lookup that a bean has made.
type Reach struct {
	To          *Node
	InBuild     bool // it was made while the bean was being built
	Undecorated bool
}

// A strength says how sure it is that one bean uses another. Where edges form a
// cycle, the weakest give way.
type strength uint8

const (
	injected           strength = iota // the plan has no cycle of these
	reachedUndecorated                 // looked up so while the bean was being built
	forADecorator
	reachedInBuild
	reachedLater
	declaredOnly // a provider that has not been called
)

type edge struct {
	to int
	strength
}

// Held has an edge for each bean that is injected directly or named by WithDependsOn, and no cycle.
func (p *Plan) Held() graph.Graph { return p.Uses(nil) }

// Uses has every edge that counts in an order, and no cycle. If reached is nil,
// providers do not count; otherwise it returns the lookups that a bean has made.
func (p *Plan) Uses(reached func(*Node) []Reach) graph.Graph {
	if !p.undecorated && (reached == nil || !p.dynamic) {
		return p.creationGraph(p.nodes)
	}
	edges := make([][]edge, len(p.nodes))
	for i, n := range p.nodes {
		edges[i] = n.uses(reached)
	}
	plain := func() graph.Graph {
		g := make(graph.Graph, len(edges))
		for i := range edges {
			for _, e := range edges[i] {
				g[i] = append(g[i], e.to)
			}
		}
		return g
	}
	for weakest := declaredOnly; weakest > injected; weakest-- {
		if !slices.ContainsFunc(edges, func(out []edge) bool {
			return slices.ContainsFunc(out, func(e edge) bool { return e.strength == weakest })
		}) {
			continue
		}
		label, lost := plain().Components(), map[int][]edge{}
		for i := range edges {
			edges[i] = slices.DeleteFunc(edges[i], func(e edge) bool {
				gives := e.strength == weakest && label[e.to] == label[i]
				if gives && weakest == forADecorator {
					lost[i] = append(lost[i], edge{e.to, injected})
				}
				return gives
			})
		}
		// Whoever has a decorated bean uses what its decorators do.
		for i := range edges {
			for _, e := range edges[i] {
				if label[e.to] != label[i] {
					edges[i] = append(edges[i], lost[e.to]...)
				}
			}
		}
	}
	return plain()
}

// uses returns the edges from n: those of its creation, then its providers', then its lookups'.
func (n *Node) uses(reached func(*Node) []Reach) (edges []edge) {
	add := func(s strength, nodes ...*Node) {
		for _, to := range nodes {
			if to != nil && to.plan == n.plan {
				edges = append(edges, edge{to.index, s})
			}
		}
	}
	add(injected, n.Call())
	for need := range n.needs {
		if need.site.role == decoratorSite {
			add(forADecorator, need.held()...)
		} else {
			add(injected, need.held()...)
		}
	}
	if reached == nil {
		return edges
	}
	for need := range n.needs {
		if need.later {
			add(declaredOnly, need.nodes...)
		}
	}
	for _, r := range reached(n) {
		switch {
		case !r.InBuild:
			add(reachedLater, r.To)
		case r.Undecorated:
			add(reachedUndecorated, r.To)
		default:
			add(reachedInBuild, r.To)
		}
	}
	return edges
}

// ForStart turns the result of Uses into the graph for starting. The hooks that a
// call has added come after those of its results, and before whoever needs one of those.
func (p *Plan) ForStart(uses graph.Graph) graph.Graph {
	hooked := func(n *Node) bool { return n != nil && n.kind == CallNode && n.takesHooks }
	if !slices.ContainsFunc(p.nodes, hooked) {
		return uses
	}
	g := make(graph.Graph, len(uses))
	for v, n := range p.nodes {
		edges := uses[v]
		if hooked(n) {
			continue
		}
		if call := n.Call(); hooked(call) {
			g[call.index], edges = append(g[call.index], v), slices.Concat(uses[call.index], edges[1:])
		}
		for _, to := range edges {
			if g[v] = append(g[v], to); hooked(p.nodes[to].Call()) && p.nodes[to].Call() != n.Call() {
				g[v] = append(g[v], p.nodes[to].Call().index)
			}
		}
	}
	return g
}
