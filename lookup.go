package bean

import (
	"context"
	"errors"
	"iter"
	"reflect"
	"sync/atomic"

	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/table"
)

// A Resolver is something to look beans up in: a [*Container], a [*Scoped], or
// the Resolver that a bean is handed as a dependency. That one sees what the
// bean's module sees, and records what the bean asks for as its dependencies.
type Resolver interface {
	standpoint() any
}

func (c *Container) standpoint() any {
	if c == nil {
		return nil
	}
	return c.core
}

// Resolve returns the one bean that matches T, building it and what it needs if
// they do not exist yet. T can be anything that a constructor can depend on, except [*Hooks].
//
// For a singleton that is built, Resolve takes no lock and allocates nothing.
func Resolve[T any](r Resolver) (T, error) {
	if c, ok := r.(*Container); ok && c != nil {
		h := table.ByType[handle[T]](&c.byType)
		if h == nil {
			h = newTypeHandle[T](c)
		} else if v := h.warm.Load(); v != nil && !h.sealed.Load() {
			return *v, nil
		}
		return h.get(c.ctx)
	}
	if s, ok := r.(*Scoped); ok && s != nil {
		h := table.ByType[handle[T]](&s.c.byType)
		if h == nil {
			h = newTypeHandle[T](s.c)
		}
		v, err := lookUpIn(s, h.route)
		return as[T](v), err
	}
	v, err := lookUp(r, reflect.TypeFor[T](), nil)
	return as[T](v), err
}

func newTypeHandle[T any](c *Container) *handle[T] {
	along, _, _, _ := newRoute(c, reflect.TypeFor[T](), nil)
	return table.AddType(&c.byType, &handle[T]{route: along, sealed: c.sealed})
}

// MustResolve is like [Resolve], but panics with the error.
func MustResolve[T any](r Resolver) T {
	v, err := Resolve[T](r)
	if err != nil {
		panic(err)
	}
	return v
}

// Lookup is like [Resolve], with selectors to say which bean is meant.
func Lookup[T any](r Resolver, sel ...Selector) (T, error) {
	if len(sel) == 0 {
		return Resolve[T](r)
	}
	if c, ok := r.(*Container); ok && c != nil && len(sel) == 1 && sel[0].s.Kind == plan.ByName {
		h := table.ByName[handle[T]](&c.byName, sel[0].s.Text)
		if h == nil {
			h = newNameHandle[T](c, sel)
		} else if v := h.warm.Load(); v != nil && !h.sealed.Load() {
			return *v, nil
		}
		return h.get(c.ctx)
	}
	v, err := lookUp(r, reflect.TypeFor[T](), sel)
	return as[T](v), err
}

func newNameHandle[T any](c *Container, sel []Selector) *handle[T] {
	along, sealed, ok, _ := newRoute(c, reflect.TypeFor[T](), sel)
	h := &handle[T]{route: along, sealed: sealed}
	if ok { // names can come from outside the program, so those that find nothing are not kept
		table.AddName(&c.byName, sel[0].s.Text, h)
	}
	return h
}

// LookupAll returns every bean that matches T, sorted by [WithOrder] and then in
// registration order. To find none is no error.
func LookupAll[T any](r Resolver, sel ...Selector) ([]T, error) {
	all := []T{}
	if err := lookUpEach(r, reflect.TypeFor[T](), sel, func(_ string, v any) { all = append(all, as[T](v)) }); err != nil {
		return nil, err
	}
	return all, nil
}

// LookupMap returns what [LookupAll] does, by name.
func LookupMap[T any](r Resolver, sel ...Selector) (map[string]T, error) {
	all := map[string]T{}
	if err := lookUpEach(r, reflect.TypeFor[T](), sel, func(name string, v any) { all[name] = as[T](v) }); err != nil {
		return nil, err
	}
	return all, nil
}

// A Provider is a handle that looks a bean up each time it is called. As a
// dependency it puts off building the bean, breaks a cycle, gives a fresh
// prototype each time, and lets a wider bean reach a narrower one.
//
// A Provider is safe for concurrent use. The zero Provider returns [ErrInvalid].
type Provider[T any] struct {
	h *handle[T]
}

// A handle is a route whose answer, if that never changes, is kept as a T.
type handle[T any] struct {
	warm   atomic.Pointer[T]
	sealed *atomic.Bool // the container's
	route  route
}

