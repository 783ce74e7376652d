package bean_test

import (
	"fmt"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func TestOverrideByType(t *testing.T) {
	log, fake := new(trace), &LogMailer{"fake"}
	c := beantest.Start(t,
		bean.Override(bean.Supply[Mailer](fake)),
		bean.Module("mail",
			bean.Provide(bean.Func1(func(Settings) *SMTPMailer { log.add("built"); return nil }), bean.WithPrivate(),
				bean.WithInit(bean.Call(func(*SMTPMailer) { log.add("init") })),
				bean.WithSetter(func(*SMTPMailer, int) {}), bean.WithArg(0, bean.Named("gone")),
				bean.WithStart(bean.Call(func(*SMTPMailer) { log.add("start") })), bean.WithPhase(3)),
			bean.Provide(bean.Func1(NewSignup))))
	if got := beantest.Resolve[*Signup](t, c).mailer; got != fake {
		t.Errorf("signup has %v", got)
	}
	log.want(t)
	wantError(t, errOf(bean.Resolve[Mailer](c)), bean.ErrNotFound, "private")
}

func TestOverrideInherits(t *testing.T) {
	log := new(trace)
	original := []bean.Part{
		log.service("a", bean.WithAlias("alias"), bean.WithQualifier("q"), bean.WithPrimary(), bean.WithLazy(), bean.WithOrder(4),
			bean.WithPhase(2), bean.WithStartup(bean.Manual), bean.WithDescription("text"), bean.WithDependsOn("z")),
		newThing("z"),
	}
	summary := func(override bean.Part) []any {
		c := beantest.New(t, append(original, bean.Override(override))...)
		wantEqual(t, names(c), []string{"a", "z"})
		i := infoOf(t, c, "a")
		return []any{i.Aliases, i.Qualifiers, i.Primary, i.Lazy, i.Order, i.Phase, i.Startup, i.Description, len(i.Edges), i.Overrides != ""}
	}
	inherited := []any{[]string{"alias"}, []string{"q"}, true, true, 4, 2, bean.Manual, "text", 1, true}
	wantEqual(t, summary(bean.Supply(&thing{})), inherited)
	wantEqual(t, summary(newThing("a")), inherited)
	wantEqual(t, summary(newThing("alias")), inherited)
	wantEqual(t,
		summary(log.service("a", bean.WithQualifier("r"), bean.WithOrder(0), bean.WithPhase(0), bean.WithStartup(bean.Auto), bean.WithDependsOn())),
		[]any{[]string{"alias"}, []string{"r"}, true, true, 0, 0, bean.Auto, "text", 0, true})
}

func TestTheLastOverrideWins(t *testing.T) {
	smtp := bean.Provide(bean.Func0(NewSMTPMailer))
	first, last := &LogMailer{"first"}, &LogMailer{"last"}
	for _, overrides := range [][]bean.Part{
		{bean.Override(bean.Supply[Mailer](first)), bean.Override(bean.Supply[Mailer](last))},
		{bean.Override(bean.Supply(&SMTPMailer{}), bean.Module("fakes", bean.Supply[Mailer](last)))},
		{bean.Override(bean.Supply(first, bean.WithName("smtpMailer"))), bean.Override(bean.Supply(last))},
		{bean.Override(bean.Supply[Mailer](last)), bean.If(false, bean.Override(bean.Supply[Mailer](first)))},
	} {
		if got := beantest.Resolve[Mailer](t, beantest.New(t, append(overrides, smtp)...)); got != last {
			t.Errorf("got %v", got)
		}
	}
}

func TestOverrideKeepsTheScope(t *testing.T) {
	c := beantest.New(t, newThing("a", bean.WithScope(bean.Prototype)), bean.Override(newThing("a")))
	if first := beantest.Resolve[*thing](t, c); first == named(t, c, "a") {
		t.Error("the override of a prototype is not a prototype")
	}

	// A value can stand in for a scoped bean and for an input, which Open then need not be given.
	fake := &thing{"fake"}
	c = beantest.New(t, newThing("a", bean.WithScope(bean.Request)), bean.Input[int](bean.Request),
		bean.Override(bean.Supply(fake), bean.Supply(7)))
	for _, inputs := range [][]bean.InputValue{nil, {bean.Value(1)}} {
		s := open(t, c, t.Context(), bean.Request, inputs...)
		wantEqual(t, beantest.Resolve[*thing](t, s).name, "fake")
		wantEqual(t, beantest.Resolve[int](t, s), 7)
	}
}

func TestAnOverrideSeesItsOwnModuleButIsSeenOnlyWhereTheOriginalWas(t *testing.T) {
	c := beantest.New(t, bean.Module("outer",
		bean.Module("inner", newThing("secret", bean.WithPrivate()), bean.Provide(bean.Func1((*thing).String), bean.WithArg(0, bean.Named("secret")))),
		bean.Supply(7, bean.WithPrivate()), newThing("public"), bean.Provide(needing[*thing]()),
		bean.Override(bean.Provide(bean.Func1(func(int) *thing { return &thing{"fake"} }), bean.WithName("secret")))))
	wantEqual(t, beantest.Resolve[string](t, c), "fake")
}

func TestAnOverrideWithAQualifierReplacesTheBeanThatHasIt(t *testing.T) {
	replica, fake := bean.WithQualifier("replica"), &thing{"fake"}
	main := newThing("main", bean.WithPrimary())
	for name, test := range map[string]struct {
		parts []bean.Part
		want  string
	}{
		"against a primary":   {[]bean.Part{main, newThing("b", replica)}, "[main fake]"},
		"among equals":        {[]bean.Part{newThing("a"), newThing("b", replica)}, "[a fake]"},
		"a fallback":          {[]bean.Part{newThing("a"), newThing("b", replica, bean.WithFallback())}, "[a fake]"},
		"one of its two":      {[]bean.Part{main, newThing("b", bean.WithQualifier("fast"), replica)}, "[main fake]"},
		"a private one":       {[]bean.Part{main, bean.Module("m", newThing("b", replica, bean.WithPrivate()))}, "[main]"},
		"nobody has it":       {[]bean.Part{main, newThing("b")}, "[fake b]"},
		"another type has it": {[]bean.Part{main, bean.Supply(7, replica)}, "[fake]"},
		"two have it":         {[]bean.Part{newThing("a", replica), newThing("main", replica, bean.WithPrimary())}, "[a fake]"},
	} {
		t.Run(name, func(t *testing.T) {
			for _, override := range []bean.Part{bean.Supply(fake, replica), bean.Supply[fmt.Stringer](fake, replica)} {
				c := beantest.New(t, append(test.parts, bean.Override(override))...)
				wantEqual(t, fmt.Sprint(beantest.Resolve[[]fmt.Stringer](t, c)), test.want)
			}
		})
	}

	c := beantest.New(t, main, newThing("b", replica), bean.Override(bean.Supply(fake, replica, bean.WithName("main"))))
	wantEqual(t, fmt.Sprint(beantest.Resolve[[]*thing](t, c)), "[fake b]")
}

func TestAnInputThatIsOverriddenCanStillBeHandedIn(t *testing.T) {
	for _, scope := range []bean.Scope{bean.Singleton, bean.Session, bean.Request, bean.Prototype} {
		c := beantest.Start(t, bean.Input[string](bean.Request, bean.WithName("user")), bean.Input[int](bean.Request),
			bean.Override(returning("fake", bean.WithScope(scope))))
		for _, opener := range []*bean.Container{c, childOf(t, c)} {
			session := open(t, opener, t.Context(), bean.Session).Context()
			for _, inputs := range [][]bean.InputValue{{bean.Value(7)}, {bean.Value("real"), bean.Value(7)}, {bean.Value(7), bean.Value("real", bean.Named("user"))}} {
				s := open(t, opener, session, bean.Request, inputs...)
				wantEqual(t, []any{beantest.Resolve[string](t, s), beantest.Resolve[int](t, s)}, []any{"fake", 7})
			}
		}
	}
}

func TestAnOverrideAmongPrivateBeansMeansTheOneThatItSees(t *testing.T) {
	fake := bean.Override(bean.Supply(&thing{"fake"}))
	for want, where := range map[string][2]bool{"fake own": {true, false}, "shared fake": {false, true}} {
		c := beantest.New(t, newThing("shared"), bean.If(where[0], fake),
			bean.Module("m", newThing("own", bean.WithPrivate()), bean.Autowire((*thing).String), bean.If(where[1], fake)))
		wantEqual(t, fmt.Sprint(beantest.Resolve[*thing](t, c), " ", beantest.Resolve[string](t, c)), want)
	}
}
