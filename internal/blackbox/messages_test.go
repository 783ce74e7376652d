package bean_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	htmltemplate "html/template"
	"io"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	texttemplate "text/template"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/internal/blackbox/testdata/fx"
)

var updateGolden = flag.Bool("update", false, "rewrite testdata/messages.golden")

type (
	Mailer     interface{ Send(string) }
	SMTPMailer struct{ host string }
	LogMailer  struct{ prefix string }
	Signup     struct{ mailer Mailer }
	Invoices   struct{ mailer Mailer }
	Settings   struct{ Port int }
)

func (*SMTPMailer) Send(string) {}
func (*LogMailer) Send(string)  {}

type misshapen struct{}

func (misshapen) PostConstruct() error { return nil }

func NewSMTPMailer() *SMTPMailer     { return &SMTPMailer{"smtp"} }
func NewLogMailer() *LogMailer       { return &LogMailer{"log"} }
func NewSignup(m Mailer) *Signup     { return &Signup{m} }
func NewInvoices(m Mailer) *Invoices { return &Invoices{m} }

// needing is the constructor of a *Signup that depends on a D.
func needing[D any]() bean.Constructor[*Signup, D] {
	return func(D) (*Signup, error) { return new(Signup), nil }
}

type message struct {
	name string
	kind error
	err  error
}

func refused(parts ...bean.Part) error { return errOf(bean.New(parts...)) }

