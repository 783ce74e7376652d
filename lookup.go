package bean

import (
	"context"
	"errors"
	"iter"
	"reflect"
	"sync/atomic"

	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
	"github.com/bean/bean/internal/table"
)

// A Resolver is something to look beans up in: a [*Container], a [*Scoped], or
// the Resolver that a bean is handed as a dependency. That one sees what the
// bean's module sees, and records what the bean asks for as its dependencies.
type Resolver interface {
	asker() (store.Asker, error)
}

// A resolver is the one that a bean is handed, or one that has only an error.
type resolver struct {
	store.Asker
	err error
}

func (r *resolver) asker() (store.Asker, error) { return r.Asker, r.err }

func (c *Container) asker() (store.Asker, error) {
	if c == nil {
		return askerOf(nil)
	}
	return c.store.Asker(), nil
}

func askerOf(r Resolver) (store.Asker, error) {
	if r == nil {
		return store.Asker{}, invalid("the Resolver is nil")
	}
	return r.asker()
}

// Resolve returns the one bean that matches T, building it and what it needs if
// they do not exist yet. T can be anything that a constructor can depend on, except [*Hooks].
//
// For a singleton that is built, Resolve takes no lock and allocates nothing.
func Resolve[T any](r Resolver) (T, error) {
	if c, ok := r.(*Container); ok && c != nil {
		if h := table.ByType[handle[T]](&c.byType); h != nil {
			if v := h.warm.Load(); v != nil && !c.store.Sealed() {
				return *v, nil
			}
			return Provider[T]{h}.Get(c.store.Context())
		}
	}
	return lookup[T](r, nil)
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
			if h = newHandle[T](c, sel); h.binding.OK() { // names can come from outside the program
				table.AddName(&c.byName, sel[0].s.Text, h)
			}
		} else if v := h.warm.Load(); v != nil && !c.store.Sealed() {
			return *v, nil
		}
		return Provider[T]{h}.Get(c.store.Context())
	}
	return lookup[T](r, sel)
}

func lookup[T any](r Resolver, sel []Selector) (v T, err error) {
	a, err := askerOf(r)
	if err != nil {
		return v, err
	}
	var b *plan.Binding
	if len(sel) > 0 || a.IsBean() {
		b = a.Bind(reflect.TypeFor[T](), selection(sel), false)
	} else {
		c := (*Container)(a.Host().(*host))
		h := table.ByType[handle[T]](&c.byType)
		if h == nil {
			h = table.AddType(&c.byType, newHandle[T](c, nil))
		}
		b = h.binding
	}
	got, err := a.Get(a.Context(), b)
	return as[T](got), err
}

// LookupAll returns every bean that matches T, sorted by [WithOrder] and then in
// registration order. To find none is no error.
func LookupAll[T any](r Resolver, sel ...Selector) ([]T, error) {
	all := []T{}
	if err := lookupEach(r, reflect.TypeFor[T](), sel, func(_ string, v any) { all = append(all, as[T](v)) }); err != nil {
		return nil, err
	}
	return all, nil
}

// LookupMap returns what [LookupAll] does, by name.
func LookupMap[T any](r Resolver, sel ...Selector) (map[string]T, error) {
	all := map[string]T{}
	if err := lookupEach(r, reflect.TypeFor[T](), sel, func(name string, v any) { all[name] = as[T](v) }); err != nil {
		return nil, err
	}
	return all, nil
}

func lookupEach(r Resolver, t reflect.Type, sel []Selector, each func(name string, bean any)) error {
	a, err := askerOf(r)
	if err != nil {
		return err
	}
	return a.Each(a.Context(), a.Bind(t, selection(sel), true), func(name string, bean any) bool {
		each(name, bean)
		return true
	})
}

// A Provider is a handle that looks a bean up each time it is called. As a
// dependency it puts off building the bean, breaks a cycle, gives a fresh
// prototype each time, and lets a wider bean reach a narrower one.
//
// A Provider is safe for concurrent use. The zero Provider returns [ErrInvalid].
type Provider[T any] struct {
	h *handle[T]
}

// A handle is a binding that remembers what never changes about its answer: the
// value of a singleton, or how to make a prototype.
type handle[T any] struct {
	warm    atomic.Pointer[T]
	mould   atomic.Pointer[store.Mould]
	asker   store.Asker
	binding *plan.Binding
	fn      func(context.Context) (T, error) // in place of the above
}

