package bean

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
)

// BeforeInit has process called with every bean that is an I, in any scope, after
// its setters and before its init hooks. An error fails the bean's creation.
func BeforeInit[I any](process func(context.Context, Info, I) error) Part {
	return postProcessor(callSite(), "BeforeInit", initHooks, process)
}

// AfterInit is like [BeforeInit], for after the init hooks and before the decorators.
func AfterInit[I any](process func(context.Context, Info, I) error) Part {
	return postProcessor(callSite(), "AfterInit", afterInitHooks, process)
}

func postProcessor[I any](at source, name string, role hookRole, process func(context.Context, Info, I) error) Part {
	h := &hook{
		action: action{StepInit, name, at},
		run:    func(ctx context.Context, n *node, bean any) error { return process(ctx, n.info(), bean.(I)) },
		on:     reflect.TypeFor[I](),
	}
	return newDirective(at, textIf(process == nil, "%s was given a nil function", name), func(r *registry, _ placement) {
		r.c.processors[role], r.c.hasSharedHooks = append(r.c.processors[role], h), true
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
	inj := newInjector(action{StepDecorate, "Decorate", callSite()}, nil, decorate)
	return newDecorator(inj, reflect.TypeFor[T](), decorate == nil, sel)
}

// Wrap is [Decorate] for a function that needs nothing and cannot fail.
func Wrap[T any](wrap func(T) T, sel ...Selector) Part {
	inj := newInjector(action{StepDecorate, "Wrap", callSite()}, nil, func(bean T, _ args0) (T, error) { return wrap(bean), nil })
	return newDecorator(inj, reflect.TypeFor[T](), wrap == nil, sel)
}

type decoratorPart struct {
	*injector
	query // for the beans that it applies to
	fault string
}

// A decorator is a decoratorPart in one container, where its query has a module.
type decorator decoratorPart

func newDecorator(inj *injector, t reflect.Type, nilFunc bool, sel []Selector) Part {
	p := &decoratorPart{injector: inj, query: query{typ: t}}
	if p.fault = p.add(sel); nilFunc {
		p.fault = inj.label + " was given a nil function"
	}
	return p
}

func (p *decoratorPart) addTo(r *registry, in placement) {
	switch first := r.first(p, in); {
	case first && p.fault != "":
		r.invalid(p.source, "%s", p.fault)
	case first:
		d := decorator(*p)
		d.module = in.module
		r.c.decorators = append(r.c.decorators, &d)
	case in.off == "":
		// It counts once, but sees the private beans of each module that includes it.
		for _, d := range r.c.decorators {
			if d.injector == p.injector {
				d.module = d.module.and(in.module)
			}
		}
	}
}

// wireDecorators makes each decorator's dependencies those of the beans that it applies to.
func (r *registry) wireDecorators() {
	for i, d := range r.c.decorators {
		b := binding{c: r.c, query: d.query}
		if d.name != "" {
			b.nodes, b.fault = r.c.pickNamed(&d.query)
		} else {
			b.nodes = r.c.ofType(d.typ)
		}
		matched := false
		for _, n := range b.nodes {
			if n.c == r.c && d.appliesTo(n, n.typ) {
				matched = true
				inj := r.wireInjector(n, d.injector, site{decoratorSite, int32(i)}, nil, d.module)
				inj.as = d.typ
				n.decorated = append(n.decorated, inj)
			}
		}
		// A decorator is not wrong because a test has replaced its bean by one of another type.
		if matched || slices.ContainsFunc(r.c.nodes, func(n *node) bool { return n.replaced != nil && d.appliesTo(n, n.replaced.typ) }) {
			continue
		}
		b.fault = cmp.Or(b.fault, ErrNotFound)
		p := b.headline().line("to be decorated by the %s at %s", d.label, d.source)
		if errors.Is(b.fault, ErrNotFound) {
			if d.optional {
				continue
			}
			b.explainMissing(p, "if the bean may be absent, pass Optional() to the decorator")
		}
		r.report(p)
	}
}

func (d *decorator) appliesTo(n *node, declared reflect.Type) bool {
	return fits(declared, d.typ) && d.selects(n) && n.visibleTo(&d.query) && (d.name != "" || !n.byNameOnly)
}

// decorate applies the decorators for the declared type, and then, to what those
// made, the ones for each interface.
func (n *node) decorate(p *product, req request) (err error) {
	for _, d := range n.decorated {
		if d.as == n.typ {
			if p.value, err = d.invoke(n, d.params, req, p.value); err != nil {
				return err
			}
		}
	}
	for _, d := range n.decorated {
		if d.as == n.typ {
			continue
		}
		i := slices.IndexFunc(p.views, func(v view) bool { return v.typ == d.as })
		if i < 0 {
			i, p.views = len(p.views), append(p.views, view{d.as, p.value})
		}
		if p.views[i].value, err = d.invoke(n, d.params, req, p.views[i].value); err != nil {
			return err
		}
	}
	return nil
}
