//go:build !race

package bean_test

import (
	"context"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/internal/blackbox/fixture"
)

func TestAllocations(t *testing.T) {
	type deps struct {
		bean.In
		Left  *fixture.Left
		Right *fixture.Right
	}
	type viaStruct fixture.Pair
	extensions := bean.Module("for other beans", newThing("a"), wrapIn("x"), listens[int](new(trace), "b"),
		bean.AfterInit(func(context.Context, bean.Info, *thing) error { return nil }))
	c := beantest.Start(t, fixture.HotParts(), extensions,
		bean.Provide(bean.Func1(func(d deps) *viaStruct { return &viaStruct{d.Left, d.Right} }), bean.WithScope(bean.Prototype)),
		bean.Supply(Settings{Port: 1000}),
		bean.Provide(bean.Func1(func(r bean.Resolver) box[bean.Resolver] { return box[bean.Resolver]{r} })),
		bean.Provide(bean.Func1(func(p bean.Provider[fixture.Counter]) box[bean.Provider[fixture.Counter]] {
			return box[bean.Provider[fixture.Counter]]{p}
		})))
	var (
		ctx      = t.Context()
		kept     = beantest.Resolve[box[bean.Resolver]](t, c).v
		injected = beantest.Resolve[box[bean.Provider[fixture.Counter]]](t, c).v
		scoped   = bean.ProviderOf[*fixture.PerRequest](c)
		request  = open(t, c, ctx, bean.Request)
		child    = childOf(t, c)
	)
	for _, test := range []struct {
		name string
		want float64
		f    func() error
	}{
		{"by type", 0, func() error { return errOf(bean.Resolve[*fixture.Left](c)) }},
		{"by interface", 0, func() error { return errOf(bean.Resolve[fixture.Counter](c)) }},
		{"a struct value", 0, func() error { return errOf(bean.Resolve[Settings](c)) }},
		{"by name", 0, func() error { return errOf(bean.Lookup[fixture.Counter](c, bean.Named("left"))) }},
		{"by qualifier", 0, func() error { return errOf(bean.Lookup[fixture.Counter](c, bean.Qualified("left"))) }},
		{"absent", 0, func() error { return errOf(bean.Lookup[Mailer](c, bean.Optional())) }},
		{"by provider", 0, func() error { return errOf(injected.Get(ctx)) }},
		{"from a kept Resolver", 0, func() error { return errOf(bean.Resolve[*fixture.Left](kept)) }},
		{"from a child", 0, func() error { return errOf(bean.Lookup[*fixture.Left](child, bean.Named("left"))) }},
		{"from a scope", 0, func() error { return errOf(bean.Resolve[*fixture.PerRequest](bean.From(request.Context()))) }},
		{"scoped, by provider", 0, func() error { return errOf(scoped.Get(request.Context())) }},
		{"an event that nobody hears", 0, func() error { return c.Publish(ctx, bean.Started{}) }},
		{"prototype", 1, func() error { return errOf(bean.Resolve[*fixture.Pair](c)) }},
		{"prototype with an In struct", 1, func() error { return errOf(bean.Resolve[*viaStruct](c)) }},
		{"request scope with one bean", 3, func() error { return fixture.UseRequestScope(ctx, c) }},
	} {
		if got := testing.AllocsPerRun(100, func() { must(t, test.f()) }); got != test.want {
			t.Errorf("%s: %v allocations, want %v", test.name, got, test.want)
		}
	}
}
