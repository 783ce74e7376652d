package bean_test

import (
	"context"
	"fmt"
	"io"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

type storage struct {
	bean.Out
	Main    *thing `bean:"primary"`
	Replica *thing `bean:"name=replica"`
	Cache   *thing `bean:"name=cache, qualifier=fast"`
	Skipped *thing `bean:"-"`
	Port    int
}

func (l *trace) newStorage() storage {
	l.add("construct")
	return storage{Main: &thing{"main"}, Replica: &thing{"replica"}, Cache: &thing{"cache"}, Port: 80}
}

func TestEachFieldOfAnOutStructIsABean(t *testing.T) {
	log := new(trace)
	for _, part := range []bean.Part{bean.Autowire(log.newStorage), bean.Provide(bean.Func0(log.newStorage))} {
		c := beantest.Start(t, part)
		wantEqual(t, fmt.Sprint(beantest.Resolve[*thing](t, c), named(t, c, "replica"), beantest.Resolve[*thing](t, c, bean.Qualified("fast")),
			beantest.Resolve[[]*thing](t, c), beantest.Resolve[int](t, c)), "main replica cache [main replica cache] 80")
		wantError(t, errOf(bean.Resolve[storage](c)), bean.ErrNotFound)
		log.want(t, "construct")
	}
}

func TestWhatAnOutStructMayNotHave(t *testing.T) {
	type misspelt struct {
		bean.Out
		N int `bean:"primery"`
	}
	type optional struct {
		bean.Out
		N int `bean:"optional"`
	}
	type twins struct {
		bean.Out
		A int `bean:"name=n"`
		B int `bean:"name=n"`
	}
	type empty struct{ bean.Out }
	wantError(t, refused(bean.Autowire(func() misspelt { return misspelt{} })), bean.ErrInvalid, "primery")
	wantError(t, refused(bean.Autowire(func() optional { return optional{} })), bean.ErrInvalid, "optional")
	wantError(t, refused(bean.Autowire(func() twins { return twins{} })), bean.ErrDuplicate)
	wantError(t, refused(bean.Autowire(func() empty { return empty{} })), bean.ErrInvalid)
	wantError(t, refused(bean.Autowire(func() *storage { return nil })), bean.ErrInvalid, "pointer")
}

// pairOf defines a *thing and an int by one call.
func (l *trace) pairOf(opts ...bean.AnyOption) bean.Part {
	return bean.Autowire(func() (*thing, int) { l.add("construct"); return &thing{"real"}, 7 }, opts...)
}

func TestSeveralResultsComeFromOneCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		log := new(trace)
		c := beantest.New(t, bean.Autowire(func() (*thing, int) {
			log.add("construct")
			time.Sleep(time.Second)
			return &thing{"a"}, 7
		}))
		var wg sync.WaitGroup
		for range 10 {
			wg.Go(func() { wantEqual(t, bean.MustResolve[int](c), 7) })
			wg.Go(func() { wantEqual(t, bean.MustResolve[*thing](c).name, "a") })
		}
		wg.Wait()
		log.want(t, "construct")
	})
}

func TestOptionsForTheCallHoldForAllOfItsBeans(t *testing.T) {
	log := new(trace)
	c := beantest.Start(t, log.pairOf(bean.WithLazy(), bean.WithDependsOn("first")), returning(true, bean.WithName("first"), bean.WithLazy(),
		bean.WithInit(bean.Call(func(bool) { log.add("first") }))))
	log.want(t)
	beantest.Resolve[int](t, c)
	log.want(t, "first", "construct")

	c = beantest.Start(t, bean.Module("m", log.pairOf(bean.WithPrivate(), inRequest)))
	for _, name := range []string{"thing", "int"} {
		info := infoOf(t, c, name)
		wantEqual(t, []any{info.Private, info.Scope, info.Module}, []any{true, bean.Request, "m"})
	}

	c = beantest.New(t, log.pairOf(bean.WithScope(bean.Prototype)))
	first, second := beantest.Resolve[*thing](t, c), beantest.Resolve[*thing](t, c)
	wantEqual(t, first == second, false)
	log.want(t, "construct", "construct")
}

