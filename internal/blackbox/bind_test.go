package bean_test

import (
	"fmt"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// A Sender is another interface that both mailers have.
type Sender interface{ Send(string) }

var (
	smtpMailer = bean.Provide(bean.Func0(NewSMTPMailer))
	logMailer  = bean.Provide(bean.Func0(NewLogMailer))
	bindSMTP   = bean.Bind[Mailer, *SMTPMailer]()
	bindLog    = bean.Bind[Mailer, *LogMailer]()
)

// wantBean checks what a lookup gives, as fmt prints it.
func wantBean[T any](t *testing.T, r bean.Resolver, want string, sel ...bean.Selector) {
	t.Helper()
	wantEqual(t, fmt.Sprint(beantest.Resolve[T](t, r, sel...)), want)
}

func TestBindAnswersForOneInterface(t *testing.T) {
	type deps struct {
		bean.In
		LogMailer Mailer
		Later     bean.Provider[Mailer]
	}
	parts := []bean.Part{bindSMTP, smtpMailer, bean.Provide(bean.Func0(NewLogMailer), bean.WithPrimary(), bean.WithQualifier("q"))}
	c := beantest.New(t, parts...)
	wantBean[Mailer](t, c, "&{smtp}")
	wantBean[Mailer](t, c, "&{smtp}", bean.Optional())
	wantBean[Mailer](t, c, "&{log}", bean.Named("logMailer"))
	wantBean[Mailer](t, c, "&{log}", bean.Qualified("q"))
	wantBean[Sender](t, c, "&{log}")
	wantEqual(t, []int{len(c.Beans()), len(beantest.Resolve[[]Mailer](t, c)), len(beantest.Resolve[map[string]Mailer](t, c))}, []int{2, 2, 2})

	d := mustInject[deps](t, parts)
	later, unique, err := d.Later.IfUnique(t.Context())
	must(t, err)
	wantEqual(t, fmt.Sprint(d.LogMailer, later, unique), "&{smtp} &{smtp} true")

	wantError(t, errOf(bean.Resolve[Sender](beantest.New(t, bindSMTP, smtpMailer, logMailer))), bean.ErrAmbiguous)
}

func TestBindPicksItsBeanBySelectors(t *testing.T) {
	things := bean.Parts(newThing("a"), newThing("b", bean.WithQualifier("q")))
	wantBean[fmt.Stringer](t, beantest.New(t, things, bean.Bind[fmt.Stringer, *thing](bean.Named("a"))), "a")
	wantBean[fmt.Stringer](t, beantest.New(t, things, bean.Bind[fmt.Stringer, *thing](bean.Qualified("q"))), "b")
	wantError(t, refused(things, bean.Bind[fmt.Stringer, *thing]()), bean.ErrAmbiguous, "bind_test.go:")
	wantError(t, refused(bindSMTP, logMailer), bean.ErrNotFound, "bind_test.go:")
	wantBean[Mailer](t, beantest.New(t, bean.Bind[Mailer, *SMTPMailer](bean.Optional()), logMailer), "&{log}")
}

func TestBindOffersABeanThatWouldNotBeOffered(t *testing.T) {
	for _, hidden := range []bean.Part{bean.Explicit(smtpMailer), bean.Provide(bean.Func0(NewSMTPMailer), bean.WithAs[any]())} {
		wantError(t, errOf(bean.Resolve[Mailer](beantest.New(t, hidden))), bean.ErrNotFound)
		c := beantest.New(t, hidden, bindSMTP)
		wantBean[Mailer](t, c, "&{smtp}")
		wantEqual(t, len(beantest.Resolve[[]Mailer](t, c)), 1)
		wantError(t, errOf(bean.Resolve[Sender](c)), bean.ErrNotFound)
	}
}

func TestBindShowsNoPrivateBean(t *testing.T) {
	mail := bean.Module("mail", bean.Provide(bean.Func0(NewSMTPMailer), bean.WithPrivate()), bindSMTP, bean.Provide(bean.Func1(NewSignup)))
	wantError(t, errOf(bean.Resolve[Mailer](beantest.New(t, mail))), bean.ErrNotFound)

	c := beantest.New(t, mail, bean.Provide(bean.Func0(NewLogMailer), bean.WithPrimary()))
	wantBean[Mailer](t, c, "&{log}")
	wantEqual(t, fmt.Sprint(beantest.Resolve[*Signup](t, c).mailer), "&{smtp}")
}

func TestTheBoundBeanIsNoCandidateForItself(t *testing.T) {
	c := beantest.New(t, smtpMailer, bindLog, bean.Autowire(func(next Mailer) *LogMailer { return &LogMailer{fmt.Sprint(next)} }))
	wantBean[Mailer](t, c, "&{&{smtp}}")
}

func TestWhatCannotBeBound(t *testing.T) {
	wantError(t, refused(newThing("a"), bean.Bind[Mailer, *thing]()), bean.ErrInvalid, "*bean_test.thing", "bean_test.Mailer", "bind_test.go:")
	wantError(t, refused(bean.Supply(SMTPMailer{}), bean.Bind[Mailer, SMTPMailer]()), bean.ErrInvalid, "*bean_test.SMTPMailer")
	wantError(t, refused(smtpMailer, bean.Bind[*LogMailer, *SMTPMailer]()), bean.ErrInvalid)
	wantError(t, refused(smtpMailer, bean.Bind[Mailer, *SMTPMailer](bean.Named(""))), bean.ErrInvalid)
}

func TestSeveralBindsOfOneInterface(t *testing.T) {
	wantBean[Mailer](t, beantest.New(t, smtpMailer, logMailer, bindSMTP, bindSMTP, bean.Module("m", bean.Bind[Mailer, *SMTPMailer]())), "&{smtp}")
	wantError(t, refused(smtpMailer, logMailer, bindSMTP, bindLog), bean.ErrAmbiguous, "bind_test.go:")
	wantBean[Mailer](t, beantest.New(t, smtpMailer, logMailer, bean.Profile("prod", bindSMTP), bean.Profile("!prod", bindLog)), "&{log}")

	parent := beantest.New(t, smtpMailer, logMailer, bindSMTP, bean.Provide(bean.Func1(NewSignup)))
	child := childOf(t, parent, bindLog)
	wantBean[Mailer](t, child, "&{log}")
	wantBean[Mailer](t, childOf(t, child), "&{log}")
	wantBean[Mailer](t, childOf(t, parent), "&{smtp}")
	wantEqual(t, fmt.Sprint(beantest.Resolve[*Signup](t, child).mailer), "&{smtp}")
}

func TestAnOverrideFollowsABind(t *testing.T) {
	for _, group := range []func(...bean.Part) bean.Part{bean.Parts, bean.Explicit} {
		app := group(smtpMailer, bean.Provide(bean.Func0(NewLogMailer), bean.WithPrimary()), bindSMTP, bean.Provide(bean.Func1(NewSignup)))
		for want, fake := range map[string]bean.Part{"&{as I}": bean.Supply[Mailer](&LogMailer{"as I"}), "&{as T}": bean.Supply(&SMTPMailer{"as T"})} {
			c := beantest.New(t, app, bean.Override(fake))
			wantEqual(t, fmt.Sprint(beantest.Resolve[*Signup](t, c).mailer), want)
			wantBean[*LogMailer](t, c, "&{log}")
		}
	}
}

func TestABoundBeanIsScopedAndDecoratedLikeAnyOther(t *testing.T) {
	scoped := bean.Parts(bean.Provide(bean.Func0(NewSMTPMailer), inRequest), logMailer, bindSMTP)
	wantError(t, refused(scoped, bean.Provide(bean.Func1(NewSignup))), bean.ErrScope)
	wantBean[Mailer](t, open(t, beantest.New(t, scoped), t.Context(), bean.Request), "&{smtp}")
	wantBean[fmt.Stringer](t, beantest.New(t, bean.Explicit(newThing("a"), bean.Bind[fmt.Stringer, *thing]()), wrapIn("x")), "x(a)")
}
