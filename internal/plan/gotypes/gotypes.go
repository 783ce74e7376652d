// Package gotypes shows the types of go/types to the planner as reflect would
// show them, so that a tool gets the verdicts and the words of a running program.
package gotypes

import (
	"go/types"
	"reflect"
	"slices"
	"strings"

	"github.com/bean/bean/internal/plan"
)

const beanPath = "github.com/bean/bean"

// Types implements [plan.Types]. It is not safe for concurrent use.
type Types struct {
	publisher  types.Type
	spelled    map[string][]*goType
	implements map[[2]plan.Type]bool
}

// New returns a Types for one set of go/types packages, in which bean.Publisher
// is publisher. That may be nil if no plan is to be made.
func New(publisher types.Type) *Types {
	return &Types{publisher, map[string][]*goType{}, map[[2]plan.Type]bool{}}
}

// Of returns the one plan.Type for t and all that are identical to it. t must
// have no type parameter in it.
func (ts *Types) Of(t types.Type) plan.Type {
	t = types.Unalias(t)
	text := spell(t)
	for _, known := range ts.spelled[text] {
		if types.Identical(known.typ, t) {
			return known
		}
	}
	known := &goType{typ: t, text: text}
	ts.spelled[text] = append(ts.spelled[text], known)
	return known
}

// Source returns the go/types type of a result of [Types.Of].
func Source(t plan.Type) types.Type { return t.(*goType).typ }

type goType struct {
	typ  types.Type
	text string

	// These are made on demand.
	methods *types.MethodSet
	fields  []plan.Field
}

func (t *goType) String() string { return t.text }

var basicKinds = [...]reflect.Kind{
	types.Bool: reflect.Bool, types.String: reflect.String, types.UnsafePointer: reflect.UnsafePointer,
	types.Int: reflect.Int, types.Int8: reflect.Int8, types.Int16: reflect.Int16, types.Int32: reflect.Int32, types.Int64: reflect.Int64,
	types.Uint: reflect.Uint, types.Uint8: reflect.Uint8, types.Uint16: reflect.Uint16, types.Uint32: reflect.Uint32, types.Uint64: reflect.Uint64,
	types.Uintptr: reflect.Uintptr, types.Float32: reflect.Float32, types.Float64: reflect.Float64,
	types.Complex64: reflect.Complex64, types.Complex128: reflect.Complex128, types.UntypedNil: reflect.Invalid,
}

func (t *goType) Kind() reflect.Kind {
	switch u := t.typ.Underlying().(type) {
	case *types.Basic:
		return basicKinds[u.Kind()]
	case *types.Pointer:
		return reflect.Pointer
	case *types.Slice:
		return reflect.Slice
	case *types.Array:
		return reflect.Array
	case *types.Map:
		return reflect.Map
	case *types.Chan:
		return reflect.Chan
	case *types.Signature:
		return reflect.Func
	case *types.Struct:
		return reflect.Struct
	case *types.Interface:
		return reflect.Interface
	}
	return reflect.Invalid
}

func (t *goType) Name() string {
	switch t.typ.(type) {
	case *types.Named, *types.Basic:
		if _, name, qualified := strings.Cut(t.text, "."); qualified {
			return name
		}
		return t.text
	}
	return ""
}

func (t *goType) PkgPath() string {
	if named, ok := t.typ.(*types.Named); ok && named.Obj().Pkg() != nil {
		return linkPath(named.Obj().Pkg())
	}
	if t.typ == types.Typ[types.UnsafePointer] {
		return "unsafe"
	}
	return ""
}

// NumMethod counts the exported methods, and for an interface all.
func (t *goType) NumMethod() (n int) {
	for m := range t.methodSet().Methods() {
		if m.Obj().Exported() || types.IsInterface(t.typ) {
			n++
		}
	}
	return n
}

func (t *goType) methodSet() *types.MethodSet {
	if t.methods == nil {
		t.methods = types.NewMethodSet(t.typ)
	}
	return t.methods
}

// Elem implements [plan.Types].
func (ts *Types) Elem(t plan.Type) plan.Type {
	return ts.Of(Source(t).Underlying().(interface{ Elem() types.Type }).Elem())
}

// Key implements [plan.Types].
func (ts *Types) Key(t plan.Type) plan.Type { return ts.Of(Source(t).Underlying().(*types.Map).Key()) }

// PointerTo implements [plan.Types].
func (ts *Types) PointerTo(t plan.Type) plan.Type { return ts.Of(types.NewPointer(Source(t))) }

// Implements implements [plan.Types].
func (ts *Types) Implements(t, iface plan.Type) bool {
	pair := [2]plan.Type{t, iface}
	does, known := ts.implements[pair]
	if !known {
		does = types.Implements(Source(t), Source(iface).Underlying().(*types.Interface))
		ts.implements[pair] = does
	}
	return does
}

