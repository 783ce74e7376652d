package bean

import (
	"context"
	"os"
	"reflect"
	"sync/atomic"
	"time"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/life"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

// A core is the layers of one container.
//
// No exported type, generic function or function that can be inlined may name it, or a
// type of the store. Each package that uses bean would then compile every generic type
// that the layers have, which takes a third of a second. Hence the interfaces in this file.
type core struct {
	public   Container
	settings settings
	plan     *plan.Plan
	runner   *hook.Runner
	store    store.Container
	life     life.Container
}

func coreOf(c *Container) *core { return c.core.(*core) }

// lifecycle is a [*life.Container].
type lifecycle interface {
	Refresh(context.Context) error
	Start(context.Context) error
	Stop(context.Context) error
	Close(context.Context) error
	Run(context.Context) error
	Exit(error)
	Done() <-chan struct{}
	ExitCause() error
	StartErr() error
	State() life.State
	Ready() bool
}

// openScope is a [*store.Scope].
type openScope interface {
	Context() context.Context
	Attach(context.Context) context.Context
	Close(context.Context) error
}

// A route is a [*store.Route], or a funcRoute.
type route interface {
	Get(context.Context) (_ any, constant bool, _ error)
	Find(ctx context.Context, unique bool) (_ any, ok bool, _ error)
	Each(context.Context, func(any) bool) error
}

// settings are what a child container inherits.
type settings struct {
	hook hook.Settings
	life life.Settings
}

// An assembly is what the parts that are no beans add up to.
type assembly struct {
	settings
	finder    hook.Finder
	listeners []store.Listening
	after     int                   // how many nodes were registered before the part that is being added
	describe  func(*plan.Node) Info // once the container is made
}

// ambient has the types of which a constructor can return a value that it has neither made nor been given as a bean.
var ambient = []reflect.Type{reflect.TypeFor[*os.File](), reflect.TypeFor[*Container](), reflect.TypeFor[*Scoped]()}

//go:noinline
func newContainer(parent *Container, at source, parts []Part) (*Container, error) {
	var (
		c          = new(core)
		a          = assembly{finder: hook.Finder{Ambient: ambient}, describe: c.info}
		abovePlan  *plan.Plan
		aboveStore *store.Container
		aboveLife  *life.Container
	)
	if a.hook.StopTimeout, a.life.Parallel = 30*time.Second, 1; parent != nil {
		above := coreOf(parent)
		a.settings, abovePlan, aboveStore, aboveLife = above.settings, above.plan, &above.store, &above.life
	}
	p, problems := plan.New(runtimeTypes{}, abovePlan, at, planned(parts))
	for _, e := range p.Extensions() {
		a.after = e.After
		e.Impl.(func(*assembly))(&a)
	}
	if problems != nil {
		return nil, newWiringError(p, &a.finder, problems)
	}

	c.settings, c.plan, c.runner = a.settings, p, hook.NewRunner(p, a.hook, exportedErrors{})
	c.store.Init(store.Config{Plan: p, Runner: c.runner, Finder: a.finder, Listeners: a.listeners, Host: c, Parent: aboveStore})
	c.public.core, c.public.life, c.public.sealed, c.public.ctx = c, &c.life, c.store.SealedFlag(), c.store.Context()
	if !c.life.Init(life.Config{Settings: a.life, Events: ownEvents, Plan: p, Runner: c.runner, Store: &c.store, Parent: aboveLife}) {
		return nil, c.runner.Closed()
	}
	return &c.public, nil
}

// Self implements [store.Host].
func (c *core) Self() any { return &c.public }

// Hooks implements [store.Host].
func (c *core) Hooks() (any, *hook.Added) {
	hooks := &Hooks{hook.NewAdded()}
	return hooks, &hooks.added
}

// Dependency implements [store.Host].
func (c *core) Dependency(b *plan.Binding, a store.Asker) any {
	switch b.Form() {
	case plan.ProviderForm:
		return zeroProvider(b.Type()).along(a.Route(b.Inner()), c.public.sealed)
	case plan.ResolverForm:
		return &resolver{asker: a}
	default:
		return c.info(b.Holder())
	}
}

// A resolver is the one that a bean is handed, or one that has only an error.
type resolver struct {
	asker store.Asker
	err   error
}

func (r *resolver) standpoint() any { return r }

func askerOf(r Resolver) (store.Asker, error) {
	if r != nil {
		switch s := r.standpoint().(type) {
		case *core:
			return s.store.Asker(), nil
		case *store.Scope:
			return s.Asker(), nil
		case *resolver:
			return s.asker, s.err
		}
	}
	return store.Asker{}, invalid("the Resolver is nil")
}

// newRoute returns the way from r to a t, and whether a lookup along it can succeed.
//
//go:noinline
func newRoute(r Resolver, t reflect.Type, sel []Selector) (_ route, sealed *atomic.Bool, ok bool, _ error) {
	a, err := askerOf(r)
	if err != nil {
		return nil, nil, false, err
	}
	b := a.Bind(t, selection(sel), false)
	return a.Route(b), a.Container().SealedFlag(), b.OK(), nil
}

// lookUp is for a lookup that has no handle.
//
//go:noinline
func lookUp(r Resolver, t reflect.Type, sel []Selector) (any, error) {
	a, err := askerOf(r)
	if err != nil {
		return nil, err
	}
	return a.Get(a.Context(), a.Bind(t, selection(sel), false))
}

// lookUpIn follows a route of the container from the standpoint of one of its scopes.
//
//go:noinline
func lookUpIn(s *Scoped, along route) (any, error) {
	return along.(*store.Route).In(s.scope.(*store.Scope))
}

//go:noinline
func lookUpEach(r Resolver, t reflect.Type, sel []Selector, each func(name string, bean any)) error {
	a, err := askerOf(r)
	if err != nil {
		return err
	}
	return a.Each(a.Context(), a.Bind(t, selection(sel), true), func(name string, bean any) bool {
		each(name, bean)
		return true
	})
}
