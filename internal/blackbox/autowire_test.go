package bean_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func TestAutowireTakesAnyNumberAndKindOfDependency(t *testing.T) {
	c := beantest.Start(t, newThing("a", bean.WithPrimary()), newThing("b"), bean.Supply(7), bean.Autowire(func(
		one, other *thing, all []*thing, byName map[string]*thing, in NumberDeps, p bean.Provider[int], get func(context.Context) (int, error),
		ctx context.Context, info bean.Info, c *bean.Container, _ bean.Publisher, r bean.Resolver, absent Mailer,
	) (string, error) {
		provided, err1 := p.Get(ctx)
		got, err2 := get(ctx)
		return fmt.Sprintln(one, other, all, len(byName), in.Number, provided, got, info.Name, c.State(), bean.MustResolve[int](r), absent), errors.Join(err1, err2)
	}, bean.WithArg(1, bean.Named("b")), bean.WithArg(12, bean.Optional())))
	wantEqual(t, beantest.Resolve[string](t, c), "a b [a b] 2 7 7 7 string starting 7 <nil>\n")
}

func TestAVariadicParameterIsAnOptionalList(t *testing.T) {
	things := bean.Autowire(func(n int, all ...*thing) string { return fmt.Sprint(n, all) })
	structs := bean.Autowire(func(all ...Settings) string { return fmt.Sprint(all) })
	words := bean.Autowire(func(all ...string) []byte { return fmt.Append(nil, all) })
	wantEqual(t, beantest.Resolve[string](t, beantest.New(t, bean.Supply(7), things)), "7 []")
	wantEqual(t, beantest.Resolve[string](t, beantest.New(t, bean.Supply(7), things, newThing("a"), newThing("b"))), "7 [a b]")
	wantEqual(t, beantest.Resolve[string](t, beantest.New(t, structs)), "[]")
	wantEqual(t, beantest.Resolve[string](t, beantest.New(t, structs, bean.Supply(Settings{80}))), "[{80}]")
	wantEqual(t, string(beantest.Resolve[[]byte](t, beantest.New(t, words, bean.Supply("no list")))), "[]")
	wantEqual(t, string(beantest.Resolve[[]byte](t, beantest.New(t, words, bean.Supply([]string{"x", "y"})))), "[x y]")
}

func TestNewChecksAnAutowiredConstructorAndDoesNotRunIt(t *testing.T) {
	log := new(trace)
	signup := bean.Autowire(func(Mailer) *Signup { log.add("built"); return new(Signup) })
	beantest.New(t, signup, bean.Autowire(NewSMTPMailer))
	wantError(t, refused(signup), bean.ErrNotFound, "argument 0")
	wantError(t, refused(signup, bean.Autowire(NewSMTPMailer), bean.Autowire(NewLogMailer)), bean.ErrAmbiguous)
	wantError(t, refused(signup, bean.Autowire(NewSMTPMailer, inRequest)), bean.ErrScope)
	wantError(t, refused(signup, bean.Autowire(func(*Signup) Mailer { return nil })), bean.ErrCycle)
	log.want(t)
}

type (
	ownError  struct{}
	namedFunc func()
	twoOuts   struct {
		bean.Out
		Thing  *thing
		Number int
	}
)

func (*ownError) Error() string { return "own" }

func TestWhatIsNoConstructor(t *testing.T) {
	for name, ctor := range map[string]any{
		"a value":                      new(thing),
		"a nil function":               (func() int)(nil),
		"no result":                    func() {},
		"only an error":                func() error { return nil },
		"an error first":               func() (error, int) { return nil, 0 },              //nolint:staticcheck // that is the mistake
		"an error before the clean-up": func() (int, error, func()) { return 0, nil, nil }, //nolint:staticcheck // that is the mistake
		"two errors":                   func() (int, error, error) { return 0, nil, nil },
		"a concrete error":             func() (int, *ownError) { return 0, nil },
		"an Out and a value":           func() (twoOuts, string) { return twoOuts{}, "" },
		"a value and an Out":           func() (string, twoOuts) { return "", twoOuts{} },
		"two clean-ups":                func() (int, func(), func()) { return 0, nil, nil },
		"a clean-up in the middle":     func() (int, func(), string) { return 0, nil, "" },
	} {
		t.Run(name, func(t *testing.T) {
			wantError(t, refused(bean.Autowire(ctor)), bean.ErrInvalid, "autowire_test.go:", fmt.Sprintf("%T", ctor))
		})
	}
	wantError(t, refused(bean.Autowire(nil)), bean.ErrInvalid, "autowire_test.go:")
}

func TestAFunctionThatIsNoCleanUpIsABean(t *testing.T) {
	log := new(trace)
	called := func() { log.add("called") }
	c := beantest.Start(t, bean.Autowire(func() (func(), error) { return called, nil }),
		bean.Autowire(func() (int, namedFunc) { return 7, called }),
		bean.Autowire(func() (string, func(int)) { return "", func(int) { called() } }))
	beantest.Resolve[func()](t, c)()
	beantest.Resolve[namedFunc](t, c)()
	beantest.Resolve[func(int)](t, c)(0)
	must(t, c.Close(t.Context()))
	log.want(t, "called", "called", "called")
}

