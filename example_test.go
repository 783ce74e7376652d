package bean_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/bean/bean"
)

// The examples share this little shop. None of its types knows of bean.

type Config struct{ DSN string }

type DB struct{ dsn string }

func OpenDB(cfg Config) (*DB, error) { return &DB{cfg.DSN}, nil }

func (db *DB) Ping(context.Context) error {
	fmt.Println("ping", db.dsn)
	return nil
}

func (db *DB) Close() error {
	fmt.Println("close", db.dsn)
	return nil
}

type Notifier interface{ Notify(text string) }

type (
	Email struct{}
	SMS   struct{}
)

func NewEmail() *Email { return &Email{} }
func NewSMS() *SMS     { return &SMS{} }

func (*Email) Notify(text string) { fmt.Println("email:", text) }
func (*SMS) Notify(text string)   { fmt.Println("sms:", text) }

type Checkout struct{ notifier Notifier }

func NewCheckout(n Notifier) *Checkout     { return &Checkout{n} }
func (c *Checkout) SetNotifier(n Notifier) { c.notifier = n }
func (c *Checkout) Buy(item string)        { c.notifier.Notify("you bought " + item) }

// mustNew keeps the examples short.
func mustNew(parts ...bean.Part) *bean.Container {
	c, err := bean.New(parts...)
	if err != nil {
		log.Fatal(err)
	}
	return c
}

func Example() {
	app, err := bean.New(
		bean.Supply(Config{DSN: "shop.db"}),
		bean.Provide(OpenDB, bean.WithInit((*DB).Ping)),
		bean.Provide(bean.Func0(NewEmail)),
		bean.Provide(bean.Func1(NewCheckout)),
	)
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	if err := app.Refresh(ctx); err != nil {
		log.Fatal(err)
	}
	defer app.Close(ctx)

	bean.MustResolve[*Checkout](app).Buy("tea")
	// Output:
	// ping shop.db
	// email: you bought tea
	// close shop.db
}

func ExampleNew_mistakes() {
	_, err := bean.New(
		bean.Provide(OpenDB),
		bean.Provide(bean.Func0(NewEmail)),
		bean.Provide(bean.Func0(NewSMS)),
		bean.Provide(bean.Func1(NewCheckout)),
	)
	var wiring *bean.WiringError
	if errors.As(err, &wiring) {
		for _, p := range wiring.Problems {
			fmt.Println(p.Kind, p.Beans)
		}
	}
	// Output:
	// bean: not found [db]
	// bean: ambiguous [checkout]
}

func ExampleProvide() {
	app := mustNew(
		bean.Supply(Config{DSN: "shop.db"}),
		bean.Provide(OpenDB),                  // func(Config) (*DB, error)
		bean.Provide(bean.Func0(NewEmail)),    // func() *Email
		bean.Provide(bean.Func1(NewCheckout)), // func(Notifier) *Checkout
	)
	for _, info := range app.Beans() {
		fmt.Println(info.Name, info.Type)
	}
	// Output:
	// config bean_test.Config
	// db *bean_test.DB
	// email *bean_test.Email
	// checkout *bean_test.Checkout
}

func ExampleSupply() {
	// The bean's type is the one that is declared, and the container will not close it.
	app := mustNew(bean.Supply[Notifier](&SMS{}))

	_, err := bean.Resolve[*SMS](app)
	fmt.Println(errors.Is(err, bean.ErrNotFound))
	bean.MustResolve[Notifier](app).Notify("hello")
	// Output:
	// true
	// sms: hello
}

func ExampleModule() {
	checkout := bean.Module("checkout",
		bean.Provide(bean.Func0(NewSMS), bean.WithPrivate()),
		bean.Provide(bean.Func1(NewCheckout)),
	)
	app := mustNew(checkout)

	bean.MustResolve[*Checkout](app).Buy("tea")
	_, err := bean.Resolve[Notifier](app)
	fmt.Println(errors.Is(err, bean.ErrNotFound))
	// Output:
	// sms: you bought tea
	// true
}

