package store

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
)

// A Host makes the dependencies whose types the API declares. It is itself what
// a bean gets that depends on its container.
type Host interface {
	// Dependency returns the Provider, Resolver or Info that b asks for.
	Dependency(b *plan.Binding, a Asker) any
	// Hooks returns a value for a constructor to add hooks to, and where those go.
	Hooks() (any, *hook.Added)
	// Self returns the container as the program knows it.
	Self() any
}

// A Life starts and stops singletons.
type Life interface {
	// Enlist is given a singleton that has a lifecycle, before anyone sees it. It may be given one again.
	Enlist(by Build, n *plan.Node, bean any, hooks *hook.Set) error
	// WorkerContext returns the context of the worker that the caller is inside of, or nil.
	WorkerContext(hook.Caller) context.Context
}

// Config is what a Container is made of.
type Config struct {
	Plan      *plan.Plan
	Runner    *hook.Runner
	Finder    hook.Finder
	Listeners []Listening // those that are no bean's
	Host      Host
	Parent    *Container
}

// A Container has the instances of one plan. It is safe for concurrent use.
type Container struct {
	singletons shelf

	// These do not change once Attach has returned.
	plan      *plan.Plan
	runner    *hook.Runner
	finder    hook.Finder
	host      Host
	life      Life
	line      []*Container // its ancestors, the oldest first, and then itself
	family    *family
	beans     []bean // by the index of the node
	listeners []*listener
	reorders  bool // the order of building may not be one to destroy by

	ownDefaults bool // it is a child that has default hooks, which its parents know nothing of

	// ctx is the base of the singletons that are built on demand. It ends when destruction begins.
	ctx    context.Context
	cancel context.CancelFunc

	open     openScopes
	order    orderCache
	draining atomic.Int32 // how many calls are stopping it
	closing  atomic.Bool
}

// A family is what a container shares with all its children.
type family struct {
	waits    waitList
	objects  objects
	draining atomic.Int32
	hasLoose atomic.Bool  // some kept bean is loose
	clock    atomic.Int64 // counts the lookups of loose beans by askers that are not known
}

type containerKey struct{}

// Init prepares c, in which nothing is built yet. [Container.Attach] must follow.
func (c *Container) Init(cfg Config) {
	c.plan, c.runner, c.finder, c.host = cfg.Plan, cfg.Runner, cfg.Finder, cfg.Host
	if cfg.Parent == nil {
		c.line, c.family = []*Container{c}, new(family)
	} else {
		c.line, c.family = append(slices.Clip(cfg.Parent.line), c), cfg.Parent.family
	}
	c.reorders = c.plan.Dynamic() || cfg.Parent != nil
	c.ownDefaults = cfg.Parent != nil && len(c.finder.DefaultInit)+len(c.finder.DefaultDestroy) > 0
	c.ctx, c.cancel = context.WithCancel(context.WithValue(context.Background(), containerKey{}, c))
	c.singletons.slots, c.singletons.marks = make([]atomic.Pointer[instance], c.plan.Singletons()), stackmark.New()

	c.beans = make([]bean, c.plan.Nodes().Len())
	for i, n := range c.plan.Nodes().All() {
		c.beans[i].init(c, n)
	}
	for i := range c.beans {
		c.beans[i].link()
	}
	c.listeners = c.withBeanListeners(cfg.Listeners)
}

// Attach makes the container ready for use, with l to start its singletons.
func (c *Container) Attach(l Life) {
	c.life = l
	notes := c.singletons.note()
	for i := range c.beans {
		if b := &c.beans[i]; b.node.Origin() == plan.Supplied {
			notes.claims = c.claim(notes.claims, b, b.node.Impl().(Recipe).Value())
		}
	}
}

// beanOf returns the bean for a node of c's plan or of an ancestor's.
func (c *Container) beanOf(n *plan.Node) *bean { return &c.line[n.Depth()].beans[n.Index()] }

// descendsFrom reports whether c is ancestor, or a child of it at any depth.
func (c *Container) descendsFrom(ancestor *Container) bool {
	depth := len(ancestor.line) - 1
	return c == ancestor || depth < len(c.line) && c.line[depth] == ancestor
}

// Context returns the context for a lookup that was given none.
func (c *Container) Context() context.Context { return c.ctx }

// Sealed reports whether destruction has begun, so that nothing more is built.
func (c *Container) Sealed() bool { return c.singletons.sealed.Load() }

// SealedFlag returns what Sealed reads, for a hot path. It must not be written.
func (c *Container) SealedFlag() *atomic.Bool { return &c.singletons.sealed }

// Build builds a singleton, or calls an Invoke, on a goroutine of the start-up.
func (c *Container) Build(n *plan.Node, s *hook.Startup) error {
	_, err := c.singletons.get(&c.beans[n.Index()], nil, request{ctx: s.Context()}, true)
	return err
}

// Destroy waits for the builds under way, and destroys the singletons.
func (c *Container) Destroy(t *hook.Teardown) {
	c.singletons.mu.Lock()
	c.singletons.sealed.Store(true)
	c.singletons.mu.Unlock()
	c.cancel()
	c.singletons.mu.Lock()
	c.singletons.destroy(c, t)
	c.singletons.finishClosing(c)
}

// MarkStopped says that a singleton's stop hooks have run.
func (c *Container) MarkStopped(n *plan.Node) { c.beans[n.Index()].stopped.Store(true) }

// A Stage is how far a singleton has come.
type Stage uint8

// The stages.
const (
	Unbuilt Stage = iota
	Failed
	Building
	Built
	Destroyed
)

// Peek returns how far a singleton has come and the hooks that are known by now.
// Once it is built, it also returns the bean without its decorators.
func (c *Container) Peek(n *plan.Node) (_ Stage, _ *hook.Set, raw any) {
	b := &c.beans[n.Index()]
	if b.scope != plan.Singleton {
		return Unbuilt, b.declared, nil
	}
	slot := b.slot
	if c.singletons.slots[slot].Load() == nil {
		if b.failed.Load() {
			return Failed, b.declared, nil
		}
		if b.maker != nil { // it may have been made for a sibling, or asked for undecorated
			slot = b.maker.slot
		}
	}
	inst := c.singletons.made(slot)
	switch {
	case inst != nil:
	case c.singletons.slots[slot].Load() != nil:
		return Building, b.declared, nil
	default:
		return Unbuilt, b.declared, nil
	}
	p := inst.pick(b)
	hooks := p.hooks
	if n.Kind() == plan.CallNode {
		hooks = hooks.With(nil, p.more.cleanUp)
	}
	if !inst.isReady() {
		return Destroyed, hooks, nil
	}
	return Built, hooks, p.raw
}
