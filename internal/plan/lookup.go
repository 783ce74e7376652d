package plan

import "sync"

// Lookup answers a question that is asked when the plan is finished: for one t or for all.
// It is asked from the top level or, if from is a bean's Resolver, from that bean's place.
func (p *Plan) Lookup(t Type, s Selection, all bool, from *Binding) *Binding {
	q := query{typ: t, selection: s.selection, later: true, all: all}
	if s.fault != "" {
		return &Binding{plan: p, query: q, fault: refused, problems: &[]*Problem{NewProblem(ErrInvalid, "lookup of %s: %s", t, s.fault)}}
	}
	if from != nil {
		q.holder, q.module = from.holder, from.module
	}
	return p.lookup(q)
}

// All returns the binding for every bean that matches b's question.
func (b *Binding) All() *Binding {
	if b.fault == refused {
		return b
	}
	q := b.query
	q.all = true
	return b.plan.lookup(q)
}

func (p *Plan) lookup(q query) *Binding {
	if b, ok := p.lookups.(*sync.Map).Load(q); ok {
		return b.(*Binding)
	}
	return p.firstLookup(q)
}

func (p *Plan) firstLookup(q query) *Binding {
	b, w := new(Binding), binder{plan: p}
	w.bind(b, q)
	var (
		problems []*Problem
		nodes    []*Node
	)
	for _, refusal := range w.refusals {
		problems = append(problems, NewProblem(ErrInvalid, "%s", refusal))
	}
	for leaf := range b.leaves {
		if leaf.fault.isAnswer() {
			nodes = append(nodes, leaf.nodes...)
		}
	}
	if p.unchecked {
		if unchecked := reach(nodes); unchecked != nil {
			problems = append(problems, p.check(unchecked, false)...)
		}
	}
	if problems != nil {
		b.problems = &problems
	}
	// Names can come from outside the program, so those that find nothing are not kept.
	if nodes != nil || q.isPlain() {
		p.lookups.(*sync.Map).Store(q, b)
	}
	return b
}

// Problems says why a binding is not OK.
func (b *Binding) Problems() (problems []*Problem) {
	if b.problems != nil {
		for _, p := range *b.problems {
			problems = append(problems, p.clone())
		}
	}
	for leaf := range b.leaves {
		if leaf == b && b.fault.err() != nil {
			problems = append(problems, b.explain(b.headline(), chooseOne))
		} else if b.fault == inside && leaf.unresolved() {
			problems = append(problems, leaf.explain(leaf.headline().Line("needed by field %s of %s", leaf.field, b.typ), chooseOne))
		}
	}
	return problems
}