func newHandle[T any](c *Container, sel []Selector) *handle[T] { return ProviderOf[T](c, sel...).h }

// ProviderOf returns a Provider that looks up in r. If the lookup cannot
// succeed, the Provider's methods say why.
func ProviderOf[T any](r Resolver, sel ...Selector) Provider[T] {
	a, err := askerOf(r)
	if err != nil {
		return ProviderFunc(func(context.Context) (zero T, _ error) { return zero, err })
	}
	return Provider[T]{&handle[T]{asker: a, binding: a.Bind(reflect.TypeFor[T](), selection(sel), false)}}
}

// ProviderFunc returns a Provider that calls get, for tests that have no
// container. [Provider.IfAvailable], [Provider.IfUnique] and [Provider.All]
// take an [ErrNotFound] from it to mean that there is no bean.
func ProviderFunc[T any](get func(context.Context) (T, error)) Provider[T] {
	if get == nil {
		return Provider[T]{}
	}
	return Provider[T]{&handle[T]{fn: get}}
}

// Get returns the bean. It takes scoped beans from the scopes that the Provider's
// holder lives in and, for narrower ones, from those that ctx carries. Only a
// prototype is built with ctx; other beans get that of their own scope or container.
// If another goroutine is building the bean, Get waits until ctx ends.
//
// For a singleton that is built, Get takes no lock and allocates nothing.
func (p Provider[T]) Get(ctx context.Context) (T, error) {
	if h := p.h; h != nil && ctx != nil {
		if v := h.warm.Load(); v != nil && !h.asker.Container().Sealed() {
			return *v, nil
		}
		if m := h.mould.Load(); m != nil && !h.asker.Container().Sealed() {
			v, err := m.Make(ctx)
			return as[T](v), err
		}
	}
	return p.h.get(ctx)
}

// get is for what the handle does not remember.
func (h *handle[T]) get(ctx context.Context) (v T, err error) {
	switch {
	case h == nil:
		return v, invalid("the Provider is the zero value\n  take it as a dependency, or make it with ProviderOf or ProviderFunc")
	case ctx == nil:
		return v, errNilContext()
	case h.fn != nil:
		return h.fn(ctx)
	}
	got, err := h.asker.Get(ctx, h.binding)
	if v = as[T](got); err != nil {
		return v, err
	}
	if h.asker.IsConstant(h.binding) {
		kept := v
		h.warm.Store(&kept)
	} else if m := h.asker.Mould(h.binding); m != nil {
		h.mould.Store(m)
	}
	return v, nil
}

// IfAvailable is like Get, but reports false if no such bean is defined.
func (p Provider[T]) IfAvailable(ctx context.Context) (T, bool, error) { return p.unless(ctx, false) }

// IfUnique is like Get, but reports false if no bean matches or several do. That
// one of several is private to the asker's module does not make it the only one.
func (p Provider[T]) IfUnique(ctx context.Context) (T, bool, error) { return p.unless(ctx, true) }

// unless forgives faults of the match itself, and never those of a build.
func (p Provider[T]) unless(ctx context.Context, unique bool) (v T, ok bool, err error) {
	h := p.h
	if h != nil && h.fn == nil && (h.binding.Missing() || unique && h.binding.Contested() || h.asker.IsOmitted(ctx, h.binding)) {
		return v, false, h.asker.Check(ctx)
	}
	v, err = p.Get(ctx)
	if h != nil && h.fn != nil && (errors.Is(err, ErrNotFound) || unique && errors.Is(err, ErrAmbiguous)) {
		return v, false, nil
	}
	return v, err == nil, err
}

// All yields every bean that matches, in the order of [LookupAll], building each
// as the loop reaches it. An error is the last thing that it yields.
func (p Provider[T]) All(ctx context.Context) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		if p.h == nil || p.h.fn != nil {
			if v, ok, err := p.IfAvailable(ctx); ok || err != nil {
				yield(v, err)
			}
			return
		}
		if err := p.h.asker.Each(ctx, p.h.binding.All(), func(_ string, v any) bool { return yield(as[T](v), nil) }); err != nil {
			yield(as[T](nil), err)
		}
	}
}

func (Provider[T]) target() reflect.Type { return reflect.TypeFor[T]() }

func (Provider[T]) boundTo(a store.Asker, b *plan.Binding) any {
	return Provider[T]{&handle[T]{asker: a, binding: b}}
}
