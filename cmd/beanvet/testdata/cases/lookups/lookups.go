package lookups

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/bean/bean"
)

type (
	DB      struct{}
	Cache   struct{}
	Secret  struct{}
	Tx      struct{}
	Service struct{}
	Missing struct{}
)

func build() (*bean.Container, error) {
	c, err := bean.New(
		bean.Supply(&DB{}, bean.WithName("main")),
		bean.Supply(&DB{}, bean.WithName("replica")),
		bean.If(len(os.Args) > 1, bean.Supply(&Cache{})),
		bean.Provide(bean.Func0(func() *Tx { return &Tx{} }), bean.WithScope(bean.Request)),
		bean.Module("m", bean.Supply(Secret{}, bean.WithPrivate()), bean.Provide(newService), bean.Provide(newOther)),
	)
	if err != nil {
		return nil, fmt.Errorf("wiring: %w", err)
	}
	return c, nil
}

func newService(r bean.Resolver) (*Service, error) {
	bean.MustResolve[Secret](r)
	if _, err := bean.Resolve[Missing](r); err == nil {
		fmt.Println("it can do without")
	}
	if _, err := bean.Resolve[*Missing](r); err != nil { // want `no bean of type \*lookups.Missing`
		return nil, err
	}
	if os.Getenv("MISSING") != "" {
		bean.MustResolve[Missing](r)
	}
	return &Service{}, nil
}

type deps struct {
	bean.In
	App *bean.Container
}

func newOther(d deps) (int, error) {
	bean.MustResolve[Secret](d.App) // want `(?s)no bean of type lookups.Secret.*is private`
	return 0, nil
}

func Main(ctx context.Context) error {
	c, err := build()
	if err != nil {
		return err
	}
	bean.MustResolve[*Service](c)
	bean.MustResolve[*Cache](c)
	bean.MustResolve[[]*DB](c)
	bean.MustResolve[*DB](c) // want `more than one bean of type \*lookups.DB`
	bean.Lookup[*DB](c, bean.Named("replica"))
	bean.Lookup[*DB](c, bean.Named(os.Args[0]))
	bean.Lookup[*DB](c, bean.Named("replcia")) // want `(?s)no bean named "replcia".*did you mean "replica"`
	bean.Lookup[*Tx](c, bean.Named("main"))    // want `the bean named "main" is a \*lookups.DB`
	bean.Lookup[Missing](c, bean.Optional())
	bean.LookupAll[*Missing](c)
	bean.LookupAll[*DB](c, bean.Named("")) // want `the name to select is empty`
	bean.ProviderOf[Missing](c).IfAvailable(ctx)
	if _, err := bean.Resolve[Missing](c); errors.Is(err, bean.ErrNotFound) {
		fmt.Println("as expected")
	}
	bean.MustResolve[Missing](c) //beanvet:ignore lookup to see the message

	bean.MustResolve[*Tx](c) // want `request scope`
	request, err := c.Open(ctx, bean.Request)
	if err != nil {
		return err
	}
	defer request.Close(ctx)
	bean.MustResolve[*Tx](request)
	bean.MustResolve[Tx](bean.From(request.Context())) // want `no bean of type lookups.Tx`

	child, _ := c.Child(bean.Provide(func(*Service) (Missing, error) { return Missing{}, nil }))
	use(child)
	c.Child(bean.Provide(func(Service) (Missing, error) { return Missing{}, nil })) // want `no bean of type lookups.Service`
	return nil
}

func use(c *bean.Container) {
	bean.MustResolve[Missing](c)
	bean.MustResolve[*Service](c)
	bean.MustResolve[DB](c) // want `no bean of type lookups.DB`
}

func lookUpMissing(c *bean.Container) (_ Service) {
	bean.MustResolve[Missing](c)
	return
}

func NotThisContainer(other *bean.Container) {
	bean.New(bean.Supply(other, bean.WithName("other")), bean.Autowire(lookUpMissing, bean.WithArg(0, bean.Named("other"))))
}

func Explicit() {
	c, _ := bean.New(bean.Explicit(bean.Autowire(lookUpMissing), bean.Autowire(func(Missing) *Tx { return nil })))
	bean.MustResolve[*Tx](c) // want `(?s)no bean of type lookups.Missing.*needed by tx`
}

// The lookup is not reported besides the bean that is missing.
func Once() {
	c, _ := bean.New(bean.Invoke(func(Missing) {})) // want `no bean of type lookups.Missing`
	bean.MustResolve[Missing](c)
}

func takeTx(r bean.Resolver) (*Service, error) {
	_, err := bean.Resolve[*Tx](r) // want `lives in the request scope`
	return nil, err
}

func alsoTakeTx(r bean.Resolver) (*Cache, error) {
	_, err := bean.Resolve[*Tx](r)
	return nil, err
}

// A singleton is built outside of all scopes, even if it is first asked for in one.
func Scoped() {
	bean.New(bean.Input[*Tx](bean.Request), bean.Provide(takeTx, bean.WithLazy()), bean.Provide(alsoTakeTx, bean.WithScope(bean.Prototype)))
}
