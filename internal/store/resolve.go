package store

import (
	"context"
	"reflect"

	"github.com/bean/bean/internal/plan"
)

// resolve returns the value for a binding of c's plan that has no fault. It is nil for the zero value.
func (c *Container) resolve(b *plan.Binding, req request) (any, error) {
	if b.Form() != plan.OneBean {
		return c.compose(b, req)
	}
	switch n := b.Node(); {
	case b.Optional() && c.isOmitted(n, req):
		return nil, nil
	case b.Undecorated():
		return c.beanOf(n).undecorated(req)
	default:
		return c.beanOf(n).get(b.Type(), req)
	}
}

// one returns one of the beans that b asks for, as a t.
func (c *Container) one(b *plan.Binding, n *plan.Node, t plan.Type, req request) (any, error) {
	if b.Undecorated() {
		return c.beanOf(n).undecorated(req)
	}
	return c.beanOf(n).get(t, req)
}

func (c *Container) compose(b *plan.Binding, req request) (any, error) {
	t, _ := b.Type().(reflect.Type)
	switch b.Form() {
	case plan.ListForm, plan.MapForm:
		return c.collect(b, t, req)
	case plan.StructForm:
		target := reflect.New(t).Elem()
		if err := c.assign(target, b, req); err != nil {
			return nil, err
		}
		return target.Interface(), nil
	case plan.ProviderForm, plan.ResolverForm:
		return c.host.Dependency(b, Asker{c: c, from: b, req: req}), nil
	case plan.FuncForm:
		return providerFunc(t, Asker{c: c, from: b, req: req}, b.Inner()), nil
	case plan.ContextForm:
		return req.context(), nil
	case plan.ContainerForm:
		return c.host.Self(), nil
	case plan.InfoForm:
		if b.Holder() == nil {
			return nil, c.runner.Problem(plan.NewProblem(plan.ErrNotFound, "only a bean has an Info").Line("for those of all beans, call Container.Beans"))
		}
		return c.host.Dependency(b, Asker{}), nil
	case plan.HooksForm:
		e := req.from.rare()
		if e.added == nil {
			e.hooks, e.added = c.host.Hooks()
		}
		return e.hooks, nil
	default:
		return nil, nil
	}
}

// assign sets target, which is zero, to the value for b.
func (c *Container) assign(target reflect.Value, b *plan.Binding, req request) error {
	if b.Form() == plan.StructForm {
		for _, field := range b.Fields().All() {
			if err := c.assign(target.Field(field.Field()), field, req); err != nil {
				return err
			}
		}
		return nil
	}
	v, err := c.resolve(b, req)
	if err == nil && v != nil {
		target.Set(reflect.ValueOf(v))
	}
	return err
}

func (c *Container) collect(b *plan.Binding, t reflect.Type, req request) (any, error) {
	var all reflect.Value
	if b.Form() == plan.ListForm {
		all = reflect.MakeSlice(t, b.Nodes().Len(), b.Nodes().Len())
	} else {
		all = reflect.MakeMapWithSize(t, b.Nodes().Len())
	}
	count := 0
	for _, n := range b.Nodes().All() {
		if c.isOmitted(n, req) {
			continue
		}
		v, err := c.one(b, n, t.Elem(), req)
		switch {
		case err != nil:
			return nil, err
		case b.Form() == plan.ListForm:
			all.Index(count).Set(valueAs(t.Elem(), v))
		default:
			all.SetMapIndex(reflect.ValueOf(n.Name()), valueAs(t.Elem(), v))
		}
		count++
	}
	if count < all.Len() {
		all = all.Slice(0, count)
	}
	return all.Interface(), nil
}

// valueAs returns v, or for nil the zero value of t.
func valueAs(t plan.Type, v any) reflect.Value {
	if v == nil {
		return reflect.Zero(t.(reflect.Type))
	}
	return reflect.ValueOf(v)
}

// providerFunc makes a func(context.Context) (T, error) for a T known only at run time.
func providerFunc(t reflect.Type, a Asker, b *plan.Binding) any {
	return reflect.MakeFunc(t, func(args []reflect.Value) []reflect.Value {
		ctx, _ := args[0].Interface().(context.Context)
		v, err := a.Get(ctx, b)
		result := reflect.New(t.Out(0)).Elem()
		result.Set(valueAs(t.Out(0), v))
		return []reflect.Value{result, reflect.ValueOf(&err).Elem()}
	}).Interface()
}

// areConstant reports whether bindings that have been resolved always give the same values.
func areConstant(list plan.Bindings) bool {
	for _, b := range list.All() {
		switch b.Form() {
		case plan.Absent, plan.ContainerForm:
		case plan.StructForm:
			if !areConstant(b.Fields()) {
				return false
			}
		default:
			if b.Form() != plan.OneBean || b.Node().Scope() != plan.Singleton {
				return false
			}
		}
	}
	return true
}
