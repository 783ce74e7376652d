package bean_test

import (
	"context"
	"fmt"
	"io"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func TestAnExplicitBeanIsOfferedOnlyAsItSays(t *testing.T) {
	c := beantest.New(t, bean.Explicit(smtpMailer, bean.Provide(bean.Func0(NewLogMailer), bean.WithAs[Sender]()), bean.Supply[Title](&thing{"a"})))
	wantBean[*SMTPMailer](t, c, "&{smtp}")
	wantBean[Sender](t, c, "&{log}")
	wantBean[Title](t, c, "a")
	wantBean[Mailer](t, c, "&{smtp}", bean.Named("smtpMailer"))
	wantBean[[]Mailer](t, c, "[]")
	wantError(t, errOf(bean.Resolve[Mailer](c)), bean.ErrNotFound, "Explicit")
	wantError(t, errOf(bean.Resolve[Subtitle](c)), bean.ErrNotFound)

	// It is about what a bean offers, not about what it may ask for.
	beantest.Resolve[*Signup](t, beantest.New(t, smtpMailer, bean.Explicit(bean.Provide(bean.Func1(NewSignup)))))
}

func TestAnExplicitBeanHasOnlyTheHooksThatItIsGiven(t *testing.T) {
	log := new(trace)
	r := recorder{log: log}
	defaults := bean.Parts(bean.DefaultInit(bean.Call(func(io.Closer) { log.add("default") })), bean.DefaultDestroy(bean.Call(func(io.Closer) { log.add("default") })))
	live(t, defaults, bean.Explicit(returning(&hooked{r}), returning(newDaemon(log)), returning(misshapen{}), bean.Invoke(func(*hooked, *daemon, misshapen) {})))
	log.want(t)

	live(t, bean.Explicit(bean.Autowire(func(h *bean.Hooks) (*daemon, func()) {
		log.addTo(h, "start 1", "destroy 1")
		return newDaemon(log), func() { log.add("clean-up") }
	}, bean.WithStart((*daemon).Start))))
	log.want(t, "Start", "start 1", "destroy 1", "clean-up")
}

func TestAnExplicitSingletonIsBuiltOnlyWhenItIsNeeded(t *testing.T) {
	log := new(trace)
	built := bean.WithInit(log.hook("build"))
	idle := bean.Call(func(*thing) {})
	c := beantest.Start(t, newThing("outside", bean.WithDependsOn("for outside")), bean.Explicit(
		newThing("unused", built), newThing("destroys", built, bean.WithDestroy(idle)), bean.Provide(adding(log, 7, "start 1")),
		newThing("for outside", built), newThing("for an invoke", built), bean.Invoke(func(*thing) {}, bean.WithArg(0, bean.Named("for an invoke"))),
		newThing("starts", built, bean.WithStart(idle)), newThing("runs", built, bean.WithRun(idle)), newThing("listens", built, hears[int](log)),
	))
	log.want(t, "build for outside", "build starts", "build runs", "build listens", "build for an invoke")

	named(t, c, "unused")
	beantest.Resolve[int](t, c)
	log.want(t, "build unused", "start 1")
}

func TestNewChecksTheExplicitBeansThatAreReached(t *testing.T) {
	broken := bean.Provide(bean.Func1(NewSignup))
	idle := bean.Call(func(*thing) {})
	needsIt := bean.WithDependsOn("signup")
	for name, parts := range map[string]bean.Part{
		"an Invoke":         bean.Explicit(broken, bean.Invoke(func(*Signup) {})),
		"a bean outside":    bean.Parts(bean.Explicit(broken), newThing("a", needsIt, bean.WithLazy())),
		"one that starts":   bean.Explicit(broken, newThing("a", needsIt, bean.WithStart(idle))),
		"one that runs":     bean.Explicit(broken, newThing("a", needsIt, bean.WithRun(idle))),
		"one that listens":  bean.Explicit(broken, newThing("a", needsIt, hears[int](nil))),
		"a Provider":        bean.Explicit(broken, bean.Invoke(func(bean.Provider[*Signup]) {})),
		"a list":            bean.Explicit(broken, bean.Invoke(func([]*Signup) {})),
		"another in turn":   bean.Explicit(broken, newThing("a", needsIt), bean.Invoke(func(*thing) {})),
		"a decorator's way": bean.Parts(bean.Explicit(broken), newThing("a"), bean.Decorate(func(th *thing, _ *Signup) (*thing, error) { return th, nil })),
	} {
		t.Run(name, func(t *testing.T) { wantError(t, refused(parts), bean.ErrNotFound, "Mailer", "signup") })
	}
	wantError(t, errOf(beantest.New(t, bean.Explicit(broken)).Child(newThing("a", needsIt))), bean.ErrNotFound, "Mailer")
}

func TestALookupChecksAnExplicitBeanBeforeItBuilds(t *testing.T) {
	log := new(trace)
	first := newThing("first", bean.WithInit(log.hook("build")))
	asked := func(opts ...bean.Option[*thing]) bean.Part {
		return newThing("asked", append([]bean.Option[*thing]{bean.WithDependsOn("first")}, opts...)...)
	}
	for kind, parts := range map[error]bean.Part{
		bean.ErrNotFound:  bean.Parts(asked(bean.WithDependsOn("signup")), bean.Provide(bean.Func1(NewSignup))),
		bean.ErrAmbiguous: bean.Parts(asked(bean.WithSetter(func(*thing, int) {})), bean.Supply(1), bean.Supply(2)),
		bean.ErrCycle:     bean.Parts(asked(bean.WithDependsOn("other")), newThing("other", bean.WithDependsOn("asked"))),
		bean.ErrScope:     bean.Parts(asked(bean.WithDependsOn("page")), newThing("page", inRequest)),
	} {
		c := beantest.Start(t, bean.Parallel(2), bean.Explicit(first, parts), log.service("sound"))
		log.want(t, "start sound")
		s := open(t, c, t.Context(), bean.Request)
		for range 2 {
			wantError(t, errOf(getThing(c, "asked")), kind)
			wantError(t, errOf(getThing(s, "asked")), kind)
			wantError(t, errOf(bean.ProviderOf[*thing](childOf(t, c), bean.Named("asked")).Get(s.Context())), kind)
		}
		wantEqual(t, len(c.Beans()) > 3, true)
		must(t, s.Close(t.Context()))
		must(t, c.Close(t.Context()))
		log.want(t, "stop sound")
	}
}

func TestAnExplicitBeanGetsTheContextThatIsABean(t *testing.T) {
	supplied := bean.Supply(context.WithValue(context.Background(), lifeKey{}, "supplied"))
	reads := bean.Autowire(func(ctx context.Context) string { return fmt.Sprint(ctx.Value(lifeKey{})) })
	for want, parts := range map[string][]bean.Part{
		"supplied": {bean.Explicit(supplied, reads), bean.Parts(supplied, bean.Explicit(reads))},
		"build's":  {bean.Explicit(reads), bean.Parts(bean.Explicit(supplied), reads), bean.Parts(bean.Explicit(reads), bean.Supply(struct{ context.Context }{}))},
	} {
		for _, part := range parts {
			c := beantest.New(t, part, bean.Invoke(func(string) {}))
			must(t, c.Refresh(context.WithValue(t.Context(), lifeKey{}, "build's")))
			wantBean[string](t, c, want)
		}
	}
}

func TestNilIsAValueInsideExplicit(t *testing.T) {
	c := beantest.Start(t, bean.Explicit(
		bean.Provide(bean.Func0(func() *closes { return nil })), bean.Autowire(func() (Mailer, namedFunc) { return nil, nil }),
		bean.Supply[*thing](nil), bean.Supply[io.Reader](nil),
		bean.Autowire(func(c *closes, m Mailer, f namedFunc, in ThingDeps, r io.Reader, all []Mailer, byName map[string]Mailer, none []Settings) string {
			return fmt.Sprint(c == nil, m == nil, f == nil, in.Thing == nil, r == nil, all, byName, none)
		}),
		bean.Provide(bean.Func2(func(m Mailer, none []Settings) bool { return m == nil && len(none) == 0 })),
	))
	wantBean[string](t, c, "true true true true true [<nil>] map[mailer:<nil>] []")
	wantBean[bool](t, c, "true")
	for range 2 {
		wantBean[Mailer](t, c, "<nil>")
		wantBean[Mailer](t, c, "<nil>", bean.Named("mailer"))
	}
	all, err := bean.LookupAll[Mailer](c)
	must(t, err)
	byName, err := bean.LookupMap[Mailer](c)
	must(t, err)
	for m, err := range bean.ProviderOf[Mailer](c).All(t.Context()) {
		must(t, err)
		all = append(all, m)
	}
	wantEqual(t, fmt.Sprint(all, byName), "[<nil> <nil>] map[mailer:<nil>]")

	wantError(t, refused(bean.Supply[*thing](nil)), bean.ErrInvalid)
	wantError(t, refused(bean.Autowire(func([]Settings) int { return 0 })), bean.ErrNotFound, "optional")
}

func TestHooksAndDecoratorsCanBeGivenANilInterface(t *testing.T) {
	log := new(trace)
	hook := bean.Call(func(m Mailer) { log.add(fmt.Sprint(m)) })
	live(t, bean.Explicit(returning[Mailer](nil, bean.WithInit(hook), bean.WithStart(hook), bean.WithDestroy(hook),
		bean.WithSetter(func(m Mailer, _ bean.Info) { log.add(fmt.Sprint(m)) })), bean.Wrap(func(Mailer) Mailer { return new(LogMailer) })),
		bean.AfterInit(func(context.Context, bean.Info, Sender) error { return errBoom }))
	log.want(t, "<nil>", "<nil>", "<nil>", "<nil>")
}

func TestTheTagsOfFxAreRefusedInsideExplicit(t *testing.T) {
	type byName struct {
		bean.In
		Thing *thing `name:"replica"`
	}
	type byGroup struct {
		bean.In
		Things []*thing `group:"routes"`
	}
	type optional struct {
		bean.In
		Thing *thing `optional:"true"`
	}
	type result struct {
		bean.Out
		N int `name:"port"`
	}
	type both struct {
		bean.In
		Thing *thing `name:"replica" bean:"name=a"`
	}
	for remedy, part := range map[string]bean.Part{
		`bean:"name=replica"`:    bean.Invoke(func(byName) {}),
		`bean:"qualifier=routes`: bean.Invoke(func(byGroup) {}),
		`bean:"optional"`:        bean.Parts(bean.Provide(needing[optional]()), bean.Invoke(func(*Signup) {})),
		`bean:"name=port"`:       bean.Parts(bean.Autowire(func() result { return result{} }), bean.Invoke(func(int) {})),
	} {
		beantest.New(t, newThing("a"), part)
		wantError(t, refused(newThing("a"), bean.Explicit(part)), bean.ErrInvalid, remedy)
	}
	beantest.New(t, bean.Explicit(newThing("a"), bean.Invoke(func(both) {})))
}

func TestHowFarExplicitReaches(t *testing.T) {
	isExplicit := func(c *bean.Container) bool { return errOf(bean.Resolve[Mailer](c)) != nil }
	wantEqual(t, isExplicit(beantest.New(t, bean.Explicit(bean.Module("m", bean.Profile("default", bean.If(true, bean.Explicit(smtpMailer))))))), true)
	wantEqual(t, isExplicit(beantest.New(t, bean.Explicit(bean.Module("m", bean.Profile("default", bean.If(true, smtpMailer)))))), true)
	wantEqual(t, isExplicit(beantest.New(t, bean.Explicit(), smtpMailer)), false)
	wantEqual(t, isExplicit(childOf(t, beantest.New(t, bean.Explicit(logMailer)), smtpMailer)), false)
	wantEqual(t, isExplicit(beantest.New(t, bean.Explicit(smtpMailer), bean.Override(returning(new(SMTPMailer))))), true)

	log := new(trace)
	live(t, bean.Explicit(returning(new(daemon)), bean.Invoke(func(*daemon) {})), bean.Override(returning(newDaemon(log))))
	log.want(t)
}

func TestAPartIsEitherInsideExplicitOrOutside(t *testing.T) {
	module := bean.Module("m", smtpMailer)
	wantError(t, refused(smtpMailer, bean.Explicit(smtpMailer)), bean.ErrInvalid, "Explicit")
	wantError(t, refused(bean.Explicit(module), module), bean.ErrInvalid, "Explicit")
	wantEqual(t, names(beantest.New(t, bean.Explicit(module), bean.Explicit(module), bean.If(false, module))), []string{"smtpMailer"})
}
