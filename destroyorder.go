package bean

import (
	"slices"

	"github.com/bean/bean/internal/graph"
)

// A use is a lookup by one bean of another.
type use struct{ by, of *node }

// destroyOrder reverses built, which is in the order of completed creation, except
// that a bean goes before what it reaches through a provider or a Resolver.
func (c *Container) destroyOrder(built []*instance, reached []use) (order []*instance) {
	// A scope that a child opened holds its parents' beans too. The child's go first.
	for ; c != nil && len(order) < len(built); c = c.parent {
		own := slices.DeleteFunc(slices.Clone(built), func(inst *instance) bool { return inst.node.c != c })
		switch {
		case !c.order.dynamic || len(own) < 2:
		case own[0].node.lifetime == singletonScope:
			own = dependenciesFirst(own, c.usesGraph().Graph, func(i int) int { return own[i].node.index })
		default:
			own = dependenciesFirst(own, c.scopeGraph(own, reached), func(i int) int { return i })
		}
		slices.Reverse(own)
		order = append(order, own...)
	}
	return order
}

// dependenciesFirst sorts built along g, in which built[i] is vertex(i).
func dependenciesFirst(built []*instance, g graph.Graph, vertex func(int) int) (sorted []*instance) {
	at := make([]*instance, len(g))
	for i, inst := range built {
		at[vertex(i)] = inst
	}
	walker := g.Walker()
	for i := range built {
		walker.Walk(vertex(i), func(v int) {
			if at[v] != nil {
				sorted = append(sorted, at[v])
			}
		})
	}
	return sorted
}

// scopeGraph has only the beans that one scope has built, so that closing it costs
// the same in a container of any size. It adds the lookups made in that scope:
// over all scopes together they may form a cycle that none of them has.
func (c *Container) scopeGraph(built []*instance, reached []use) graph.Graph {
	vertex := make(map[*node]int, len(built))
	for i, inst := range built {
		vertex[inst.node] = i
	}
	g, uses := make(graph.Graph, len(built)), c.usesGraph()
	for i, inst := range built {
		for _, n := range uses.usesInScope(inst.node) {
			if j, ok := vertex[n]; ok {
				g[i] = append(g[i], j)
			}
		}
	}
	if len(reached) == 0 {
		return g
	}

	local := make([][]int, len(built))
	for _, u := range reached {
		i, byBuilt := vertex[u.by]
		if j, ofBuilt := vertex[u.of]; byBuilt && ofBuilt {
			local[i] = append(local[i], j)
		}
	}
	both := make(graph.Graph, len(built))
	for i := range both {
		both[i] = slices.Concat(g[i], local[i])
	}
	label := both.Components()
	for i := range g {
		g[i] = append(g[i], slices.DeleteFunc(local[i], func(j int) bool { return label[i] == label[j] })...)
	}
	return g
}

// usesInScope returns the beans of n's own scope that n depends on at any depth.
// The way can lead through a singleton that holds a provider.
func (g *datedGraph) usesInScope(n *node) []*node {
	if known, ok := g.scoped.Load(n); ok {
		return known.([]*node)
	}
	var found []*node
	g.Walker().Walk(n.index, func(v int) {
		if other := n.c.nodes[v]; other != n && other.lifetime == n.lifetime {
			found = append(found, other)
		}
	})
	g.scoped.Store(n, found)
	return found
}
