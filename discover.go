package bean

import (
	"context"
	"reflect"
	"slices"
)

// A hookRole is a moment at which hooks run.
type hookRole uint8

const (
	initHooks      hookRole = iota // with the BeforeInit post-processors in front
	afterInitHooks                 // post-processors
	closeHooks                     // for a bean whose init failed
	destroyHooks
	phaseHooks
	startHooks
	runHooks
	stopHooks
	checkHooks
	hookRoles
)

// A hookList has the hooks for each role. A nil one has none.
type hookList [hookRoles][]*hook

func (l *hookList) list(role hookRole) []*hook {
	if l == nil {
		return nil
	}
	return l[role]
}

// A hookSet is everything to call on a value of one type as one bean. A nil one is empty.
type hookSet struct {
	typ    reflect.Type
	hooks  hookList
	claims bool // the type has something to find, so it matters which bean a value belongs to
	empty  bool // stands for nil in node.dynamic
}

func (s *hookSet) list(role hookRole) []*hook {
	if s == nil {
		return nil
	}
	return s.hooks[role]
}

func (s *hookSet) hasLifecycle() bool {
	return s != nil && len(s.hooks[startHooks])+len(s.hooks[runHooks])+len(s.hooks[stopHooks]) > 0
}

// A method is one that the container looks for.
type method uint8

const (
	noMethod method = iota
	postConstructMethod
	initBeanMethod
	preDestroyMethod
	destroyBeanMethod
	shutdownMethod
	closeMethod
	phaseMethod
	startMethod
	stopMethod
	checkHealthMethod
	methods
)

type (
	shutdowner interface{ Shutdown(context.Context) error }
	starter    interface{ Start(context.Context) error }
	stopper    interface{ Stop(context.Context) error }

	closer            interface{ Close() }
	closerE           interface{ Close() error }
	closerWithContext interface{ Close(context.Context) }
	closerWithBoth    interface{ Close(context.Context) error }
)

var knownMethods = [...]*hook{
	known(postConstructMethod, "PostConstruct", StepInit, PostConstructor.PostConstruct),
	known(initBeanMethod, "InitBean", StepInit, Initializer.InitBean),
	known(preDestroyMethod, "PreDestroy", StepDestroy, PreDestroyer.PreDestroy),
	known(destroyBeanMethod, "DestroyBean", StepDestroy, Destroyer.DestroyBean),
	known(shutdownMethod, "Shutdown", StepDestroy, shutdowner.Shutdown),
	known(closeMethod, "Close", StepDestroy, Call(closer.Close)),
	known(closeMethod, "Close", StepDestroy, CallE(closerE.Close)),
	known(closeMethod, "Close", StepDestroy, closerWithBoth.Close),
	known(closeMethod, "Close", StepDestroy, func(c closerWithContext, ctx context.Context) error {
		c.Close(ctx)
		return nil
	}),
	known[Phased](phaseMethod, "Phase", StepInit, nil), // it has a result, so enlist calls it
	known(startMethod, "Start", StepStart, starter.Start),
	known(stopMethod, "Stop", StepStop, stopper.Stop),
	known(checkHealthMethod, "CheckHealth", StepCheck, HealthChecker.CheckHealth),
}

func known[I any](m method, name string, kind StepKind, h Hook[I]) *hook {
	return &hook{
		action: action{kind: kind, label: name},
		run:    func(ctx context.Context, _ *node, bean any) error { return h(bean.(I), ctx) },
		on:     reflect.TypeFor[I](),
		found:  true,
		method: m,
	}
}

func methodNamed(name string) method {
	for _, h := range knownMethods {
		if h.label == name {
			return h.method
		}
	}
	return noMethod
}

// nearCallbacks has, for each of the four callbacks, the shapes that it is mistakenly given.
var nearCallbacks = [...]struct {
	name   string
	role   hookRole
	shapes [3]reflect.Type
}{
	{"PostConstruct", initHooks, shapes[interface{ PostConstruct() }, interface{ PostConstruct() error }, interface{ PostConstruct(context.Context) }]()},
	{"InitBean", initHooks, shapes[interface{ InitBean() }, interface{ InitBean() error }, interface{ InitBean(context.Context) }]()},
	{"PreDestroy", destroyHooks, shapes[interface{ PreDestroy() }, interface{ PreDestroy() error }, interface{ PreDestroy(context.Context) }]()},
	{"DestroyBean", destroyHooks, shapes[interface{ DestroyBean() }, interface{ DestroyBean() error }, interface{ DestroyBean(context.Context) }]()},
}

func shapes[A, B, C any]() [3]reflect.Type {
	return [...]reflect.Type{reflect.TypeFor[A](), reflect.TypeFor[B](), reflect.TypeFor[C]()}
}

