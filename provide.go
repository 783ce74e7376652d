package bean

import (
	"context"
	"reflect"
	"runtime"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

//go:generate go run ./internal/genfunc

// A Constructor makes a T from D, which is one dependency, a struct that embeds
// [In], or a [Resolver]. [Func0] to [Func8] adapt other functions.
type Constructor[T, D any] func(D) (T, error)

// Provide defines a bean of type T, which ctor builds. If T embeds [Out], it
// defines a bean for each of T's fields.
//
//go:noinline
func Provide[T, D any](ctor Constructor[T, D], opts ...Option[T]) Part {
	// This is compiled again for many a T and D, so it is kept to what needs them.
	var at [1]uintptr
	runtime.Callers(2, at[:]) // callSite would be one more frame to unwind, for every bean
	r := provide(source(at[0]), (*T)(nil), (*D)(nil), ctor == nil, func(_ context.Context, _, arg any) (any, error) { return ctor(*arg.(*D)) })
	for _, opt := range opts {
		r.edit.apply(opt)
	}
	return r
}

func provide(at source, beanPointer, argPointer any, isNil bool, call hook.Func) *recipe {
	r := define(at, plan.Provided, reflect.TypeOf(beanPointer).Elem())
	r.function.Action, r.def.Nil = hook.Constructing, isNil
	r.def.Params = typed(&r.function, argPointer, call)
	return r
}

// Supply defines a bean from a value that exists already. The value stays the
// caller's: the container runs only the hooks given as options.
//
//go:noinline
func Supply[T any](value T, opts ...Option[T]) Part {
	r := define(callSite(), plan.Supplied, reflect.TypeFor[T]())
	r.value = value
	r.def.Nil = hook.IsNil(r.value)
	for _, opt := range opts {
		r.edit.apply(opt)
	}
	return r
}

// Autowire defines beans from any constructor, which it calls by reflection. It
// is for the shapes that [Provide] cannot take. [New] checks it like any other,
// typed options included.
//
// Each parameter is a dependency, and a variadic ...T is an optional []T. The
// results are one or more values, then perhaps a clean-up, then perhaps an error.
//
// Each value is a bean, or each field of a lone struct that embeds [Out]. The
// constructor runs once for all of them. Options for the call hold for all; one
// that is for a single bean is refused unless its type says which.
//
// A clean-up is an unnamed func(), func() error or func(context.Context) error.
// It runs once, when the beans have been destroyed or a later step of their
// creation has failed. Even if it is nil, their Close or Shutdown is not called.
//
//go:noinline
func Autowire(ctor any, opts ...AnyOption) Part {
	return reflected(outerCallSite(), plan.Autowired, hook.Constructing, ctor, opts)
}

// Invoke has fn called once, with a dependency for each parameter as in [Autowire].
// [Container.Refresh] calls these functions one at a time and in registration order,
// when the eager singletons are built and before [SingletonsReady]. If fn returns
// an error, Refresh fails with it.
//
// An Invoke is no bean to look up or override, but [Container.Beans] lists it,
// and what it adds to a [*Hooks] is ordered like a bean's hooks.
//
//go:noinline
func Invoke(fn any, opts ...AnyOption) Part {
	return reflected(outerCallSite(), plan.Invoked, hook.Invoking, fn, opts)
}

func reflected(at source, origin plan.Origin, a *hook.Action, fn any, opts []AnyOption) Part {
	r := define(at, origin, reflect.TypeOf(fn))
	r.function, r.value = store.Reflected(a, fn), fn
	r.def.Nil, r.def.Func = hook.IsNil(fn), (*functionName)(r)
	for _, opt := range opts {
		r.edit.apply(opt)
	}
	return r
}

type functionName recipe

func (f *functionName) String() string { return hook.FuncName(f.value) }

// Bind makes the bean of type T the answer when one I is asked for with no name
// or qualifier, even against a primary. The selectors say which T is meant. It
// also offers that bean as an I where [Explicit] or [WithAs] would not.
//
// Unlike [WithPrimary] it decides nothing for other interfaces. It adds no bean,
// takes none out of a list, and shows no private one. A child container's Bind
// wins over its parent's, and an [Override] of I or T follows it.
func Bind[I, T any](sel ...Selector) Part {
	return part{&plan.Bind{Source: callSite(), As: reflect.TypeFor[I](), Type: reflect.TypeFor[T](), Selection: selection(sel)}}
}

// Alias gives the bean called name a further name.
func Alias(name, alias string) Part {
	return part{&plan.Alias{Source: callSite(), Name: name, Alias: alias}}
}

// A recipe is what the planner is told of a bean, with what the store needs to
// make it. It does not change once it is returned, and containers share it.
type recipe struct {
	def      plan.Definition
	edit     definition
	at       source
	function store.Function
	value    any // that is supplied, or the function that is reflected
}

// A definition is a recipe as its options see it.
type definition struct{ def *plan.Definition }

func define(at source, origin plan.Origin, t reflect.Type) *recipe {
	r := &recipe{at: at}
	r.def, r.edit.def = plan.Definition{Source: &r.at, Origin: origin, Type: t, Impl: r}, &r.def
	return r
}

func (r *recipe) planned() plan.Part        { return &r.def }
func (r *recipe) Function() *store.Function { return &r.function }
func (r *recipe) Value() any                { return r.value }

//go:noinline
func (d *definition) apply(opt AnyOption) {
	if opt == nil {
		d.def.Refuse("one of its options is nil")
		return
	}
	opt(d)
}

// An argumentList is a pointer to the D of a FuncN adapter.
type argumentList interface {
	// slots returns where the arguments go, each holding a nil pointer to its type.
	slots() []any
}

// typed makes f a function of one argument, to whose type argPointer points, and
// returns the dependencies that the argument stands for.
func typed(f *store.Function, argPointer any, call hook.Func) []plan.Type {
	f.Call, f.Argument = call, reflect.TypeOf(argPointer).Elem()
	if _, isList := argPointer.(argumentList); !isList {
		return []plan.Type{f.Argument}
	}
	f.Slots = func(arg any) []any { return arg.(argumentList).slots() }
	slots := f.Slots(reflect.New(f.Argument).Interface())
	params := make([]plan.Type, len(slots))
	for i, pointer := range slots {
		params[i] = reflect.TypeOf(pointer).Elem()
	}
	return params
}
