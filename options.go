package bean

import (
	"context"
	"reflect"
	"slices"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

// An Option configures a bean of type T.
type Option[T any] func(*definition)

// An AnyOption configures a bean of any type: it is assignable to every [Option].
type AnyOption = func(*definition)

// Options combines several options into one. A typed option loses its type here,
// so it is [New], and not the compiler, that refuses one for another bean's type.
func Options(opts ...AnyOption) AnyOption {
	opts = slices.Clone(opts)
	return func(d *definition) {
		for _, opt := range opts {
			d.apply(opt)
		}
	}
}

// WithName names the bean. The default is the name of its type with the first
// word in lower case: a *SQLOrders is "sqlOrders".
//
//go:noinline
func WithName(name string) AnyOption { return func(d *definition) { d.def.SetName(name) } }

// WithAlias gives the bean further names.
func WithAlias(aliases ...string) AnyOption { return withWords((*plan.Definition).AddAliases, aliases) }

// WithQualifier labels the bean for [Qualified]. Beans can share a qualifier.
func WithQualifier(qualifiers ...string) AnyOption {
	return withWords((*plan.Definition).AddQualifiers, qualifiers)
}

// WithDependsOn treats the named beans as dependencies without injecting them.
func WithDependsOn(names ...string) AnyOption {
	return withWords((*plan.Definition).AddDependsOn, names)
}

// WithArgNames names each of the constructor's arguments, which Go does not keep.
// A name shows in messages, and breaks a tie as that of a field does. It does not
// select: a primary still wins. For that there is [WithArg]. "_" is no name.
func WithArgNames(names ...string) AnyOption { return withWords((*plan.Definition).NameArgs, names) }

//go:noinline
func withWords(add func(*plan.Definition, ...string), words []string) AnyOption {
	words = slices.Clone(words)
	return func(d *definition) { add(d.def, words...) }
}

// WithPrimary makes the bean win when several match.
func WithPrimary() AnyOption { return func(d *definition) { d.def.SetPrimary() } }

// WithFallback makes the bean lose when several match.
func WithFallback() AnyOption { return func(d *definition) { d.def.SetFallback() } }

// WithAs offers the bean as the interface I. A bean with this option is matched
// as its own type and the interfaces so named, and as no others.
func WithAs[I any]() AnyOption {
	iface := reflect.TypeFor[I]()
	return func(d *definition) { d.def.AddAs(iface) }
}

// WithByNameOnly keeps the bean out of every lookup that does not name it.
func WithByNameOnly() AnyOption { return func(d *definition) { d.def.SetByNameOnly() } }

// WithPrivate hides the bean from all that is outside its [Module].
func WithPrivate() AnyOption { return func(d *definition) { d.def.SetPrivate() } }

// WithOrder sets the bean's place in lists and among listeners. Lower comes
// first. Beans without an order come last: they count as [math.MaxInt32].
func WithOrder(order int) AnyOption { return func(d *definition) { d.def.SetOrder(order) } }

// WithScope sets how long the bean lives. The default is [Singleton].
func WithScope(scope Scope) AnyOption { return func(d *definition) { d.def.SetScope(string(scope)) } }

// WithLazy builds a singleton when it is first needed, and not in Refresh.
// Refresh does build a lazy bean with a lifecycle, unless it is [OnDemand].
func WithLazy() AnyOption { return func(d *definition) { d.def.SetLazy() } }

// WithDescription attaches a text to the bean, for [Info].
func WithDescription(text string) AnyOption {
	return func(d *definition) { d.def.SetDescription(text) }
}

// WithArg selects the bean for the constructor's argument i, counted from 0.
//
//go:noinline
func WithArg(i int, sel ...Selector) AnyOption {
	s := selection(sel)
	return func(d *definition) { d.def.SelectArg(i, s) }
}

// WithSetter injects a dependency by calling set after the constructor and
// before the init hooks. With [Optional] and no such bean, set is not called.
func WithSetter[T, D any](set func(T, D), sel ...Selector) Option[T] {
	f := &store.Function{Action: &hook.Action{Kind: hook.KindInject, Label: "WithSetter"}}
	params := typed(f, (*D)(nil), func(_ context.Context, bean, dep any) (any, error) {
		set(as[T](bean), *dep.(*D))
		return nil, nil
	})
	return attach(&plan.Attachment{
		Option: f.Label, Role: plan.SetterRole, For: reflect.TypeFor[T](), Nil: set == nil, Impl: f, Params: params, Selection: selection(sel),
	})
}

func attach(a *plan.Attachment) AnyOption { return func(d *definition) { d.def.Attach(a) } }

// as returns v, which is a T or nil, as a T.
func as[T any](v any) T {
	t, _ := v.(T)
	return t
}
