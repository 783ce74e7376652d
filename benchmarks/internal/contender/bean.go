package contender

import (
	"context"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/benchmarks/internal/app"
	"github.com/bean/bean/benchmarks/internal/graph"
)

type withBean struct{}

func (withBean) Name() string { return "bean" }

func beanStart(parts ...bean.Part) (*bean.Container, error) {
	c, err := bean.New(parts...)
	if err != nil {
		return nil, err
	}
	return c, c.Refresh(context.Background())
}

func beanSmall(crowd graph.Shape) (*bean.Container, error) {
	return beanStart(append(beanParts(layOut(crowd)),
		bean.Provide(bean.Func0(graph.NewDB), bean.WithName("db")),
		bean.Provide(bean.Func0(graph.NewCache)),
		bean.Provide(bean.Func2(graph.NewJob), bean.WithScope(bean.Prototype)),
		bean.Provide(bean.Func1(graph.NewHandler), bean.WithScope(bean.Request)),
		bean.Provide(bean.Func1(graph.NewTx), bean.WithScope(bean.Request)),
	)...)
}

func (withBean) ByType(crowd graph.Shape) (Op, error) {
	c, err := beanSmall(crowd)
	return func() (any, error) { return bean.Resolve[*graph.DB](c) }, err
}

func (withBean) ByInterface(crowd graph.Shape) (Op, error) {
	c, err := beanSmall(crowd)
	return func() (any, error) { return bean.Resolve[graph.Store](c) }, err
}

func (withBean) ByName() (Op, error) {
	c, err := beanSmall(graph.Shape{})
	return func() (any, error) { return bean.Lookup[*graph.DB](c, bean.Named("db")) }, err
}

func (withBean) ByHandle() (Op, error) { return beanHandle[*graph.DB]() }

func beanHandle[T any]() (Op, error) {
	c, err := beanSmall(graph.Shape{})
	if err != nil {
		return nil, err
	}
	p, ctx := bean.ProviderOf[T](c), context.Background()
	return func() (any, error) { return p.Get(ctx) }, nil
}

func (withBean) Prototype() (Op, error) {
	c, err := beanSmall(graph.Shape{})
	return func() (any, error) { return bean.Resolve[*graph.Job](c) }, err
}

func (withBean) PrototypeByHandle() (Op, error) { return beanHandle[*graph.Job]() }

func (withBean) Request() (Op, error)   { return beanRequest[*graph.Handler]() }
func (withBean) RequestTx() (Op, error) { return beanRequest[*graph.Tx]() }

func beanRequest[T any]() (Op, error) {
	c, err := beanSmall(graph.Shape{})
	ctx := context.Background()
	return func() (any, error) {
		scope, err := c.Open(ctx, bean.Request)
		if err != nil {
			return nil, err
		}
		v, err := bean.Resolve[T](scope)
		if err != nil {
			return nil, err
		}
		return v, scope.Close(ctx)
	}, err
}

func (withBean) Middleware() (Op, error) {
	c, err := beanStart(beanhttp.Module(),
		bean.Provide(bean.Func0(graph.NewDB)), bean.Provide(bean.Func1(graph.NewTx), bean.WithScope(bean.Request)))
	if err != nil {
		return nil, err
	}
	return serve(beanhttp.Middleware(c), bean.ProviderOf[*graph.Tx](c).Get), nil
}

func (withBean) Build(s graph.Shape) (Op, error) {
	l := layOut(s)
	return func() (any, error) { return beanBuild(l, beanParts(l)) }, nil
}

func (withBean) BuildDefined(s graph.Shape) (Op, error) {
	l := layOut(s)
	parts := beanParts(l)
	return func() (any, error) { return beanBuild(l, parts) }, nil
}

func (withBean) BuildNamed() (Op, error) {
	tree := namedTree()
	return func() (any, error) {
		parts := make([]bean.Part, len(tree))
		for i, n := range tree {
			if n.leaf() {
				parts[i] = bean.Provide(bean.Func0(graph.NewLeaf), bean.WithName(n.name))
			} else {
				parts[i] = bean.Provide(bean.Func2(graph.NewNode), bean.WithName(n.name),
					bean.WithArg(0, bean.Named(n.left)), bean.WithArg(1, bean.Named(n.right)))
			}
		}
		c, err := beanStart(parts...)
		if err != nil {
			return nil, err
		}
		return bean.Lookup[*graph.Node](c, bean.Named(rootName))
	}, nil
}

func (withBean) StartApp() (Op, error) {
	ctors := app.Constructors()
	return func() (any, error) {
		parts := make([]bean.Part, len(ctors))
		for i, ctor := range ctors {
			parts[i] = bean.Autowire(ctor)
		}
		c, err := beanStart(parts...)
		if err != nil {
			return nil, err
		}
		return bean.Resolve[*app.S0](c)
	}, nil
}

// beanParts makes all of a module private but its roots. It names no
// interface: bean finds what implements each.
func beanParts(l layout) []bean.Part {
	var modules []bean.Part
	for _, module := range l.modules {
		parts := make([]bean.Part, 0, l.Types())
		for _, b := range l.blocks {
			for _, d := range b.definitions {
				parts = append(parts, d.bean(!l.flat() && !d.root))
			}
		}
		if l.flat() {
			return parts
		}
		modules = append(modules, bean.Module(module, parts...))
	}
	return modules
}

func beanBuild(l layout, parts []bean.Part) ([]any, error) {
	c, err := beanStart(parts...)
	if err != nil {
		return nil, err
	}
	if l.Panels > 0 {
		return beanRoots[graph.AnyHub](c)
	}
	return beanRoots[*graph.Root](c)
}

func beanRoots[T any](c *bean.Container) ([]any, error) {
	found, err := bean.LookupAll[T](c)
	roots := make([]any, len(found))
	for i, root := range found {
		roots[i] = root
	}
	return roots, err
}

type beanDefinition func(private bool) bean.Part

func beanFunc0[T any](ctor func() T) beanDefinition {
	return func(private bool) bean.Part {
		if private {
			return bean.Provide(bean.Func0(ctor), bean.WithPrivate())
		}
		return bean.Provide(bean.Func0(ctor))
	}
}

func beanFunc2[T, A, B any](ctor func(A, B) T) beanDefinition {
	return func(private bool) bean.Part {
		if private {
			return bean.Provide(bean.Func2(ctor), bean.WithPrivate())
		}
		return bean.Provide(bean.Func2(ctor))
	}
}

// beanFunc8 is for hubs, which are roots and so never private.
func beanFunc8[T, A, B, C, D, E, F, G, H any](ctor func(A, B, C, D, E, F, G, H) T) beanDefinition {
	return func(bool) bean.Part { return bean.Provide(bean.Func8(ctor)) }
}
