package bean

import (
	"context"
	"errors"
	"fmt"
	"reflect"
)

// A binding is a query with its answer. New makes one for every dependency, so
// that building a bean only follows pointers.
type binding struct {
	nodes []*node  // the answer or, with a fault, the beans involved
	inner *binding // what a provider provides
	fault error    // the kind of error, if the query has no answer

	query
	c    *Container
	site site
	form form
}

// A form is the way in which a type is read as a dependency.
type form uint8

const (
	oneBean form = iota
	absent       // optional, and not defined
	listForm
	mapForm
	providerForm
	funcForm
	contextForm
	infoForm
	containerForm
	resolverForm
)

// A site is the place in a definition at which a dependency is asked for.
type site struct {
	role  siteRole
	index int32 // of the argument, the setter, or the decorator in its container
}

type siteRole uint8

const (
	dependsOnSite siteRole = iota
	argumentSite
	setterSite
	decoratorSite
)

func (s site) kind() EdgeKind {
	return [...]EdgeKind{EdgeDependsOn, EdgeArgument, EdgeSetter, EdgeDecorator}[s.role]
}

func (s site) describe(c *Container) string {
	switch s.role {
	case dependsOnSite:
		return string(s.kind())
	case decoratorSite:
		return fmt.Sprintf("decorator at %s", c.decorators[s.index].source)
	default:
		return fmt.Sprintf("%s %d", s.kind(), s.index)
	}
}

// place says where the holder asks, for a message.
func (b *binding) place() string {
	switch {
	case b.field == "":
		return b.site.describe(b.c)
	case b.site.role == argumentSite:
		return "field " + b.field
	default:
		return fmt.Sprintf("%s, field %s", b.site.describe(b.c), b.field)
	}
}

func (c *Container) bind(b *binding, q query) {
	b.c, b.query = c, q
	if q.all {
		b.form = listForm
		b.bindAll(q)
		return
	}
	if q.name == "" && q.qualifier == "" {
		if b.form = c.builtinForm(&b.query); b.form != oneBean {
			return
		}
	}
	if b.nodes, b.fault = c.pick(&b.query); b.fault == nil {
		return
	}
	// No bean is declared as exactly this type, so it may have another reading.
	if form, elem := compositeForm(q.typ); form != oneBean && !errors.Is(b.fault, ErrAmbiguous) {
		b.form, b.nodes, b.fault = form, nil, nil
		q.typ = elem
		switch form {
		case providerForm, funcForm:
			b.inner, q.later = &binding{site: b.site}, true
			c.bind(b.inner, q)
		case listForm, mapForm:
			if b.bindAll(q); len(b.nodes) == 0 && elem.Kind() == reflect.Struct {
				b.fault = ErrNotFound // more likely a forgotten value than an empty set of beans
			}
		}
	}
	switch {
	case !errors.Is(b.fault, ErrNotFound):
	case q.optional:
		b.form, b.fault = absent, nil
	case q.later && q.holder != nil && b.form == oneBean:
		q.holder = nil
		b.nodes, b.fault = c.pick(&q)
	}
}

func (b *binding) bindAll(q query) {
	if q.name == "" {
		b.nodes = b.c.matches(&q)
	} else if b.nodes, b.fault = b.c.pickNamed(&q); q.optional && errors.Is(b.fault, ErrNotFound) {
		b.fault = nil
	}
}

// builtinForm recognises the types that the container itself supplies.
func (c *Container) builtinForm(q *query) form {
	switch q.typ {
	case reflect.TypeFor[context.Context]():
		return contextForm
	case reflect.TypeFor[Info]():
		return infoForm
	case reflect.TypeFor[*Container]():
		return containerForm
	case reflect.TypeFor[Resolver]():
		return resolverForm
	}
	// A package can declare the interface for itself, and so not import bean.
	if publisher := reflect.TypeFor[Publisher](); q.typ.Kind() == reflect.Interface && fits(q.typ, publisher) && fits(publisher, q.typ) {
		// Publisher itself gives way only to a bean declared as that, not to one that happens to fit.
		found, fault := c.pick(q)
		if errors.Is(fault, ErrNotFound) || q.typ == publisher && (fault != nil || found[0].typ != publisher) {
			return containerForm
		}
	}
	return oneBean
}