// Fields implements [plan.Types].
func (ts *Types) Fields(t plan.Type) []plan.Field {
	own, s := t.(*goType), Source(t).Underlying().(*types.Struct)
	for i := len(own.fields); i < s.NumFields(); i++ {
		f := s.Field(i)
		own.fields = append(own.fields, plan.Field{Name: f.Name(), Type: ts.Of(f.Type()), Tag: reflect.StructTag(s.Tag(i)), Embedded: f.Embedded(), Exported: f.Exported()})
	}
	return slices.Clone(own.fields)
}

// Signature implements [plan.Types].
func (ts *Types) Signature(t plan.Type) plan.Signature {
	s := Source(t).Underlying().(*types.Signature)
	return plan.Signature{In: ts.list(s.Params()), Out: ts.list(s.Results()), Variadic: s.Variadic()}
}

func (ts *Types) list(vars *types.Tuple) (list []plan.Type) {
	for v := range vars.Variables() {
		list = append(list, ts.Of(v.Type()))
	}
	return list
}

var knownTypes = map[string]plan.Known{
	"error":                       plan.KnownError,
	"context.Context":             plan.KnownContext,
	beanPath + ".Info":            plan.KnownInfo,
	beanPath + ".Resolver":        plan.KnownResolver,
	beanPath + ".Publisher":       plan.KnownPublisher,
	beanPath + ".In":              plan.KnownIn,
	beanPath + ".Out":             plan.KnownOut,
	beanPath + ".Provider":        plan.KnownProvider,
	beanPath + ".tagged":          plan.KnownTagged,
	"*" + beanPath + ".Container": plan.KnownContainer,
	"*" + beanPath + ".Hooks":     plan.KnownHooks,
}

// Known implements [plan.Types].
func (ts *Types) Known(t plan.Type) plan.Known { return known(Source(t)) }

func known(t types.Type) plan.Known {
	if types.Unalias(t) == types.Typ[types.String] {
		return plan.KnownString
	}
	name := ""
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		name, t = "*", p.Elem()
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok {
		return plan.KnownNone
	}
	if pkg := named.Obj().Pkg(); pkg != nil {
		name += pkg.Path() + "."
	}
	return knownTypes[name+named.Obj().Name()]
}

// Params returns the dependencies that d, the D of a Constructor, stands for: the
// arguments of a function that FuncN has adapted, or else d itself.
func (ts *Types) Params(d plan.Type) (params []plan.Type) {
	named, ok := Source(d).(*types.Named)
	if !ok || d.PkgPath() != beanPath || strings.TrimRight(named.Obj().Name(), "0123456789") != "args" {
		return []plan.Type{d}
	}
	for t := range named.TypeArgs().Types() {
		params = append(params, ts.Of(t))
	}
	return params
}

// ErrorType implements [plan.Types].
func (ts *Types) ErrorType() plan.Type { return ts.Of(types.Universe.Lookup("error").Type()) }

// Target implements [plan.Types].
func (ts *Types) Target(t plan.Type) plan.Type {
	return ts.Of(Source(t).(*types.Named).TypeArgs().At(0))
}

// Publisher implements [plan.Types].
func (ts *Types) Publisher() plan.Type { return ts.Of(ts.publisher) }

// hookMethods are the methods that the container looks for. All but Close and
// Phase have to take a context and return an error.
var hookMethods = []struct {
	name           string
	bit, misshapen plan.Methods
}{
	{"PostConstruct", plan.PostConstruct, plan.MisshapenPostConstruct},
	{"InitBean", plan.InitBean, plan.MisshapenInitBean},
	{"PreDestroy", plan.PreDestroy, plan.MisshapenPreDestroy},
	{"DestroyBean", plan.DestroyBean, plan.MisshapenDestroyBean},
	{"Shutdown", plan.Shutdown, 0},
	{"Close", plan.Close, plan.Close},
	{"Start", plan.Start, 0},
	{"Stop", plan.Stop, 0},
	{"CheckHealth", plan.CheckHealth, 0},
}

// Methods implements [plan.Types].
func (ts *Types) Methods(t plan.Type) (found plan.Methods) {
	only := func(vars *types.Tuple, want plan.Known) bool {
		return !slices.ContainsFunc(slices.Collect(vars.Variables()), func(v *types.Var) bool { return vars.Len() > 1 || known(v.Type()) != want })
	}
	for _, hook := range hookMethods {
		switch s, _ := Method(t, hook.name); {
		case s == nil || !only(s.Params(), plan.KnownContext) || !only(s.Results(), plan.KnownError):
		case s.Params().Len() == 1 && s.Results().Len() == 1:
			found |= hook.bit
		default:
			found |= hook.misshapen
		}
	}
	if s, _ := Method(t, "Phase"); s != nil && s.Params().Len() == 0 && s.Results().Len() == 1 && types.Identical(s.Results().At(0).Type(), types.Typ[types.Int]) {
		found |= plan.Phase
	}
	return found
}

// Method returns the signature of t's exported method of that name, or nil if it
// has none, and whether the method comes from an embedded field.
func Method(t plan.Type, name string) (_ *types.Signature, promoted bool) {
	if m := t.(*goType).methodSet().Lookup(nil, name); m != nil {
		return m.Type().(*types.Signature), len(m.Index()) > 1
	}
	return nil, false
}
