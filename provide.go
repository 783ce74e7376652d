package bean

import (
	"reflect"
	"slices"
)

//go:generate go run ./internal/genfunc

// A Constructor makes a T from D, which is one dependency, a struct that embeds
// [In], or a [Resolver]. [Func0] to [Func8] adapt other functions.
type Constructor[T, D any] func(D) (T, error)

// Provide defines a bean of type T, which ctor builds.
func Provide[T, D any](ctor Constructor[T, D], opts ...Option[T]) Part {
	d := define(callSite(), provided, opts)
	d.factory = newInjector(action{kind: StepConstruct}, ctor, nil)
	if ctor == nil {
		d.refuse("its constructor is nil")
	}
	return d
}

// Supply defines a bean from a value that exists already. The value stays the
// caller's: the container runs only the hooks given as options.
func Supply[T any](value T, opts ...Option[T]) Part {
	d := define(callSite(), supplied, opts)
	d.value = value
	if isNil(d.value) {
		d.refuse("the supplied value is nil")
	}
	return d
}

// Override makes each bean in parts replace another: the one of the same name
// or, if it has none, the one that a lookup of its type would pick, private
// beans included. The last override of a bean wins.
//
// The replaced bean is never built, and its hooks, setters and argument
// selectors go with it. The newcomer takes its place in the registration order,
// and inherits each other option that it does not state itself.
func Override(parts ...Part) Part {
	return &overridePart{group{callSite(), slices.Clone(parts)}}
}

// Alias gives the bean called name a further name.
func Alias(name, alias string) Part {
	a := &farAlias{callSite(), name, alias}
	return newDirective(a.source, textIf(isBlank(name) || isBlank(alias), "Alias was given an empty name"), func(r *registry, _ placement) {
		r.aliases = append(r.aliases, a)
	})
}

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
func WithName(name string) AnyOption {
	return func(d *definition) {
		d.refuseEmpty("WithName", name)
		d.stated.name = name
	}
}

// WithAlias gives the bean further names.
func WithAlias(aliases ...string) AnyOption {
	return withWords("WithAlias", aliases, func(t *traits) *[]string { return &t.aliases })
}

// WithQualifier labels the bean for [Qualified]. Beans can share a qualifier.
func WithQualifier(qualifiers ...string) AnyOption {
	return withWords("WithQualifier", qualifiers, func(t *traits) *[]string { return &t.qualifiers })
}

// WithDependsOn treats the named beans as dependencies without injecting them.
func WithDependsOn(names ...string) AnyOption {
	return withWords("WithDependsOn", names, func(t *traits) *[]string { return &t.dependsOn })
}

func withWords(option string, words []string, field func(*traits) *[]string) AnyOption {
	words = slices.Clone(words)
	return func(d *definition) {
		d.refuseEmpty(option, words...)
		list := field(&d.stated)
		// The list is not nil even with no words, so that an override can drop what it would inherit.
		*list = slices.DeleteFunc(append(slices.Grow(*list, 1), words...), isBlank)
	}
}

// WithPrimary makes the bean win when several match.
func WithPrimary() AnyOption {
	return func(d *definition) { d.stated.primary = true }
}

// WithFallback makes the bean lose when several match.
func WithFallback() AnyOption {
	return func(d *definition) { d.stated.fallback = true }
}

// WithAs offers the bean as the interface I. A bean with this option is matched
// as its own type and the interfaces so named, and as no others.
func WithAs[I any]() AnyOption {
	iface := reflect.TypeFor[I]()
	return func(d *definition) {
		switch {
		case iface.Kind() != reflect.Interface:
			d.refuse("WithAs needs an interface, and %s is not one", iface)
		case !d.typ.Implements(iface):
			d.refuse("WithAs names %s, which %s does not implement", iface, d.typ)
		default:
			d.stated.as = append(d.stated.as, iface)
		}
	}
}

// WithByNameOnly keeps the bean out of every lookup that does not name it.
func WithByNameOnly() AnyOption {
	return func(d *definition) { d.stated.byNameOnly = true }
}

// WithPrivate hides the bean from all that is outside its [Module].
func WithPrivate() AnyOption {
	return func(d *definition) { d.stated.private = true }
}

// WithOrder sets the bean's place in lists and among listeners. Lower comes
// first. Beans without an order come last: they count as [math.MaxInt32].
func WithOrder(order int) AnyOption {
	return func(d *definition) { d.stated.order = stated(order) }
}

// WithScope sets how long the bean lives. The default is [Singleton].
func WithScope(scope Scope) AnyOption {
	return func(d *definition) {
		d.refuseEmpty("WithScope", string(scope))
		d.stated.scope = scope
	}
}

// WithLazy builds a singleton when it is first needed, and not in Refresh.
// Refresh does build a lazy bean with a lifecycle, unless it is [OnDemand].
func WithLazy() AnyOption {
	return func(d *definition) { d.stated.lazy = true }
}

// WithDescription attaches a text to the bean, for [Info].
func WithDescription(text string) AnyOption {
	return func(d *definition) { d.stated.description = text }
}

// WithArg selects the bean for the constructor's argument i, counted from 0.
func WithArg(i int, sel ...Selector) AnyOption {
	sel = slices.Clone(sel)
	return func(d *definition) { d.args = append(d.args, argSelectors{i, sel}) }
}

// WithSetter injects a dependency by calling set after the constructor and
// before the init hooks. With [Optional] and no such bean, set is not called.
func WithSetter[T, D any](set func(T, D), sel ...Selector) Option[T] {
	inj := newInjector(action{kind: StepInject, label: "WithSetter"}, nil, func(bean T, dep D) (T, error) {
		set(bean, dep)
		return bean, nil
	})
	sel = slices.Clone(sel)
	return typedOption[T]("WithSetter", set == nil, func(d *definition) {
		d.setters = append(d.setters, setter{inj, sel})
	})
}

// typedOption guards apply, since an Option[T] can be passed off as an AnyOption.
func typedOption[T any](name string, nilFunc bool, apply func(*definition)) Option[T] {
	return func(d *definition) {
		switch want := reflect.TypeFor[T](); {
		case want != d.typ:
			d.refuse("%s is for a %s", name, describeType(want, d.typ))
		case nilFunc:
			d.refuse("%s was given a nil function", name)
		default:
			apply(d)
		}
	}
}

func define[T any](at source, from origin, opts []Option[T]) *definition {
	d := &definition{source: at, origin: from, typ: reflect.TypeFor[T](), options: noOptions}
	for _, opt := range opts {
		d.apply(opt)
	}
	return d
}
