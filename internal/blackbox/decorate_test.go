package bean_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func wrapIn(label string, sel ...bean.Selector) bean.Part {
	return bean.Wrap(func(s fmt.Stringer) fmt.Stringer { return &labelled{label + "(" + s.String() + ")"} }, sel...)
}

func TestDecoratorsApplyToTheTypeAskedFor(t *testing.T) {
	log := new(trace)
	c := beantest.Start(t, wrapIn("inner"), log.service("a"), newThing("b", bean.WithQualifier("q")), bean.Supply(2),
		bean.Decorate(func(s fmt.Stringer, n int) (fmt.Stringer, error) { return &labelled{fmt.Sprint(s, "*", n)}, nil }, bean.Qualified("q")),
		wrapIn("outer", bean.Named("a")))
	wantEqual(t, fmt.Sprint(beantest.Resolve[[]fmt.Stringer](t, c), beantest.Resolve[[]*thing](t, c)), "[outer(inner(a)) inner(b)*2] [a b]")
	log.want(t, "start a")
}

func TestDecoratingTheDeclaredTypeIsForEveryone(t *testing.T) {
	log := new(trace)
	c := beantest.Start(t, log.resource("a"), wrapIn("view"), bean.Wrap(func(th *thing) *thing { return &thing{th.name + "'"} }))
	wantEqual(t, fmt.Sprint(beantest.Resolve[*thing](t, c), beantest.Resolve[any](t, c), beantest.Resolve[fmt.Stringer](t, c)), "a' a' view(a')")
	must(t, c.Close(t.Context()))
	log.want(t, "destroy a")
}

func TestDecoratorsAreChecked(t *testing.T) {
	needsSignup := bean.Decorate(func(m Mailer, _ *Signup) (Mailer, error) { return m, nil })
	smtp := bean.Provide(bean.Func0(NewSMTPMailer))
	wantError(t, refused(smtp, needsSignup, bean.Provide(bean.Func1(NewSignup))), bean.ErrCycle, "decorator at")
	wantError(t, refused(smtp, needsSignup, bean.Provide(needing[bean.Info](), inRequest)), bean.ErrScope)
	wantError(t, refused(newThing("a"), wrapIn("x", bean.Named("b"))), bean.ErrNotFound)
	wantError(t, refused(smtp, wrapIn("x", bean.Named("smtpMailer"))), bean.ErrWrongType)
	wantError(t, refused(bean.Module("m", newThing("a", bean.WithPrivate())), wrapIn("x")), bean.ErrNotFound, "private")
	beantest.New(t, wrapIn("x", bean.Optional()))

	c := beantest.New(t, smtp, bean.Wrap(func(Mailer) Mailer { return nil }))
	wantError(t, errOf(bean.Resolve[Mailer](c)), bean.ErrInvalid, "Wrap", "nil")
}

func TestAnOverrideIsDecoratedLikeTheOriginal(t *testing.T) {
	c := beantest.New(t, newThing("a", bean.WithQualifier("q")), wrapIn("traced", bean.Qualified("q")),
		bean.Wrap(func(th *thing) *thing { return th }),
		bean.Override(bean.Supply[fmt.Stringer](labelled{"fake"})))
	wantEqual(t, beantest.Resolve[fmt.Stringer](t, c).String(), "traced(fake)")
}

func TestPostProcessorsSeeEveryScope(t *testing.T) {
	log := new(trace)
	c := beantest.New(t, newThing("singleton"), newThing("prototype", bean.WithScope(bean.Prototype)), newThing("request", inRequest),
		bean.Supply(&thing{"supplied"}, bean.WithName("supplied")), bean.Input[*thing](bean.Request, bean.WithName("input")),
		returning[any](&thing{"hidden"}, bean.WithName("hidden")), bean.Supply(1),
		bean.BeforeInit(func(_ context.Context, info bean.Info, s fmt.Stringer) error {
			log.add(fmt.Sprint(info.Name == s.String(), " ", s))
			return nil
		}))
	must(t, errOf(bean.LookupAll[any](open(t, c, t.Context(), bean.Request, bean.Value(&thing{"input"})))))
	log.want(t, "true singleton", "true prototype", "true request", "true supplied", "true input", "true hidden")
}

func TestADecoratorInTwoModulesSeesIntoBoth(t *testing.T) {
	wrap := wrapIn("w")
	module := func(name string) bean.Part {
		return bean.Module(name, wrap, newThing(name, bean.WithPrivate()), bean.Provide(bean.Func1(fmt.Stringer.String)))
	}
	got, err := bean.LookupAll[string](beantest.New(t, module("a"), module("b")))
	must(t, err)
	wantEqual(t, got, []string{"w(a)", "w(b)"})
}

func TestDecoratorsSelectAsLookupsDo(t *testing.T) {
	c := beantest.New(t, newThing("a"), newThing("hidden", bean.WithByNameOnly()), wrapIn("all"), wrapIn("named", bean.Named("hidden")))
	wantEqual(t, beantest.Resolve[fmt.Stringer](t, c, bean.Named("hidden")).String(), "named(hidden)")
	wantError(t, refused(bean.Supply(1), wrapIn("x", bean.Named("int"), bean.Optional())), bean.ErrWrongType)
}
