package plan

import (
	"fmt"
	"slices"
	"sync"
)

// A Plan is the checked wiring of one container. It is safe for concurrent use.
type Plan struct {
	types  Types
	parent *Plan
	depth  int

	nodes      []*Node          // in registration order
	names      map[string]*Node // with aliases
	declared   map[Type][]*Node
	kinds      []Type // the keys of declared
	binds      map[Type][]bound
	decorators []*wrapper
	layouts    []Layout
	singletons int // how many slots they take
	profiles   []string
	extensions []Extended
	leftOut    []leftOut
	faults     []fault // all but those of matching, of cycles and of scopes, in the order of their discovery

	met
	unchecked bool // some bean, here or in a parent, is left for a lookup to check

	matching sync.Mutex // guards offers and every candidates value; only a first lookup takes it
	offers   map[Type]*candidates

	// lookups is a *sync.Map from query to *Binding. Were it declared so, each
	// package that names a Part would compile that type's generic insides.
	lookups any
}

// A builder is the workbench of New.
type builder struct {
	*Plan
	size      int                  // about how many parts there are
	seen      map[sighting]*module // the module is that of a ModuleGroup
	defined   map[*Definition]*Node
	overrides []*Node
	aliases   []*Alias
	scopes    []*ScopeSpec
	wishes    []*wish

	spareNodes []Node // a plan has many, which all live equally long, so they are made in blocks
	binder
}

// New plans the parts, which the call at that source was given, below a parent or
// none. If there are problems, the Plan serves only to describe what was refused.
func New(types Types, parent *Plan, at Source, parts []Part) (*Plan, []*Problem) {
	p := &Plan{types: types, parent: parent, layouts: builtinLayouts(), lookups: new(sync.Map)}
	if parent != nil {
		p.depth, p.profiles, p.unchecked, p.layouts = parent.depth+1, parent.profiles, parent.unchecked, slices.Clone(parent.layouts)
	}
	b := &builder{Plan: p, size: len(parts), seen: map[sighting]*module{}}
	b.activateProfiles(parts, map[*Group]bool{})
	b.nodes, b.defined = make([]*Node, 0, b.size), make(map[*Definition]*Node, b.size)
	b.plan = p
	b.addAll(at, parts, placement{})
	for _, m := range b.seen {
		if m != nil {
			m.rings = m.around()
		}
	}

	b.defineScopes()
	b.nameBeans()
	if len(b.overrides) > 0 {
		b.indexNames() // what is wrong with them shows again below
		b.indexTypes()
		b.resolveBinds(false)
		b.applyOverrides()
	}
	for _, problem := range b.indexNames() {
		b.report(problem)
	}
	b.nameCalls()
	b.indexTypes()
	b.resolveBinds(true)
	b.wire()
	p.met = b.binder.met
	return p, b.checkReached()
}

// A fault is a problem that matters if its node is checked. With no node, it always does.
type fault struct {
	node *Node
	*Problem
}

func (b *builder) report(p *Problem) { b.faults = append(b.faults, fault{nil, p}) }

func (b *builder) invalid(at Source, format string, args ...any) *Problem {
	p := NewProblem(ErrInvalid, format, args...).at(at).Line("at %s", at)
	b.report(p)
	return p
}

// refuse records what is wrong with a node. It is put into words when the node has its name.
func (n *Node) refuse(format string, args ...any) {
	n.edit().refusals = append(n.edit().refusals, fmt.Sprintf(format, args...))
}

// reportRefusals reports those of n, and those that the binder has met in binding for it.
func (b *builder) reportRefusals(n *Node) {
	if n.refusals == nil && b.refusals == nil {
		return
	}
	for _, text := range append(n.refusals, b.refusals...) {
		b.faults = append(b.faults, fault{n, NewProblem(ErrInvalid, "%s: %s", n, text).about(n).Line("registered at %s", n.Source())})
	}
	n.edit().refusals, b.refusals = nil, nil
}

// Nodes returns the beans, calls and Invokes in registration order.
func (p *Plan) Nodes() Nodes { return Nodes{p.nodes} }

// Extensions returns those that count, in registration order.
func (p *Plan) Extensions() []Extended { return slices.Clone(p.extensions) }

// Depth returns how many ancestors the plan has.
func (p *Plan) Depth() int { return p.depth }

// Singletons returns how many slots the singletons take.
func (p *Plan) Singletons() int { return p.singletons }

// Dynamic reports whether some bean can look others up after it is built.
func (p *Plan) Dynamic() bool { return p.dynamic }

// Eager returns the indexes of the singletons that Refresh builds: those that are not
// lazy, and then the lazy ones that it has to start.
func (p *Plan) Eager() []int {
	order, lazy := make([]int, 0, len(p.nodes)), []int(nil)
	for i, n := range p.nodes {
		switch {
		case n.scope != Singleton || !n.isBean() || !n.standsAlone():
		case !n.lazy:
			order = append(order, i)
		case n.hasLifecycle() && n.startup.value != OnDemand:
			lazy = append(lazy, i)
		}
	}
	return append(order, lazy...)
}
