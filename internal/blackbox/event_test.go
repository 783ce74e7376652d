package bean_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// hears makes a thing record the events that are an E.
func hears[E any](log *trace) bean.Option[*thing] {
	return bean.WithListener(func(th *thing, _ context.Context, event E) error {
		log.add(fmt.Sprint(th.name, " hears ", event))
		return nil
	})
}

func listens[E any](log *trace, name string) bean.Part {
	return bean.Listen(func(_ context.Context, event E) error {
		log.add(fmt.Sprint(name, " hears ", event))
		return nil
	})
}

func TestListenersHearInOrder(t *testing.T) {
	log := new(trace)
	c := beantest.New(t, newThing("a", hears[*thing](log)), listens[fmt.Stringer](log, "b"), listens[int](log, "no"),
		newThing("c", hears[any](log)), newThing("first", hears[fmt.Stringer](log), bean.WithOrder(1)),
		bean.Wrap(func(*thing) *thing { return &thing{"wrapper"} }))
	must(t, c.Publish(t.Context(), &thing{"x"}))
	log.want(t, "first hears x", "a hears x", "b hears x", "c hears x")
}

func TestAFailingListenerRobsNoOther(t *testing.T) {
	log := new(trace)
	c := beantest.New(t,
		bean.Listen(func(context.Context, int) error { return errBoom }),
		bean.Listen(func(context.Context, int) error { panic("deaf") }),
		newThing("unbuildable", hears[int](log), bean.WithInit(do(failing))),
		listens[int](log, "last"))
	err := c.Publish(t.Context(), 1)
	wantError(t, err, errBoom, "deaf", "unbuildable", "event_test.go:")
	if p := (*bean.PanicError)(nil); !errors.As(err, &p) || p.Value != "deaf" || len(p.Stack) == 0 {
		t.Errorf("no PanicError in %v", err)
	}
	log.want(t, "last hears 1")
}

func TestAListenerMayPublish(t *testing.T) {
	log := new(trace)
	type relay struct{ bean.Publisher }
	c := beantest.New(t, listens[string](log, "end"),
		bean.Provide(bean.Func1(func(p bean.Publisher) relay { return relay{p} }), bean.WithLazy(),
			bean.WithListener(func(r relay, ctx context.Context, n int) error { return r.Publish(ctx, fmt.Sprint("#", n)) })))
	must(t, c.Publish(t.Context(), 1))
	log.want(t, "end hears #1")
}

func TestListenerBeansOfEachScope(t *testing.T) {
	log := new(trace)
	built := bean.WithInit(log.hook("built"))
	c := beantest.Start(t, newThing("lazy", bean.WithLazy(), built, hears[int](log)), newThing("scoped", inRequest, built, hears[int](log)),
		newThing("prototype", bean.WithScope(bean.Prototype), built, hears[int](log)))
	log.want(t)
	must(t, c.Publish(t.Context(), 1))
	log.want(t, "built lazy", "lazy hears 1", "built prototype", "prototype hears 1")

	s := open(t, c, t.Context(), bean.Request)
	must(t, c.Publish(s.Context(), 2))
	log.want(t, "lazy hears 2", "built scoped", "scoped hears 2", "built prototype", "prototype hears 2")
	must(t, s.Close(t.Context()))
	must(t, c.Publish(s.Context(), 3))
	log.want(t, "lazy hears 3", "built prototype", "prototype hears 3")

	must(t, c.Close(t.Context()))
	wantError(t, c.Publish(t.Context(), 4), bean.ErrClosed)
}

func TestAChildsEventsReachItsParent(t *testing.T) {
	log := new(trace)
	parent := beantest.New(t, newThing("parent", hears[int](log)), listens[bean.Closing](log, "parent"))
	child := childOf(t, parent, listens[int](log, "child"))
	must(t, child.Publish(t.Context(), 1))
	must(t, parent.Publish(t.Context(), 2))
	must(t, child.Close(t.Context()))
	log.want(t, "child hears 1", "parent hears 1", "parent hears 2")
}

