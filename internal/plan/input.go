package plan

import "slices"

// addInput enters n among the inputs of its scope if it is one. If it has replaced
// one, the scope's opener knows nothing of that, so the value is still taken, and ignored.
func (b *builder) addInput(n *Node) {
	enter := func(n *Node, scope string) {
		if l := b.layout(scope); l != nil {
			n.edit().inputIndex, l.inputs = int32(len(l.inputs)), append(slices.Clip(l.inputs), n)
		}
	}
	isInput := n.def.Origin.IsInput()
	if isInput && n.scope.within == nil {
		n.refuse("the %s scope is never opened, so it cannot have an Input; use Supply", n.scope.name)
	} else if isInput {
		enter(n, n.scope.name)
	}
	if old := n.replaced; old != nil && old.def.Origin.IsInput() && (!isInput || old.scopeName != n.scopeName) {
		old.edit().otherNames, old.traits = n.otherNames, old.inheriting(n.traits)
		old.qualifiers = appendNew(slices.Clip(old.qualifiers), n.qualifiers...)
		enter(old, old.scopeName)
	}
}

// Given describes a value that is handed in for an input.
type Given struct {
	Type      Type // nil if it was not made by Value
	Selection Selection
	Nil       bool // the value is
}

// Match calls set for each input that one of the values is for, or says why the scope cannot open with them.
func (l *Layout) Match(given []Given, set func(input, value int)) *Problem {
	var few [8]bool
	filled := append(few[:0], make([]bool, len(l.inputs))...)
	for i := range given {
		n, problem := l.inputFor(&given[i])
		switch {
		case problem != nil:
			return problem
		case n == nil:
		case given[i].Nil:
			return NewProblem(ErrInvalid, "the value for the input %s, is nil", n.Placed())
		case filled[n.inputIndex]:
			return NewProblem(ErrDuplicate, "two values were given for the input %s", n.Placed())
		default:
			for j, twin := range l.inputs {
				// A child's input and the parent's that it shadows are given as one.
				if twin == n || twin.id == n.id && twin.typ == n.typ {
					filled[j] = true
					set(j, i)
				}
			}
		}
	}
	for i, n := range l.inputs {
		if !filled[i] && n.def.Origin == Input && !n.dropped {
			return n.Omitted()
		}
	}
	return nil
}

// Omitted is the problem of a scope that was opened without the input n.
func (n *Node) Omitted() *Problem {
	return NewProblem(ErrNotFound, "the %s scope was opened without its input %s", n.scope.name, n.Placed()).
		about(n).Line("pass it to Open with Value%s", TextIf(n.def.Origin == OptionalInput, ", or ask for it as Optional"))
}

func (l *Layout) inputFor(in *Given) (*Node, *Problem) {
	s := &in.Selection
	switch {
	case in.Type == nil:
		return nil, NewProblem(ErrInvalid, "an InputValue is the zero value; make it with Value")
	case s.faultOfChoice() != "":
		return nil, NewProblem(ErrInvalid, "Value of %s: %s", in.Type, s.faultOfChoice())
	}
	for _, exactly := range [...]bool{true, false} {
		var match *Node
		for _, n := range l.inputs {
			if !s.selects(n) || in.Type != n.typ && (exactly || !n.plan.fits(in.Type, n.typ)) {
				continue
			}
			if match != nil && match.id != n.id {
				return nil, NewProblem(ErrAmbiguous, "the %s could be the input %s or %s of the %s scope", in.Type, match.id, n.id, l.scope.name).
					Line("say which with Named")
			}
			match = n
		}
		if match != nil {
			return match, nil
		}
	}
	if i := slices.IndexFunc(l.inputs, s.selects); i >= 0 && s.name != "" {
		return nil, NewProblem(ErrWrongType, "a %s was given for the input %s", in.Type, l.inputs[i].Placed())
	}
	if s.optional {
		return nil, nil
	}
	return nil, NewProblem(ErrInvalid, "the %s scope has no input of type %s%s%s", l.scope.name, in.Type,
		TextIf(s.name != "", " named %q", s.name), TextIf(s.qualifier != "", " with the qualifier %q", s.qualifier)).
		Line("declare it with Input")
}
