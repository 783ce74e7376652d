// Package matches has matches that New accepts and that are probably not meant.
package matches

import (
	"context"
	"os"
	"time"

	"github.com/bean/bean"
)

type (
	Auth struct{}
	Port int
)

func newAuth(jwtSecret string) *Auth { return nil }
func newPool(dbURL string) *Auth     { return nil }
func newAny(string) *Auth            { return nil }
func listen(on Port) *Auth           { return nil }
func (*Auth) SetKey(key string)      {}

type limits struct {
	bean.In
	Interval time.Duration
}

func Misnamed() {
	url := bean.Supply("postgres://", bean.WithName("db.url"))
	bean.New(url, bean.Provide(bean.Func1(newAuth)))                                           // want `auth \(\*matches.Auth\) gets the string named "db.url" as its jwtSecret \[misnamed\]`
	bean.New(url, bean.Autowire(newAuth))                                                      // want `as its jwtSecret \[misnamed\]`
	bean.New(url, bean.Supply(&Auth{}, bean.WithSetter((*Auth).SetKey)))                       // want `as its key \[misnamed\]`
	bean.New(bean.Supply(time.Second, bean.WithName("timeout")), bean.Invoke(func(limits) {})) // want `as its Interval \[misnamed\]`

	bean.New(url, bean.Autowire(newPool))
	bean.New(url, bean.Autowire(newAny))
	bean.New(url, bean.Autowire(newAuth, bean.WithArg(0, bean.Named("db.url"))))
	bean.New(url, bean.Autowire(newAuth, bean.WithArgNames("jwtSecret")), bean.Supply("", bean.WithName("jwtSecret")))
	bean.New(url, bean.Autowire(newAuth), bean.Alias("db.url", "jwt-secret"))
	bean.New(bean.Supply("unnamed"), bean.Autowire(newAuth))
	bean.New(bean.Supply(Port(80), bean.WithName("http")), bean.Autowire(listen))
	bean.New(url, bean.Autowire(newAuth), bean.Supply("", bean.WithName(os.Args[0]), bean.WithPrimary()))
}

type (
	Store interface{ Get() }
	Cache struct{}
	Disk  struct{}
)

func (*Cache) Get() {}
func (*Disk) Get()  {}

type cached struct {
	bean.In
	Cache Store
}

func Outranked() {
	store := bean.Supply[Store](&Disk{})
	bean.New(store, bean.Supply(&Cache{}, bean.WithPrimary()),
		bean.Invoke(func(Store) {})) // want `(?s)gets cache \(\*matches.Cache\) as its matches.Store, and not store.*\[outranked\].*it is primary`
	bean.New(store, bean.Supply(&Cache{}),
		bean.Invoke(func(cached) {})) // want `(?s)\[outranked\].*it has the name of Cache`

	bean.New(store, bean.Supply(&Cache{}), bean.Invoke(func(Store) {}))
	bean.New(store, bean.Supply(&Cache{}, bean.WithPrimary(), bean.WithAs[Store]()), bean.Invoke(func(Store) {}))
	bean.New(store, bean.Supply(&Cache{}, bean.WithPrimary()), bean.Bind[Store, *Cache](), bean.Invoke(func(Store) {}))
	bean.New(store, bean.Autowire(func(Store) *Cache { return nil }, bean.WithPrimary()), bean.Invoke(func(Store) {}))
	bean.New(bean.Supply[Store](&Disk{}, bean.WithFallback()), bean.Supply(&Cache{}, bean.WithPrimary()), bean.Invoke(func(Store) {}))
}

func Publishers(kafka, nats bean.Publisher) {
	bean.New(bean.Supply(kafka), bean.Supply(nats),
		bean.Invoke(func(bean.Publisher) {})) // want `gets the container as its Publisher, since 2 beans are declared as one \[publisher\]`

	bean.New(bean.Supply(kafka), bean.Invoke(func(bean.Publisher) {}))
	bean.New(bean.Supply(kafka), bean.Supply(nats, bean.WithPrimary()), bean.Invoke(func(bean.Publisher) {}))
	bean.New(bean.Supply(kafka), bean.Supply(nats), bean.Invoke(func([]bean.Publisher) {}))
}

type ported struct {
	bean.In
	Replica *Disk `name:"replica"`
}

type mended struct {
	bean.In
	Replica *Disk `name:"replica" bean:""`
	Main    *Disk `optional:"false"`
}

func Tags() {
	disk := bean.Supply(&Disk{})
	bean.New(disk, bean.Invoke(func(ported) {}))                // want `(?s)of field Replica is fx's, and is ignored \[fxtag\].*bean:"name=replica"`
	bean.New(disk, bean.Explicit(bean.Invoke(func(ported) {}))) // want `is fx's, and would be ignored; write`
	bean.New(disk, bean.Invoke(func(mended) {}))
}

func Contexts(ctx context.Context) {
	takes := bean.Invoke(func(context.Context) {})
	bean.New(takes, bean.Supply(ctx))                       // want `(?s)nobody gets the supplied context \(context.Context\) \[context\].*gets the context of its build`
	bean.New(takes, bean.Supply(ctx, bean.WithName("app"))) // want `\[context\]`

	bean.New(bean.Supply(ctx, bean.WithName("for a child")))
	bean.New(bean.Supply(ctx), bean.Explicit(takes))
	bean.New(takes, bean.Supply(ctx, bean.WithName("app")), bean.Invoke(func(context.Context) {}, bean.WithArg(0, bean.Named("app"))))
	c, _ := bean.New(takes, bean.Supply(ctx, bean.WithName("app")))
	bean.Lookup[context.Context](c, bean.Named("app"))
}

// A bean that is there only sometimes is wrong whenever it is.
func Conditional(on bool) {
	url := bean.Supply("", bean.WithName("url"))
	bean.New(url, bean.If(on, bean.Autowire(newAuth)))  // want `\[misnamed\]`
	bean.New(url, bean.If(!on, bean.Autowire(newAuth))) // want `\[misnamed\]`
	bean.New(url, bean.Autowire(newAuth), bean.If(on, bean.Supply("", bean.WithName("jwtSecret"), bean.WithPrimary())))
}

func Scopes(ctx context.Context, c *bean.Container, keep func(*bean.Scoped)) (*bean.Scoped, error) {
	leaked, _ := c.Open(ctx, bean.Request) // want `the scope is never closed \[unclosed\]`
	bean.Resolve[*Auth](leaked)
	keep(nil)
	c.Open(ctx, bean.Request) // want `\[unclosed\]`

	closed, _ := c.Open(ctx, bean.Request)
	defer func() { closed.Close(ctx) }()
	kept, _ := c.Open(ctx, bean.Session)
	keep(kept)
	byValue, _ := c.Open(ctx, bean.Request)
	defer (*bean.Scoped).Close(byValue, ctx)
	return c.Open(ctx, bean.Request)
}
