package bean

import (
	"context"
	"reflect"
	"sync/atomic"

	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/table"
)

// A Container builds, starts, stops and destroys a fixed set of beans.
// Its methods are safe for concurrent use. Make one with [New].
type Container struct {
	byType table.Types     // a *handle[T] for each T that was asked for with no selector
	byName table.Names     // a *handle[T] for each name and T that were asked for together
	sealed *atomic.Bool    // destruction has begun, so what the handles remember no longer counts
	ctx    context.Context // for a lookup that is given none
	life   lifecycle
	core   any // see coreOf
}

// A Part is something to put in a container: a bean, a group of parts, or a
// setting. Parts are immutable and can be used in any number of containers.
// A Part that one container reaches twice counts once.
type Part interface {
	planned() plan.Part
}

// New checks the parts and returns a container in which nothing is built yet.
// It runs none of the caller's code. If the wiring is wrong, the error is a
// [*WiringError] that holds every mistake.
func New(parts ...Part) (*Container, error) {
	return newContainer(nil, callSite(), parts)
}

// Child is like [New], for a container that also sees c's beans. Its own beans
// win over them, and c never sees its beans.
//
// The child has a lifecycle of its own, except that c closes it before c stops.
// It inherits c's scopes, profiles, timeouts, logger and observers.
func (c *Container) Child(parts ...Part) (*Container, error) {
	return newContainer(c, callSite(), parts)
}

// Info describes a bean: how it was defined and, as of the moment the Info was
// made, how far it has come. It never holds the bean's value.
type Info struct {
	Name        string
	Aliases     []string
	Qualifiers  []string
	Type        reflect.Type // as declared; for an Invoke, that of its function
	Scope       Scope
	Module      string // the names of the enclosing modules, joined by "/"
	Description string
	Source      string // where it was registered, as "main.go:31" or "shop/module.go:12"
	Overrides   string // the Source of the bean that it replaced, if any
	Call        string // if it is one of several results, a name for their call, which they share

	Primary    bool
	Fallback   bool
	Lazy       bool
	Private    bool
	ByNameOnly bool
	Explicit   bool
	Supplied   bool // made by Supply
	Input      bool // made by Input or OptionalInput
	Invoke     bool // made by Invoke, and so no bean to look up

	Ordered bool // whether Order was set
	Order   int
	Phase   int
	Startup Startup

	Edges []Edge

	// Hooks lists what the container calls on the bean, in order. Until a
	// singleton is built, the hooks found from methods are those of its declared
	// type, and those of its [*Hooks] are not known.
	Hooks []Step

	// Only singletons have a state and times. Other beans stay in StateNew.
	State     State
	Construct Span
	Init      Span // setters, init hooks, post-processors and decorators
	Start     Span // the latest start
}