// ProviderOf returns a Provider that looks up in r. If the lookup cannot
// succeed, the Provider's methods say why.
func ProviderOf[T any](r Resolver, sel ...Selector) Provider[T] {
	along, sealed, _, err := newRoute(r, reflect.TypeFor[T](), sel)
	if err != nil {
		along = funcRoute(func(context.Context) (any, error) { return nil, err })
	}
	return Provider[T]{&handle[T]{route: along, sealed: sealed}}
}

// ProviderFunc returns a Provider that calls get, for tests that have no
// container. [Provider.IfAvailable], [Provider.IfUnique] and [Provider.All]
// take an [ErrNotFound] from it to mean that there is no bean.
func ProviderFunc[T any](get func(context.Context) (T, error)) Provider[T] {
	if get == nil {
		return Provider[T]{}
	}
	return Provider[T]{&handle[T]{route: funcRoute(func(ctx context.Context) (any, error) { return get(ctx) })}}
}

// Get returns the bean. It takes scoped beans from the scopes that the Provider's
// holder lives in and, for narrower ones, from those that ctx carries. Only a
// prototype is built with ctx; other beans get that of their own scope or container.
// If another goroutine is building the bean, Get waits until ctx ends.
//
// For a singleton that is built, Get takes no lock and allocates nothing.
func (p Provider[T]) Get(ctx context.Context) (T, error) {
	h := p.h
	if h == nil || ctx == nil {
		return as[T](nil), errUnusable(h == nil)
	}
	if v := h.warm.Load(); v != nil && !h.sealed.Load() {
		return *v, nil
	}
	return h.get(ctx)
}

// get is for all but a singleton that is built.
func (h *handle[T]) get(ctx context.Context) (T, error) {
	got, constant, err := h.route.Get(ctx)
	if constant {
		kept := as[T](got)
		h.warm.Store(&kept)
	}
	return as[T](got), err
}

func errUnusable(zero bool) error {
	if zero {
		return invalid("the Provider is the zero value\n  take it as a dependency, or make it with ProviderOf or ProviderFunc")
	}
	return errNilContext()
}

// IfAvailable is like Get, but reports false if no such bean is defined.
func (p Provider[T]) IfAvailable(ctx context.Context) (T, bool, error) { return p.unless(ctx, false) }

// IfUnique is like Get, but reports false if no bean matches or several do. That
// one of several is private to the asker's module does not make it the only one.
func (p Provider[T]) IfUnique(ctx context.Context) (T, bool, error) { return p.unless(ctx, true) }

func (p Provider[T]) unless(ctx context.Context, unique bool) (v T, ok bool, err error) {
	if p.h == nil || ctx == nil {
		return v, false, errUnusable(p.h == nil)
	}
	got, ok, err := p.h.route.Find(ctx, unique)
	return as[T](got), ok, err
}

// All yields every bean that matches, in the order of [LookupAll], building each
// as the loop reaches it. An error is the last thing that it yields.
func (p Provider[T]) All(ctx context.Context) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		if p.h == nil || ctx == nil {
			yield(as[T](nil), errUnusable(p.h == nil))
		} else if err := p.h.route.Each(ctx, func(v any) bool { return yield(as[T](v), nil) }); err != nil {
			yield(as[T](nil), err)
		}
	}
}

func (Provider[T]) target() reflect.Type { return reflect.TypeFor[T]() }

func (Provider[T]) along(r route, sealed *atomic.Bool) any {
	return Provider[T]{&handle[T]{route: r, sealed: sealed}}
}

// A funcRoute is the route of a Provider that has no container.
type funcRoute func(context.Context) (any, error)

func (f funcRoute) Get(ctx context.Context) (_ any, constant bool, _ error) {
	v, err := f(ctx)
	return v, false, err
}

func (f funcRoute) Find(ctx context.Context, unique bool) (_ any, ok bool, _ error) {
	v, err := f(ctx)
	if errors.Is(err, ErrNotFound) || unique && errors.Is(err, ErrAmbiguous) {
		return v, false, nil
	}
	return v, err == nil, err
}

func (f funcRoute) Each(ctx context.Context, yield func(any) bool) error {
	v, ok, err := f.Find(ctx, false)
	if ok {
		yield(v)
	}
	return err
}
