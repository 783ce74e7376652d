package store

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/graph"
	"github.com/bean/bean/internal/plan"
)

// A reach is a lookup that a bean has made, for the orders of start and destruction.
type reach struct {
	plan.Reach
	sequence int64
}

// A use is such a lookup inside one scope.
type use struct{ by, of *plan.Node }

type orderCache struct {
	reaches atomic.Int64 // counts the recorded edges, and so dates the graph
	latest  atomic.Pointer[datedGraph]
}

type datedGraph struct {
	graph.Graph
	date   int64
	scoped sync.Map // *plan.Node to []*plan.Node, for usesInScope
}

// record notes that the asker's bean uses n, which b has asked for. If it has before, that takes no lock.
func (a *Asker) record(b *plan.Binding, n *plan.Node, req request) {
	holder := a.c.beanOf(a.from.Holder())
	if s := req.scope; s != nil && holder.scope == s.def && n.Scope() == s.def {
		s.mu.Lock()
		if u := (use{holder.node.Maker(), n.Maker()}); !slices.Contains(s.note().reached, u) {
			s.note().reached = append(s.note().reached, u)
		}
		s.mu.Unlock()
	}

	if holder.reached.Load() == nil {
		holder.reached.CompareAndSwap(nil, new(sync.Map))
	}
	edges, count := holder.reached.Load(), &holder.c.order.reaches
	if _, known := edges.Load(n); !known {
		edges.LoadOrStore(n, reach{plan.Reach{To: n, InBuild: a.req.from.inFlight(), Undecorated: b.Undecorated()}, count.Add(1)})
		count.Add(1) // a graph made between the two steps above is out of date
	}
}

// Reached returns the lookups that a bean has made, in the order in which it first made them.
func (c *Container) Reached(n *plan.Node) (all []plan.Reach) {
	edges := c.beanOf(n).reached.Load()
	if edges == nil {
		return nil
	}
	var recorded []reach
	for _, r := range edges.Range {
		recorded = append(recorded, r.(reach))
	}
	slices.SortFunc(recorded, func(a, b reach) int { return cmp.Compare(a.sequence, b.sequence) })
	for _, r := range recorded {
		all = append(all, r.Reach)
	}
	return all
}

// Uses has every edge that counts in an order, and no cycle. It must not be changed.
func (c *Container) Uses() graph.Graph { return c.uses().Graph }

func (c *Container) uses() *datedGraph {
	date := c.order.reaches.Load()
	g := c.order.latest.Load()
	if g == nil || g.date != date {
		g = &datedGraph{Graph: c.plan.Uses(c.Reached), date: date}
		c.order.latest.Store(g)
	}
	return g
}

// reorder takes a list of beans, the last built first, and moves each before what it
// reaches through a provider or a Resolver.
func (c *Container) reorder(list *instance, reached []use) (first *instance) {
	built := oldestFirst(list)
	push := func(inst *instance) { inst.next, first = first, inst }
	// A scope that a child opened holds its parents' beans too. The child's go first.
	for _, owner := range c.line {
		var own []*instance
		for _, inst := range built {
			switch b := inst.bean; {
			case b.c != owner:
			case b.maker != nil: // it has no hooks, so its place does not matter
				push(inst)
			default:
				own = append(own, inst)
			}
		}
		switch {
		case !owner.plan.Dynamic() || len(own) < 2:
		case own[0].scope == nil:
			own = dependenciesFirst(own, owner.Uses(), func(i int) int { return own[i].bean.node.Index() })
		default:
			own = dependenciesFirst(own, owner.scopeGraph(own, reached), func(i int) int { return i })
		}
		for _, inst := range own {
			push(inst)
		}
	}
	return first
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
	vertex := make(map[*plan.Node]int, len(built))
	for i, inst := range built {
		vertex[inst.bean.node] = i
	}
	g, uses := make(graph.Graph, len(built)), c.uses()
	for i, inst := range built {
		for _, n := range uses.usesInScope(c.plan, inst.bean.node) {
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
func (g *datedGraph) usesInScope(p *plan.Plan, n *plan.Node) []*plan.Node {
	if known, ok := g.scoped.Load(n); ok {
		return known.([]*plan.Node)
	}
	var found []*plan.Node
	g.Walker().Walk(n.Index(), func(v int) {
		if other := p.Nodes().At(v); other != n && other.Scope() == n.Scope() {
			found = append(found, other)
		}
	})
	g.scoped.Store(n, found)
	return found
}

// DependenciesOf returns the beans, of any container, that n holds, has a provider of or has looked up.
func (c *Container) DependenciesOf(n *plan.Node) (all []*plan.Node) {
	for b := range n.Needs() {
		all = append(all, b.Nodes().Clone()...)
	}
	for _, r := range c.Reached(n) {
		all = append(all, r.To)
	}
	return all
}
