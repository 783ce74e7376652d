package bean

import (
	"context"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bean/bean/internal/stackmark"
	"github.com/bean/bean/internal/typetable"
)

// A Container builds, starts, stops and destroys a fixed set of beans.
// Its methods are safe for concurrent use. Make one with [New].
type Container struct {
	// The plan. Nothing here changes once New has returned.
	catalog
	settings
	extensions
	observers []observer // those of the settings, and then the logger's
	scopes    []scopeLayout
	created   time.Time

	// What lookups have worked out from the plan.
	byType   typetable.Table // a *handle[T] for each T that was asked for with no selector
	bindings sync.Map        // query to *binding, for all other lookups
	order    orderCache

	singletons store
	open       openScopes
	marks      stackmark.Sequence // for builds
	waits      *waitList          // shared with parent and children, whose builds can wait for each other

	// ctx is given to singletons built on demand. It ends when destruction begins.
	ctx    context.Context
	cancel context.CancelFunc

	op   atomic.Pointer[operation] // the Refresh, Start or Stop under way; written under mu
	done chan struct{}             // closed under mu

	mu        sync.Mutex // never held while user code runs
	state     State
	refreshed bool
	services  []*service
	children  map[*Container]int // to the order of their creation
	births    int
	closing   *closing
	cause     error
	startErr  error
}

// A Part is something to put in a container: a bean, a group of parts, or a
// setting. Parts are immutable and can be used in any number of containers.
// A Part that one container reaches twice counts once.
type Part interface {
	addTo(*registry, placement)
}

// New checks the parts and returns a container in which nothing is built yet.
// It runs none of the caller's code. If the wiring is wrong, the error is a
// [*WiringError] that holds every mistake.
func New(parts ...Part) (*Container, error) {
	return newContainer(nil, callSite(), parts)
}

func newContainer(parent *Container, at source, parts []Part) (*Container, error) {
	c := &Container{
		settings: settings{stopTimeout: defaultStopTimeout, parallel: 1},
		scopes:   builtinScopes(),
		created:  time.Now(),
		waits:    new(waitList),
		done:     make(chan struct{}),
		state:    StateNew,
	}
	if parent != nil {
		c.inherit(parent)
	}
	r := registry{c: c}
	r.collect(at, parts)
	r.plan()
	if len(r.problems) > 0 {
		return nil, &WiringError{Problems: r.problems, Beans: c.Beans()}
	}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	return c, nil
}

// Module groups parts under a name, which shows in [Info] and limits who sees
// the beans marked [WithPrivate]. A module never changes an order.
func Module(name string, parts ...Part) Part {
	return &modulePart{group{callSite(), slices.Clone(parts)}, name}
}

// Parts combines several parts into one, without naming or hiding anything.
func Parts(parts ...Part) Part {
	return &ifPart{group{callSite(), slices.Clone(parts)}, true}
}

// Info describes a bean: how it was defined and, as of the moment the Info was
// made, how far it has come. It never holds the bean's value.
type Info struct {
	Name        string
	Aliases     []string
	Qualifiers  []string
	Type        reflect.Type // as declared
	Scope       Scope
	Module      string // the names of the enclosing modules, joined by "/"
	Description string
	Source      string // where it was registered, as "main.go:31" or "shop/module.go:12"
	Overrides   string // the Source of the bean that it replaced, if any

	Primary    bool
	Fallback   bool
	Lazy       bool
	Private    bool
	ByNameOnly bool
	Supplied   bool // made by Supply
	Input      bool // made by Input

	Ordered bool // whether Order was set
	Order   int
	Phase   int
	Startup Startup

	Edges []Edge

	// Hooks lists what the container calls on the bean, in order. Until a
	// singleton is built, the hooks found from methods are those of its declared type.
	Hooks []Step

	// Only singletons have a state and times. Other beans stay in StateNew.
	State     State
	Construct Span
	Init      Span // setters, init hooks, post-processors and decorators
	Start     Span // the latest start
}
