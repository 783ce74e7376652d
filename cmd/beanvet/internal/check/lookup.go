package check

import (
	"slices"

	"github.com/bean/bean/cmd/beanvet/internal/eval"
	"github.com/bean/bean/internal/plan"
)

// addLookups adds the lookups that cannot succeed, and returns the bindings of all.
// That of one which is not known is nil.
func (t *trial) addLookups() (bindings []*plan.Binding) {
	for _, l := range t.container.Lookups {
		bindings = append(bindings, t.lookUp(l, nil, nil))
	}
	if t.container.Place.InTest() {
		return bindings // a test need not build the beans, or may want that to fail
	}
	for _, n := range t.plan.Nodes().All() {
		d := definitionOf(n)
		if n.Kind() == plan.ResultNode || !n.LooksUp() || !t.isBuilt(n) {
			continue
		}
		for _, l := range d.Lookups {
			bindings = append(bindings, t.lookUp(l, n, d.Term))
		}
	}
	return bindings
}

// lookUp checks a lookup that the program makes, or else the constructor of holder.
func (t *trial) lookUp(l *eval.Lookup, holder *plan.Node, subject *eval.Term) *plan.Binding {
	var from *plan.Binding
	if holder != nil {
		for need := range holder.Needs() {
			if need.Selected() && need.Type() != nil && slices.Contains([]plan.Known{plan.KnownResolver, plan.KnownContainer}, t.types.Known(need.Type())) {
				return nil // it is handed some other container, which is a bean
			}
			if l.Via == eval.ViaBean && need.Form() == plan.ResolverForm {
				from = need
			}
		}
	}
	c := call{t.translation, &eval.Term{Name: "the lookup", Place: l.Place}, new(doubt)}
	b := t.plan.Lookup(t.types.Of(l.Type), c.selection(l.Selectors), l.All, from)
	if *c.doubt != 0 || l.Via == eval.ViaBean && from == nil {
		return nil
	}

	add := func(p *plan.Problem, fix Fix) {
		t.findings = append(t.findings, &Finding{Name: Lookup, Text: p.Text(), At: l.Place, Fix: fix, subject: subject})
	}
	if !b.OK() {
		for _, p := range b.Problems() {
			switch own := p.At == nil && (b.Missing() || b.Contested()); {
			case own && t.isCertain(p, []*plan.Binding{b}):
				add(p, t.fixFor(p, []*plan.Binding{b}))
			case t.doubt == 0: // such as the fault of a bean inside Explicit that only this lookup reaches
				add(p, t.fixFor(p, p.Unanswered()))
			}
		}
		return b
	}

	// A singleton is built outside of all scopes, whoever asks for it.
	outside := l.Via == eval.ViaContainer || l.Via == eval.ViaBean && holder.Scope() == plan.Singleton
	if outside && b.Form() == plan.OneBean && !b.Optional() && t.isSettled(b) && b.Node().Scope().Within() != nil {
		add(b.Node().NoScope(), nil)
	}
	return b
}