func TestEventsPublishedDuringABuild(t *testing.T) {
	log := new(trace)
	publisher := func(scope bean.Scope, use func(context.Context) context.Context, opts ...bean.Option[*thing]) bean.Part {
		return bean.Provide(bean.Func2E(func(ctx context.Context, p bean.Publisher) (*thing, error) {
			err := errors.Join(p.Publish(use(ctx), 1), p.Publish(use(ctx), 2))
			log.add("published")
			return &thing{"publisher"}, err
		}), append(opts, bean.WithName("publisher"), bean.WithScope(scope), hears[int](log))...)
	}
	own := func(ctx context.Context) context.Context { return ctx }
	unrelated := func(context.Context) context.Context { return context.Background() }
	want := []string{
		"function hears 1", "function hears 2", "published",
		"publisher hears 1", "dependent hears 1", "publisher hears 2", "dependent hears 2",
	}
	for _, test := range []struct {
		scope bean.Scope
		use   func(context.Context) context.Context
		entry string
	}{
		{bean.Singleton, own, "publisher"}, {bean.Singleton, unrelated, "publisher"},
		{bean.Singleton, own, "dependent"}, {bean.Singleton, unrelated, "dependent"},
		{bean.Request, own, "publisher"}, {bean.Request, own, "dependent"},
	} {
		c := beantest.New(t, listens[int](log, "function"), publisher(test.scope, test.use),
			newThing("dependent", bean.WithScope(test.scope), bean.WithDependsOn("publisher"), hears[int](log)))
		named(t, open(t, c, t.Context(), bean.Request), test.entry)
		log.want(t, want...)
	}

	t.Run("a late listener's error", func(t *testing.T) {
		c := beantest.New(t, publisher(bean.Singleton, own), newThing("late", bean.WithListener(func(*thing, context.Context, int) error { return errBoom })))
		wantError(t, c.Refresh(t.Context()), errBoom)
		log.take()
	})
	t.Run("a failed build", func(t *testing.T) {
		c := beantest.New(t, publisher(bean.Singleton, own, bean.WithInit(do(failing))), newThing("dependent", bean.WithDependsOn("publisher"), hears[int](log)))
		wantError(t, c.Refresh(t.Context()), errBoom)
		log.want(t, "published")
	})
}

func TestTheContainersOwnEvents(t *testing.T) {
	log, ctx := new(trace), t.Context()
	c := beantest.New(t, log.service("a", bean.WithInit(log.hook("init")), bean.WithDestroy(log.hook("destroy"))),
		bean.Listen(func(_ context.Context, event any) error { log.add(fmt.Sprintf("%T", event)); return nil }))
	must(t, errors.Join(c.Refresh(ctx), c.Stop(ctx), c.Stop(ctx), c.Start(ctx), c.Close(ctx), c.Close(ctx)))
	log.want(t, "init a", "bean.SingletonsReady", "start a", "bean.Refreshed", "stop a", "bean.Stopped",
		"start a", "bean.Started", "bean.Closing", "stop a", "destroy a")

	wantError(t, beantest.New(t, log.service("a"), bean.Listen(func(context.Context, bean.SingletonsReady) error { return errBoom })).Refresh(ctx), errBoom)
	log.want(t)
	wantError(t, beantest.New(t, log.service("a"), bean.Listen(func(context.Context, bean.Refreshed) error { return errBoom })).Refresh(ctx), errBoom)
	log.want(t, "start a", "stop a")

	// Closing builds no listener in a container that never ran.
	must(t, beantest.New(t, newThing("a", hears[bean.Closing](log))).Close(ctx))
	log.want(t)
}

type fakePublisher struct{ events []any }

func (f *fakePublisher) Publish(_ context.Context, event any) error {
	f.events = append(f.events, event)
	return nil
}

