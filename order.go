package bean

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/graph"
)

// A strength says how sure it is that one bean uses another. Where edges form a
// cycle, the weakest give way.
type strength uint8

const (
	injected       strength = iota // the plan has no cycle of these
	reachedInBuild                 // looked up while the bean was being built
	reachedLater
	declaredOnly // a provider that has not been called
)

// A reach is an edge that was recorded at run time.
type reach struct {
	to       *node
	strength strength
	sequence int64
}

type orderCache struct {
	dynamic bool         // some bean holds a provider or a Resolver; fixed by New
	reaches atomic.Int64 // counts the recorded edges, and so dates the graph
	latest  atomic.Pointer[datedGraph]
}

type datedGraph struct {
	graph.Graph
	date   int64
	scoped sync.Map // *node to []*node, for usesInScope
}

// reach records that n looked up another bean. If it has before, that takes no lock.
func (n *node) reach(to *node, inBuild bool) {
	if n.reached.Load() == nil {
		n.reached.CompareAndSwap(nil, new(sync.Map))
	}
	edges := n.reached.Load()
	if _, known := edges.Load(to); known {
		return
	}
	r := reach{to, reachedLater, n.c.order.reaches.Add(1)}
	if inBuild {
		r.strength = reachedInBuild
	}
	edges.LoadOrStore(to, r)
	n.c.order.reaches.Add(1) // a graph made between the two lines above is out of date
}

// reaches returns the recorded edges in the order in which they were recorded.
func (n *node) reaches() (all []reach) {
	if edges := n.reached.Load(); edges != nil {
		for _, r := range edges.Range {
			all = append(all, r.(reach))
		}
	}
	slices.SortFunc(all, func(a, b reach) int { return cmp.Compare(a.sequence, b.sequence) })
	return all
}

// heldGraph has an edge for each bean that is injected directly or named by
// WithDependsOn. Like every graph here, it leaves out the parent's beans.
func (c *Container) heldGraph() graph.Graph {
	g := make(graph.Graph, len(c.nodes))
	edges := make([]int, 0, 2*len(c.nodes))
	for i, n := range c.nodes {
		first := len(edges)
		for _, b := range n.needs {
			for _, to := range b.held() {
				if to.c == c {
					edges = append(edges, to.index)
				}
			}
		}
		g[i] = slices.Clip(edges[first:])
	}
	return g
}

// usesGraph has every edge that counts in an order, and no cycle.
func (c *Container) usesGraph() *datedGraph {
	date := c.order.reaches.Load()
	if g := c.order.latest.Load(); g != nil && g.date == date {
		return g
	}
	held := c.heldGraph()
	g := held
	if c.order.dynamic {
		soft := make([][]reach, len(c.nodes))
		for i, n := range c.nodes {
			soft[i] = n.softEdges()
		}
		for weakest := declaredOnly; weakest > injected; weakest-- {
			label := withEdges(held, soft).Components()
			for i := range soft {
				soft[i] = slices.DeleteFunc(soft[i], func(r reach) bool {
					return r.strength == weakest && label[r.to.index] == label[i]
				})
			}
		}
		g = withEdges(held, soft)
	}
	dated := &datedGraph{Graph: g, date: date}
	c.order.latest.Store(dated)
	return dated
}

// softEdges returns the edges through providers and Resolvers. One that is both
// declared and used is there twice.
func (n *node) softEdges() (edges []reach) {
	for _, b := range n.needs {
		if b.inner != nil {
			for _, to := range b.target().nodes {
				edges = append(edges, reach{to: to, strength: declaredOnly})
			}
		}
	}
	return slices.DeleteFunc(append(edges, n.reaches()...), func(r reach) bool { return r.to.c != n.c })
}

func withEdges(held graph.Graph, soft [][]reach) graph.Graph {
	g := slices.Clone(held)
	for i, edges := range soft {
		for _, r := range edges {
			g[i] = append(g[i], r.to.index)
		}
	}
	return g
}

// A startOrder has some services and all that they depend on.
type startOrder struct {
	graph  graph.Graph
	phases [][]int // a dependency stands in the phase of the first service that needs it
}

// startOrder orders the services for which wanted, which is called under c.mu,
// is true. One that is not wanted does not pull its dependencies forward.
func (c *Container) startOrder(wanted func(*service) bool) (o startOrder) {
	c.mu.Lock()
	roots := slices.DeleteFunc(slices.Clone(c.services), func(s *service) bool { return !wanted(s) })
	c.mu.Unlock()
	if len(roots) == 0 {
		return o
	}
	slices.SortFunc(roots, func(a, b *service) int {
		return cmp.Or(cmp.Compare(a.phase, b.phase), a.node.index-b.node.index)
	})

	o.graph = c.usesGraph().Graph
	walker := o.graph.Walker()
	for i, s := range roots {
		if i == 0 || s.phase != roots[i-1].phase {
			o.phases = append(o.phases, nil)
		}
		phase := &o.phases[len(o.phases)-1]
		walker.Walk(s.node.index, func(v int) { *phase = append(*phase, v) })
	}
	return o
}
