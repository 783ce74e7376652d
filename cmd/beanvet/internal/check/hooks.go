package check

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/bean/bean/cmd/beanvet/internal/eval"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/plan/gotypes"
)

// This file has the warnings of hooks that never run or run twice. Which do run is
// decided in internal/hook, by reflection, so a test runs each case for real.

var methods = []struct {
	name string
	plan.Methods
}{
	{"PostConstruct", plan.PostConstruct}, {"InitBean", plan.InitBean}, {"Start", plan.Start}, {"CheckHealth", plan.CheckHealth},
	{"Stop", plan.Stop}, {"PreDestroy", plan.PreDestroy}, {"DestroyBean", plan.DestroyBean}, {"Shutdown", plan.Shutdown}, {"Close", plan.Close},
}

const (
	initCallbacks    = plan.PostConstruct | plan.InitBean
	destroyCallbacks = plan.PreDestroy | plan.DestroyBean
)

func (t *trial) checkHooks(n *plan.Node) {
	if n.Kind() == plan.CallNode || n.Kind() == plan.InvokeNode {
		return
	}
	kind := n.Type().Kind()
	isShared := slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Interface, reflect.Map, reflect.Chan, reflect.Func, reflect.Slice}, kind)
	if n.Has(plan.SetterRole) && !isShared {
		t.warn(Setter, n, nil, fmt.Sprintf("%s is no pointer, so WithSetter changes only a copy of it", n), "make the bean a pointer")
	}
	if !n.FindsHooks() || kind == reflect.Interface { // whose hooks are those of the value in it
		return
	}
	if kind != reflect.Pointer {
		t.checkReceivers(n)
	}
	t.checkHidden(n)
	t.checkShutdown(n)
}

// called returns those of the methods that the container would call on n, if it had them.
func (t *trial) called(n *plan.Node, has plan.Methods) plan.Methods {
	called := has & initCallbacks
	if n.Scope() == plan.Prototype {
		return called
	}
	switch {
	case has&destroyCallbacks != 0 || t.hasDestroyHook(n):
		called |= has & destroyCallbacks
	case has&plan.Shutdown != 0:
		called |= plan.Shutdown
	default:
		called |= has & plan.Close
	}
	if n.Scope() != plan.Singleton {
		return called
	}
	if (n.Has(plan.StartRole) || has&plan.Start != 0) && (n.Has(plan.StopRole) || has&plan.Stop != 0) {
		called |= has & (unlessGiven(n, plan.StartRole, plan.Start) | unlessGiven(n, plan.StopRole, plan.Stop))
	}
	return called | has&unlessGiven(n, plan.CheckRole, plan.CheckHealth)
}

func unlessGiven(n *plan.Node, role plan.Role, m plan.Methods) plan.Methods {
	if n.Has(role) {
		return 0
	}
	return m
}

// hasDestroyHook reports whether n may have one that is not a method of its own.
func (t *trial) hasDestroyHook(n *plan.Node) bool {
	return n.Has(plan.DestroyRole) || n.CleansUp() || t.hasDefault(n, plan.DestroyRole)
}

// hasDefault reports whether a default hook may apply to n.
func (t *trial) hasDefault(n *plan.Node, role plan.Role) bool {
	return slices.ContainsFunc(t.plan.Extensions(), func(e plan.Extended) bool {
		on, known := e.Impl.(plan.Type)
		return e.Default == role && (!known || on == n.Type() || on.Kind() == reflect.Interface && t.types.Implements(n.Type(), on))
	})
}

// checkReceivers warns of the methods that would be called if the bean were a pointer,
// unless it is given a hook that may stand in for them.
func (t *trial) checkReceivers(n *plan.Node) {
	lost := t.called(n, t.types.Methods(t.types.PointerTo(n.Type()))) &^ n.Methods()
	if n.Has(plan.InitRole) {
		lost &^= initCallbacks
	}
	if n.Has(plan.DestroyRole) {
		lost &^= destroyCallbacks
	}
	if n.Maker().TakesHooks() || n.Has(plan.RunRole) || n.Has(plan.StopRole) {
		lost &= initCallbacks | destroyCallbacks
	}
	for _, m := range methods {
		if lost&m.Methods != 0 {
			t.warn(Receiver, n, nil, fmt.Sprintf("%s is no pointer, so its %s, which has a pointer receiver, is never called", n, m.name),
				fmt.Sprintf("provide a *%s", n.Type()))
			return
		}
	}
}

// overlaps has, for the role of a hook, the methods that the container leaves out if it knows the hook to be one.
var overlaps = map[plan.Role]plan.Methods{
	plan.InitRole:    initCallbacks,
	plan.DestroyRole: destroyCallbacks,
	plan.RunRole:     plan.Start,
	plan.StopRole:    destroyCallbacks | plan.Shutdown | plan.Close,
}

// checkHidden warns of a method that is given as a hook, and is called again because the container cannot know that.
func (t *trial) checkHidden(n *plan.Node) {
	for _, a := range n.Attachments() {
		hook := a.Impl.(*eval.Func)
		for _, m := range methods {
			if hook != nil && hook.Hidden && hook.Method == m.name && overlaps[a.Role]&t.called(n, n.Methods())&m.Methods != 0 {
				t.warn(Twice, n, nil, fmt.Sprintf("%s has its %s called twice: by %s, and as a method that the container finds", n, m.name, a.Option),
					"inside a generic function the compiler hides which method a hook is",
					"add WithoutAutoHooks, and give each hook as an option")
			}
		}
	}
}

// checkShutdown warns of a Shutdown that takes no context, if nothing else is there to end the bean.
func (t *trial) checkShutdown(n *plan.Node) {
	s, promoted := gotypes.Method(n.Type(), "Shutdown")
	if s == nil || promoted || s.Params().Len() > 0 || s.Results().Len() > 1 || n.Scope() == plan.Prototype {
		return // a promoted one may be another bean's
	}
	adapter := "Call"
	if s.Results().Len() == 1 {
		if adapter = "CallE"; t.types.Of(s.Results().At(0).Type()) != t.types.ErrorType() {
			return
		}
	}
	if t.called(n, n.Methods())&(destroyCallbacks|plan.Close|plan.Stop) != 0 || t.hasDestroyHook(n) ||
		n.Has(plan.StopRole) || n.Has(plan.RunRole) || n.Maker().TakesHooks() {
		return
	}
	receiver := "%[2]s"
	if n.Type().Kind() == reflect.Pointer {
		receiver = "(%[2]s)"
	}
	fix := addOption(n, "%[1]sWithDestroy(%[1]s"+adapter+"("+receiver+".Shutdown))", n.Type())
	t.warn(Shutdown, n, fix, fmt.Sprintf("%s has a Shutdown that is never called, since it takes no context", n),
		"add "+fix.Text("", n.Type().String())+", or make it Shutdown(context.Context) error")
}
