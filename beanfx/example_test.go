package beanfx_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"go.uber.org/fx"

	"github.com/bean/bean"
	"github.com/bean/bean/beanfx"
)

func ExampleModule() {
	type Config struct{ DSN string }
	type Store struct{ dsn string }
	storage := fx.Provide(func(lc fx.Lifecycle, cfg Config) *Store {
		lc.Append(fx.StopHook(func() { fmt.Println("fx closes", cfg.DSN) }))
		return &Store{cfg.DSN}
	})

	app, err := bean.New(
		bean.Supply(Config{DSN: "orders.db"}),
		beanfx.Module("storage", storage, beanfx.Import[Config](), beanfx.Export[*Store]()),
		bean.Invoke(func(s *Store) { fmt.Println("a bean uses", s.dsn) }),
	)
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	if err := errors.Join(app.Refresh(ctx), app.Close(ctx)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// a bean uses orders.db
	// fx closes orders.db
}

// Where fx's Run would end the process, the container's returns the code.
func ExampleModule_exitCode() {
	app, err := bean.New(beanfx.Module("job", fx.Invoke(func(s fx.Shutdowner) error { return s.Shutdown(fx.ExitCode(3)) })))
	if err != nil {
		log.Fatal(err)
	}
	var exit interface{ ExitCode() int }
	if err := app.Run(context.Background()); errors.As(err, &exit) {
		fmt.Println(exit.ExitCode()) // for os.Exit
	}
	// Output: 3
}

// A name or a group crosses a link as a type of its own.
func ExampleExport_named() {
	type Replica string
	app, err := bean.New(beanfx.Module("storage",
		fx.Options(
			fx.Supply(fx.Annotated{Name: "replica", Target: "replica.db"}),
			fx.Provide(fx.Annotate(func(dsn string) Replica { return Replica(dsn) }, fx.ParamTags(`name:"replica"`))),
		),
		beanfx.Export[Replica](),
	))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(bean.Resolve[Replica](app))
	// Output: replica.db <nil>
}
