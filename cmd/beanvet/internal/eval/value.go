package eval

import (
	"go/types"
	"slices"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
)

// A Value is what is known of an expression's value. Values are comparable.
type Value interface{ value() }

type (
	// Nil is a nil of any type.
	Nil struct{}
	// A Bool is a known boolean.
	Bool bool
	// An Int is a known integer.
	Int int64
	// A String is a known string.
	String string
)

// An Unknown is a value that the source does not give away. Used as a condition,
// it has the same outcome wherever it goes.
type Unknown struct {
	Type types.Type // that of the value in an interface, if known

	derived map[any]*Unknown // its fields, and the results of comparing it with constants
}

// A Choice is one of two values, by a condition that is an [Unknown] or another Choice.
type Choice struct {
	Cond, Then, Else Value

	leaves  int // no more than maxLeaves are counted
	escaped bool
}

// A List is a slice or an array.
type List struct {
	Items []Value // an element or a [Splice]

	arrays []*array // in which the elements may lie
}

// An array is the memory behind lists. It is spoiled once code that is not followed may write to it.
type array struct{ spoiled bool }

// A Splice stands for all the items of another value in a [List].
type Splice struct{ Of Value }

// A record is a struct or the results of a call. Missing fields are zero.
type record struct{ fields []Value }

// A Func is a function that is not nil.
type Func struct {
	*ir.Ref
	Type types.Type // nil if it has a type parameter in it that is not known

	typeArgs []types.Type
	literal  *closure
}

// A Term is a call of one of package bean's functions that gives a part, an option
// or a selector. Like a part, it is the same one wherever it goes.
type Term struct {
	Name    string       // such as "Provide"
	Types   []types.Type // the type arguments; nil for one that is not known
	Args    []Value
	Place   *Place
	Lookups []*Lookup // those that a constructor makes
}

func (Nil) value()      {}
func (Bool) value()     {}
func (Int) value()      {}
func (String) value()   {}
func (Splice) value()   {}
func (*Unknown) value() {}
func (*Choice) value()  {}
func (*List) value()    {}
func (*record) value()  {}
func (*Func) value()    {}
func (*Term) value()    {}

func unknown() Value { return new(Unknown) }

// derive returns the same Unknown each time that it is given the same key.
func (u *Unknown) derive(key any) Value {
	if u.derived == nil {
		u.derived = map[any]*Unknown{}
	}
	if u.derived[key] == nil {
		u.derived[key] = new(Unknown)
	}
	return u.derived[key]
}

func and(a, b Value) Value { return choose(a, b, Bool(false)) }
func or(a, b Value) Value  { return choose(a, Bool(true), b) }
func not(a Value) Value    { return choose(a, Bool(false), Bool(true)) }

// choose returns the value that is a if cond holds, and otherwise b.
func choose(cond, a, b Value) Value {
	switch {
	case cond == Bool(true) || a == b || b == nil:
		return a
	case cond == Bool(false) || a == nil:
		return b
	case a == Bool(true) && b == Bool(false):
		return cond
	}
	ra, _ := a.(*record)
	if rb, _ := b.(*record); ra != nil && rb != nil && len(ra.fields) == len(rb.fields) {
		r := &record{make([]Value, len(ra.fields))}
		for i := range r.fields {
			r.fields[i] = choose(cond, ra.fields[i], rb.fields[i])
		}
		return r
	}
	_, aIsList := a.(*List)
	if _, bIsList := b.(*List); aIsList || bIsList {
		return chooseList(cond, listOf(a), listOf(b))
	}
	return &Choice{Cond: cond, Then: a, Else: b, leaves: min(leaves(a)+leaves(b), maxLeaves)}
}

// chooseList keeps what two lists begin with out of the choice, so that a row of
// conditional appends makes a list that is no longer than the row.
func chooseList(cond Value, a, b *List) *List {
	n := 0
	for n < min(len(a.Items), len(b.Items)) && a.Items[n] == b.Items[n] {
		n++
	}
	rest := &Choice{Cond: cond, Then: &List{Items: a.Items[n:]}, Else: &List{Items: b.Items[n:]}}
	return &List{append(a.Items[:n:n], Splice{rest}), shared(a.arrays, b.arrays)}
}

func shared(a, b []*array) []*array {
	for _, array := range b {
		if !slices.Contains(a, array) {
			a = append(slices.Clip(a), array)
		}
	}
	return a
}

func newList(items ...Value) *List { return &List{items, []*array{new(array)}} }

// listOf returns what v, a slice, holds at this moment.
func listOf(v Value) *List {
	switch v := v.(type) {
	case Nil:
		return newList()
	case *List:
		if !slices.ContainsFunc(v.arrays, func(a *array) bool { return a.spoiled }) {
			return v
		}
	case *Choice:
		if v.leaves < maxLeaves {
			return chooseList(v.Cond, listOf(v.Then), listOf(v.Else))
		}
	}
	return newList(Splice{unknown()})
}

// elements returns the elements of a list, if it is known how many there are.
func elements(v Value) (_ []Value, known bool) {
	items := listOf(v).Items
	return items, !slices.ContainsFunc(items, func(item Value) bool { _, ok := item.(Splice); return ok })
}

// escape notes that v has reached code that is not followed.
func escape(v Value) {
	switch v := v.(type) {
	case *List:
		for _, a := range v.arrays {
			a.spoiled = true
		}
		for _, item := range v.Items {
			escape(item)
		}
	case *record:
		for _, field := range v.fields {
			escape(field)
		}
	case Splice:
		escape(v.Of)
	case *Choice:
		if !v.escaped {
			v.escaped = true
			escape(v.Then)
			escape(v.Else)
		}
	}
}

// maxLeaves is the number of alternatives from which on nothing is computed with a Choice.
const maxLeaves = 64

func leaves(v Value) int {
	if c, ok := v.(*Choice); ok {
		return c.leaves
	}
	return 1
}

// each applies f to each value that v may be.
func each(v Value, f func(Value) Value) Value {
	switch c, ok := v.(*Choice); {
	case !ok:
		return f(v)
	case c.leaves < maxLeaves:
		return choose(c.Cond, each(c.Then, f), each(c.Else, f))
	}
	return unknown()
}

// IsZeroStruct reports whether v is a struct with no field set.
func IsZeroStruct(v Value) bool {
	r, ok := v.(*record)
	return ok && !slices.ContainsFunc(r.fields, func(field Value) bool { return field != Int(0) && field != String("") })
}
