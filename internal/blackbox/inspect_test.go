package bean_test

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func TestInfoHasEveryKindOfEdge(t *testing.T) {
	type deps struct {
		bean.In
		Later    bean.Provider[*thing]
		All      []int
		Absent   Mailer `bean:"optional"`
		Resolver bean.Resolver
	}
	parent := beantest.New(t, newThing("outer"))
	c := childOf(t, parent, newThing("on"), newThing("later"), newThing("asked"), bean.Supply([]int{}), bean.Supply(1.5), bean.Supply(true),
		bean.Provide(bean.Func2E(func(_ *thing, d deps) (string, error) {
			return "", errOf(getThing(d.Resolver, "asked"))
		}), bean.WithDependsOn("on"), bean.WithArg(0, bean.Named("outer")), bean.WithSetter(func(string, float64) {})),
		bean.Decorate(func(s string, _ bool) (string, error) { return s, nil }))
	beantest.Resolve[string](t, c)

	var got []string
	for _, e := range infoOf(t, c, "string").Edges {
		site, _, _ := strings.Cut(e.Site, " at ")
		got = append(got, fmt.Sprintf("%s|%s|%v|%s|%t|%t", e.Kind, e.To, e.Type, site, e.Optional, e.Parent))
	}
	wantEqual(t, got, []string{
		"depends-on|on|<nil>|depends-on|false|false",
		"argument|outer|*bean_test.thing|argument 0|false|true",
		"provider|later|*bean_test.thing|field Later|false|false",
		"argument|intSlice|[]int|field All|false|false",
		"argument||bean_test.Mailer|field Absent|true|false",
		"container||bean.Resolver|field Resolver|false|false",
		"setter|float64|float64|setter 0|false|false",
		"decorator|bool|bool|decorator|false|false",
		"resolver|asked|*bean_test.thing||false|false",
	})
}

func TestInfoListsTheHooksThatWillRun(t *testing.T) {
	r := recorder{log: new(trace)}
	c := beantest.New(t, returning(&hooked{r}, bean.WithStart((*hooked).InitBean)), returning[any](&closes{r}, bean.WithName("hidden")))
	hooks := func(name string) (all []string) {
		for _, h := range infoOf(t, c, name).Hooks {
			all = append(all, fmt.Sprint(h.Kind, " ", h.Hook))
		}
		return all
	}
	wantEqual(t, hooks("hooked"), []string{"init PostConstruct", "init InitBean", "start WithStart(InitBean)", "destroy PreDestroy", "destroy DestroyBean"})
	wantEqual(t, hooks("hidden"), nil)
	r.log.want(t)
	must(t, c.Refresh(t.Context()))
	wantEqual(t, hooks("hidden"), []string{"destroy Close"})
}

func TestInfoFollowsABeanThroughItsLife(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var (
			c      *bean.Container
			states []bean.State
		)
		look := func() { states = append(states, infoOf(t, c, "a").State) }
		taking := func(d time.Duration) bean.Hook[*thing] {
			return bean.Call(func(*thing) { look(); time.Sleep(d) })
		}
		c = beantest.New(t, newThing("broken", bean.WithLazy(), bean.WithInit(do(failing))),
			bean.Provide(bean.Func0(func() *thing { time.Sleep(time.Second); return new(thing) }), bean.WithName("a"),
				bean.WithInit(taking(time.Second)), bean.WithInit(taking(time.Second)), bean.WithStart(taking(3*time.Second)), bean.WithStop(taking(0))))
		began := time.Now()
		for _, step := range []func(context.Context) error{
			func(context.Context) error { return errOf(getThing(c, "a")) }, c.Refresh, c.Stop, c.Start,
		} {
			look()
			must(t, step(t.Context()))
		}
		wantError(t, errOf(getThing(c, "broken")), errBoom)
		wantEqual(t, infoOf(t, c, "broken").State, bean.StateFailed)
		must(t, c.Close(t.Context()))
		look()
		wantEqual(t, fmt.Sprint(states), "[new building building built starting running stopping stopped starting stopping closed]")

		info := infoOf(t, c, "a")
		wantEqual(t, []bean.Span{info.Construct, info.Init, info.Start}, []bean.Span{
			{Begin: began, Duration: time.Second},
			{Begin: began.Add(time.Second), Duration: 2 * time.Second},
			{Begin: began.Add(6 * time.Second), Duration: 3 * time.Second},
		})
	})
}

func TestObserversSeeEachStep(t *testing.T) {
	type key struct{}
	log := new(trace)
	var logged bytes.Buffer
	c := beantest.New(t, bean.Logger(slog.New(slog.NewTextHandler(&logged, nil))),
		bean.Observe(func(ctx context.Context, s bean.Step) (context.Context, func(error)) {
			log.add(fmt.Sprint("begin ", s.Kind, " ", s.Bean))
			return context.WithValue(ctx, key{}, "span"), func(err error) { log.add(fmt.Sprint("end ", err)) }
		}),
		bean.Observe(func(context.Context, bean.Step) (context.Context, func(error)) { panic("careless") }),
		newThing("a", bean.WithDestroy(do(failing)), bean.WithInit(do(func(ctx context.Context) error {
			log.add(fmt.Sprint("in ", ctx.Value(key{})))
			return nil
		}))))
	must(t, c.Refresh(t.Context()))
	wantError(t, c.Close(t.Context()), errBoom)
	log.want(t, "begin construct a", "end <nil>", "begin init a", "in span", "end <nil>", "begin destroy a", "end boom")
	wantEqual(t, strings.Count(logged.String(), "panic=careless"), 3)
}
