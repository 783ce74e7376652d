package life

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

// A State is how far a container or a service has come. The texts are those of the API.
type State string

// The states.
const (
	New      State = "new"
	Starting State = "starting"
	Running  State = "running"
	Stopping State = "stopping"
	Stopped  State = "stopped"
	Closing  State = "closing"
	Closed   State = "closed"
)

// Settings say how a container starts and stops. A child inherits them.
type Settings struct {
	ShutdownTimeout time.Duration // zero for none
	Parallel        int
}

// Events are what a container publishes of itself.
type Events struct{ SingletonsReady, Refreshed, Started, Stopped, Closing any }

// Config is what a Container is made of.
type Config struct {
	Settings
	Events *Events
	Plan   *plan.Plan
	Runner *hook.Runner
	Store  *store.Container
	Parent *Container
}

// A Container is the life of one plan's beans. It is safe for concurrent use.
type Container struct {
	// These do not change once Init has returned.
	settings Settings
	events   *Events
	plan     *plan.Plan
	runner   *hook.Runner
	store    *store.Container
	parent   *Container
	done     chan struct{} // closed under mu

	mu        sync.Mutex
	state     State
	refreshed bool
	startErr  error
	op        *operation         // the Refresh, Start or Stop under way
	services  map[int]*service   // by the index of the node
	checks    map[int]*checkRun  // those under way, by the index of the node
	children  map[*Container]int // to the order of their creation
	births    int
	closing   *closing
	exit      exit
}

// Init prepares c. It reports false if the parent is closing, and so takes no more children.
func (c *Container) Init(cfg Config) bool {
	c.settings, c.events, c.plan, c.runner, c.store, c.parent = cfg.Settings, cfg.Events, cfg.Plan, cfg.Runner, cfg.Store, cfg.Parent
	c.state, c.done = New, make(chan struct{})
	p := c.parent
	if p == nil {
		c.store.Attach(c)
		return true
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closing != nil {
		return false
	}
	if p.children == nil {
		p.children = map[*Container]int{}
	}
	p.births++
	p.children[c] = p.births
	c.store.Attach(c)
	return true
}

// childList returns the children that are not closed, newest first.
func (c *Container) childList() []*Container {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.SortedFunc(maps.Keys(c.children), func(a, b *Container) int { return c.children[b] - c.children[a] })
}

// State returns the container's state.
func (c *Container) State() State {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.state
}

// StartErr returns the error of the latest start-up.
func (c *Container) StartErr() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.startErr
}

// Ready reports whether the container is running, and nothing has asked it to end.
func (c *Container) Ready() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.state == Running && !hook.IsClosed(c.done)
}

// Service returns the phase of a bean that has a lifecycle, and its state unless it has never been started.
func (c *Container) Service(n *plan.Node) (phase int, state State, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch s := c.services[n.Index()]; {
	case s == nil:
		return 0, "", false
	case s.active != nil:
		return s.phase, s.active.state, true
	case s.stopped:
		return s.phase, Stopped, true
	default:
		return s.phase, "", true
	}
}
