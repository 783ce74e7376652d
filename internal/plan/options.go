package plan

import "slices"

// checkOptions refuses the options that could never take effect. It looks at
// what was stated: an override is not to blame for what it inherits.
func (b *builder) checkOptions(n *Node) {
	d, stated := n.def, n.def.stated()
	never := func(option string, given bool, why string) {
		if given {
			n.refuse("%s has no effect, since %s", option, why)
		}
	}
	const singletonsOnly = "only singletons are started"
	n.refuseFxStructs()
	if n.isBean() {
		if name := b.misshapenCallback(n); name != "" {
			n.refuse("its method %s would never be called: make it %[1]s(context.Context) error, or pass it as a hook with Call or CallE", name)
		}
		never("WithDestroy", n.scope == Prototype && n.Has(DestroyRole), "a prototype is never destroyed")
		if n.scope != Singleton {
			never("WithStart", n.Has(StartRole), singletonsOnly)
			never("WithStop", n.Has(StopRole), singletonsOnly)
			never("WithRun", n.Has(RunRole), singletonsOnly)
			never("WithHealthCheck", n.Has(CheckRole), "only singletons are checked")
		}
	}
	if n.kind == ResultNode { // the rest is about the call
		return
	}

	switch {
	case d.Nil && d.Origin == Provided:
		n.refuse("its constructor is nil")
	case d.Nil && !n.explicit:
		n.refuse("the supplied value is nil")
	}
	if n.cleansUp && n.scope == Prototype {
		n.refuse("its clean-up would never run, since a prototype is never destroyed")
	}
	for _, arg := range d.args {
		if arg.index < 0 || arg.index >= int(n.arity) {
			n.refuse("WithArg(%d) is out of range: arguments count from 0, and there are %d", arg.index, int(n.arity))
		}
	}
	if stated.argNames != nil && len(stated.argNames) != int(n.arity) {
		n.refuse(`WithArgNames has %d names for %d arguments: give one for each, and "_" for one that has none`, len(stated.argNames), int(n.arity))
	}
	never("WithPrivate", stated.private && n.private && n.sight() == nil, "the bean is in no Module")
	never("WithScope", d.Origin == Supplied && stated.scopeName != "" && stated.scopeName != Singleton.name, "a supplied value exists only once; use Provide")

	why := singletonsOnly
	switch {
	case n.scope != Singleton:
		never("WithLazy", stated.lazy, "only singletons are built before they are needed")
	case !stated.phase.set && !stated.startup.set || n.mayHaveLifecycle():
		return
	case n.kind == InvokeNode:
		why = "the function takes no *Hooks"
	default:
		why = "the bean has no Start and Stop methods for the container to call, and no WithStart, WithStop or WithRun"
	}
	never("WithPhase", stated.phase.set, why)
	never("WithStartup", stated.startup.set, why)
}

// misshapenCallback returns the name of a method that is meant as a callback and
// is not one, unless an option or a default could be what calls it.
func (b *builder) misshapenCallback(n *Node) string {
	if n.methods < MisshapenPostConstruct || !n.FindsHooks() {
		return ""
	}
	for _, near := range [...]struct {
		name   string
		method Methods
		role   Role
	}{
		{"PostConstruct", MisshapenPostConstruct, InitRole}, {"InitBean", MisshapenInitBean, InitRole},
		{"PreDestroy", MisshapenPreDestroy, DestroyRole}, {"DestroyBean", MisshapenDestroyBean, DestroyRole},
	} {
		if n.methods&near.method != 0 && !n.Has(near.role) && !slices.ContainsFunc(b.extensions, func(e Extended) bool { return e.Default == near.role }) {
			return near.name
		}
	}
	return ""
}
