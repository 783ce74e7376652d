package life

import (
	"cmp"
	"errors"
	"slices"

	"github.com/bean/bean/internal/graph"
	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

// A startOrder has some services and all that they depend on.
type startOrder struct {
	graph  graph.Graph
	phases [][]int // a dependency stands in the phase of the first service that needs it
}

// startOrder orders the services for which wanted, which is called under c.mu,
// is true. One that is not wanted does not pull its dependencies forward.
func (c *Container) startOrder(wanted func(*service) bool) (o startOrder) {
	roots := c.servicesWhere(wanted)
	if len(roots) == 0 {
		return o
	}
	slices.SortFunc(roots, func(a, b *service) int {
		return cmp.Or(cmp.Compare(a.phase, b.phase), a.node.Index()-b.node.Index())
	})

	o.graph = c.plan.ForStart(c.store.Uses())
	walker := o.graph.Walker()
	for i, s := range roots {
		if i == 0 || s.phase != roots[i-1].phase {
			o.phases = append(o.phases, nil)
		}
		phase := &o.phases[len(o.phases)-1]
		walker.Walk(s.node.Index(), func(v int) { *phase = append(*phase, v) })
	}
	return o
}

func (c *Container) servicesWhere(wanted func(*service) bool) (found []*service) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.services {
		if wanted(s) {
			found = append(found, s)
		}
	}
	return found
}

func dependenciesFirst(w *graph.Walker, roots ...int) (order []int) {
	for _, root := range roots {
		w.Walk(root, func(v int) { order = append(order, v) })
	}
	return order
}

// startOutOfTurn starts, for no operation, what root depends on and then root, as far
// as they are services and not Manual. If own, root's build is the one that asks.
func (c *Container) startOutOfTurn(by store.Build, root *plan.Node, own bool) error {
	for _, v := range dependenciesFirst(c.plan.ForStart(c.store.Uses()).Walker(), root.Index()) {
		n := c.plan.Nodes().At(v)
		err := c.demand(by, n)
		if s := c.service(n); err == nil && s != nil && n.Startup() != plan.Manual {
			err = s.start(by, nil, own && n == root)
		}
		switch {
		case errors.Is(err, errOvertaken) && !own:
			c.leaveToOperation(n)
		case err != nil && n != root:
			return hook.NeededBy(root, err)
		case err != nil:
			return err
		}
	}
	return nil
}

// demand starts the OnDemand beans of c's parents that n depends on.
func (c *Container) demand(by store.Build, n *plan.Node) error {
	idle := func(s *service) bool { return s.active == nil && s.node.Startup() == plan.OnDemand }
	var owners []*Container // those up to the last that has anything to start
	for p, line := c.parent, []*Container(nil); p != nil; p = p.parent {
		if line = append(line, p); p.servicesWhere(idle) != nil {
			owners = line
		}
	}
	for _, owner := range owners {
		for _, dep := range c.store.DependenciesOf(n) {
			if dep.Depth() != owner.plan.Depth() {
				continue
			}
			if err := owner.startOutOfTurn(by, dep, false); err != nil {
				return hook.NeededBy(n, err)
			}
		}
	}
	return nil
}

// leaveToOperation has a bean that a child needs started by the start-up that is under way, or by the next.
func (c *Container) leaveToOperation(n *plan.Node) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s := c.services[n.Index()]; s != nil {
		s.demanded = true
		if c.op != nil {
			c.op.arrivals = true
		}
	}
}