func TestAnOptionForOneBeanNeedsATypeThatSaysWhich(t *testing.T) {
	log := new(trace)
	for _, opt := range []bean.AnyOption{bean.WithName("x"), bean.WithAlias("x"), bean.WithInit(bean.Call(func(string) {}))} {
		wantError(t, refused(log.pairOf(opt)), bean.ErrInvalid)
	}
	wantError(t, refused(bean.Autowire(log.newStorage, bean.WithInit(log.hook("init")))), bean.ErrInvalid)

	live(t, log.pairOf(bean.WithInit(log.hook("init")), bean.WithStart(bean.Call(func(n int) { log.add(fmt.Sprint("start ", n)) }))))
	log.want(t, "construct", "init real", "start 7")
}

func TestEachResultIsOverriddenByItself(t *testing.T) {
	log := new(trace)
	fakeThing, fakeInt := bean.Override(bean.Supply(&thing{"fake"})), bean.Override(bean.Supply(8))
	for _, test := range []struct {
		overrides bean.Part
		want      string
		calls     []string
	}{
		{fakeThing, "fake 7", []string{"construct"}},
		{fakeInt, "real 8", []string{"construct"}},
		{bean.Parts(fakeThing, fakeInt), "fake 8", nil},
		{bean.Override(bean.Autowire(func() (int, *thing) { return 9, &thing{"both"} })), "both 9", nil},
	} {
		c := beantest.Start(t, log.pairOf(), test.overrides)
		wantEqual(t, fmt.Sprint(beantest.Resolve[*thing](t, c), beantest.Resolve[int](t, c)), test.want)
		log.want(t, test.calls...)
	}

	// What is never called needs nothing.
	beantest.Start(t, bean.Autowire(func(Mailer) (*thing, int) { return nil, 0 }), fakeThing, fakeInt)
}

// A daemon is started, stopped and closed by its methods.
type daemon struct{ closes }

func (d *daemon) Start(context.Context) error { return d.did("Start") }
func (d *daemon) Stop(context.Context) error  { return d.did("Stop") }

func newDaemon(log *trace) *daemon { return &daemon{closes{recorder{log: log}}} }

func TestAResultThatIsOverriddenIsClosedButNeverStarted(t *testing.T) {
	log := new(trace)
	both := bean.Autowire(func() (*daemon, int) { return newDaemon(log), 7 })
	live(t, both)
	log.want(t, "Start", "Stop", "Close")

	c := beantest.Start(t, both, bean.Override(bean.Supply(new(daemon))))
	log.want(t)
	must(t, c.Close(t.Context()))
	log.want(t, "Close")
}

func TestEveryResultIsClosedOnce(t *testing.T) {
	log := new(trace)
	r := recorder{log: log}
	t.Run("one that nobody asked for", func(t *testing.T) {
		c := beantest.New(t, bean.Autowire(func() (*closes, int) { return &closes{r}, 7 }))
		beantest.Resolve[int](t, c)
		must(t, c.Close(t.Context()))
		log.want(t, "Close")
	})
	t.Run("one object as two results", func(t *testing.T) {
		live(t, bean.Autowire(func() (*closes, io.Closer) { c := &closes{r}; return c, c }))
		log.want(t, "Close")
	})
	t.Run("one that embeds another", func(t *testing.T) {
		live(t, bean.Autowire(func() (embedsInterface, *closes) { c := &closes{r}; return embedsInterface{c}, c }))
		log.want(t, "Close")
	})
	t.Run("beside one whose init fails", func(t *testing.T) {
		c := beantest.New(t, bean.Autowire(func() (*closes, *thing, *closesQuietly) { return &closes{r}, new(thing), &closesQuietly{r} }, bean.WithInit(do(failing))))
		wantError(t, c.Refresh(t.Context()), errBoom)
		log.want(t, "Close", "Close")
	})
	t.Run("beside one that is nil", func(t *testing.T) {
		wantError(t, beantest.New(t, bean.Autowire(func() (*closes, *thing) { return &closes{r}, nil })).Refresh(t.Context()), bean.ErrInvalid, "nil")
		log.want(t, "Close")
	})
}

func TestACallThatNeedsItsOwnResultIsACycle(t *testing.T) {
	wantError(t, refused(bean.Autowire(func(string) (*thing, int) { return nil, 0 }), bean.Autowire(func(int) string { return "" })), bean.ErrCycle)

	// Like any bean, it is no candidate for its own dependencies.
	c := beantest.New(t, newThing("a"), bean.Autowire(func(all []*thing) (*thing, int) { return new(thing), len(all) }))
	wantEqual(t, beantest.Resolve[int](t, c), 1)
}
