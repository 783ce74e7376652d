package hook

import (
	"context"
	"reflect"
	"slices"

	"github.com/bean/bean/internal/plan"
)

// The methods that the container looks for.
type (
	postConstructor interface{ PostConstruct(context.Context) error }
	initializer     interface{ InitBean(context.Context) error }
	preDestroyer    interface{ PreDestroy(context.Context) error }
	destroyer       interface{ DestroyBean(context.Context) error }
	shutdowner      interface{ Shutdown(context.Context) error }
	starter         interface{ Start(context.Context) error }
	stopper         interface{ Stop(context.Context) error }
	checker         interface{ CheckHealth(context.Context) error }

	closer            interface{ Close() }
	closerE           interface{ Close() error }
	closerWithContext interface{ Close(context.Context) }
	closerWithBoth    interface{ Close(context.Context) error }

	phased interface{ Phase() int }
)

var methods = [...]*Hook{
	method(plan.PostConstruct, "PostConstruct", KindInit, postConstructor.PostConstruct),
	method(plan.InitBean, "InitBean", KindInit, initializer.InitBean),
	method(plan.PreDestroy, "PreDestroy", KindDestroy, preDestroyer.PreDestroy),
	method(plan.DestroyBean, "DestroyBean", KindDestroy, destroyer.DestroyBean),
	method(plan.Shutdown, "Shutdown", KindDestroy, shutdowner.Shutdown),
	blindClose[closer](func(_ context.Context, bean, _ any) (any, error) { bean.(closer).Close(); return nil, nil }),
	blindClose[closerE](func(_ context.Context, bean, _ any) (any, error) { return nil, bean.(closerE).Close() }),
	method(plan.Close, "Close", KindDestroy, closerWithBoth.Close),
	method(plan.Close, "Close", KindDestroy, func(c closerWithContext, ctx context.Context) error { c.Close(ctx); return nil }),
	phaseMethod(),
	method(plan.Start, "Start", KindStart, starter.Start),
	method(plan.Stop, "Stop", KindStop, stopper.Stop),
	method(plan.CheckHealth, "CheckHealth", KindCheck, checker.CheckHealth),
}

func method[I any](m plan.Methods, name string, kind Kind, call func(I, context.Context) error) *Hook {
	return &Hook{
		Action: Action{Kind: kind, Label: name},
		Run:    func(ctx context.Context, bean, _ any) (any, error) { return nil, call(bean.(I), ctx) },
		On:     reflect.TypeFor[I](),
		method: m,
		found:  true,
	}
}

func blindClose[I any](run Func) *Hook {
	h := method[I](plan.Close, "Close", KindDestroy, nil)
	h.Run, h.Blind = run, true
	return h
}

// phaseMethod is the one hook that has a result.
func phaseMethod() *Hook {
	h := method[phased](plan.Phase, "Phase", KindInit, nil)
	h.Run = func(_ context.Context, bean, _ any) (any, error) { return bean.(phased).Phase(), nil }
	return h
}

// misshapen has, for each of the four callbacks, the shapes that it is mistakenly given.
var misshapen = [...]struct {
	method plan.Methods
	shapes [3]reflect.Type
}{
	{plan.MisshapenPostConstruct, shapes[interface{ PostConstruct() }, interface{ PostConstruct() error }, interface{ PostConstruct(context.Context) }]()},
	{plan.MisshapenInitBean, shapes[interface{ InitBean() }, interface{ InitBean() error }, interface{ InitBean(context.Context) }]()},
	{plan.MisshapenPreDestroy, shapes[interface{ PreDestroy() }, interface{ PreDestroy() error }, interface{ PreDestroy(context.Context) }]()},
	{plan.MisshapenDestroyBean, shapes[interface{ DestroyBean() }, interface{ DestroyBean() error }, interface{ DestroyBean(context.Context) }]()},
}

func shapes[A, B, C any]() [3]reflect.Type {
	return [...]reflect.Type{reflect.TypeFor[A](), reflect.TypeFor[B](), reflect.TypeFor[C]()}
}

// MethodsOf returns which of the methods t has, misshapen ones included.
func MethodsOf(t reflect.Type) (has plan.Methods) {
	if t.NumMethod() == 0 {
		return 0
	}
	for _, h := range methods {
		if t.Implements(h.On) {
			has |= h.method
		}
	}
	for _, near := range &misshapen {
		if slices.ContainsFunc(near.shapes[:], t.Implements) {
			has |= near.method
		}
	}
	return has
}

// Fits reports whether a value of type have is a want.
func Fits(have, want reflect.Type) bool {
	return have == want || have != nil && want.Kind() == reflect.Interface && have.Implements(want)
}
