package bean_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/bean/bean"
)

type Listener struct{ name string }

func (l *Listener) Start(context.Context) error {
	fmt.Println("start", l.name)
	return nil
}

func (l *Listener) Stop(context.Context) error {
	fmt.Println("stop", l.name)
	return nil
}

func listenerNamed(info bean.Info) (*Listener, error) { return &Listener{info.Name}, nil }

func ExampleWithInit() {
	app := mustNew(
		bean.Supply(Config{DSN: "shop.db"}),
		bean.Provide(OpenDB, bean.WithInit((*DB).Ping)), // its Close is found
		bean.Provide(bean.Func0(func() *time.Ticker { return time.NewTicker(time.Hour) }),
			bean.WithDestroy(bean.Call((*time.Ticker).Stop))),
	)
	ctx := context.Background()
	if err := errors.Join(app.Refresh(ctx), app.Close(ctx)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ping shop.db
	// close shop.db
}

func ExampleDefaultInit() {
	type pinger interface{ Ping(context.Context) error }
	app := mustNew(bean.DefaultInit(pinger.Ping), bean.Supply(Config{DSN: "shop.db"}), bean.Provide(OpenDB))

	bean.MustResolve[*DB](app)
	// Output: ping shop.db
}

// A Consumer's Start blocks until its context ends.
type Consumer[T any] struct{}

func (*Consumer[T]) Start(ctx context.Context) error {
	<-ctx.Done()
	return ctx.Err()
}

func (*Consumer[T]) Stop(context.Context) error {
	fmt.Println("stop consumer")
	return nil
}

func consumerOf[T any]() bean.Part {
	return bean.Provide(bean.Struct[Consumer[T]](), bean.WithoutAutoHooks(),
		bean.WithRun((*Consumer[T]).Start), bean.WithStop((*Consumer[T]).Stop))
}

// Inside a generic function the container cannot tell that the hook is the bean's
// Start. WithoutAutoHooks keeps it from calling that as a start hook too.
func ExampleWithRun_generic() {
	app := mustNew(consumerOf[string]())
	ctx := context.Background()
	if err := errors.Join(app.Refresh(ctx), app.Close(ctx)); err != nil {
		log.Fatal(err)
	}
	// Output: stop consumer
}

func ExampleWithPhase() {
	app := mustNew(
		bean.Provide(listenerNamed, bean.WithName("public"), bean.WithPhase(100)),
		bean.Provide(listenerNamed, bean.WithName("metrics")),
	)
	ctx := context.Background()
	if err := errors.Join(app.Refresh(ctx), app.Close(ctx)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// start metrics
	// start public
	// stop public
	// stop metrics
}

func ExampleWithStartup() {
	app := mustNew(bean.Provide(listenerNamed, bean.WithName("consumer"), bean.WithStartup(bean.Manual)))
	ctx := context.Background()
	defer app.Close(ctx)

	fmt.Println("refreshed:", app.Refresh(ctx))
	fmt.Println("started:", app.Start(ctx))
	// Output:
	// refreshed: <nil>
	// start consumer
	// started: <nil>
	// stop consumer
}

func ExampleContainer_Run() {
	errDiskFull := errors.New("disk full")
	app := mustNew(
		bean.StopTimeout(10*time.Second),
		bean.Supply(Config{DSN: "shop.db"}),
		bean.Provide(OpenDB, bean.WithRun(func(*DB, context.Context) error { return errDiskFull })),
	)
	err := app.Run(context.Background())
	fmt.Println(errors.Is(err, errDiskFull))
	// Output:
	// close shop.db
	// true
}

func ExampleParallel() {
	// Each constructor waits for the other, so they must run side by side.
	meeting := make(chan string)
	app := mustNew(
		bean.Parallel(8),
		bean.Provide(bean.Func0(func() *Email { meeting <- "met"; return NewEmail() })),
		bean.Provide(bean.Func0(func() *SMS { fmt.Println(<-meeting); return NewSMS() })),
	)
	if err := app.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output: met
}

func ExampleContainer_Open() {
	const job bean.Scope = "job"
	app := mustNew(
		bean.DefineScope(job, bean.Singleton),
		bean.Input[Config](job),
		bean.Provide(OpenDB, bean.WithScope(job)),
	)
	ctx := context.Background()
	for _, dsn := range []string{"ann.db", "bob.db"} {
		scope, err := app.Open(ctx, job, bean.Value(Config{DSN: dsn}))
		if err != nil {
			log.Fatal(err)
		}
		db := bean.MustResolve[*DB](bean.From(scope.Context()))
		if err := errors.Join(db.Ping(ctx), scope.Close(ctx)); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// ping ann.db
	// close ann.db
	// ping bob.db
	// close bob.db
}

func ExampleContainer_Child() {
	parent := mustNew(bean.Provide(bean.Func0(NewEmail)))
	child, err := parent.Child(bean.Provide(bean.Func0(NewSMS)))
	if err != nil {
		log.Fatal(err)
	}
	bean.MustResolve[Notifier](parent).Notify("from the parent")
	bean.MustResolve[Notifier](child).Notify("from the child")
	// Output:
	// email: from the parent
	// sms: from the child
}

func ExampleContainer_Health() {
	app := mustNew(bean.Supply(&DB{"shop.db"}, bean.WithHealthCheck((*DB).Ping)))
	ctx := context.Background()
	if err := app.Refresh(ctx); err != nil {
		log.Fatal(err)
	}
	checks, err := app.Health(ctx)
	fmt.Println(checks[0].Bean, err, app.Ready())
	// Output:
	// ping shop.db
	// db <nil> true
}

func ExampleObserve() {
	app := mustNew(
		bean.Observe(func(ctx context.Context, step bean.Step) (context.Context, func(error)) {
			return ctx, func(err error) { fmt.Println(step.Kind, step.Bean, err) }
		}),
		bean.Provide(bean.Func0(NewEmail)),
		bean.Provide(bean.Func1(NewCheckout)),
	)
	bean.MustResolve[*Checkout](app)
	// Output:
	// construct email <nil>
	// construct checkout <nil>
}
