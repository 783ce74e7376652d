package bean_test

import (
	"context"
	"io"
	"os"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

type recorder struct {
	log  *trace
	fail string
}

func (r recorder) did(what string) error {
	if r.log.add(what); what == r.fail {
		return errBoom
	}
	return nil
}

// A hooked bean has all four callbacks and a Close.
type hooked struct{ recorder }

func (h *hooked) PostConstruct(context.Context) error { return h.did("PostConstruct") }
func (h *hooked) InitBean(context.Context) error      { return h.did("InitBean") }
func (h *hooked) PreDestroy(context.Context) error    { return h.did("PreDestroy") }
func (h *hooked) DestroyBean(context.Context) error   { return h.did("DestroyBean") }
func (h *hooked) Close() error                        { return h.did("Close") }

func says(what string) bean.Hook[*hooked] {
	return bean.CallE(func(h *hooked) error { return h.did(what) })
}

func returning[T any](v T, opts ...bean.Option[T]) bean.Part {
	return bean.Provide(bean.Func0(func() T { return v }), opts...)
}

// live refreshes and closes a container.
func live(t *testing.T, parts ...bean.Part) {
	t.Helper()
	must(t, beantest.Start(t, parts...).Close(t.Context()))
}

func fullyHooked(log *trace, fail string) []bean.Part {
	dependency := func(name string) bean.Part { return newThing(name, bean.WithLazy(), bean.WithInit(log.hook("built"))) }
	process := func(what string) func(context.Context, bean.Info, *hooked) error {
		return func(_ context.Context, _ bean.Info, h *hooked) error { return h.did(what) }
	}
	return []bean.Part{
		dependency("forSetter"), dependency("arg1"), dependency("arg0"), dependency("on1"), dependency("on0"),
		bean.Decorate(func(h *hooked, _ bean.Info) (*hooked, error) { return &hooked{}, h.did("Decorate") }),
		bean.AfterInit(process("AfterInit")), bean.BeforeInit(process("BeforeInit")),
		bean.Provide(bean.Func2(func(_, _ *thing) *hooked { log.add("construct"); return &hooked{recorder{log, fail}} }),
			bean.WithDestroy(says("WithDestroy 1")), bean.WithDestroy(says("WithDestroy 2")),
			bean.WithInit(says("WithInit 1")), bean.WithInit(says("WithInit 2")),
			bean.WithSetter(func(h *hooked, _ *thing) {
				if err := h.did("setter"); err != nil {
					panic(err)
				}
			}, bean.Named("forSetter")),
			bean.WithSetter(func(h *hooked, _ Mailer) { log.add("absent setter") }, bean.Optional()),
			bean.WithArg(0, bean.Named("arg0")), bean.WithArg(1, bean.Named("arg1")),
			bean.WithDependsOn("on0"), bean.WithDependsOn("on1")),
	}
}

func TestOrderOfCreationAndDestruction(t *testing.T) {
	log := new(trace)
	before := []string{"built on0", "built on1", "built arg0", "built arg1", "construct", "built forSetter"}
	steps := []string{"setter", "BeforeInit", "PostConstruct", "InitBean", "WithInit 1", "WithInit 2", "AfterInit", "Decorate"}
	destruction := []string{"PreDestroy", "DestroyBean", "WithDestroy 1", "WithDestroy 2"}

	live(t, fullyHooked(log, "")...)
	log.want(t, append(append(before, steps...), destruction...)...)

	for i, step := range steps {
		cleanUp := []string{"Close"}
		if step == "AfterInit" || step == "Decorate" {
			cleanUp = destruction
		}
		wantError(t, beantest.New(t, fullyHooked(log, step)...).Refresh(t.Context()), errBoom)
		log.want(t, append(append(before, steps[:i+1]...), cleanUp...)...)
	}
}

type (
	closes            struct{ recorder }
	closesQuietly     struct{ recorder }
	closesWithContext struct{ recorder }
	closesWithBoth    struct{ recorder }
	shutsDown         struct{ closes }
	destroysSessions  struct{ recorder }
)

func (c *closes) Close() error                             { return c.did("Close") }
func (c *closesQuietly) Close()                            { c.log.add("Close") }
func (c *closesWithContext) Close(context.Context)         { c.log.add("Close") }
func (c *closesWithBoth) Close(context.Context) error      { return c.did("Close") }
func (s *shutsDown) Shutdown(context.Context) error        { return s.did("Shutdown") }
func (d *destroysSessions) Destroy(context.Context) error  { return d.did("Destroy") }
func (d *destroysSessions) Start(_ context.Context) error  { return d.did("Start") }
func (d *destroysSessions) Init(ctx context.Context) error { return d.did("Init") }

func TestFoundHooks(t *testing.T) {
	log := new(trace)
	r := recorder{log: log}
	all := []string{"PostConstruct", "InitBean", "PreDestroy", "DestroyBean"}
	defaults := bean.Module("defaults",
		bean.DefaultInit(bean.Call(func(io.Closer) { log.add("default init") })),
		bean.DefaultDestroy(bean.Call(func(io.Closer) { log.add("default destroy") })))
	own := bean.Call(func(*closes) { log.add("own") })
	for name, test := range map[string]struct {
		parts []bean.Part
		want  []string
	}{
		"Close":                 {[]bean.Part{returning(&closes{r})}, []string{"Close"}},
		"Close, no error":       {[]bean.Part{returning(&closesQuietly{r})}, []string{"Close"}},
		"Close, context":        {[]bean.Part{returning(&closesWithContext{r})}, []string{"Close"}},
		"Close, both":           {[]bean.Part{returning(&closesWithBoth{r})}, []string{"Close"}},
		"Shutdown before Close": {[]bean.Part{returning(&shutsDown{closes{r}})}, []string{"Shutdown"}},
		"look-alikes":           {[]bean.Part{returning(&destroysSessions{r})}, nil},
		"dynamic type":          {[]bean.Part{returning[any](&hooked{r})}, all},
		"option replaces Close": {[]bean.Part{returning(&closes{r}, bean.WithDestroy(own))}, []string{"own"}},
		"no auto hooks":         {[]bean.Part{defaults, returning(&hooked{r}, bean.WithoutAutoHooks(), bean.WithInit((*hooked).InitBean))}, []string{"InitBean"}},
		"supplied":              {[]bean.Part{defaults, bean.Supply(&hooked{r}, bean.WithDestroy((*hooked).PreDestroy))}, []string{"PreDestroy"}},
		"passed again":          {[]bean.Part{returning(&hooked{r}, bean.WithInit((*hooked).PostConstruct), bean.WithDestroy((*hooked).DestroyBean))}, all},
		"passed as a default":   {[]bean.Part{bean.DefaultInit(bean.Initializer.InitBean), returning(&hooked{r})}, all},
		"a function's name":     {[]bean.Part{returning(&hooked{r}, bean.WithDestroy(DestroyBean))}, append(all, "function")},
		"misshapen, but passed": {[]bean.Part{returning(misshapen{}, bean.WithInit(bean.CallE(misshapen.PostConstruct)))}, nil},
		"defaults":              {[]bean.Part{returning(&closes{r}), defaults}, []string{"default init", "default destroy"}},
		"option beats default":  {[]bean.Part{defaults, returning(&closes{r}, bean.WithInit(own))}, []string{"own", "default destroy"}},
	} {
		t.Run(name, func(t *testing.T) {
			live(t, test.parts...)
			log.want(t, test.want...)
		})
	}
}

func DestroyBean(h *hooked, _ context.Context) error { return h.did("function") }

func TestPrototypesAreInitialisedButNeverDestroyed(t *testing.T) {
	log := new(trace)
	live(t, bean.Provide(bean.Func0(func() *hooked { return &hooked{recorder{log: log}} }), bean.WithScope(bean.Prototype)),
		bean.Provide(bean.Func2(func(a, b *hooked) bool { return a == b })))
	log.want(t, "PostConstruct", "InitBean", "PostConstruct", "InitBean")
}

type (
	embedsPointer   struct{ *hooked }
	embedsInterface struct{ io.Closer }
	embedsDeeply    struct{ embedsPointer }
	addsShutdown    struct{ *closes }
	loops           struct {
		*closes
		*loop
	}
	loop     struct{ *loops }
	sizeless struct{}
)

func (a addsShutdown) Shutdown(context.Context) error { return a.did("own Shutdown") }
func (*sizeless) Close() error                        { return errBoom }

func TestHooksAreFoundOnlyOnWhatABeanOwns(t *testing.T) {
	log := new(trace)
	r := recorder{log: log}
	users := map[string]bean.Part{
		"the same pointer": bean.Provide(bean.Func1(func(h *hooked) io.Closer { return h })),
		"embedded":         bean.Provide(bean.Func1(func(h *hooked) *embedsPointer { return &embedsPointer{h} })),
		"in an interface":  bean.Provide(bean.Func1(func(h *hooked) embedsInterface { return embedsInterface{h} })),
		"deeply":           bean.Provide(bean.Func1(func(h *hooked) any { return &embedsDeeply{embedsPointer{h}} })),
	}
	for name, user := range users {
		t.Run(name, func(t *testing.T) {
			live(t, returning(&hooked{r}), user)
			log.want(t, "PostConstruct", "InitBean", "PreDestroy", "DestroyBean")
			live(t, returning(&hooked{r}, bean.WithScope(bean.Prototype)), user)
			log.want(t, "PostConstruct", "InitBean")
			live(t, bean.Supply(&hooked{r}), user)
			live(t, returning(&hooked{r}, bean.WithoutAutoHooks()), user)
			child, err := beantest.New(t, bean.Supply(&hooked{r})).Child(user)
			must(t, err)
			must(t, child.Refresh(t.Context()))
			must(t, child.Close(t.Context()))
			log.want(t)
		})
	}

	t.Run("in a request", func(t *testing.T) {
		c := beantest.New(t, returning(&closes{r}), bean.Input[*hooked](bean.Request),
			bean.Provide(bean.Func1(func(c *closes) embedsInterface { return embedsInterface{c} }), bean.WithScope(bean.Request)),
			bean.Provide(bean.Func1(func(h *hooked) embedsPointer { return embedsPointer{h} }), bean.WithScope(bean.Request)))
		s := open(t, c, t.Context(), bean.Request, bean.Value(&hooked{r}))
		beantest.Resolve[embedsInterface](t, s)
		beantest.Resolve[embedsPointer](t, s)
		must(t, s.Close(t.Context()))
		log.want(t)
		must(t, c.Close(t.Context()))
		log.want(t, "Close")
	})
	t.Run("what it adds or made itself", func(t *testing.T) {
		looped := &loops{closes: &closes{r}}
		looped.loop = &loop{looped}
		live(t, bean.Supply(&closes{r}), bean.Provide(bean.Func1(func(c *closes) addsShutdown { return addsShutdown{c} })),
			returning(embedsInterface{&closes{r}}), returning(looped))
		log.want(t, "Close", "Close", "own Shutdown")
	})
	t.Run("values of no size", func(t *testing.T) {
		err := beantest.Start(t, returning(new(sizeless), bean.WithName("a")), returning(new(sizeless), bean.WithName("b"))).Close(t.Context())
		wantError(t, err, errBoom, "Close of a", "Close of b")
	})
	t.Run("standard streams", func(t *testing.T) {
		live(t, returning[io.Writer](os.Stderr), returning(embedsInterface{os.Stderr}))
		must(t, errOf(os.Stderr.Stat()))
	})
	t.Run("a second attempt", func(t *testing.T) {
		shared := &hooked{recorder{log, "InitBean"}}
		c := beantest.New(t, returning(shared))
		wantError(t, errOf(bean.Resolve[*hooked](c)), errBoom)
		shared.fail = ""
		beantest.Resolve[*hooked](t, c)
		log.want(t, "PostConstruct", "InitBean", "Close", "PostConstruct", "InitBean")
	})
}

type (
	forwardsClose struct{ inner io.Closer }
	valueCloser   struct{ log *trace }
)

func (f forwardsClose) Close() error { return f.inner.Close() }
func (v valueCloser) Close()         { v.log.add("Close") }

func TestWrappersAndValuesBelongToTheirBeanToo(t *testing.T) {
	log := new(trace)
	embeds := bean.Provide(bean.Func1(func(c io.Closer) embedsInterface { return embedsInterface{c} }), bean.WithAs[any]())
	for _, scope := range []bean.Scope{bean.Singleton, bean.Prototype} {
		pool := returning(&closes{recorder{log: log}}, bean.WithScope(scope))
		live(t, pool, embeds, bean.Wrap(func(c io.Closer) io.Closer { return forwardsClose{c} }))
		live(t, pool, embeds, bean.Wrap(func(c io.Closer) io.Closer { return &forwardsClose{c} }),
			bean.Provide(bean.Func1(func(c io.Closer) any { return c })))
	}
	log.want(t, "Close", "Close")

	type holder struct{ valueCloser }
	live(t, bean.Supply(valueCloser{log}), bean.Provide(bean.Func1(func(v valueCloser) *holder { return &holder{v} })))
	log.want(t)
	live(t, bean.Supply(valueCloser{new(trace)}), returning(&holder{valueCloser{log}}))
	log.want(t, "Close")
}
