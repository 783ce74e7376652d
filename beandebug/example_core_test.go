package beandebug_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/bean/bean"
)

// The graph is made from what Container.Beans tells anyone.
func Example_beans() {
	app := newApp()

	for _, b := range app.Beans() {
		for _, e := range b.Edges {
			fmt.Printf("%s needs %s (%s)\n", b.Name, e.To, e.Site)
		}
	}
	// Output: orders needs db (argument 0)
}

// An observer sees each step as it happens, where the page shows it afterwards.
func Example_observe() {
	record := func(step bean.Step, _ time.Duration, err error) { fmt.Println(step.Kind, step.Bean, err) }

	metrics := bean.Observe(func(ctx context.Context, step bean.Step) (context.Context, func(error)) {
		began := time.Now()
		return ctx, func(err error) { record(step, time.Since(began), err) }
	})

	app, err := bean.New(metrics, bean.Provide(bean.Func0(NewDB)), bean.Provide(bean.Func1(NewOrders)))
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())
	bean.MustResolve[*Orders](app)
	// Output:
	// construct db <nil>
	// construct orders <nil>
}

func (*DB) Ping(context.Context) error { return errors.New("connection refused") }

// Drawing runs no health check. Container.Health does.
func Example_health() {
	ctx := context.Background()
	app, err := bean.New(
		bean.Provide(bean.Func0(NewDB), bean.WithHealthCheck((*DB).Ping)),
	)
	if err != nil {
		log.Fatal(err)
	}
	if err := app.Refresh(ctx); err != nil {
		log.Fatal(err)
	}
	defer app.Close(ctx)

	checks, err := app.Health(ctx)
	for _, check := range checks {
		fmt.Println(check.Bean, "healthy:", check.Err == nil)
	}
	fmt.Println("all healthy:", err == nil)
	// Output:
	// db healthy: false
	// all healthy: false
}