func TestACleanUpOfEachShapeTakesThePlaceOfClose(t *testing.T) {
	log := new(trace)
	r := recorder{log: log, fail: "fails"}
	for _, test := range []struct {
		ctor any
		want []string
		err  error
	}{
		{func() (*closes, func()) { return &closes{r}, func() { log.add("clean-up") } }, []string{"clean-up"}, nil},
		{func() (*closes, func() error, error) { return &closes{r}, func() error { return r.did("fails") }, nil }, []string{"fails"}, errBoom},
		{func() (*shutsDown, func(context.Context) error) {
			return &shutsDown{closes{r}}, func(ctx context.Context) error { return errors.Join(r.did("clean-up"), ctx.Err()) }
		}, []string{"clean-up"}, nil},
		{func() (*closes, func()) { return &closes{r}, func() { panic(errBoom) } }, nil, errBoom},
		{func() (*closes, func()) { return &closes{r}, nil }, nil, nil},
		{func() (*shutsDown, io.Closer, func() error) { return &shutsDown{closes{r}}, &closes{r}, nil }, nil, nil},
		{func() *closes { return &closes{r} }, []string{"Close"}, nil},
	} {
		c := beantest.Start(t, bean.Autowire(test.ctor))
		log.want(t)
		wantError(t, c.Close(t.Context()), test.err)
		log.want(t, test.want...)
	}
}

func TestACleanUpRunsWhenAllOfItsBeansAreDestroyed(t *testing.T) {
	log := new(trace)
	live(t, log.resource("base"),
		bean.Autowire(func(*thing) (int, string, func()) { return 1, "", func() { log.add("clean-up") } }, bean.WithArg(0, bean.Named("base")),
			bean.WithDestroy(bean.Call(func(int) { log.add("destroy int") })), bean.WithDestroy(bean.Call(func(string) { log.add("destroy string") }))),
		log.resource("user", bean.WithDependsOn("int")))
	log.want(t, "destroy user", "destroy string", "destroy int", "clean-up", "destroy base")

	live(t, bean.Autowire(func() (*hooked, func()) { return &hooked{recorder{log: log}}, func() { log.add("clean-up") } }))
	log.want(t, "PostConstruct", "InitBean", "PreDestroy", "DestroyBean", "clean-up")
}

func TestACleanUpRunsAfterAnyFailureButTheConstructors(t *testing.T) {
	log := new(trace)
	returns := func(err error) any {
		return func() (*closes, func(), error) {
			return &closes{recorder{log: log}}, func() { log.add("clean-up") }, err
		}
	}
	fails := bean.CallE(func(*closes) error { return errBoom })
	for _, part := range []bean.Part{
		bean.Autowire(returns(nil), bean.WithSetter(func(*closes, bean.Info) { panic(errBoom) })),
		bean.Autowire(returns(nil), bean.WithInit(fails)),
		bean.Autowire(returns(nil), bean.WithStart(fails)),
		bean.Parts(bean.Autowire(returns(nil)), bean.Decorate(func(c *closes, _ bean.Info) (*closes, error) { return c, errBoom })),
	} {
		wantError(t, beantest.New(t, part).Refresh(t.Context()), errBoom)
		log.want(t, "clean-up")
	}
	wantError(t, beantest.New(t, bean.Autowire(returns(errBoom))).Refresh(t.Context()), errBoom)
	log.want(t)
}

func TestACleanUpIsRefusedOnAPrototype(t *testing.T) {
	wantError(t, refused(bean.Autowire(func() (int, func()) { return 0, nil }, bean.WithScope(bean.Prototype))), bean.ErrInvalid, "prototype")
}

func TestAutowireChecksTheTypeOfAnOption(t *testing.T) {
	log := new(trace)
	ctor := func() *thing { return &thing{"a"} }
	live(t, bean.Supply(7), bean.Autowire(ctor, bean.WithInit(log.hook("init")), bean.WithStart(log.hook("start")), bean.WithDestroy(log.hook("destroy")),
		bean.WithSetter(func(_ *thing, n int) { log.add(fmt.Sprint("set ", n)) })))
	log.want(t, "set 7", "init a", "start a", "destroy a")
	wantError(t, refused(bean.Autowire(NewSMTPMailer, bean.WithInit(log.hook("init")))), bean.ErrInvalid, "*bean_test.thing", "*bean_test.SMTPMailer")
	wantError(t, refused(bean.Autowire(ctor, bean.WithAs[Mailer]())), bean.ErrInvalid)
	wantError(t, refused(bean.Autowire(ctor, bean.WithArg(0, bean.Optional()))), bean.ErrInvalid)
}

func TestAnAutowiredConstructorFailsLikeAnyOther(t *testing.T) {
	refresh := func(ctor any) error { return beantest.New(t, bean.Autowire(ctor)).Refresh(t.Context()) }
	wantError(t, refresh(func() (*thing, error) { return nil, errBoom }), errBoom, "constructor of thing")
	wantError(t, refresh(func() *thing { return nil }), bean.ErrInvalid, "nil")
	wantError(t, refresh(func() Mailer { return (*SMTPMailer)(nil) }), bean.ErrInvalid, "nil")
	wantError(t, refresh(func() (int, error) { return 0, (*ownError)(nil) }), bean.ErrInvalid, "nil")
	wantPanicIn(t, refresh(func() int { writesToNilMap(); return 0 }), writesToNilMap)
}

func TestAutowireTakesMethodsAndGenericFunctions(t *testing.T) {
	c := beantest.New(t, newThing("a"), bean.Autowire((*thing).String), bean.Autowire(opaque[float64], bean.WithName("copy"), bean.WithArg(0, bean.Named("ratio"))),
		bean.Supply(1.5, bean.WithName("ratio")), bean.Autowire((&thing{"bound"}).String, bean.WithName("bound"), bean.WithByNameOnly()))
	wantEqual(t, []any{beantest.Resolve[string](t, c), beantest.Resolve[float64](t, c, bean.Named("copy")), beantest.Resolve[string](t, c, bean.Named("bound"))},
		[]any{"a", 1.5, "bound"})
}
