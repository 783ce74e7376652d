package bean_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func (l *trace) invoke(name string, opts ...bean.AnyOption) bean.Part {
	return bean.Invoke(func() { l.add(name) }, opts...)
}

func TestInvokesRunOnceWhenTheEagerSingletonsAreBuilt(t *testing.T) {
	log := new(trace)
	built := bean.WithInit(log.hook("build"))
	c := beantest.New(t, log.invoke("first"), log.service("eager", built), newThing("lazy", built, bean.WithLazy()), newThing("unused", built, bean.WithLazy()),
		bean.Invoke(func(th *thing, n NumberDeps, rest ...Mailer) { log.add(fmt.Sprint("second ", th, n.Number, rest)) }, bean.WithArg(0, bean.Named("lazy"))),
		bean.Supply(7), bean.Module("m", log.invoke("third")), newThing("last", built), listens[bean.SingletonsReady](log, "app"))
	log.want(t)
	must(t, c.Refresh(t.Context()))
	log.want(t, "build eager", "build last", "first", "build lazy", "second lazy 7 []", "third", "app hears {}", "start eager")

	must(t, errors.Join(c.Refresh(t.Context()), c.Stop(t.Context()), c.Start(t.Context())))
	log.want(t, "stop eager", "start eager")
}

func TestAnInvokeThatFailsFailsRefresh(t *testing.T) {
	log := new(trace)
	for _, fn := range []any{func() error { return errBoom }, func() { panic(errBoom) }} {
		c := beantest.New(t, log.service("a", bean.WithDestroy(log.hook("destroy"))), bean.Invoke(fn), log.invoke("never"))
		wantError(t, c.Refresh(t.Context()), errBoom, "invoke_test.go:")
		wantEqual(t, c.State(), bean.StateClosed)
		log.want(t, "destroy a")
	}
	live(t, bean.Invoke(func() error { return nil }))
}

func TestInvokesRunOneAtATimeUnderParallel(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		log := new(trace)
		parts := []bean.Part{bean.Parallel(8), newThing("slow", bean.WithInit(pausing(time.Minute)), bean.WithInit(log.hook("built")))}
		for i := range 3 {
			parts = append(parts, bean.Invoke(func() {
				log.add(fmt.Sprint("begin ", i))
				time.Sleep(time.Duration(3-i) * time.Second)
				log.add(fmt.Sprint("end ", i))
			}))
		}
		live(t, parts...)
		log.want(t, "built slow", "begin 0", "end 0", "begin 1", "end 1", "begin 2", "end 2")
	})
}

func TestNewChecksAnInvoke(t *testing.T) {
	wantError(t, refused(bean.Invoke(func(Mailer) {})), bean.ErrNotFound, "invoke_test.go:")
	wantError(t, refused(bean.Invoke(func(*thing) {}), newThing("a", inRequest)), bean.ErrScope)
	for _, fn := range []any{nil, 7, (func())(nil), func() int { return 0 }, func() (int, error) { return 0, nil }, func() *ownError { return nil }} {
		wantError(t, refused(bean.Invoke(fn)), bean.ErrInvalid, "invoke_test.go:")
	}
	for name, opt := range map[string]bean.AnyOption{
		"WithScope": inRequest, "WithLazy": bean.WithLazy(), "WithPrimary": bean.WithPrimary(), "WithFallback": bean.WithFallback(),
		"WithQualifier": bean.WithQualifier("q"), "WithAs": bean.WithAs[any](), "WithByNameOnly": bean.WithByNameOnly(),
		"WithInit": bean.WithInit(do(failing)), "WithPhase": bean.WithPhase(1),
	} {
		wantError(t, refused(bean.Invoke(func() {}, opt)), bean.ErrInvalid, name)
	}
}

func registerRoutes(*thing) { time.Sleep(time.Second) }

func TestAnInvokeIsNoBeanButShowsInTheGraph(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		processed := 0
		c := beantest.Start(t, newThing("mux"), bean.Invoke(registerRoutes, bean.WithDescription("routes")),
			bean.AfterInit(func(context.Context, bean.Info, any) error { processed++; return nil }))
		infos := c.Beans()
		info := infos[slices.IndexFunc(infos, func(i bean.Info) bool { return i.Description == "routes" })]
		wantEqual(t, []any{len(infos), info.Edges[0].To, info.Construct.Duration, processed}, []any{2, "mux", time.Second, 1})

		all, err := bean.LookupAll[any](c)
		must(t, err)
		wantEqual(t, len(all), 1)
		wantError(t, errOf(bean.Lookup[any](c, bean.Named(info.Name))), bean.ErrNotFound)
		wantError(t, refused(newThing("mux"), bean.Invoke(registerRoutes), bean.Override(bean.Supply(7, bean.WithName(info.Name)))), bean.ErrNotFound)
	})
	wantError(t, refused(bean.Override(bean.Invoke(func() {}))), bean.ErrInvalid)
}

func TestTheHooksOfAnInvokeAreOrderedLikeABeans(t *testing.T) {
	log := new(trace)
	adds := func(name string) any {
		return func(h *bean.Hooks, _ *thing) {
			h.OnStart(log.says("start " + name))
			h.OnStop(log.says("stop " + name))
			h.OnDestroy(log.says("destroy " + name))
		}
	}
	live(t, bean.Invoke(adds("late"), bean.WithPhase(9)), bean.Invoke(adds("early"), bean.WithPhase(-1)),
		log.service("pool", bean.WithPhase(5), bean.WithDestroy(log.hook("destroy"))))
	log.want(t, "start pool", "start early", "start late", "stop late", "stop early", "stop pool", "destroy early", "destroy late", "destroy pool")
}

func TestAnInvokeAmongOtherParts(t *testing.T) {
	log := new(trace)
	twice := log.invoke("reached twice")
	parent := beantest.Start(t, twice, bean.Module("m", twice), bean.Profile("prod", log.invoke("prod")), bean.If(false, log.invoke("off")),
		bean.Module("private", bean.Supply(7, bean.WithPrivate()), bean.Invoke(func(n int) { log.add(fmt.Sprint(n)) })),
		newThing("real"), bean.Override(bean.Supply(&thing{"fake"})), wrapIn("x"), log.invoke("after", bean.WithDependsOn("real")))
	log.want(t, "reached twice", "7", "after")

	must(t, childOf(t, parent, bean.Invoke(func(s fmt.Stringer) { log.add(s.String()) })).Refresh(t.Context()))
	log.want(t, "x(fake)")
}