func ExampleOverride() {
	shop := bean.Module("shop", bean.Provide(bean.Func0(NewEmail)), bean.Provide(bean.Func1(NewCheckout)))

	app := mustNew(shop, bean.Override(bean.Supply[Notifier](&SMS{})))
	bean.MustResolve[*Checkout](app).Buy("tea")
	// Output: sms: you bought tea
}

func ExampleAlias() {
	app := mustNew(bean.Provide(bean.Func0(NewSMS)), bean.Alias("sms", "pager"))

	pager, _ := bean.Lookup[Notifier](app, bean.Named("pager"))
	pager.Notify("wake up")
	// Output: sms: wake up
}

func ExampleIn() {
	type deps struct {
		bean.In
		Email  Notifier   // the field's name breaks the tie
		Urgent Notifier   `bean:"qualifier=fast"`
		Audit  *DB        `bean:"name=audit,optional"`
		All    []Notifier // every match
	}
	app := mustNew(
		bean.Provide(bean.Func0(NewEmail)),
		bean.Provide(bean.Func0(NewSMS), bean.WithQualifier("fast")),
		bean.Provide(func(d deps) (string, error) {
			return fmt.Sprintf("%T %T %v %d", d.Email, d.Urgent, d.Audit, len(d.All)), nil
		}),
	)
	fmt.Println(bean.MustResolve[string](app))
	// Output: *bean_test.Email *bean_test.SMS <nil> 2
}

func ExampleStruct() {
	type Reminders struct {
		Notifier Notifier `bean:""`
		Sent     int
	}
	app := mustNew(bean.Provide(bean.Func0(NewSMS)), bean.Provide(bean.Struct[Reminders]()))

	bean.MustResolve[*Reminders](app).Notifier.Notify("your tea is ready")
	// Output: sms: your tea is ready
}

func ExampleWithPrimary() {
	app := mustNew(
		bean.Provide(bean.Func0(NewEmail)),
		bean.Provide(bean.Func0(NewSMS), bean.WithPrimary()),
	)
	bean.MustResolve[Notifier](app).Notify("hello")
	// Output: sms: hello
}

func ExampleWithArg() {
	app := mustNew(
		bean.Provide(bean.Func0(NewEmail), bean.WithPrimary()),
		bean.Provide(bean.Func0(NewSMS), bean.WithQualifier("fast")),
		bean.Provide(bean.Func1(NewCheckout), bean.WithArg(0, bean.Qualified("fast"))),
	)
	bean.MustResolve[*Checkout](app).Buy("tea")
	// Output: sms: you bought tea
}

func ExampleWithSetter() {
	app := mustNew(
		bean.Provide(bean.Func0(func() *Checkout { return NewCheckout(&Email{}) }),
			bean.WithSetter((*Checkout).SetNotifier, bean.Optional())),
	)
	bean.MustResolve[*Checkout](app).Buy("tea")
	// Output: email: you bought tea
}

func ExampleLookup() {
	app := mustNew(bean.Provide(bean.Func0(NewEmail)), bean.Provide(bean.Func0(NewSMS)))

	sms, err := bean.Lookup[Notifier](app, bean.Named("sms"))
	fmt.Printf("%T %v\n", sms, err)
	fmt.Println(bean.Lookup[*DB](app, bean.Optional()))
	// Output:
	// *bean_test.SMS <nil>
	// <nil> <nil>
}

func ExampleLookupAll() {
	app := mustNew(bean.Provide(bean.Func0(NewEmail)), bean.Provide(bean.Func0(NewSMS), bean.WithOrder(1)))

	all, _ := bean.LookupAll[Notifier](app)
	for _, n := range all {
		n.Notify("sale")
	}
	// Output:
	// sms: sale
	// email: sale
}

