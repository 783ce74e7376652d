package bean

import (
	"fmt"
	"slices"
)

func (r *registry) refuse(n *node, format string, args ...any) {
	r.report(newProblem(ErrInvalid, "%s: %s", n, fmt.Sprintf(format, args...)).about(n).line("registered at %s", n.source))
}

// checkOptions refuses the options that could never take effect. It looks at
// what was stated: an override is not to blame for what it inherits.
func (r *registry) checkOptions(n *node) {
	for _, fault := range n.faults {
		r.refuse(n, "%s", fault)
	}
	if name := n.misshapenCallback(); name != "" {
		r.refuse(n, "its method %s would never be called: make it %[1]s(context.Context) error, or pass it as a hook with Call or CallE", name)
	}
	never := func(option string, given bool, why string) {
		if given {
			r.refuse(n, "%s has no effect, since %s", option, why)
		}
	}
	stated := &n.stated
	never("WithPrivate", stated.private && n.module == nil, "the bean is in no Module")
	never("WithDestroy", len(n.given.list(destroyHooks)) > 0 && n.lifetime == prototypeScope, "a prototype is never destroyed")
	if n.origin == supplied && stated.scope != "" {
		never("WithScope", stated.scope != Singleton, "a supplied value exists only once; use Provide")
	}

	if n.lifetime == singletonScope {
		// A declared interface may hide a lifecycle that the value has.
		if !n.declared.hasLifecycle() && !n.hidesMethods() {
			const why = "the bean has no Start and Stop methods for the container to call, and no WithStart, WithStop or WithRun"
			never("WithPhase", stated.phase.set, why)
			never("WithStartup", stated.startup.set, why)
		}
		return
	}
	const why = "only singletons are started"
	never("WithStart", len(n.given.list(startHooks)) > 0, why)
	never("WithStop", len(n.given.list(stopHooks)) > 0, why)
	never("WithRun", len(n.given.list(runHooks)) > 0, why)
	never("WithPhase", stated.phase.set, why)
	never("WithStartup", stated.startup.set, why)
	never("WithHealthCheck", len(n.given.list(checkHooks)) > 0, "only singletons are checked")
	never("WithLazy", stated.lazy, "only singletons are built before they are needed")
}

const cyclesPerTangle = 8

func (r *registry) checkCycles() {
	for _, cycle := range r.c.heldGraph().Cycles(cyclesPerTangle) {
		nodes := make([]*node, len(cycle))
		for i, index := range cycle {
			nodes[i] = r.c.nodes[index]
		}
		r.report(cycleProblem(nodes).line("take a Provider in one of these places to break the cycle"))
	}
}

// checkScopes refuses a bean that would outlive something it holds.
func (r *registry) checkScopes() {
	if !slices.ContainsFunc(r.c.scopes, func(l scopeLayout) bool { return l.within != nil && l.slots > 0 }) {
		return // no bean is scoped
	}
	// A prototype lives as long as whoever holds it, and so do the beans that it
	// holds. ties has, for each prototype, a first step towards each scope it needs.
	type tie struct {
		scope *scopeDef
		via   *node
	}
	ties := map[*node][]tie{}
	find := func(n *node, scope *scopeDef) int {
		return slices.IndexFunc(ties[n], func(t tie) bool { return t.scope == scope })
	}
	add := func(n *node, t tie) {
		if find(n, t.scope) < 0 {
			ties[n] = append(ties[n], t)
		}
	}
	var tieUp func(n *node)
	tieUp = func(n *node) {
		for _, b := range n.needs {
			for _, dep := range b.held() {
				if dep.lifetime != prototypeScope {
					if dep.lifetime != singletonScope {
						add(n, tie{dep.lifetime, dep})
					}
					continue
				}
				if _, done := ties[dep]; !done && dep.c != r.c {
					ties[dep] = nil
					tieUp(dep) // a parent's, which the walk below does not reach
				}
				for _, t := range ties[dep] {
					add(n, tie{t.scope, dep})
				}
			}
		}
	}
	walker := r.c.heldGraph().Walker()
	for i := range r.c.nodes {
		walker.Walk(i, func(v int) { tieUp(r.c.nodes[v]) })
	}

	for _, n := range r.c.nodes {
		for _, t := range ties[n] {
			if n.lifetime == prototypeScope || n.lifetime.liesWithin(t.scope) {
				continue
			}
			path := []*node{n, t.via}
			for last := t.via; last.lifetime == prototypeScope; path = append(path, last) {
				last = ties[last][find(last, t.scope)].via
			}
			r.report(captiveProblem(path))
		}
	}
}
