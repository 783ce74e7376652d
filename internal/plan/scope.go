package plan

import (
	"cmp"
	"slices"

	"github.com/bean/bean/internal/spell"
)

// A Scope is a place in the tree of lifetimes. Parent and children share it.
type Scope struct {
	name   string
	within *Scope
}

// The scopes that are never opened.
var (
	Singleton = &Scope{name: "singleton"}
	Prototype = &Scope{name: "prototype"}
)

var (
	session   = &Scope{"session", Singleton}
	request   = &Scope{"request", session}
	webSocket = &Scope{"websocket", session}
)

// Name returns the scope's name.
func (s *Scope) Name() string { return s.name }

// Within returns the next wider scope, or nil.
func (s *Scope) Within() *Scope { return s.within }

// LiesWithin reports whether s is wider, or is inside it at any depth.
func (s *Scope) LiesWithin(wider *Scope) bool {
	for s != nil && s != wider {
		s = s.within
	}
	return s != nil
}

// howToOpen adds to p what opens the scope.
func (s *Scope) howToOpen(p *Problem) *Problem {
	middleware := map[*Scope]string{request: "Middleware", session: "Sessions.Middleware", webSocket: "WebSocket"}[s]
	return p.Line("open one with Container.Open%s, and pass its context", TextIf(middleware != "", " or beanhttp.%s", middleware))
}

// NoScope is the problem of asking for n where its scope is not open.
func (n *Node) NoScope() *Problem {
	return n.scope.howToOpen(NewProblem(ErrScope, "%s, lives in the %s scope, and none is open here", n.Placed(), n.scope.name).about(n))
}

// NoScopeInContext is the problem of looking up in a context that carries no scope.
func NoScopeInContext() *Problem {
	return request.howToOpen(NewProblem(ErrScope, "the context carries no scope"))
}

// A Layout is what one plan, with its parents, has in a scope. The parents' slots come first.
type Layout struct {
	scope  *Scope
	slots  int
	inputs []*Node
}

func (l *Layout) Scope() *Scope { return l.scope }
func (l *Layout) Slots() int    { return l.slots }
func (l *Layout) Inputs() Nodes { return Nodes{l.inputs} }

func builtinLayouts() []Layout {
	return []Layout{{scope: request}, {scope: Singleton}, {scope: Prototype}, {scope: session}, {scope: webSocket}}
}

func (p *Plan) layout(name string) *Layout {
	for i := range p.layouts {
		if p.layouts[i].scope.name == name {
			return &p.layouts[i]
		}
	}
	return nil
}

// Scope returns the layout of a scope that can be opened.
func (p *Plan) Scope(name string) (*Layout, *Problem) {
	switch l := p.layout(name); {
	case l == nil:
		return nil, p.unknownScope(name)
	case l.scope.within == nil:
		return nil, invalidScope("the %s scope cannot be opened", name)
	default:
		return l, nil
	}
}

func invalidScope(format string, args ...any) *Problem {
	p := NewProblem(ErrScope, format, args...)
	p.Also = ErrInvalid
	return p
}

func (p *Plan) unknownScope(name string) *Problem {
	problem := invalidScope("there is no scope called %q", name)
	var names []string
	for _, l := range p.layouts {
		names = append(names, l.scope.name)
	}
	if meant, ok := spell.Nearest(name, slices.Values(names)); ok {
		return problem.Line("did you mean %q?", meant)
	}
	return problem.Line("add it with DefineScope")
}

// A ScopeSpec adds a scope.
type ScopeSpec struct {
	Source       Source
	Name, Within string
}

func (s *ScopeSpec) addTo(b *builder, in placement) {
	switch {
	case !b.first(s, in):
	case isBlank(s.Name) || isBlank(s.Within):
		b.invalid(s.Source, "DefineScope was given an empty name")
	default:
		b.scopes = append(b.scopes, s)
	}
}

// defineScopes adds the scopes in whatever order they were given, outermost first.
func (b *builder) defineScopes() {
	refuse := func(s *ScopeSpec, p *Problem) { b.report(p.at(s.Source).Line("in the DefineScope at %s", s.Source)) }
	pending := settle(b.scopes, func(s *ScopeSpec) bool {
		outer, known := b.layout(s.Within), b.layout(s.Name)
		switch {
		case outer == nil:
			return false
		case outer.scope == Prototype:
			refuse(s, invalidScope("the %s scope cannot lie within the prototype scope", s.Name))
		case known == nil:
			b.layouts = append(b.layouts, Layout{scope: &Scope{s.Name, outer.scope}})
		case known.scope.within != outer.scope:
			refuse(s, invalidScope("the %s scope is defined already, and not within %s", s.Name, s.Within))
		}
		return true
	})
	for _, s := range pending {
		if slices.ContainsFunc(pending, func(other *ScopeSpec) bool { return other.Name == s.Within }) {
			refuse(s, invalidScope("the %s scope lies within %s, which does not lead out to the singleton scope", s.Name, s.Within))
		} else {
			refuse(s, b.unknownScope(s.Within))
		}
	}
}

// placeInScope gives n, and its results, their scope and their slots there.
func (b *builder) placeInScope(n *Node) {
	if n.scope = Singleton; n.scopeName != "" {
		if l := b.layout(n.scopeName); l != nil {
			n.scope = l.scope
		} else if n.scope = (&Scope{n.scopeName, Singleton}); !isBlank(n.scopeName) {
			b.faults = append(b.faults, fault{n, b.unknownScope(n.scopeName).about(n).Line("named by %s", n.Placed())})
		}
	}
	n.slot = b.takeSlot(n.scope)
	b.addInput(n)
	for _, result := range n.results {
		if result.scope = n.scope; result.dropped {
			result.methods = b.types.Methods(result.typ)
		} else {
			result.slot = b.takeSlot(n.scope)
			b.addInput(result)
		}
	}
}

func (b *builder) takeSlot(s *Scope) int32 {
	slots := &b.singletons
	if s != Singleton {
		slots = &cmp.Or(b.layout(s.name), new(Layout)).slots
	}
	*slots++
	return int32(*slots - 1)
}
