package shop

import (
	"context"
	"time"

	"github.com/bean/bean"
)

// Ported is an application as it might come from fx or wire. It has a call with two
// results, a decorator that needs its own bean undecorated, and two Invokes, for
// which alone the router and the index are built. Nothing needs the reports.
func Ported() []bean.Part {
	return []bean.Part{
		bean.Supply(Config{Password: Secret}),
		bean.Module("storage",
			bean.Autowire(openStorage),
			bean.Provide(New[Migrations, migrationsDeps](60)),
			bean.Decorate(func(p *Pool, _ *Migrations) (*Pool, error) { return p, nil })),
		bean.Provide(New[Catalog, *Pool](20)),
		bean.Provide(New[Mailer, Config](45)),
		bean.Explicit(bean.Module("web",
			bean.Provide(New[Router, *Catalog](10)),
			bean.Provide(New[SearchIndex, *Cache[Product]](30)),
			bean.Provide(New[Reports, *Catalog](400)),
			bean.Invoke(addRoutes),
			bean.Invoke(func(*SearchIndex) { time.Sleep(40 * time.Millisecond) }, bean.WithName("warmUp")))),
	}
}

type migrationsDeps struct {
	bean.In
	Pool *Pool `bean:"undecorated"`
}

func openStorage(Config) (*Pool, *Cache[Product]) {
	time.Sleep(100 * time.Millisecond)
	return new(Pool), new(Cache[Product])
}

func addRoutes(hooks *bean.Hooks, _ *Router) {
	time.Sleep(5 * time.Millisecond)
	hooks.OnStart(func(context.Context) error {
		time.Sleep(25 * time.Millisecond)
		return nil
	})
}
