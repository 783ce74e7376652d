package bean_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/bean/bean"
)

type NotifierFunc func(text string)

func (f NotifierFunc) Notify(text string) { f(text) }

func ExampleWrap() {
	app := mustNew(
		bean.Provide(bean.Func0(NewEmail)),
		bean.Wrap(func(next Notifier) Notifier {
			return NotifierFunc(func(text string) { next.Notify(strings.ToUpper(text)) })
		}),
	)
	bean.MustResolve[Notifier](app).Notify("wrapped")
	bean.MustResolve[*Email](app).Notify("not wrapped")
	// Output:
	// email: WRAPPED
	// email: not wrapped
}

func ExampleDecorate() {
	app := mustNew(
		bean.Supply(Config{DSN: "shop.db"}),
		bean.Provide(bean.Func0(NewSMS)),
		bean.Decorate(func(next Notifier, cfg Config) (Notifier, error) {
			return NotifierFunc(func(text string) { next.Notify(text + " from " + cfg.DSN) }), nil
		}, bean.Named("sms")),
	)
	bean.MustResolve[Notifier](app).Notify("hello")
	// Output: sms: hello from shop.db
}

type Migrator struct{ db *DB }

func NewMigrator(db *DB) *Migrator { return &Migrator{db} }

func (m *Migrator) Up() error {
	fmt.Println("migrate", m.db.dsn)
	return nil
}

func ExampleUndecorated() {
	app := mustNew(
		bean.Supply(Config{DSN: "shop.db"}),
		bean.Provide(OpenDB),
		// Whoever gets the database gets it migrated, but for the migrator.
		bean.Decorate(func(db *DB, m *Migrator) (*DB, error) { return db, m.Up() }),
		bean.Provide(bean.Func1(NewMigrator), bean.WithArg(0, bean.Undecorated())),
	)
	fmt.Println("use", bean.MustResolve[*DB](app).dsn)
	// Output:
	// migrate shop.db
	// use shop.db
}

func ExampleAfterInit() {
	app := mustNew(
		bean.AfterInit(func(_ context.Context, info bean.Info, n Notifier) error {
			n.Notify(info.Name + " is ready")
			return nil
		}),
		bean.Provide(bean.Func0(NewEmail)),
		bean.Provide(bean.Func0(NewSMS)),
	)
	if err := app.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// email: email is ready
	// sms: sms is ready
}

func ExampleListen() {
	type OrderPlaced struct{ Item string }
	app := mustNew(
		bean.Listen(func(_ context.Context, e OrderPlaced) error {
			fmt.Println("ordered:", e.Item)
			return nil
		}),
		bean.Provide(bean.Func0(NewSMS), bean.WithLazy(),
			bean.WithListener(func(s *SMS, _ context.Context, e OrderPlaced) error {
				s.Notify(e.Item + " is on its way")
				return nil
			})),
	)
	if err := app.Publish(context.Background(), OrderPlaced{"tea"}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ordered: tea
	// sms: tea is on its way
}

func ExampleProfile() {
	app := mustNew(
		bean.ActiveProfiles("Prod, eu"), // usually os.Getenv("PROFILES")
		bean.Profile("prod", bean.Provide(bean.Func0(NewSMS))),
		bean.Profile("!prod", bean.Provide(bean.Func0(NewEmail))),
	)
	bean.MustResolve[Notifier](app).Notify("hello")
	// Output: sms: hello
}

func ExampleIf() {
	const paging = false
	app := mustNew(
		bean.Provide(bean.Func0(NewEmail), bean.WithFallback()),
		bean.If(paging, bean.Provide(bean.Func0(NewSMS))),
	)
	bean.MustResolve[Notifier](app).Notify("hello")
	// Output: email: hello
}