func wiringMessages() []message {
	smtp, log, signup := bean.Func0(NewSMTPMailer), bean.Func0(NewLogMailer), bean.Func1(NewSignup)
	type badTags struct {
		bean.In
		A      Mailer `bean:"optinal"`
		B      Mailer `bean:"name="`
		hidden Mailer //nolint:unused // that is the mistake
	}
	type mailerField struct {
		bean.In
		Mailer Mailer
	}
	var forLog bean.AnyOption = bean.WithInit(bean.Call(func(*LogMailer) {}))

	return []message{
		{"missing, for two", bean.ErrNotFound, refused(bean.Provide(signup), bean.Provide(bean.Func1(NewInvoices)))},
		{"missing, for a field", bean.ErrNotFound, refused(bean.Provide(needing[mailerField]()))},
		{"missing, behind a provider", bean.ErrNotFound, refused(bean.Provide(needing[bean.Provider[Mailer]]()))},
		{"missing, for a setter", bean.ErrNotFound, refused(newThing("a", bean.WithSetter(func(*thing, Mailer) {})))},
		{"only the pointer implements it", bean.ErrNotFound, refused(bean.Supply(SMTPMailer{}), bean.Provide(signup))},
		{"a value for a pointer", bean.ErrNotFound, refused(bean.Supply(Settings{}), bean.Provide(needing[*Settings]()))},
		{"a pointer for a value", bean.ErrNotFound, refused(bean.Supply(&Settings{}), bean.Provide(needing[Settings]()))},
		{"pointers for a list of values", bean.ErrNotFound, refused(bean.Supply(&Settings{}), bean.Provide(needing[[]Settings]()))},
		{"a pointer to an interface", bean.ErrNotFound, refused(bean.Provide(smtp), bean.Provide(needing[*Mailer]()))},
		{"a pointer to an In struct", bean.ErrNotFound, refused(bean.Provide(smtp), bean.Provide(needing[*mailerField]()))},
		{"declared as an interface", bean.ErrNotFound, refused(bean.Supply[Mailer](&SMTPMailer{}), bean.Provide(needing[*SMTPMailer]()))},
		{"types that print alike", bean.ErrNotFound, refused(bean.Supply(texttemplate.New("")), bean.Provide(needing[*htmltemplate.Template]()))},
		{"missing types that print alike", bean.ErrNotFound, refused(bean.Provide(bean.Func2(func(*texttemplate.Template, *htmltemplate.Template) int { return 0 })))},
		{"missing, for a decorator", bean.ErrNotFound, refused(bean.Provide(smtp), bean.Decorate(func(m Mailer, _ Settings) (Mailer, error) { return m, nil }))},
		{"a supplied constructor", bean.ErrNotFound, refused(bean.Supply(NewSMTPMailer), bean.Provide(signup))},
		{"the request, without beanhttp", bean.ErrNotFound, refused(bean.Provide(needing[*http.Request](), bean.WithScope(bean.Request)))},
		{"private", bean.ErrNotFound, refused(bean.Module("mail", bean.Provide(smtp, bean.WithPrivate())), bean.Provide(signup))},
		{"by name only", bean.ErrNotFound, refused(bean.Provide(smtp, bean.WithByNameOnly()), bean.Provide(signup))},
		{"not offered", bean.ErrNotFound, refused(bean.Supply(os.Stdout, bean.WithAs[io.Closer]()), bean.Provide(needing[io.Writer]()))},
		{"only itself", bean.ErrNotFound, refused(bean.Provide(needing[*Signup]()))},
		{"misspelt name", bean.ErrNotFound, refused(bean.Provide(smtp), bean.Provide(signup, bean.WithArg(0, bean.Named("smptMailer"))))},
		{"misspelt qualifier", bean.ErrNotFound, refused(bean.Provide(smtp, bean.WithQualifier("bulk")), bean.Provide(signup, bean.WithArg(0, bean.Qualified("bluk"))))},
		{"shared default name", bean.ErrNotFound, refused(bean.Provide(smtp), bean.Provide(smtp), bean.Provide(log, bean.WithDependsOn("smtpMailer")))},
		{"unknown depends-on", bean.ErrNotFound, refused(bean.Provide(smtp, bean.WithDependsOn("migrations")))},
		{"unknown alias target", bean.ErrNotFound, refused(bean.Provide(smtp), bean.Alias("mail", "smtpMailer2"))},
		{"inactive profile", bean.ErrNotFound, refused(bean.ActiveProfiles("dev"), bean.Profile("prod", bean.Provide(smtp)), bean.Provide(signup))},
		{"false condition", bean.ErrNotFound, refused(bean.If(false, bean.Provide(smtp)), bean.Provide(signup))},
		{"unmatched override", bean.ErrNotFound, refused(bean.Provide(smtp), bean.Override(bean.Provide(log)))},
		{"unmatched override by name", bean.ErrNotFound, refused(bean.Provide(smtp), bean.Override(bean.Provide(log, bean.WithName("smtpmailer"))))},
		{"overridden concrete type", bean.ErrNotFound, refused(bean.Provide(smtp), bean.Provide(needing[*SMTPMailer]()),
			bean.Override(bean.Supply[Mailer](&LogMailer{})))},
		{"unmatched decorator", bean.ErrNotFound, refused(bean.Wrap(func(m Mailer) Mailer { return m }))},

		{"ambiguous", bean.ErrAmbiguous, refused(bean.Provide(smtp), bean.Provide(log), bean.Provide(signup))},
		{"two primaries", bean.ErrAmbiguous, refused(bean.Provide(smtp, bean.WithPrimary()), bean.Provide(log, bean.WithPrimary()), bean.Provide(signup))},
		{"ambiguous override", bean.ErrAmbiguous, refused(bean.Provide(smtp), bean.Provide(log), bean.Override(bean.Supply[Mailer](&LogMailer{})))},
		{"wrong type", bean.ErrWrongType, refused(bean.Supply(Settings{}), bean.Provide(signup, bean.WithArg(0, bean.Named("settings"))))},
		{"duplicate name", bean.ErrDuplicate, refused(
			bean.Provide(smtp, bean.WithName("mailer")),
			bean.Provide(log, bean.WithAlias("mailer")))},
		{"cycle", bean.ErrCycle, refused(
			bean.Provide(signup),
			bean.Provide(bean.Func1(func(*Invoices) *SMTPMailer { return nil })),
			bean.Provide(bean.Func0(func() *Invoices { return nil }), bean.WithDependsOn("signup")))},
		{"captive", bean.ErrScope, refused(
			bean.Provide(smtp, bean.WithScope(bean.Request)),
			bean.Provide(bean.Func1(NewInvoices), bean.WithScope(bean.Prototype)),
			bean.Provide(needing[*Invoices]()))},
		{"unknown scope", bean.ErrScope, refused(bean.Provide(smtp, bean.WithScope("reqeust")))},

		{"bad tags", bean.ErrInvalid, refused(bean.Provide(needing[badTags]()))},
		{"option for another type", bean.ErrInvalid, refused(bean.Provide(smtp, forLog))},
		{"argument out of range", bean.ErrInvalid, refused(bean.Provide(smtp), bean.Provide(signup, bean.WithArg(1, bean.Optional())))},
		{"destroying a prototype", bean.ErrInvalid, refused(newThing("a", bean.WithScope(bean.Prototype), bean.WithDestroy(do(failing))))},
		{"a phase and no lifecycle", bean.ErrInvalid, refused(bean.Provide(smtp, bean.WithPhase(1)))},
		{"a callback of the wrong shape", bean.ErrInvalid, refused(returning(misshapen{}))},
		{"nil part", bean.ErrInvalid, refused(bean.Module("mail", bean.Provide(smtp), nil))},
		{"malformed profile", bean.ErrInvalid, refused(bean.Profile("dev,test"))},
	}
}

