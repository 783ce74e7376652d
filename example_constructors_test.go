package bean_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/bean/bean"
)

func ExampleAutowire() {
	// As written for wire: the constructor returns its own clean-up.
	connect := func(cfg Config) (*DB, func(), error) {
		return &DB{cfg.DSN}, func() { fmt.Println("disconnect", cfg.DSN) }, nil
	}
	app := mustNew(
		bean.Supply(Config{DSN: "shop.db"}),
		bean.Autowire(connect, bean.WithInit((*DB).Ping)),
	)
	ctx := context.Background()
	if err := errors.Join(app.Refresh(ctx), app.Close(ctx)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ping shop.db
	// disconnect shop.db
}

func ExampleOut() {
	type Databases struct {
		bean.Out
		Main    *DB `bean:"primary"`
		Replica *DB `bean:"name=replica"`
	}
	app := mustNew(bean.Provide(bean.Func0(func() Databases {
		return Databases{Main: &DB{"main.db"}, Replica: &DB{"replica.db"}}
	})))

	replica, _ := bean.Lookup[*DB](app, bean.Named("replica"))
	fmt.Println(bean.MustResolve[*DB](app).dsn, replica.dsn)
	// Output: main.db replica.db
}

func ExampleInvoke() {
	app := mustNew(
		bean.Provide(bean.Func0(http.NewServeMux)),
		bean.Provide(bean.Func0(NewEmail)),
		bean.Provide(bean.Func1(NewCheckout)),
		bean.Invoke(func(mux *http.ServeMux, checkout *Checkout) {
			mux.HandleFunc("POST /buy/{item}", func(_ http.ResponseWriter, r *http.Request) {
				checkout.Buy(r.PathValue("item"))
			})
		}),
	)
	if err := app.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	bean.MustResolve[*http.ServeMux](app).ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/buy/tea", nil))
	// Output: email: you bought tea
}

func ExampleHooks() {
	newCheckout := func(n Notifier, hooks *bean.Hooks) *Checkout {
		hooks.OnStart(func(context.Context) error {
			n.Notify("we are open")
			return nil
		})
		hooks.OnStop(func(context.Context) error {
			n.Notify("we are closed")
			return nil
		})
		return NewCheckout(n)
	}
	app := mustNew(bean.Provide(bean.Func0(NewEmail)), bean.Provide(bean.Func2(newCheckout)))

	ctx := context.Background()
	if err := errors.Join(app.Refresh(ctx), app.Close(ctx)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// email: we are open
	// email: we are closed
}

func ExampleExplicit() {
	app := mustNew(bean.Explicit(
		bean.Autowire(OpenDB),   // nothing needs it, so its Config is not missed
		bean.Autowire(NewEmail), // not offered as a Notifier
		bean.Autowire(NewSMS),
		bean.Bind[Notifier, *SMS](),
		bean.Autowire(NewCheckout),
		bean.Invoke(func(c *Checkout) { c.Buy("tea") }),
	))
	if err := app.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output: sms: you bought tea
}
