package bean

import (
	"context"
	"errors"
	"iter"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/bean/bean/internal/typetable"
)

// A Resolver is something to look beans up in: a [*Container], a [*Scoped], or
// the Resolver that a bean is handed as a dependency. That one sees what the
// bean's module sees, and records what the bean asks for as its dependencies.
type Resolver interface {
	asker() asker
}

// Resolve returns the one bean that matches T, building it and what it needs if
// they do not exist yet. T can be anything that a constructor can depend on.
//
// For a singleton that is built, Resolve takes no lock and allocates nothing.
func Resolve[T any](r Resolver) (T, error) {
	if c, ok := r.(*Container); ok && c != nil {
		if h := typetable.Get[handle[T]](&c.byType); h != nil {
			if v := h.warm.Load(); v != nil && !c.singletons.sealed.Load() {
				return *v, nil
			}
			return h.get(c.ctx)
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
	if c, ok := r.(*Container); ok && c != nil && len(sel) == 1 && sel[0].kind == byName {
		if n := c.names[sel[0].text]; n != nil && n.c == c {
			return handleByName[T](n).Get(c.ctx)
		}
	}
	return lookup[T](r, sel)
}

// LookupAll returns every bean that matches T, sorted by [WithOrder] and then in
// registration order. To find none is no error.
func LookupAll[T any](r Resolver, sel ...Selector) ([]T, error) {
	all := []T{}
	if err := lookupEach(r, reflect.TypeFor[T](), sel, func(_ *node, v any) { all = append(all, v.(T)) }); err != nil {
		return nil, err
	}
	return all, nil
}

// LookupMap returns what [LookupAll] does, by name.
func LookupMap[T any](r Resolver, sel ...Selector) (map[string]T, error) {
	all := map[string]T{}
	if err := lookupEach(r, reflect.TypeFor[T](), sel, func(n *node, v any) { all[n.id] = v.(T) }); err != nil {
		return nil, err
	}
	return all, nil
}

func lookup[T any](r Resolver, sel []Selector) (v T, err error) {
	a := askerOf(r)
	var b *binding
	if len(sel) == 0 && a.holder == nil && a.err == nil {
		b = handleByType[T](a.c).binding
	} else if b, err = a.bindingFor(reflect.TypeFor[T](), sel, false); err != nil {
		return v, err
	}
	got, err := a.provide(a.context(), b)
	v, _ = got.(T)
	return v, err
}

func lookupEach(r Resolver, t reflect.Type, sel []Selector, each func(*node, any)) error {
	a := askerOf(r)
	b, err := a.bindingFor(t, sel, true)
	if err != nil {
		return err
	}
	return a.provideEach(a.context(), b, func(n *node, v any) bool {
		each(n, v)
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

// A handle is a binding whose answer, if it is a singleton, is kept as a T.
type handle[T any] struct {
	warm    atomic.Pointer[T]
	bare    atomic.Pointer[node] // the answer, if it is a bare prototype and the asker needs no more care
	asker   asker
	binding *binding
	fn      func(context.Context) (T, error) // in place of the above, from ProviderFunc
}

// ProviderOf returns a Provider that looks up in r. If the lookup cannot
// succeed, the Provider's methods say why.
func ProviderOf[T any](r Resolver, sel ...Selector) Provider[T] {
	h := &handle[T]{asker: askerOf(r)}
	h.binding, h.asker.err = h.asker.bindingFor(reflect.TypeFor[T](), sel, false)
	return Provider[T]{h}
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
		if v := h.warm.Load(); v != nil && !h.asker.c.singletons.sealed.Load() {
			return *v, nil
		}
	}
	return p.h.get(ctx)
}

// IfAvailable is like Get, but reports false if no such bean is defined.
func (p Provider[T]) IfAvailable(ctx context.Context) (T, bool, error) {
	return p.unless(ctx, ErrNotFound)
}

// IfUnique is like Get, but reports false if no bean matches or several do.
func (p Provider[T]) IfUnique(ctx context.Context) (T, bool, error) {
	return p.unless(ctx, ErrNotFound, ErrAmbiguous)
}

// unless forgives faults of the match itself, and never those of a build.
func (p Provider[T]) unless(ctx context.Context, forgiven ...error) (v T, ok bool, err error) {
	forgives := func(err error) bool {
		return slices.ContainsFunc(forgiven, func(kind error) bool { return errors.Is(err, kind) })
	}
	if h := p.h; h != nil && h.binding != nil && (h.binding.form == absent || forgives(h.binding.fault) || h.omitted(ctx)) {
		return v, false, h.asker.check(ctx)
	}
	if v, err = p.Get(ctx); err != nil && p.h != nil && p.h.fn != nil && forgives(err) {
		return v, false, nil
	}
	return v, err == nil, err
}

// omitted reports whether the answer is an input that its scope was opened without.
func (h *handle[T]) omitted(ctx context.Context) bool {
	b := h.binding
	return ctx != nil && b.fault == nil && b.form == oneBean && b.nodes[0].omitted(request{ctx: ctx, scope: h.asker.req.scope})
}

// All yields every bean that matches, in the order of [LookupAll], building each
// as the loop reaches it. An error is the last thing that it yields.
func (p Provider[T]) All(ctx context.Context) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		h := p.h
		if h == nil || h.binding == nil {
			if v, ok, err := p.IfAvailable(ctx); ok || err != nil {
				yield(v, err)
			}
			return
		}
		q := h.binding.query
		q.all = true
		err := h.asker.provideEach(ctx, h.asker.c.cachedBinding(q), func(_ *node, v any) bool { return yield(v.(T), nil) })
		if err != nil {
			var zero T
			yield(zero, err)
		}
	}
}

// anyProvider lets the container fill in a Provider whose T it knows only by reflection.
type anyProvider interface {
	target() reflect.Type
	boundTo(asker, *binding) any
}

func (Provider[T]) target() reflect.Type { return reflect.TypeFor[T]() }

func (Provider[T]) boundTo(a asker, b *binding) any {
	return Provider[T]{&handle[T]{asker: a, binding: b}}
}

// get is for all but a singleton that is built.
func (h *handle[T]) get(ctx context.Context) (v T, err error) {
	switch {
	case h == nil:
		return v, newProblem(ErrInvalid, "the Provider is the zero value").
			line("take it as a dependency, or make it with ProviderOf or ProviderFunc")
	case h.fn != nil && ctx != nil:
		return h.fn(ctx)
	}
	a, b := &h.asker, h.binding
	if n := h.bare.Load(); n != nil && ctx != nil && !a.c.singletons.sealed.Load() {
		got, err := n.factory.invoke(n, n.params, request{ctx: ctx}, nil)
		v, _ = got.(T)
		return v, err
	}

	got, err := a.provide(ctx, b)
	v, _ = got.(T)
	switch {
	case err != nil || b.form != oneBean:
	case b.isSingleton():
		kept := v
		h.warm.Store(&kept)
	case b.nodes[0].bare && a.req.scope == nil && !a.req.from.inFlight():
		h.bare.Store(b.nodes[0])
	}
	return v, err
}

func newHandle[T any](c *Container, sel selection) *handle[T] {
	h := &handle[T]{asker: c.asker(), binding: new(binding)}
	c.bind(h.binding, query{typ: reflect.TypeFor[T](), selection: sel})
	return h
}

func handleByType[T any](c *Container) *handle[T] {
	if h := typetable.Get[handle[T]](&c.byType); h != nil {
		return h
	}
	return typetable.Add(&c.byType, newHandle[T](c, selection{}))
}

func handleByName[T any](n *node) Provider[T] {
	var known []any
	old := n.handles.Load()
	if old != nil {
		known = *old
	}
	for _, h := range known {
		if h, ok := h.(*handle[T]); ok {
			return Provider[T]{h}
		}
	}
	h := newHandle[T](n.c, selection{name: n.id})
	grown := append(slices.Clip(known), h)
	n.handles.CompareAndSwap(old, &grown) // the loser of a race adds its handle next time
	return Provider[T]{h}
}