func ExampleLookupMap() {
	app := mustNew(bean.Provide(bean.Func0(NewEmail)), bean.Provide(bean.Func0(NewSMS)))

	byName, _ := bean.LookupMap[Notifier](app)
	byName["email"].Notify("sale")
	// Output: email: sale
}

func ExampleProvider() {
	type Ticket struct{ Number int }
	type Desk struct{ tickets bean.Provider[*Ticket] }
	issued := 0
	app := mustNew(
		bean.Provide(bean.Func0(func() *Ticket { issued++; return &Ticket{issued} }), bean.WithScope(bean.Prototype)),
		bean.Provide(bean.Func1(func(p bean.Provider[*Ticket]) *Desk { return &Desk{p} })),
	)
	desk := bean.MustResolve[*Desk](app)
	for range 2 {
		fmt.Println(desk.tickets.Get(context.Background()))
	}
	// Output:
	// &{1} <nil>
	// &{2} <nil>
}

func ExampleProviderOf() {
	app := mustNew(bean.Provide(bean.Func0(NewEmail)), bean.Provide(bean.Func0(NewSMS)))
	ctx, notifiers := context.Background(), bean.ProviderOf[Notifier](app)

	_, unique, _ := notifiers.IfUnique(ctx)
	fmt.Println("unique:", unique)
	for n, err := range notifiers.All(ctx) {
		if err != nil {
			log.Fatal(err)
		}
		n.Notify("sale")
	}
	// Output:
	// unique: false
	// email: sale
	// sms: sale
}

func ExampleProviderFunc() {
	notifiers := bean.ProviderFunc(func(context.Context) (Notifier, error) { return &SMS{}, nil })

	n, _ := notifiers.Get(context.Background())
	n.Notify("no container needed")
	// Output: sms: no container needed
}

func ExampleProvide_arguments() {
	type Report struct {
		db    *DB
		month string
	}
	type NewReport func(month string) *Report
	app := mustNew(
		// A literal value.
		bean.Provide(bean.Func0(func() *DB { return &DB{dsn: "shop.db"} })),

		// A factory: the container gives the beans, and the caller the arguments.
		bean.Provide(bean.Func1(func(db *DB) NewReport {
			return func(month string) *Report { return &Report{db, month} }
		})),
	)
	report := bean.MustResolve[NewReport](app)("May")
	fmt.Println(report.db.dsn, report.month)
	// Output: shop.db May
}

func ExampleBind() {
	app := mustNew(
		bean.Provide(bean.Func0(NewEmail)),
		bean.Provide(bean.Func0(NewSMS)),
		bean.Bind[Notifier, *SMS](),
	)
	bean.MustResolve[Notifier](app).Notify("hello")
	fmt.Println(len(bean.MustResolve[[]Notifier](app)), "in the list")
	// Output:
	// sms: hello
	// 2 in the list
}

func ExampleWithArgNames() {
	notifyAll := func(email, sms Notifier) {
		sms.Notify("look at your mail")
		email.Notify("your tea is ready")
	}
	app := mustNew(
		bean.Provide(bean.Func0(NewEmail)),
		bean.Provide(bean.Func0(NewSMS)),
		bean.Invoke(notifyAll, bean.WithArgNames("email", "sms")),
	)
	if err := app.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// sms: look at your mail
	// email: your tea is ready
}

func ExampleWithPrivate() {
	type Logger struct{ prefix string }
	app := mustNew(
		bean.Supply(&Logger{"shop"}),
		bean.Module("billing",
			// It is made from the shared logger, and takes its place in this module.
			bean.Provide(bean.Func1(func(l *Logger) *Logger { return &Logger{l.prefix + "/billing"} }), bean.WithPrivate()),
			bean.Invoke(func(l *Logger) { fmt.Println("inside:", l.prefix) }),
		),
		bean.Invoke(func(l *Logger) { fmt.Println("outside:", l.prefix) }),
	)
	if err := app.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// inside: shop/billing
	// outside: shop
}