func runTimeMessages(t *testing.T) []message {
	ctx, signup := t.Context(), bean.Provide(bean.Func1(NewSignup))
	refresh := func(parts ...bean.Part) error { return beantest.New(t, parts...).Refresh(ctx) }
	scoped := beantest.New(t, bean.Input[Settings](bean.Request), bean.Provide(bean.Func0(NewSMTPMailer), bean.WithScope(bean.Session)))
	closed := beantest.New(t)
	must(t, closed.Close(ctx))

	return []message{
		{"constructor fails", errBoom, refresh(bean.Provide(needing[*Invoices]()), bean.Provide(bean.Func1(NewInvoices)),
			bean.Provide(bean.Func0E(func() (*SMTPMailer, error) { return nil, errBoom })))},
		{"constructor returns nil", bean.ErrInvalid, refresh(signup, bean.Provide(bean.Func0(func() Mailer { return nil })))},
		{"hook panics", errBoom, refresh(newThing("a", bean.WithInit(do(func(context.Context) error { panic(errBoom) }))))},
		{"start and then destroy fail", errBoom, refresh(newThing("a", bean.WithStart(do(failing)), bean.WithDestroy(do(failing))))},
		{"cycle at run time", bean.ErrCycle, refresh(bean.Provide(bean.Func1(NewInvoices)),
			bean.Provide(func(r bean.Resolver) (*SMTPMailer, error) { return nil, errOf(bean.Resolve[*Invoices](r)) }))},
		{"lookup finds nothing", bean.ErrNotFound, errOf(bean.Resolve[*Signup](scoped))},
		{"no open scope", bean.ErrScope, errOf(bean.Resolve[Mailer](scoped))},
		{"missing input", bean.ErrNotFound, errOf(scoped.Open(ctx, bean.Request))},
		{"undeclared input", bean.ErrInvalid, errOf(scoped.Open(ctx, bean.Request, bean.Value(Settings{}), bean.Value(7)))},
		{"zero provider", bean.ErrInvalid, errOf(bean.Provider[Mailer]{}.Get(ctx))},
		{"closed", bean.ErrClosed, errOf(bean.Resolve[Mailer](closed))},
	}
}

type (
	fxParams struct {
		fx.In
		Mailer Mailer
	}
	fxResult struct {
		fx.Out
		Mailer Mailer
	}
)

func NewFromParams(fxParams) *Signup            { return new(Signup) }
func NewResult() fxResult                       { return fxResult{} }
func NewNothing(Settings)                       {}
func NewWithErrorFirst() (error, *Signup)       { return nil, nil } //nolint:staticcheck // that is the mistake
func NewWithOwnError() (*Signup, *ownError)     { return nil, nil }
func NewOutAndMore() (twoOuts, *Signup)         { return twoOuts{}, nil }
func NewWithCleanUp() (*Signup, func())         { return nil, nil }
func NewWithTwoCleanUps() (int, func(), func()) { return 0, nil, nil }
func NewMailers() (*SMTPMailer, *LogMailer)     { return nil, nil }
func RegisterRoutes(Mailer) error               { return errBoom }

