package check

import (
	"errors"
	"slices"

	"github.com/bean/bean/internal/plan"
)

// A doubt says in which ways the real container may differ from the one that was planned.
type doubt uint8

const (
	anyParts   doubt = 1 << iota // it has further parts, of any kind
	anyParent                    // it has a parent that is not known
	anyScopes                    // it has further scopes
	anyNames                     // some beans have other names, are vague, or are not there
	anyOptions                   // the part in hand has options that are not known
)

func isVague(n *plan.Node) bool { return definitionOf(n).vague }

// isCertain reports whether New has the problem whatever is behind the doubts.
// unanswered are the questions that it is about, if any.
func (t *trial) isCertain(p *plan.Problem, unanswered []*plan.Binding) bool {
	is := func(kind error) bool { return errors.Is(p.Kind, kind) }
	at, _ := p.At.(source)
	switch {
	case t.doubt == 0:
		return true
	case at.unsure:
		return false
	case is(plan.ErrInvalid), is(plan.ErrDuplicate):
		// These are faults of the definitions themselves, which no other part mends.
		return !slices.ContainsFunc(p.Nodes, func(n *plan.Node) bool { return isVague(n) || n.Replaced() != nil })
	case !t.hasAllBeans():
		return false
	case is(plan.ErrNotFound):
		return slices.ContainsFunc(unanswered, t.isHopeless)
	case is(plan.ErrAmbiguous):
		return slices.ContainsFunc(unanswered, t.isTie)
	case p.Also != nil: // there is no such scope
		return t.doubt&anyScopes == 0 && !slices.ContainsFunc(p.Nodes, isVague)
	case is(plan.ErrCycle):
		return t.isChain(append(slices.Clip(p.Nodes), p.Nodes[0]))
	case is(plan.ErrScope):
		return t.doubt&anyScopes == 0 && t.isChain(p.Nodes)
	}
	return false
}

// hasAllBeans reports whether each of the container's own beans is in the plan, and is sure to be the one that stands there.
func (t *trial) hasAllBeans() bool {
	return t.doubt&anyParts == 0 && (t.doubt&anyNames == 0 || !t.overrides)
}

// isBuilt reports whether the real container has n as it was planned, and does not
// leave it aside as a bean inside Explicit that nothing reaches.
func (t *trial) isBuilt(n *plan.Node) bool {
	return !isVague(n) && n.Checked() && (t.doubt == 0 || n.StandsAlone())
}

func (t *trial) isAsked(b *plan.Binding) bool { return b.Holder() == nil || t.isBuilt(b.Holder()) }

// isHopeless reports whether no name and no option could give b an answer.
func (t *trial) isHopeless(b *plan.Binding) bool {
	return t.doubt&anyParent == 0 && t.isAsked(b) && !b.Selected() && b.Fitting() == nil
}

// isTie reports whether b is ambiguous whatever a parent has. That wins only over fallbacks.
func (t *trial) isTie(b *plan.Binding) bool {
	return t.doubt&anyNames == 0 && t.isAsked(b) && !slices.ContainsFunc(b.Nodes().Clone(), (*plan.Node).Fallback)
}

// isSettled reports whether b has the same answer in the real container.
func (t *trial) isSettled(b *plan.Binding) bool {
	if t.doubt == 0 {
		return true
	}
	if !t.hasAllBeans() || !t.isAsked(b) || b.Form() != plan.OneBean || b.Node().Maker() == b.Holder() || isVague(b.Node()) {
		return false
	}
	return (t.doubt&anyParent == 0 || !b.Node().Fallback()) && (t.doubt&anyNames == 0 || !b.Selected() && len(b.Fitting()) == 1)
}

// isChain reports whether each of the beans is sure to hold the next.
func (t *trial) isChain(nodes []*plan.Node) bool {
	for i := 1; i < len(nodes); i++ {
		if b := nodes[i-1].Via(nodes[i]); b == nil || !t.isSettled(b) {
			return false
		}
	}
	return len(nodes) > 1
}
