// Package shop has the wirings that the tests of beandebug draw. Their steps
// sleep, so they are meant to be started in a testing/synctest bubble.
package shop

import (
	"context"
	"time"

	"github.com/bean/bean"
)

// Secret is in the value of the config bean, and must be in no output.
const Secret = "correct-horse-battery"

// The types of the beans.
//
//nolint:revive // their names say all
type (
	Config       struct{ Password string }
	Pool         struct{}
	Migrations   struct{}
	Cache[V any] struct{}
	Product      struct{}
	Catalog      struct{}
	SearchIndex  struct{}
	Orders       struct{}
	Cart         struct{}
	Checkout     struct{}
	Payments     struct{}
	Mailer       struct{}
	Outbox       struct{}
	Reports      struct{}
	Router       struct{}
	Server       struct{}
)

// Close is a hook for the container to find.
func (*Pool) Close() error { return nil }

// New returns the constructor of a *T that takes ms milliseconds.
func New[T, D any](ms time.Duration) bean.Constructor[*T, D] {
	return func(D) (*T, error) {
		time.Sleep(ms * time.Millisecond)
		return new(T), nil
	}
}

// Takes returns a hook that takes ms milliseconds.
func Takes[T any](ms time.Duration) bean.Hook[*T] {
	return func(*T, context.Context) error {
		time.Sleep(ms * time.Millisecond)
		return nil
	}
}

func new2[T, A, B any](ms time.Duration) func(A, B) *T {
	return func(A, B) *T {
		time.Sleep(ms * time.Millisecond)
		return new(T)
	}
}

type checkoutDeps struct {
	bean.In
	Orders   *Orders
	Catalog  *Catalog
	Payments *Payments
	Cart     bean.Provider[*Cart]
}

// Parts is a small application. Its critical path takes 610 ms: the pool, the
// catalog, its index and the router are built, and the outbox and the server start.
func Parts() []bean.Part {
	return []bean.Part{
		bean.Supply(Config{Password: Secret}),
		bean.Module("storage",
			bean.Provide(New[Pool, Config](120), bean.WithDescription("Connections to the primary database.")),
			bean.Provide(New[Migrations, *Pool](85)),
			bean.Provide(New[Cache[Product], Config](30))),
		bean.Module("catalog",
			bean.Provide(bean.Func2(new2[Catalog, *Pool, *Cache[Product]](15)), bean.WithInit(Takes[Catalog](160)),
				bean.WithDescription("Products and prices, loaded at start-up.")),
			bean.Provide(New[SearchIndex, *Catalog](240))),
		bean.Module("orders",
			bean.Provide(New[Orders, *Pool](10), bean.WithDependsOn("migrations")),
			bean.Provide(New[Payments, Config](70)),
			bean.Provide(New[Cart, *Catalog](1), bean.WithScope(bean.Session)),
			bean.Provide(New[Checkout, checkoutDeps](5)),
			bean.Provide(New[Reports, *Orders](400), bean.WithLazy())),
		bean.Module("mail",
			bean.Provide(New[Mailer, Config](45), bean.WithPrivate()),
			bean.Provide(bean.Func2(new2[Outbox, *Mailer, *Pool](5)), bean.WithStart(Takes[Outbox](40)))),
		bean.Module("web",
			bean.Provide(bean.Func2(new2[Router, *Checkout, *SearchIndex](10))),
			bean.Provide(New[Server, *Router](0), bean.WithStart(Takes[Server](25)), bean.WithPhase(100))),
	}
}

// Broken has a dependency that is missing, one that is ambiguous, a cycle and a
// singleton that holds a session's bean.
func Broken() []bean.Part {
	return []bean.Part{
		bean.Provide(New[Outbox, *Mailer](0)),
		bean.Supply(new(Pool), bean.WithName("main")),
		bean.Supply(new(Pool), bean.WithName("replica")),
		bean.Provide(New[Reports, *Pool](0)),
		bean.Module("orders",
			bean.Provide(New[Orders, *Payments](0)),
			bean.Provide(New[Payments, *Orders](0)),
			bean.Provide(New[Cart, context.Context](0), bean.WithScope(bean.Session)),
			bean.Provide(bean.Func2(new2[Checkout, *Cart, *Orders](0)))),
	}
}