// constructorMessages are about Autowire, Out, Invoke, Hooks, Bind, Explicit and Undecorated.
func constructorMessages(t *testing.T) []message {
	log, signup := new(trace), bean.Provide(bean.Func1(NewSignup))
	refresh := func(parts ...bean.Part) error { return beantest.New(t, parts...).Refresh(t.Context()) }
	type badOut struct {
		bean.Out
		A Mailer `bean:"primery"`
	}
	type twoMailers struct {
		bean.Out
		Main, Spare Mailer
	}
	type fxTags struct {
		bean.In
		Replica *thing   `name:"replica"`
		Routes  []Mailer `group:"routes"`
		Cache   *thing   `optional:"true"`
	}

	return []message{
		{"Autowire of a value", bean.ErrInvalid, refused(bean.Autowire(NewSMTPMailer()))},
		{"Autowire of nil", bean.ErrInvalid, refused(bean.Autowire(nil))},
		{"no result", bean.ErrInvalid, refused(bean.Autowire(NewNothing))},
		{"only an error", bean.ErrInvalid, refused(bean.Autowire(RegisterRoutes))},
		{"an error that is not last", bean.ErrInvalid, refused(bean.Autowire(NewWithErrorFirst))},
		{"a concrete error", bean.ErrInvalid, refused(bean.Autowire(NewWithOwnError))},
		{"an Out beside a value", bean.ErrInvalid, refused(bean.Autowire(NewOutAndMore))},
		{"two clean-ups", bean.ErrInvalid, refused(bean.Autowire(NewWithTwoCleanUps))},
		{"a clean-up on a prototype", bean.ErrInvalid, refused(bean.Autowire(NewWithCleanUp, bean.WithScope(bean.Prototype)))},
		{"an option for no result", bean.ErrInvalid, refused(bean.Autowire(NewMailers, bean.WithInit(do(failing))))},
		{"one name for two results", bean.ErrInvalid, refused(bean.Autowire(NewMailers, bean.WithName("mailer")))},
		{"two results could be meant", bean.ErrAmbiguous, refused(bean.Autowire(NewMailers), signup)},
		{"two fields could be meant", bean.ErrAmbiguous, refused(bean.Autowire(func() twoMailers { return twoMailers{} }), signup)},
		{"a bad tag on an Out", bean.ErrInvalid, refused(bean.Autowire(func() badOut { return badOut{} }))},
		{"one of two results is nil", bean.ErrInvalid, refresh(bean.Autowire(NewMailers))},
		{"missing, for a named argument", bean.ErrNotFound, refused(bean.Autowire(NewSignup, bean.WithArgNames("mailer")))},
		{"too many names", bean.ErrInvalid, refused(smtpMailer, bean.Autowire(NewSignup, bean.WithArgNames("mailer", "log")))},
		{"a function that was meant to be called", bean.ErrNotFound, refused(returning(NewSMTPMailer), signup)},
		{"an empty list of structs", bean.ErrNotFound, refused(bean.Provide(needing[[]Settings]()))},

		{"an fx.In, through Provide", bean.ErrNotFound, refused(smtpMailer, bean.Provide(needing[fxParams]()))},
		{"an fx.In, through Autowire", bean.ErrInvalid, refused(smtpMailer, bean.Autowire(NewFromParams))},
		{"an fx.Out, through Provide", bean.ErrNotFound, refused(bean.Provide(bean.Func0(NewResult)), signup)},
		{"an fx.Out, through Autowire", bean.ErrInvalid, refused(bean.Autowire(NewResult))},
		{"an fx.Lifecycle", bean.ErrNotFound, refused(bean.Provide(needing[fx.Lifecycle]()))},

		{"missing, for an Invoke", bean.ErrNotFound, refused(bean.Invoke(RegisterRoutes))},
		{"an Invoke with a result", bean.ErrInvalid, refused(smtpMailer, bean.Invoke(NewSignup))},
		{"a lazy Invoke", bean.ErrInvalid, refused(smtpMailer, bean.Invoke(RegisterRoutes, bean.WithLazy()))},
		{"an Invoke fails", errBoom, refresh(smtpMailer, bean.Invoke(RegisterRoutes))},

		{"Hooks for a setter", bean.ErrInvalid, refused(newThing("a", bean.WithSetter(func(*thing, *bean.Hooks) {})))},
		{"Hooks by value", bean.ErrNotFound, refused(bean.Invoke(func(bean.Hooks) {}))},
		{"a part that is invalid", errBoom, refused(bean.Invalid(errBoom), bean.Invalid(nil))},
		{"Hooks for a lookup", bean.ErrInvalid, errOf(bean.Resolve[*bean.Hooks](beantest.New(t)))},
		{"a hook that could never run", bean.ErrInvalid, errOf(bean.Resolve[*Signup](beantest.New(t,
			bean.Provide(adding(log, new(Signup), "start 1"), bean.WithScope(bean.Prototype)))))},
		{"an added hook fails", errBoom, refresh(bean.Provide(adding(log, new(Signup), "start 1!")))},

		{"a Bind of what does not fit", bean.ErrInvalid, refused(bean.Supply(SMTPMailer{}), bean.Bind[Mailer, SMTPMailer]())},
		{"a Bind of no bean", bean.ErrNotFound, refused(bindSMTP)},
		{"a Bind of a pointer to an interface", bean.ErrInvalid, refused(smtpMailer, bean.Bind[*Mailer, *SMTPMailer]())},
		{"two Binds of private beans", bean.ErrAmbiguous, refused(
			bean.Module("a", bean.Autowire(NewSMTPMailer, bean.WithPrivate()), bindSMTP), bean.Module("b", bean.Autowire(NewLogMailer, bean.WithPrivate()), bindLog))},
		{"two Binds", bean.ErrAmbiguous, refused(smtpMailer, logMailer, bindSMTP, bindLog)},

		{"not offered inside Explicit", bean.ErrNotFound, refused(bean.Explicit(smtpMailer), signup)},
		{"found out by a lookup", bean.ErrNotFound, errOf(bean.Resolve[*Signup](beantest.New(t, bean.Explicit(signup))))},
		{"the tags of fx", bean.ErrInvalid, refused(bean.Explicit(bean.Invoke(func(fxTags) {})))},
		{"inside Explicit and outside", bean.ErrInvalid, refused(bean.Explicit(smtpMailer), smtpMailer)},

		{"a cycle through a decorator", bean.ErrCycle, refused(migrated(log, "db", bean.Singleton))},
		{"Undecorated for a decorator", bean.ErrInvalid, refused(newThing("a"), wrapIn("x", bean.Undecorated()))},
	}
}