func TestOnlyABeanDeclaredAsPublisherStandsInForTheContainer(t *testing.T) {
	fake := new(fakePublisher)
	must(t, mustInject[bean.Publisher](t, []bean.Part{bean.Supply(fake)}).Publish(t.Context(), 1))
	must(t, mustInject[bean.Publisher](t, []bean.Part{bean.Supply[bean.Publisher](fake)}).Publish(t.Context(), 2))
	wantEqual(t, fake.events, []any{2})
}

func TestAPackageCanDeclareItsOwnPublisher(t *testing.T) {
	type publisher interface {
		Publish(context.Context, any) error
	}
	log, fake := new(trace), new(fakePublisher)
	must(t, mustInject[publisher](t, []bean.Part{listens[int](log, "a")}).Publish(t.Context(), 1))
	must(t, mustInject[publisher](t, []bean.Part{bean.Supply(fake)}).Publish(t.Context(), 2))
	log.want(t, "a hears 1")
	wantEqual(t, fake.events, []any{2})

	// The container, handed on as a bean, must not be started and closed by itself.
	c := beantest.Start(t, bean.Provide(bean.Func1(func(p bean.Publisher) publisher { return p })),
		bean.Provide(bean.Func1(func(c *bean.Container) struct{ *bean.Container } { return struct{ *bean.Container }{c} })))
	for _, info := range c.Beans() {
		wantEqual(t, info.Hooks, nil)
	}
}

func publishesInInit(c **bean.Container) bean.Option[*thing] {
	return bean.WithInit(do(func(ctx context.Context) error { return (*c).Publish(ctx, 1) }))
}

func TestTheEventOfABuiltBeanSurvivesAFailureAroundIt(t *testing.T) {
	var (
		c   *bean.Container
		log = new(trace)
		err = errBoom
	)
	c = beantest.New(t, newThing("inner", publishesInInit(&c)),
		newThing("outer", bean.WithDependsOn("inner"), bean.WithInit(do(func(context.Context) error { return err }))),
		newThing("listener", bean.WithDependsOn("outer"), hears[int](log)))
	wantError(t, errOf(getThing(c, "outer")), errBoom)
	wantError(t, errOf(getThing(c, "listener")), errBoom)
	err = nil
	must(t, c.Publish(t.Context(), 2))
	log.want(t, "listener hears 1", "listener hears 2")
}

func TestAScopeThatAConstructorOpensHearsItsEvents(t *testing.T) {
	log := new(trace)
	beantest.Start(t, newThing("scoped", inRequest, hears[int](log)), bean.Provide(bean.Func2E(func(ctx context.Context, c *bean.Container) (int, error) {
		s := open(t, c, ctx, bean.Request)
		return 0, errors.Join(c.Publish(s.Context(), 1), s.Close(ctx))
	})))
	log.want(t, "scoped hears 1")
}

func TestADestroyHookPublishesToThoseWhoAreLeft(t *testing.T) {
	log := new(trace)
	publisher := func(scope bean.Scope) bean.Part {
		return bean.Provide(bean.Func1(func(p bean.Publisher) box[bean.Publisher] { return box[bean.Publisher]{p} }), bean.WithScope(scope),
			bean.WithDestroy(func(b box[bean.Publisher], ctx context.Context) error { return b.v.Publish(ctx, 1) }))
	}
	parent := beantest.Start(t, newThing("parent", hears[int](log)))
	c := childOf(t, parent, newThing("earlier", hears[int](log)), publisher(bean.Singleton), newThing("destroyed", hears[int](log)),
		newThing("unbuilt", hears[int](log), bean.WithLazy()), newThing("prototype", hears[int](log), bean.WithScope(bean.Prototype)),
		listens[int](log, "function"))
	must(t, errors.Join(c.Refresh(t.Context()), c.Close(t.Context())))
	log.want(t, "earlier hears 1", "function hears 1", "parent hears 1")

	s := open(t, beantest.Start(t, newThing("earlier", hears[int](log), inRequest), publisher(bean.Request),
		newThing("destroyed", hears[int](log), inRequest)), t.Context(), bean.Request)
	must(t, errOf(bean.LookupAll[any](s)))
	must(t, s.Close(s.Context()))
	log.want(t, "earlier hears 1")
}
