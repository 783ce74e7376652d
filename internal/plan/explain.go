package plan

import (
	"slices"

	"github.com/bean/bean/internal/spell"
)

// This file has the questions that only beanvet asks: why an answer is what it is,
// and how sure that is. They change nothing, and a running program links none of them.

// Unanswered returns the dependencies of which the problem says that they have no answer.
func (p *Problem) Unanswered() (bindings []*Binding) {
	for _, n := range p.Nodes {
		for _, holder := range [...]*Node{n.Maker(), n} {
			for b := range holder.needs {
				if b.unresolved() && b.headline().lines[0] == p.lines[0] {
					bindings = appendNew(bindings, b)
				}
			}
		}
	}
	return bindings
}

// StandsAlone reports whether the node counts even if nothing needs it.
func (n *Node) StandsAlone() bool { return n.standsAlone() }

// Checked reports whether New has checked the node: it stands alone, or one that does reaches it.
func (n *Node) Checked() bool { return n.checked }

// Via returns the dependency by which n holds another bean, or nil if it has none.
func (n *Node) Via(to *Node) *Binding { return n.wayTo(to) }

// Fitting returns the beans, here and in the parents, that have a type which b could
// take. No name and no option can make any other its answer.
func (b *Binding) Fitting() (nodes []*Node) {
	for p := b.plan; p != nil; p = p.parent {
		nodes = append(nodes, filter(p.nodes, func(n *Node) bool {
			return n.isBean() && (b.typ == nil || p.fits(n.typ, b.typ) || p.fits(n.typ, b.wanted()))
		})...)
	}
	return nodes
}

// Bound reports whether a Bind has chosen b's one bean.
func (b *Binding) Bound() bool {
	return b.form == OneBean && b.fault.isAnswer() && b.isPlain() && b.plan.isBound(b.Node(), b.typ)
}

// Outranked returns the beans that are declared as just b's type, and that its answer,
// which is not, has beaten: by being primary or, if byName, by the name of what asks.
func (b *Binding) Outranked() (beaten []*Node, byName bool) {
	if b.form != OneBean || !b.fault.isAnswer() || b.name != "" || b.Node().typ == b.typ || b.Bound() {
		return nil, false
	}
	winner, nameless := b.Node(), b.query
	nameless.field = ""
	if without, outcome := b.plan.pick(&nameless); !outcome.isAnswer() || without[0] != winner {
		byName = true
	} else if !winner.primary {
		return nil, false
	}
	return filter(b.declaredAsWanted(), func(n *Node) bool { return n.plan == winner.plan && !n.fallback }), byName
}

// PassedOver returns the beans that are declared as b's type although the container supplies it.
func (b *Binding) PassedOver() []*Node {
	if b.form < ContextForm {
		return nil
	}
	return b.declaredAsWanted()
}

func (b *Binding) declaredAsWanted() []*Node {
	q := b.query
	q.exact = true
	return b.plan.matches(&q)
}

// StatesAs reports whether WithAs names t for the bean.
func (n *Node) StatesAs(t Type) bool { return slices.Contains(n.as, t) }

// Withheld returns the beans that would match b, which has no answer, if they were offered as its type.
func (b *Binding) Withheld() []*Node {
	if b.form != OneBean || b.fault != notFound || b.name != "" {
		return nil
	}
	return filter(b.Fitting(), func(n *Node) bool {
		return !b.plan.offeredAs(n, b.typ) && n.visibleTo(&b.query) && !b.isOwn(n) && !n.byNameOnly && b.selects(n)
	})
}

// Misspelt returns the name that b asks for in vain, and the one name of a bean
// that is close to it and would be an answer.
func (b *Binding) Misspelt() (asked, meant string, ok bool) {
	if b.name == "" || b.fault != notFound {
		return "", "", false
	}
	var near []string
	for p := b.plan; p != nil; p = p.parent {
		for name := range p.names {
			if _, isNear := spell.Nearest(b.name, slices.Values([]string{name})); isNear {
				near = appendNew(near, name)
			}
		}
	}
	if len(near) != 1 {
		return "", "", false
	}
	q := b.query
	q.name, q.typ = near[0], b.wanted()
	nodes, outcome := b.plan.pickNamed(&q)
	return b.name, near[0], outcome.isAnswer() && !q.isOwn(nodes[0])
}