// TestMessages pins what users read. Run it with -update, and read the difference as a newcomer would.
func TestMessages(t *testing.T) {
	var b strings.Builder
	for _, m := range slices.Concat(wiringMessages(), runTimeMessages(t), constructorMessages(t)) {
		if !errors.Is(m.err, m.kind) {
			t.Errorf("%s: got %v, want %v", m.name, m.err, m.kind)
		}
		fmt.Fprintf(&b, "=== %s\n%v\n\n", m.name, m.err)
	}
	// TestSourceIsTheCallersLine checks the numbers, which here would change with every edit.
	got := regexp.MustCompile(`\w+_test\.go:\d+`).ReplaceAllString(b.String(), "main.go:N")
	got = regexp.MustCompile(`\.func\d+`).ReplaceAllString(got, ".funcN")

	const golden = "testdata/messages.golden"
	if *updateGolden {
		must(t, os.WriteFile(golden, []byte(got), 0o666))
	}
	want, err := os.ReadFile(golden)
	must(t, err)
	wantEqual(t, got, string(want))
}

func TestTheTypesOfFxAreOrdinaryOnesToProvide(t *testing.T) {
	beantest.Resolve[fxResult](t, beantest.Start(t, bean.Supply(fxParams{}), bean.Provide(bean.Func1(NewFromParams)), bean.Provide(bean.Func0(NewResult))))
}
