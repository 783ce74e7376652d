package bean

import (
	"cmp"
	"slices"

	"github.com/bean/bean/internal/spell"
)

// A scopeDef is a scope's place in the tree of scopes. Parent and children share it.
type scopeDef struct {
	name   Scope
	within *scopeDef
}

var (
	singletonScope = &scopeDef{name: Singleton}
	prototypeScope = &scopeDef{name: Prototype}
	sessionScope   = &scopeDef{Session, singletonScope}
	requestScope   = &scopeDef{Request, sessionScope}
	webSocketScope = &scopeDef{WebSocket, sessionScope}
)

// liesWithin reports whether d is wider, or is inside it at any depth.
func (d *scopeDef) liesWithin(wider *scopeDef) bool {
	for d != nil && d != wider {
		d = d.within
	}
	return d != nil
}

// opener names what opens the scope, for a message.
func (d *scopeDef) opener() string {
	middleware := map[*scopeDef]string{requestScope: "Middleware", sessionScope: "Sessions.Middleware", webSocketScope: "WebSocket"}[d]
	return "Container.Open" + textIf(middleware != "", " or beanhttp.%s", middleware)
}

// A scopeLayout is what one container, with its parents, has in a scope.
type scopeLayout struct {
	*scopeDef
	slots  int
	inputs []*node
}

func builtinScopes() []scopeLayout {
	return []scopeLayout{
		{scopeDef: requestScope}, {scopeDef: singletonScope}, {scopeDef: prototypeScope},
		{scopeDef: sessionScope}, {scopeDef: webSocketScope},
	}
}

func (c *Container) layout(s Scope) *scopeLayout {
	for i := range c.scopes {
		if c.scopes[i].name == s {
			return &c.scopes[i]
		}
	}
	return nil
}

func invalidScope(format string, args ...any) *Problem {
	p := newProblem(ErrScope, format, args...)
	p.alsoInvalid = true
	return p
}

func (c *Container) unknownScope(s Scope) *Problem {
	p := invalidScope("there is no scope called %q", s)
	var names []string
	for _, l := range c.scopes {
		names = append(names, string(l.name))
	}
	if name, ok := spell.Nearest(string(s), slices.Values(names)); ok {
		return p.line("did you mean %q?", name)
	}
	return p.line("add it with DefineScope")
}

// A scopeSpec is what DefineScope was told.
type scopeSpec struct {
	source       source
	name, within Scope
}

// defineScopes adds the scopes in whatever order they were given, outermost first.
func (r *registry) defineScopes() {
	c := r.c
	refuse := func(p *scopeSpec, problem *Problem) { r.report(problem.line("in the DefineScope at %s", p.source)) }
	pending := settle(r.scopes, func(p *scopeSpec) bool {
		outer, known := c.layout(p.within), c.layout(p.name)
		switch {
		case outer == nil:
			return false
		case p.within == Prototype:
			refuse(p, invalidScope("the %s scope cannot lie within the prototype scope", p.name))
		case known == nil:
			c.scopes = append(c.scopes, scopeLayout{scopeDef: &scopeDef{p.name, outer.scopeDef}})
		case known.within != outer.scopeDef:
			refuse(p, invalidScope("the %s scope is defined already, and not within %s", p.name, p.within))
		}
		return true
	})
	for _, p := range pending {
		if slices.ContainsFunc(pending, func(other *scopeSpec) bool { return other.name == p.within }) {
			refuse(p, invalidScope("the %s scope lies within %s, which does not lead out to the singleton scope", p.name, p.within))
		} else {
			refuse(p, c.unknownScope(p.within))
		}
	}
}

func (r *registry) placeInScope(n *node) {
	layout := r.c.layout(cmp.Or(n.scope, Singleton))
	if layout == nil {
		if !isBlank(string(n.scope)) {
			r.report(r.c.unknownScope(n.scope).about(n).line("named by %s", n.placed()))
		}
		n.lifetime = &scopeDef{n.scope, singletonScope}
		return
	}
	n.lifetime, n.slot = layout.scopeDef, layout.slots
	layout.slots++
	if n.origin == input || n.replaced != nil && n.replaced.origin == input {
		if n.origin == input && (n.lifetime == singletonScope || n.lifetime == prototypeScope) {
			r.refuse(n, "the %s scope is never opened, so it cannot have an Input; use Supply", n.lifetime.name)
		}
		n.inputIndex = len(layout.inputs)
		layout.inputs = append(slices.Clip(layout.inputs), n)
	}
}