// compositeForm recognises the types that are put together from other beans, and
// returns the type of those.
func compositeForm(t reflect.Type) (form, reflect.Type) {
	switch {
	case t == nil:
	case t.PkgPath() == reflect.TypeFor[Info]().PkgPath() && t.Implements(reflect.TypeFor[anyProvider]()): // and not by embedding one
		return providerForm, reflect.Zero(t).Interface().(anyProvider).target()
	case t.Name() != "":
	case t.Kind() == reflect.Slice && collectable(t.Elem()):
		return listForm, t.Elem()
	case t.Kind() == reflect.Map && t.Key() == reflect.TypeFor[string]() && collectable(t.Elem()):
		return mapForm, t.Elem()
	case t.Kind() == reflect.Func && t.NumIn() == 1 && t.NumOut() == 2 &&
		t.In(0) == reflect.TypeFor[context.Context]() && t.Out(1) == reflect.TypeFor[error]():
		return funcForm, t.Out(0)
	}
	return oneBean, nil
}

// collectable reports whether a []t is a list of beans rather than plain data.
func collectable(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Pointer, reflect.Func, reflect.Struct:
		return true
	case reflect.Interface:
		return t.NumMethod() > 0
	default:
		return false
	}
}

// target returns the binding behind any providers.
func (b *binding) target() *binding {
	for b.inner != nil {
		b = b.inner
	}
	return b
}

// isSingleton reports whether b, which has no fault, always gives the same value.
func (b *binding) isSingleton() bool {
	return b.form == oneBean && b.nodes[0].lifetime == singletonScope
}

// held returns the beans that are injected directly.
func (b *binding) held() []*node {
	if b.fault != nil {
		return nil
	}
	return b.nodes
}

// unresolved returns the binding that makes b a wiring mistake, or nil. An
// optional provider may be ambiguous: that is what IfUnique and All are for.
func (b *binding) unresolved() *binding {
	t := b.target()
	if t.fault == nil || t != b && b.optional && errors.Is(t.fault, ErrAmbiguous) {
		return nil
	}
	return t
}

// get returns the value for a binding that has no fault.
func (b *binding) get(req request) (any, error) {
	if b.form == oneBean {
		if b.optional && b.nodes[0].omitted(req) {
			return nil, nil
		}
		return b.nodes[0].get(b.typ, req)
	}
	return b.compose(req)
}

func (b *binding) compose(req request) (any, error) {
	switch b.form {
	case listForm, mapForm:
		return b.collect(req)
	case providerForm:
		return reflect.Zero(b.typ).Interface().(anyProvider).boundTo(b.askerFor(req), b.inner), nil
	case funcForm:
		return providerFunc(b.typ, b.askerFor(req), b.inner), nil
	case resolverForm:
		a := b.askerFor(req)
		return &a, nil
	case contextForm:
		return req.context(), nil
	case containerForm:
		return b.c, nil
	case infoForm:
		if b.holder == nil {
			return nil, newProblem(ErrNotFound, "only a bean has an Info").line("for those of all beans, call Container.Beans")
		}
		return b.holder.info(), nil
	default:
		return nil, nil
	}
}

func (b *binding) collect(req request) (any, error) {
	var all reflect.Value
	if b.form == listForm {
		all = reflect.MakeSlice(b.typ, 0, len(b.nodes))
	} else {
		all = reflect.MakeMapWithSize(b.typ, len(b.nodes))
	}
	for _, n := range b.nodes {
		if n.omitted(req) {
			continue
		}
		v, err := n.get(b.typ.Elem(), req)
		switch {
		case err != nil:
			return nil, err
		case b.form == listForm:
			all = reflect.Append(all, reflect.ValueOf(v))
		default:
			all.SetMapIndex(reflect.ValueOf(n.id), reflect.ValueOf(v))
		}
	}
	return all.Interface(), nil
}

// askerFor returns what a Provider or a Resolver needs to ask on behalf of the holder.
func (b *binding) askerFor(req request) asker {
	return asker{c: b.c, holder: b.holder, module: b.module, req: req}
}

// providerFunc makes a func(context.Context) (T, error) for a T known only at run time.
func providerFunc(t reflect.Type, a asker, b *binding) any {
	return reflect.MakeFunc(t, func(args []reflect.Value) []reflect.Value {
		ctx, _ := args[0].Interface().(context.Context)
		v, err := a.provide(ctx, b)
		result := reflect.New(b.typ).Elem()
		if v != nil {
			result.Set(reflect.ValueOf(v))
		}
		return []reflect.Value{result, reflect.ValueOf(&err).Elem()}
	}).Interface()
}
