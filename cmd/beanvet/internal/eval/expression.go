package eval

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
	"github.com/bean/bean/cmd/beanvet/internal/shape"
)

// eval runs a node, unless the code cannot be reached.
func (fr *frame) eval(n *ir.Node) Value {
	if fr.steps++; fr.state == nil {
		return unknown()
	}
	if n.Op >= ir.Block {
		return fr.exec(n)
	}
	args := make([]Value, len(n.Args))
	for i, arg := range n.Args {
		if args[i] = fr.eval(arg); fr.state == nil {
			return unknown()
		}
	}
	switch n.Op {
	case ir.Nil:
		return Nil{}
	case ir.Bool:
		return Bool(n.N != 0)
	case ir.Int:
		return Int(n.N)
	case ir.String:
		return String(n.Text)
	case ir.Local:
		return cmp.Or(fr.vars[n.N], unknown())
	case ir.Global:
		return fr.global(n.Text)
	case ir.Function:
		return fr.newFunc(n)
	case ir.Typed:
		return each(args[0], func(v Value) Value { return typed(v, fr.typeOf(n.Types[0])) })
	case ir.Call:
		return fr.call(n, args[0], args[1:])
	case ir.Tuple, ir.Struct:
		return &record{args}
	case ir.List:
		return newList(args...)
	case ir.Concat:
		list := newList()
		for _, arg := range args {
			list.Items = append(list.Items, listOf(arg).Items...)
		}
		return list
	case ir.Append:
		list := listOf(args[0])
		return &List{slices.Concat(list.Items, listOf(args[1]).Items), list.arrays}
	case ir.Slice:
		return slice(args[0], args[1:])
	case ir.Index:
		return index(args[0], args[1])
	case ir.Len:
		if items, known := elements(args[0]); known {
			return Int(len(items))
		}
		return unknown()
	case ir.Field:
		return each(args[0], func(v Value) Value { return field(v, int(n.N), args[1]) })
	case ir.Choose:
		return choose(args[0], args[1], args[2])
	case ir.Binary:
		return each(args[0], func(x Value) Value {
			return each(args[1], func(y Value) Value { return binary(x, token.Token(n.N), y) })
		})
	}
	escape(&record{args})
	return unknown()
}

func (fr *frame) typeOf(t *shape.Type) types.Type { return fr.types.Type(t, fr.typeArgs) }

func (fr *frame) newFunc(n *ir.Node) *Func {
	f := &Func{Ref: n.Ref}
	if n.Ref.Signature != nil {
		f.Type = fr.typeOf(n.Ref.Signature)
	}
	for _, t := range n.Types {
		f.typeArgs = append(f.typeArgs, fr.typeOf(t))
	}
	if n.Func != nil {
		f.typeArgs, f.literal = fr.typeArgs, &closure{code: n.Func, vars: slices.Clone(fr.vars), in: fr}
		fr.closures = append(fr.closures, f.literal)
	}
	return f
}

func (fr *frame) call(n *ir.Node, callee Value, args []Value) Value {
	place := &Place{Site: n.Site, Use: n.Use, Caller: fr.caller, Test: fr.code.Test, Helper: fr.code.Helper,
		in: fr.function, guarded: fr.live != Bool(true)}
	if _, known := callee.(*Func); !known {
		place.guarded = true
		defer escape(&record{args})
	}
	return each(callee, func(callee Value) Value {
		f, ok := callee.(*Func)
		if !ok {
			return unknown()
		}
		if name, ok := beanFunction(f); ok {
			return fr.callBean(name, f.typeArgs, args, place)
		}
		return fr.invoke(f, args, place)
	})
}

// typed returns v as the value of type t in an interface.
func typed(v Value, t types.Type) Value {
	if t != nil && types.IsInterface(t) {
		return v
	}
	if f, ok := v.(*Func); ok {
		converted := *f
		converted.Type = t
		return &converted
	}
	escape(v)
	return &Unknown{Type: t}
}

func field(v Value, i int, zero Value) Value {
	switch v := v.(type) {
	case *Unknown:
		return v.derive(i)
	case *record:
		if i < len(v.fields) {
			return v.fields[i]
		}
		return zero
	}
	return unknown()
}

func index(v, i Value) Value {
	return each(v, func(v Value) Value {
		items, known := elements(v)
		if r, ok := v.(*record); ok {
			items, known = r.fields, true
		}
		if i, ok := i.(Int); ok && known && 0 <= i && int(i) < len(items) {
			return items[i]
		}
		for _, item := range items {
			escape(item)
		}
		return unknown()
	})
}

func slice(v Value, bounds []Value) Value {
	list := listOf(v)
	items, known := elements(list)
	low, lowKnown := bounds[0].(Int)
	high, highKnown := Int(len(items)), true
	if len(bounds) > 1 {
		high, highKnown = bounds[1].(Int)
	}
	switch {
	case len(bounds) == 1 && bounds[0] == Int(0):
		return list
	case !known || !lowKnown || !highKnown || low < 0 || low > high || int(high) > len(items):
		escape(v)
		return unknown()
	case int(high) < len(items):
		escape(v) // to append to the result would overwrite the rest
		return newList(items[low:high]...)
	}
	return &List{items[low:], list.arrays}
}

func binary(x Value, op token.Token, y Value) Value {
	switch op {
	case token.EQL:
		return equal(x, y)
	case token.NEQ:
		return not(equal(x, y))
	}
	a, aKnown := x.(Int)
	if b, bKnown := y.(Int); aKnown && bKnown {
		switch op {
		case token.ADD:
			return a + b
		case token.SUB:
			return a - b
		case token.LSS, token.GEQ:
			return Bool(a < b == (op == token.LSS))
		case token.GTR, token.LEQ:
			return Bool(a > b == (op == token.GTR))
		}
	}
	s, sKnown := x.(String)
	if t, tKnown := y.(String); sKnown && tKnown && op == token.ADD && len(s)+len(t) <= maxString {
		return s + t
	}
	return unknown()
}

func equal(x, y Value) Value {
	if _, swap := y.(*Unknown); swap {
		x, y = y, x
	}
	if u, ok := x.(*Unknown); ok {
		return u.derive(y)
	}
	return Bool(x == y)
}
