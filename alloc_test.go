//go:build !race

package bean_test

import (
	"context"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func TestAllocations(t *testing.T) {
	type deps struct {
		bean.In
		Left  *left
		Right *right
	}
	type viaStruct pair
	extensions := bean.Module("for other beans", newThing("a"), wrapIn("x"), listens[int](new(trace), "b"),
		bean.AfterInit(func(context.Context, bean.Info, *thing) error { return nil }))
	c := beantest.Start(t, hotParts(), extensions,
		bean.Provide(bean.Func1(func(d deps) *viaStruct { return &viaStruct{d.Left, d.Right} }), bean.WithScope(bean.Prototype)),
		bean.Supply(Settings{Port: 1000}),
		bean.Provide(bean.Func1(func(r bean.Resolver) box[bean.Resolver] { return box[bean.Resolver]{r} })),
		bean.Provide(bean.Func1(func(p bean.Provider[counter]) box[bean.Provider[counter]] { return box[bean.Provider[counter]]{p} })))
	var (
		ctx      = t.Context()
		kept     = beantest.Resolve[box[bean.Resolver]](t, c).v
		injected = beantest.Resolve[box[bean.Provider[counter]]](t, c).v
		scoped   = bean.ProviderOf[*perRequest](c)
		request  = open(t, c, ctx, bean.Request)
		child    = childOf(t, c)
	)
	for _, test := range []struct {
		name string
		want float64
		f    func() error
	}{
		{"by type", 0, func() error { return errOf(bean.Resolve[*left](c)) }},
		{"by interface", 0, func() error { return errOf(bean.Resolve[counter](c)) }},
		{"a struct value", 0, func() error { return errOf(bean.Resolve[Settings](c)) }},
		{"by name", 0, func() error { return errOf(bean.Lookup[counter](c, bean.Named("left"))) }},
		{"by qualifier", 0, func() error { return errOf(bean.Lookup[counter](c, bean.Qualified("left"))) }},
		{"absent", 0, func() error { return errOf(bean.Lookup[Mailer](c, bean.Optional())) }},
		{"by provider", 0, func() error { return errOf(injected.Get(ctx)) }},
		{"from a kept Resolver", 0, func() error { return errOf(bean.Resolve[*left](kept)) }},
		{"from a child", 0, func() error { return errOf(bean.Lookup[*left](child, bean.Named("left"))) }},
		{"from a scope", 0, func() error { return errOf(bean.Resolve[*perRequest](bean.From(request.Context()))) }},
		{"scoped, by provider", 0, func() error { return errOf(scoped.Get(request.Context())) }},
		{"an event that nobody hears", 0, func() error { return c.Publish(ctx, bean.Started{}) }},
		{"prototype", 1, func() error { return errOf(bean.Resolve[*pair](c)) }},
		{"prototype with an In struct", 1, func() error { return errOf(bean.Resolve[*viaStruct](c)) }},
		{"request scope with one bean", 3, func() error { return useRequestScope(ctx, c) }},
	} {
		if got := testing.AllocsPerRun(100, func() { must(t, test.f()) }); got != test.want {
			t.Errorf("%s: %v allocations, want %v", test.name, got, test.want)
		}
	}
}
