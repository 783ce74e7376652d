package bean

import (
	"reflect"
	"slices"
)

// Input declares a bean that is handed in, with [Value], each time s opens. Like
// a supplied value it stays the caller's: only the hooks given as options run.
func Input[T any](s Scope, opts ...Option[T]) Part {
	return define(callSite(), input, opts).inputOf(s)
}

// OptionalInput is an [Input] that s may be opened without. A bean that needs it
// then fails with [ErrNotFound], an [Optional] dependency on it gets the zero
// value, and lists leave it out.
func OptionalInput[T any](s Scope, opts ...Option[T]) Part {
	d := define(callSite(), input, opts)
	d.edit().omissible = true
	return d.inputOf(s)
}

func (d *definition) inputOf(s Scope) Part {
	d.refuseEmpty("Input", string(s))
	if d.stated.scope != "" && d.stated.scope != s {
		d.refuse("it is an Input of the %s scope, which WithScope cannot change", s)
	}
	d.edit().stated.scope = s
	return d
}

// An InputValue is a value for an [Input]. Make one with [Value].
type InputValue struct {
	typ   reflect.Type
	value any
	selection
	fault string
}

// Value is the value for the scope's [Input] of type T, or of an interface that T
// implements. Among several such inputs, [Named] or [Qualified] says which. With
// [Optional], it is no error if the scope has no such input.
func Value[T any](v T, sel ...Selector) InputValue {
	in := InputValue{typ: reflect.TypeFor[T](), value: v}
	in.fault = in.add(sel)
	return in
}

// inputType is the type of the Input, even if an override has replaced it.
func (n *node) inputType() reflect.Type {
	if n.origin != input {
		return n.replaced.typ
	}
	return n.typ
}

// match returns the value for each of the scope's inputs.
func (l *scopeLayout) match(given []InputValue) ([]any, error) {
	if len(given) == 0 && len(l.inputs) == 0 {
		return nil, nil
	}
	values := make([]any, len(l.inputs))
	for i := range given {
		in := &given[i]
		n, err := l.inputFor(in)
		switch {
		case err != nil:
			return nil, err
		case n == nil:
		case isNil(in.value):
			return nil, newProblem(ErrInvalid, "the value for the input %s, is nil", n.placed())
		case values[n.inputIndex] != nil:
			return nil, newProblem(ErrDuplicate, "two values were given for the input %s", n.placed())
		default:
			for i, twin := range l.inputs {
				// A child's input and the parent's that it shadows are given as one.
				if twin.id == n.id && twin.inputType() == n.inputType() {
					values[i] = in.value
				}
			}
		}
	}
	for i, n := range l.inputs {
		if values[i] == nil && n.origin == input && !n.omissible {
			return nil, n.errOmitted()
		}
	}
	return values, nil
}

// omitted reports whether n is an input that the request's scope was opened without.
func (n *node) omitted(req request) bool {
	if !n.omissible {
		return false
	}
	s := n.findScope(req)
	return s != nil && s.inputs[n.inputIndex] == nil
}

func (n *node) errOmitted() error {
	return newProblem(ErrNotFound, "the %s scope was opened without its input %s", n.lifetime.name, n.placed()).
		about(n).line("pass it to Open with Value%s", textIf(n.omissible, ", or ask for it as Optional"))
}

func (l *scopeLayout) inputFor(in *InputValue) (*node, error) {
	switch {
	case in.typ == nil:
		return nil, newProblem(ErrInvalid, "an InputValue is the zero value; make it with Value")
	case in.fault != "":
		return nil, newProblem(ErrInvalid, "Value of %s: %s", in.typ, in.fault)
	}
	for _, exactly := range []bool{true, false} {
		var found *node
		for _, n := range l.inputs {
			if !in.selects(n) || !fits(in.typ, n.inputType()) || exactly && in.typ != n.inputType() {
				continue
			}
			if found != nil && found.id != n.id {
				return nil, newProblem(ErrAmbiguous, "the %s could be the input %s or %s of the %s scope", in.typ, found.id, n.id, l.name).
					line("say which with Named")
			}
			found = n
		}
		if found != nil {
			return found, nil
		}
	}
	if i := slices.IndexFunc(l.inputs, in.selects); i >= 0 && in.name != "" {
		return nil, newProblem(ErrWrongType, "a %s was given for the input %s", in.typ, l.inputs[i].placed())
	}
	if in.optional {
		return nil, nil
	}
	return nil, newProblem(ErrInvalid, "the %s scope has no input of type %s%s%s", l.name, in.typ,
		textIf(in.name != "", " named %q", in.name), textIf(in.qualifier != "", " with the qualifier %q", in.qualifier)).
		line("declare it with Input")
}

func (s selection) selects(n *node) bool {
	if s.name != "" {
		return n.hasName(s.name)
	}
	return s.qualifier == "" || n.hasName(s.qualifier) || slices.Contains(n.qualifiers, s.qualifier)
}

// initInputs builds the inputs that have hooks, which must run even if nobody asks for the input.
func (s *Scoped) initInputs(layout *scopeLayout) (err error) {
	finished := false
	defer func() {
		if !finished {
			err = join(err, s.Close(&s.ctx))
		}
	}()
	for _, n := range layout.inputs {
		if n.origin == input && n.given != nil && s.inputs[n.inputIndex] != nil {
			if _, err := s.get(n, s, request{ctx: &s.ctx, scope: s}); err != nil {
				return err
			}
		}
	}
	finished = true
	return nil
}
