package bean

import (
	"reflect"
	"slices"
	"sync/atomic"
	"time"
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
	Kind     EdgeKind
	To       string       // the bean; empty if there is none, or if Kind is EdgeContainer
	Type     reflect.Type // what it is asked for as; nil for EdgeDependsOn
	Site     string       // where, as "argument 1" or "field Mailer"; empty for EdgeResolver
	Optional bool
	Parent   bool  // To belongs to a parent container
	Err      error // in a WiringError, the kind of fault: ErrNotFound, ErrAmbiguous or ErrWrongType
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
	EdgeContainer EdgeKind = "container" // no bean: a context, Info, *Container, Resolver or Publisher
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
func (c *Container) State() State {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.state
}

// StartErr returns the error of the latest [Container.Refresh] or
// [Container.Start], counting the Refresh of [Container.Run]. It is nil if that
// succeeded, or if none has ended. A call that was refused or had nothing to do
// does not count, so a closed container still says why it failed to start.
func (c *Container) StartErr() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.startErr
}

// Beans describes the beans that the parts defined, in registration order. It
// builds nothing and can be called at any time.
//
// What the container supplies by itself is no bean: it shows only as an
// [EdgeContainer] of those who ask for it. A parent's beans are left out.
func (c *Container) Beans() []Info {
	infos := make([]Info, len(c.nodes))
	for i, n := range c.nodes {
		infos[i] = n.info()
	}
	return infos
}

func (n *node) info() Info {
	info := Info{
		Name:        n.id,
		Aliases:     slices.Clone(n.otherNames),
		Qualifiers:  slices.Clone(n.qualifiers),
		Type:        n.typ,
		Scope:       n.lifetime.name,
		Module:      n.module.name(),
		Description: n.description,
		Source:      n.source.String(),
		Primary:     n.primary,
		Fallback:    n.fallback,
		Lazy:        n.lazy,
		Private:     n.private,
		ByNameOnly:  n.byNameOnly,
		Supplied:    n.origin == supplied,
		Input:       n.origin == input,
		Ordered:     n.order.set,
		Order:       n.order.value,
		Phase:       n.phase.value,
		Startup:     n.startup.value,
		Edges:       n.edges(),
		State:       StateNew,
	}
	if n.replaced != nil {
		info.Overrides = n.replaced.source.String()
	}
	hooks := n.declared
	if n.lifetime == singletonScope && n.c.singletons.slots != nil {
		hooks = n.describeSingleton(&info)
	}
	info.Hooks = n.steps(hooks)
	return info
}

// describeSingleton fills in what changes as the container runs, and returns the hooks known by now.
func (n *node) describeSingleton(info *Info) *hookSet {
	c, status := n.c, &n.status
	info.Construct, info.Init, info.Start = status.construct.export(c), status.init.export(c), status.start.export(c)

	inst := c.singletons.slots[n.slot].Load()
	switch {
	case inst == nil && status.failed.Load():
		info.State = StateFailed
		return n.declared
	case inst == nil:
		return n.declared
	case inst.inFlight():
		info.State = StateBuilding
		return n.declared
	}

	info.State = StateBuilt
	if s := n.service.Load(); s != nil {
		info.Phase = s.phase
		c.mu.Lock()
		if s.active != nil {
			info.State = s.active.state
		} else if s.stopped {
			info.State = StateStopped
		}
		c.mu.Unlock()
	}
	if !inst.isReady() {
		info.State = StateClosed
	}
	return inst.hooks
}

func (n *node) edges() (edges []Edge) {
	var provided []*node
	for _, b := range n.needs {
		t := b.target()
		e := Edge{Kind: b.site.kind(), Type: t.wanted(), Site: b.place(), Optional: b.optional}
		switch {
		case t.form >= contextForm:
			e.Kind = EdgeContainer
		case t != b:
			e.Kind = EdgeProvider
			provided = append(provided, t.nodes...)
		}
		if b.unresolved() != nil {
			e.Err = t.fault
		}
		if len(t.nodes) == 0 {
			edges = append(edges, e)
		}
		for _, to := range t.nodes {
			if to != n || t.fault == nil {
				e.To, e.Parent = to.id, to.c != n.c
				edges = append(edges, e)
			}
		}
	}
	for _, r := range n.reaches() {
		if !slices.Contains(provided, r.to) {
			edges = append(edges, Edge{Kind: EdgeResolver, To: r.to.id, Type: r.to.typ, Parent: r.to.c != n.c})
		}
	}
	return edges
}

// steps lists what is called on the bean after its constructor.
func (n *node) steps(hooks *hookSet) (steps []Step) {
	add := func(a *action) { steps = append(steps, step{n, a}.export()) }
	addHooks := func(roles ...hookRole) {
		for _, role := range roles {
			for _, h := range hooks.list(role) {
				add(&h.action)
			}
		}
	}
	for _, setter := range n.injects {
		add(&setter.action)
	}
	addHooks(initHooks, afterInitHooks)
	for _, d := range n.decorated {
		add(&d.action)
	}
	addHooks(startHooks, runHooks)
	for _, l := range n.listeners {
		add(&l.action)
	}
	addHooks(checkHooks, stopHooks)
	if n.lifetime != prototypeScope {
		addHooks(destroyHooks)
	}
	return steps
}

// status is what is recorded about a bean. All but builds is for singletons.
type status struct {
	construct, init, start span
	failed                 atomic.Bool
	builds                 atomic.Int32 // under way, of a tracked prototype
	check                  atomic.Pointer[checkRun]
}

// A span is a Span that can be read while it is written. Times count from the
// container's creation, plus one so that zero means not begun.
type span struct {
	began, took atomic.Int64
	err         atomic.Pointer[error]
}

// span returns the span that the step counts in, or nil.
func (s step) span() *span {
	if s.node == nil || s.node.lifetime != singletonScope {
		return nil
	}
	switch s.kind {
	case StepConstruct:
		return &s.node.status.construct
	case StepInject, StepInit, StepDecorate:
		return &s.node.status.init
	case StepStart:
		return &s.node.status.start
	default:
		return nil
	}
}

func (s *span) reset() {
	if s.began.Load() != 0 {
		s.began.Store(0)
		s.took.Store(0)
		s.err.Store(nil)
	}
}

func (s *span) begin(c *Container) (now time.Duration) {
	if s != nil {
		now = time.Since(c.created)
		s.began.CompareAndSwap(0, int64(now)+1)
	}
	return now
}

func (s *span) end(c *Container, began time.Duration) {
	if s != nil {
		s.took.Add(int64(time.Since(c.created) - began))
	}
}

// fail records the stage's first error.
func (s *span) fail(err error) {
	if s != nil {
		s.err.CompareAndSwap(nil, &err)
	}
}

func (s *span) export(c *Container) Span {
	began := s.began.Load()
	if began == 0 {
		return Span{}
	}
	out := Span{Begin: c.created.Add(time.Duration(began - 1)), Duration: time.Duration(s.took.Load())}
	if err := s.err.Load(); err != nil {
		out.Err = *err
	}
	return out
}
