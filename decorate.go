package bean

import (
	"context"
	"reflect"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

// BeforeInit has process called with every bean that is an I, in any scope, after
// its setters and before its init hooks. An error fails the bean's creation.
func BeforeInit[I any](process func(context.Context, Info, I) error) Part {
	return postProcessor(callSite(), "BeforeInit", process, func(f *hook.Finder) *[]*hook.Hook { return &f.BeforeInit })
}

// AfterInit is like [BeforeInit], for after the init hooks and before the decorators.
func AfterInit[I any](process func(context.Context, Info, I) error) Part {
	return postProcessor(callSite(), "AfterInit", process, func(f *hook.Finder) *[]*hook.Hook { return &f.AfterInit })
}

func postProcessor[I any](at source, name string, process func(context.Context, Info, I) error, list func(*hook.Finder) *[]*hook.Hook) Part {
	return extension(at, ifNil(process == nil, name), func(a *assembly) {
		describe := a.describe
		*list(&a.finder) = append(*list(&a.finder), &hook.Hook{
			Action: hook.Action{Kind: hook.KindInit, Label: name, Source: at},
			Run: func(ctx context.Context, bean, node any) (any, error) {
				return nil, process(ctx, describe(node.(*plan.Node)), bean.(I))
			},
			On: reflect.TypeFor[I](),
		})
	})
}

// Decorate wraps every bean that matches T and the selectors, once for each
// instance. Whoever asks for the bean as a T gets the wrapper; if T is the bean's
// declared type, everyone does. Hooks act on the bean itself. D is a dependency
// or a struct that embeds [In].
//
// Decorators apply in registration order, the first innermost. One that matches
// no bean is an error unless it is [Optional].
func Decorate[T, D any](decorate func(T, D) (T, error), sel ...Selector) Part {
	return decorator(&plan.Decorator{Source: callSite(), Label: "Decorate", Type: reflect.TypeFor[T](), Nil: decorate == nil}, sel,
		(*D)(nil), func(_ context.Context, bean, dep any) (any, error) { return decorate(as[T](bean), *dep.(*D)) })
}

// Wrap is [Decorate] for a function that needs nothing and cannot fail.
func Wrap[T any](wrap func(T) T, sel ...Selector) Part {
	return decorator(&plan.Decorator{Source: callSite(), Label: "Wrap", Type: reflect.TypeFor[T](), Nil: wrap == nil}, sel,
		(*args0)(nil), func(_ context.Context, bean, _ any) (any, error) { return wrap(as[T](bean)), nil })
}

func decorator(d *plan.Decorator, sel []Selector, argPointer any, call hook.Func) Part {
	f := &store.Function{Action: &hook.Action{Kind: hook.KindDecorate, Label: d.Label, Source: d.Source, Yields: true}}
	d.Impl, d.Params, d.Selection = f, typed(f, argPointer, call), selection(sel)
	return part{d}
}
