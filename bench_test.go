package bean_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// The module in benchmarks/ runs this kind of work beside other containers.

type (
	left  struct{ n int }
	right struct{ n int }
	pair  struct {
		left  *left
		right *right
	}
	perRequest struct{ left *left }
	counter    interface{ count() int }
)

func (l *left) count() int { return l.n }

func hotParts() bean.Part {
	return bean.Module("hot",
		bean.Provide(bean.Func0(func() *left { return &left{1} })),
		bean.Provide(bean.Func0(func() *right { return &right{2} })),
		bean.Provide(bean.Func2(func(l *left, r *right) *pair { return &pair{l, r} }), bean.WithScope(bean.Prototype)),
		bean.Provide(bean.Func1(func(l *left) *perRequest { return &perRequest{l} }), bean.WithScope(bean.Request)),
	)
}

func BenchmarkResolve(b *testing.B) {
	c := beantest.Start(b, hotParts())
	for b.Loop() {
		if _, err := bean.Resolve[*left](c); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkResolveParallel(b *testing.B) {
	c := beantest.Start(b, hotParts())
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			if _, err := bean.Resolve[counter](c); err != nil {
				b.Error(err)
			}
		}
	})
}

func BenchmarkLookupByName(b *testing.B) {
	c := beantest.Start(b, hotParts())
	for b.Loop() {
		if _, err := bean.Lookup[*left](c, bean.Named("left")); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkProviderGet(b *testing.B) {
	p, ctx := bean.ProviderOf[*left](beantest.Start(b, hotParts())), b.Context()
	for b.Loop() {
		if _, err := p.Get(ctx); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkPrototype(b *testing.B) {
	c := beantest.Start(b, hotParts())
	for b.Loop() {
		if _, err := bean.Resolve[*pair](c); err != nil {
			b.Fatal(err)
		}
	}
}

func useRequestScope(ctx context.Context, c *bean.Container) error {
	s, err := c.Open(ctx, bean.Request)
	if err != nil {
		return err
	}
	if _, err := bean.Resolve[*perRequest](s); err != nil {
		return err
	}
	return s.Close(ctx)
}

func BenchmarkRequestScope(b *testing.B) {
	c, ctx := beantest.Start(b, hotParts()), b.Context()
	for b.Loop() {
		if err := useRequestScope(ctx, c); err != nil {
			b.Fatal(err)
		}
	}
}

// tree defines n beans, each of which but the first needs two earlier ones.
func tree(names []string) []bean.Part {
	parts := []bean.Part{newThing(names[0])}
	for i := 1; i < len(names); i++ {
		parts = append(parts, bean.Provide(bean.Func2(func(_, _ *thing) *thing { return new(thing) }), bean.WithName(names[i]),
			bean.WithArg(0, bean.Named(names[i-1])), bean.WithArg(1, bean.Named(names[i/2]))))
	}
	return parts
}

func BenchmarkStartUp(b *testing.B) {
	for _, n := range []int{100, 1000, 10_000} {
		names := make([]string, n)
		for i := range names {
			names[i] = fmt.Sprint("bean", i)
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				c, err := bean.New(tree(names)...)
				if err == nil {
					err = c.Refresh(b.Context())
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
