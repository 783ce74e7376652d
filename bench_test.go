package bean_test

import (
	"fmt"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/internal/blackbox/fixture"
)

// The module in benchmarks/ runs this kind of work beside other containers.

func BenchmarkResolve(b *testing.B) {
	c := beantest.Start(b, fixture.HotParts())
	for b.Loop() {
		if _, err := bean.Resolve[*fixture.Left](c); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkResolveParallel(b *testing.B) {
	c := beantest.Start(b, fixture.HotParts())
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			if _, err := bean.Resolve[fixture.Counter](c); err != nil {
				b.Error(err)
			}
		}
	})
}

func BenchmarkLookupByName(b *testing.B) {
	c := beantest.Start(b, fixture.HotParts())
	for b.Loop() {
		if _, err := bean.Lookup[*fixture.Left](c, bean.Named("left")); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkProviderGet(b *testing.B) {
	p, ctx := bean.ProviderOf[*fixture.Left](beantest.Start(b, fixture.HotParts())), b.Context()
	for b.Loop() {
		if _, err := p.Get(ctx); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkPrototype(b *testing.B) {
	c := beantest.Start(b, fixture.HotParts())
	for b.Loop() {
		if _, err := bean.Resolve[*fixture.Pair](c); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkRequestScope(b *testing.B) {
	c, ctx := beantest.Start(b, fixture.HotParts()), b.Context()
	for b.Loop() {
		if err := fixture.UseRequestScope(ctx, c); err != nil {
			b.Fatal(err)
		}
	}
}

type branch struct{ _ string }

// tree defines n beans, each of which but the first needs two earlier ones.
func tree(names []string) []bean.Part {
	parts := []bean.Part{bean.Provide(bean.Func0(func() *branch { return new(branch) }), bean.WithName(names[0]))}
	for i := 1; i < len(names); i++ {
		parts = append(parts, bean.Provide(bean.Func2(func(_, _ *branch) *branch { return new(branch) }), bean.WithName(names[i]),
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
