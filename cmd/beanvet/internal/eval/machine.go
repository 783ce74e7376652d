// Package eval runs wiring code with whatever is known of its values, and notes
// the containers that it makes and the lookups in them.
//
// It takes both ways at a condition that it does not know, and what differs between
// them becomes a [Choice]. Whatever it cannot follow is an [Unknown], never a guess.
package eval

import (
	"go/types"
	"slices"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
	"github.com/bean/bean/cmd/beanvet/internal/shape"
)

// Limits, beyond which values are unknown.
const (
	maxSteps     = 1 << 20 // for one root
	maxRecursion = 8
	maxRounds    = 1 << 10 // of one loop
	maxString    = 1 << 10
)

// A Machine runs the code of a package and of those that it refers to.
type Machine struct {
	Containers []*Container // in the order in which they were made

	types    *shape.Universe
	funcs    map[string]*ir.Func
	globals  map[string]Value
	closures []*closure
	running  map[*ir.Func]int
	steps    int
}

// New returns a Machine for which the package variables in assigned are unknown.
// Unless the code is a whole program, so are the lists that the rest of it could add to.
func New(code []*ir.Code, assigned []string, whole bool) *Machine {
	m := &Machine{funcs: map[string]*ir.Func{}, globals: map[string]Value{}, running: map[*ir.Func]int{}}
	var decls [][]*shape.Decl
	for _, c := range code {
		decls = append(decls, c.Types)
		for _, f := range c.Funcs {
			if m.funcs[f.Name] = f; f.Open && !whole {
				m.globals[f.Name] = nil
			}
		}
	}
	for _, name := range assigned {
		m.globals[name] = nil
	}
	m.types = shape.NewUniverse(decls...)
	return m
}

// Publisher returns the type bean.Publisher.
func (m *Machine) Publisher() types.Type {
	return m.types.Type(&shape.Type{Kind: shape.Named, ID: ir.BeanPath + ".Publisher"}, nil)
}

// Run runs f with unknown arguments, and then each function literal that nothing was seen to call.
func (m *Machine) Run(f *ir.Func) {
	m.steps = 0
	if f.Variable {
		m.global(f.Name)
	} else {
		m.invoke(&Func{Ref: &ir.Ref{Name: f.Name}}, nil, outOfSight(f, nil))
	}
	for ; len(m.closures) > 0; m.closures = m.closures[1:] {
		if c := m.closures[0]; !c.called {
			m.invoke(&Func{typeArgs: c.in.typeArgs, literal: c}, nil, outOfSight(c.code, c.in))
		}
	}
}

// outOfSight returns the place of a call of f that is not seen. If f is a literal, it was made in that frame.
func outOfSight(f *ir.Func, in *frame) *Place {
	from := &Place{Use: ir.Demanded}
	if in != nil {
		from.Caller, from.in = in.caller, in.function
	}
	// In a test, the caller may want an error, or pass a testing.TB that records failures.
	if f.Test && f.TakesTB {
		from.Use = ir.Expected
	} else if f.Test {
		from.Use = ir.Examined
	}
	return from
}

func (m *Machine) global(name string) Value {
	v, seen := m.globals[name]
	if !seen {
		m.globals[name] = nil
		v = m.invoke(&Func{Ref: &ir.Ref{Name: name}}, nil, nil)
		m.globals[name] = v
	}
	if v == nil {
		return unknown()
	}
	return v
}

// A closure is a function literal with the variables that it was made with.
type closure struct {
	code   *ir.Func
	vars   []Value
	in     *frame
	called bool
}

// A frame is a call under way.
type frame struct {
	*Machine
	code     *ir.Func
	typeArgs []types.Type
	caller   *Place
	function *frame // itself or, for a literal, the call of the declared function that made it

	*state  // nil where the code cannot be reached
	returns []exit
	jumps   map[int64][]*state // to the ends of the blocks that are running
	exits   int                // how many returns and jumps there have been
}

// A state is the variables at a point, and the condition under which a call gets there.
type state struct {
	vars []Value
	live Value
}

type exit struct{ live, result Value }

// codeOf returns the body of f, if there is one to run.
func (m *Machine) codeOf(f *Func) *ir.Func {
	if f.literal != nil {
		return f.literal.code
	}
	return m.funcs[f.Name]
}

// invoke calls f. Arguments that are missing are unknown.
func (m *Machine) invoke(f *Func, args []Value, from *Place) Value {
	code := m.codeOf(f)
	if code == nil || m.steps > maxSteps || m.running[code] >= maxRecursion {
		escape(&record{args})
		return unknown()
	}
	m.running[code]++
	defer func() { m.running[code]-- }()

	fr := &frame{Machine: m, code: code, typeArgs: f.typeArgs, caller: from, state: &state{live: Bool(true)}}
	if c := f.literal; c != nil {
		c.called, fr.vars, fr.function = true, slices.Clone(c.vars), c.in.function
	} else {
		fr.vars, fr.function = make([]Value, code.Slots), fr
	}
	for i, param := range code.Params {
		if i < len(args) {
			fr.store(param, args[i])
		} else {
			fr.store(param, unknown())
		}
	}
	fr.eval(code.Body)

	var result Value
	for _, e := range slices.Backward(fr.returns) {
		result = choose(e.live, e.result, result)
	}
	if result == nil {
		return unknown()
	}
	return result
}

func (fr *frame) store(target *ir.Node, v Value) {
	if target.Op == ir.Local {
		fr.vars[target.N] = v
	} else {
		escape(v)
	}
}
