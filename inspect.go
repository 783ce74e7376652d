package bean

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

// A State is how far a container or a singleton has come.
type State string

// The states. Building, built and failed are those of beans alone, and closing is that of containers.
const (
	StateNew      State = "new"
	StateBuilding State = "building"
	StateBuilt    State = "built"
	StateFailed   State = "failed" // the last build failed; a lookup tries again
	StateStarting State = "starting"
	StateRunning  State = "running"
	StateStopping State = "stopping"
	StateStopped  State = "stopped"
	StateClosing  State = "closing"
	StateClosed   State = "closed" // for a bean, destroyed
)

// An Edge is a dependency of a bean. A list or a map has one for each element.
type Edge struct {
	Kind        EdgeKind
	To          string       // the bean; empty if there is none, or if Kind is EdgeContainer
	Type        reflect.Type // what it is asked for as; nil for EdgeDependsOn
	Site        string       // where, as "argument 1" or "field Mailer"; empty for EdgeResolver
	Optional    bool
	Undecorated bool
	Parent      bool  // To belongs to a parent container
	Err         error // in a WiringError, the kind of fault: ErrNotFound, ErrAmbiguous or ErrWrongType
}

// An EdgeKind is the way in which a bean depends on another.
type EdgeKind string

// The kinds of edge.
const (
	EdgeDependsOn EdgeKind = "depends-on"
	EdgeArgument  EdgeKind = "argument" // of the constructor, or a field of such an argument
	EdgeSetter    EdgeKind = "setter"
	EdgeDecorator EdgeKind = "decorator"
	EdgeProvider  EdgeKind = "provider"
	EdgeResolver  EdgeKind = "resolver"  // recorded when the bean made the lookup
	EdgeContainer EdgeKind = "container" // no bean: a context, Info, *Container, *Hooks, Resolver or Publisher
)

// A Span is when a stage began and how long its steps took. It is zero for a
// stage that has not begun, and a step that is still running is not counted.
type Span struct {
	Begin    time.Time
	Duration time.Duration

	// Err is the error of the step that failed or was abandoned, and names that
	// step. It is cleared when the stage begins again.
	Err error
}

// State returns the container's state.
func (c *Container) State() State { return State(c.life.State()) }

// Beans describes the beans that the parts defined, and each [Invoke], in
// registration order. It builds nothing and can be called at any time.
//
// What the container supplies by itself is no bean: it shows only as an
// [EdgeContainer] of those who ask for it. A parent's beans are left out.
//
//go:noinline
func (c *Container) Beans() []Info { return describeAll(coreOf(c).plan, coreOf(c).info) }

func describeAll(p *plan.Plan, info func(*plan.Node) Info) []Info {
	infos := make([]Info, 0, p.Nodes().Len())
	for _, n := range p.Nodes().All() {
		if n.Kind() != plan.CallNode { // each of its results tells of it
			infos = append(infos, info(n))
		}
	}
	return infos
}

// info describes one of c's own nodes as it is now.
func (c *core) info(n *plan.Node) Info {
	stage, hooks, _ := c.store.Peek(n)
	added := hook.None
	if call := n.Call(); call != nil {
		_, added, _ = c.store.Peek(call)
	}
	info := describe(n, hooks, added, c.store.Reached)
	if n.Scope() != plan.Singleton {
		return info
	}

	info.State = [...]State{store.Unbuilt: StateNew, store.Failed: StateFailed, store.Building: StateBuilding, store.Built: StateBuilt, store.Destroyed: StateClosed}[stage]
	for _, n := range slices.Compact([]*plan.Node{n.Maker(), n}) {
		construct, init, start := c.runner.Timeline(n)
		info.Construct, info.Init, info.Start = info.Construct.or(construct), info.Init.or(init), info.Start.or(start)
		if phase, state, ok := c.life.Service(n); ok && stage >= store.Built {
			if info.Phase = phase; stage == store.Built {
				info.State = cmp.Or(State(state), info.State)
			}
		}
	}
	return info
}

// or returns the result's own span, if that has begun, in place of its call's.
func (s Span) or(own hook.Span) Span {
	if own.Begin.IsZero() && own.Err == nil {
		return s
	}
	return Span(own)
}

// describe gives what the plan says of n, whose hooks are those and the ones that its call has added.
func describe(n *plan.Node, hooks, added *hook.Set, reached func(*plan.Node) []plan.Reach) Info {
	info := Info{
		Name: n.Name(), Aliases: n.Aliases(), Qualifiers: n.Qualifiers(), Type: n.Type().(reflect.Type),
		Scope: Scope(n.Scope().Name()), Module: n.Module(), Description: n.Description(), Source: n.Source().String(),
		Primary: n.Primary(), Fallback: n.Fallback(), Lazy: n.Lazy(), Private: n.Private(), ByNameOnly: n.ByNameOnly(), Explicit: n.Explicit(),
		Supplied: n.Origin() == plan.Supplied, Input: n.Origin().IsInput(), Invoke: n.Kind() == plan.InvokeNode,
		Startup: Startup(n.Startup()), State: StateNew,
	}
	info.Order, info.Ordered = n.Order()
	info.Phase, _ = n.Phase()
	if old := n.Replaced(); old != nil {
		info.Overrides = old.Source().String()
	}
	if call := n.Call(); call != nil {
		info.Call = call.Name()
	}
	for _, e := range n.Edges(reached) {
		edge := Edge{Kind: EdgeKind(e.Kind), Site: e.Site, Optional: e.Optional, Undecorated: e.Undecorated, Err: e.Err}
		if edge.Type, _ = e.Type.(reflect.Type); e.To != nil {
			edge.To, edge.Parent = e.To.Name(), e.To.Depth() != n.Depth()
		}
		info.Edges = append(info.Edges, edge)
	}
	for _, a := range store.Actions(n, hooks, added) {
		info.Hooks = append(info.Hooks, exportStep(hook.Step{Node: n, Action: a}))
	}
	return info
}