// misshapenCallback returns the name of a method that is meant as a callback and
// is not one, unless an option or a default could be what calls it.
func (n *node) misshapenCallback() string {
	if !n.findsHooks() || n.typ.NumMethod() == 0 {
		return ""
	}
	for _, near := range nearCallbacks {
		if len(n.given.list(near.role))+len(n.c.defaults[near.role]) == 0 && slices.ContainsFunc(near.shapes[:], n.typ.Implements) {
			return near.name
		}
	}
	return ""
}

// findsHooks reports whether the container looks at the bean's methods at all.
func (n *node) findsHooks() bool { return n.origin == provided && !n.noAutoHooks }

// hidesMethods reports whether the value may have hooks that its declared type lacks.
func (n *node) hidesMethods() bool { return n.typ.Kind() == reflect.Interface && n.findsHooks() }

func (n *node) mayHaveFoundHooks() bool {
	return n.hidesMethods() || n.declared != nil && n.declared.claims
}

// hooksOfType returns the hooks for a value, supposing that it is all the bean's own.
func (n *node) hooksOfType(value any) *hookSet {
	t := reflect.TypeOf(value)
	if t == n.typ {
		return n.declared
	}
	set := n.dynamic.Load()
	if set == nil || set.typ != t {
		if set = n.findHooks(t, loan{}); set == nil {
			set = &hookSet{typ: t, empty: true}
		}
		n.dynamic.Store(set)
	}
	if set.empty {
		return nil
	}
	return set
}

// findHooks works out what to call on a value of type t, leaving out what
// comes with the parts of it that belong to others.
func (n *node) findHooks(t reflect.Type, borrowed loan) *hookSet {
	if t.NumMethod() == 0 && n.given == nil && !n.c.hasSharedHooks {
		return nil
	}
	set := hookSet{typ: t}
	owns := func(h *hook) bool {
		has := fits(t, h.on)
		set.claims = set.claims || has
		return has && n.findsHooks() && !borrowed.covers(h.on)
	}
	var own [methods][]*hook
	if t.NumMethod() > 0 {
		for i, h := range knownMethods {
			if owns(h) {
				own[h.method] = knownMethods[i : i+1 : i+1]
			}
		}
	}

	// callbacks returns the two methods, and then the options or else the defaults.
	callbacks := func(role hookRole, first, second method) []*hook {
		list := slices.Concat(own[first], own[second])
		given := n.given.list(role)
		for _, h := range n.c.defaults[role] {
			if owns(h) && len(n.given.list(role)) == 0 {
				given = append(given, h)
			}
		}
		for _, h := range given {
			if repeats := (h.method == first || h.method == second) && own[h.method] != nil; !repeats {
				list = append(list, h)
			}
		}
		return list
	}
	processors := func(role hookRole) []*hook {
		return slices.DeleteFunc(slices.Clone(n.c.processors[role]), func(h *hook) bool { return !fits(t, h.on) })
	}

	h := &set.hooks
	h[initHooks] = slices.Concat(processors(initHooks), callbacks(initHooks, postConstructMethod, initBeanMethod))
	h[afterInitHooks] = processors(afterInitHooks)
	h[closeHooks] = own[closeMethod]
	h[destroyHooks] = listOr(callbacks(destroyHooks, preDestroyMethod, destroyBeanMethod), listOr(own[shutdownMethod], own[closeMethod]))
	if n.lifetime == singletonScope {
		h[checkHooks] = listOr(n.given.list(checkHooks), own[checkHealthMethod])
		n.findLifecycle(h, &own)
	}
	if !set.claims && !slices.ContainsFunc(h[:], func(list []*hook) bool { return len(list) > 0 }) {
		return nil
	}
	found := set // so that a bean with no hooks costs no allocation
	return &found
}

// findLifecycle fills in the start, run and stop hooks. A Start or a Stop method
// counts only if it has its other half, as a method or as an option.
func (n *node) findLifecycle(h *hookList, own *[methods][]*hook) {
	start := listOr(n.given.list(startHooks), own[startMethod])
	stop := listOr(n.given.list(stopHooks), own[stopMethod])
	run := n.given.list(runHooks)
	if start == nil || stop == nil {
		start, stop = n.given.list(startHooks), n.given.list(stopHooks)
	}
	if slices.ContainsFunc(run, func(h *hook) bool { return h.method == startMethod }) {
		start = n.given.list(startHooks) // its Start blocks, which is why it was given to WithRun
	}
	if run != nil && stop == nil && own[shutdownMethod] != nil {
		shutdown := *own[shutdownMethod][0]
		shutdown.kind = StepStop
		stop = []*hook{&shutdown}
	}
	h[startHooks], h[runHooks], h[stopHooks] = start, run, stop
	if !n.phase.set && (start != nil || run != nil || stop != nil) {
		h[phaseHooks] = own[phaseMethod]
	}
}
