package eval

import (
	"go/types"
	"iter"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
)

// A Container is a call of New or Child.
type Container struct {
	Parts   *List
	Parent  Value // nil for New
	Place   *Place
	Lookups []*Lookup
}

// A Lookup is a call of Resolve or its kin that has to succeed.
type Lookup struct {
	Type      types.Type
	Selectors *List
	All       bool // every match is wanted
	Via       Via
	Place     *Place
}

// A Via is the kind of Resolver in which a lookup is made.
type Via uint8

// The kinds of Resolver.
const (
	ViaContainer Via = iota
	ViaScope
	ViaBean // the one that a constructor is handed
)

// A resolver is a Resolver other than a container whose parts are known.
type resolver struct {
	via     Via
	lookups *[]*Lookup
	made    *Place // the container; nil for a constructor's argument
}

func (*Container) value() {}
func (*resolver) value()  {}

// A Place is a call, with the calls that led to it.
type Place struct {
	Site   *ir.Site // nil for a call by code that is not followed
	Use    ir.Use
	Caller *Place
	Test   bool
	Helper bool

	in      *frame
	guarded bool // it is made only under some condition
}

// Stack yields p and its callers.
func (p *Place) Stack() iter.Seq[*Place] {
	return func(yield func(*Place) bool) {
		for ; p != nil && yield(p); p = p.Caller {
		}
	}
}

func (p *Place) any(is func(*Place) bool) bool {
	return slices.ContainsFunc(slices.Collect(p.Stack()), is)
}

// isRoot reports whether p stands for the start of a run, and not for a call in it.
func (p *Place) isRoot() bool { return p == nil || p.Site == nil && p.Caller == nil && p.in == nil }

// InTest reports whether a test has led to the call.
func (p *Place) InTest() bool { return p.any(func(p *Place) bool { return p.Test }) }

// MayFail reports whether the call is expected to fail, or a test makes it and does not demand that it succeed.
func (p *Place) MayFail() bool { return p.use() == ir.Expected || p.InTest() && p.use() != ir.Demanded }

// use returns what becomes of a failure of the call.
func (p *Place) use() ir.Use {
	use := ir.Returned
	for p := range p.Stack() {
		if use == ir.Returned || p.Use == ir.Expected {
			use = p.Use
		}
	}
	return use
}

func beanFunction(f *Func) (name string, ok bool) {
	if f.Ref == nil {
		return "", false
	}
	return strings.CutPrefix(f.Name, ir.BeanPath+".")
}

// callBean stands in for the function or method of package bean that has that name.
func (m *Machine) callBean(name string, typeArgs []types.Type, args []Value, place *Place) Value {
	switch name {
	case "New":
		return m.newContainer(nil, args[0], place)
	case "Container.Child":
		return m.newContainer(args[0], args[1], place)
	case "Container.Open":
		if r := resolverOf(args[0]); r != nil {
			return &record{[]Value{&resolver{ViaScope, r.lookups, r.made}, unknown()}}
		}
	case "Scoped.Context", "Scoped.Attach", "From":
		if r, ok := args[0].(*resolver); ok {
			return r // a scope and its context are one here
		}
	case "Resolve", "MustResolve":
		lookUp(args[0], &Lookup{Type: typeArgs[0], Selectors: newList(), Place: place})
	case "Lookup", "LookupAll", "LookupMap":
		lookUp(args[0], &Lookup{Type: typeArgs[0], Selectors: listOf(args[1]), All: name != "Lookup", Place: place})
	case "Struct":
		return &Func{Ref: new(ir.Ref)}
	default:
		if isAdapter(name) {
			return args[0] // the type arguments of whatever takes it say all that it changes
		}
		if !strings.Contains(name, ".") && name != "ProviderOf" && name != "ProviderFunc" {
			return m.newTerm(name, typeArgs, args, place)
		}
	}
	return unknown()
}

func isAdapter(name string) bool {
	stem := strings.TrimRight(name, "0123456789E")
	return stem == "Func" || stem == "Call"
}

func (m *Machine) newContainer(parent, parts Value, place *Place) Value {
	c := &Container{Parts: &List{Items: listOf(parts).Items}, Parent: parent, Place: place}
	m.Containers = append(m.Containers, c)
	return &record{[]Value{c, unknown()}}
}

func (m *Machine) newTerm(name string, typeArgs []types.Type, args []Value, place *Place) *Term {
	t := &Term{Name: name, Types: typeArgs, Args: slices.Clone(args), Place: place}
	for i, arg := range args {
		if list, ok := arg.(*List); ok {
			t.Args[i] = &List{Items: listOf(list).Items} // package bean takes a copy
		}
	}
	if name == "Supply" {
		escape(args[0])
	}
	if name == "Provide" || name == "Autowire" || name == "Invoke" {
		if ctor, ok := args[0].(*Func); ok {
			m.construct(t, ctor)
		}
	}
	return t
}

// construct runs a constructor that is handed a Resolver or its container, for its lookups.
func (m *Machine) construct(t *Term, ctor *Func) {
	sig, ok := underlying[*types.Signature](ctor.Type)
	if !ok || m.codeOf(ctor) == nil {
		return
	}
	looksUp := false
	var argument func(types.Type) Value
	argument = func(typ types.Type) Value {
		if p, ok := typ.(*types.Pointer); ok && IsBean(p.Elem(), "Container") {
			looksUp = true
			return &resolver{ViaContainer, &t.Lookups, nil}
		}
		if IsBean(typ, "Resolver") {
			looksUp = true
			return &resolver{ViaBean, &t.Lookups, nil}
		}
		s, ok := underlying[*types.Struct](typ)
		if !ok || !slices.ContainsFunc(slices.Collect(s.Fields()), func(f *types.Var) bool { return f.Embedded() && IsBean(f.Type(), "In") }) {
			return unknown()
		}
		in := &record{make([]Value, s.NumFields())}
		for j := range in.fields {
			if in.fields[j] = unknown(); s.Tag(j) == "" {
				in.fields[j] = argument(s.Field(j).Type())
			}
		}
		return in
	}
	args := make([]Value, sig.Params().Len())
	for i := range args {
		args[i] = argument(sig.Params().At(i).Type())
	}
	if looksUp {
		m.invoke(ctor, args, &Place{Use: ir.Demanded, Caller: t.Place})
	}
}

func underlying[T types.Type](t types.Type) (u T, ok bool) {
	if t != nil {
		u, ok = t.Underlying().(T)
	}
	return u, ok
}

// IsBean reports whether t is the type of that name in package bean.
func IsBean(t types.Type, name string) bool {
	named, ok := t.(*types.Named)
	return ok && named.Obj().Name() == name && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == ir.BeanPath
}

func resolverOf(v Value) *resolver {
	switch v := v.(type) {
	case *Container:
		return &resolver{lookups: &v.Lookups, made: v.Place}
	case *resolver:
		return v
	}
	return nil
}

// lookUp notes the lookup, unless the code is prepared for it to fail.
func lookUp(in Value, l *Lookup) {
	r := resolverOf(in)
	if r == nil || l.Type == nil || l.Place.MayFail() {
		return
	}
	// Code that is handed a container may serve others too, in which the bean exists.
	for p := range l.Place.Stack() {
		if p.in == nil || r.made != nil && (p.Caller.isRoot() || r.made.any(func(made *Place) bool { return made.in == p.in })) {
			break
		}
		if p.guarded || l.Place.use() == ir.Examined {
			return
		}
	}
	l.Via = r.via
	*r.lookups = append(*r.lookups, l)
}
