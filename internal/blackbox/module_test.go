package bean_test

import (
	"context"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func TestAPartReachedTwiceCountsOnce(t *testing.T) {
	log := new(trace)
	loose := newThing("loose")
	shared := bean.Module("shared", newThing("pool"), bean.Listen(func(context.Context, int) error { log.add("heard"); return nil }))
	c := beantest.New(t, bean.Module("a", shared, loose), bean.Module("b", shared, bean.Parts(loose)), loose)
	wantEqual(t, names(c), []string{"pool", "loose"})
	wantEqual(t, infoOf(t, c, "pool").Module, "a/shared")
	must(t, c.Publish(t.Context(), 1))
	log.want(t, "heard")
}

func TestModulesChangeNoOrder(t *testing.T) {
	log := new(trace)
	a, b, c := log.service("a"), log.service("b"), log.service("c")
	for _, parts := range [][]bean.Part{{a, b, c}, {a, bean.Module("m", b), c}, {bean.Module("m", a, bean.Module("n", b)), c}} {
		app := beantest.Start(t, parts...)
		must(t, app.Close(t.Context()))
		log.want(t, "start a", "start b", "start c", "stop c", "stop b", "stop a")
	}
}

func TestPrivateBeans(t *testing.T) {
	secret := func(name string) bean.Part { return newThing(name, bean.WithPrivate()) }
	user := func(name string) bean.Part {
		return bean.Provide(bean.Func1((*thing).String), bean.WithName(name))
	}
	c := beantest.New(t,
		bean.Module("a", secret("ofA"), user("inA"), bean.Module("nested", user("nestedInA"))),
		bean.Module("b", secret("ofB"), bean.Provide(func(r bean.Resolver) (string, error) {
			th, err := bean.Resolve[*thing](r)
			return th.name, err
		}, bean.WithName("inB"))))
	got, err := bean.LookupMap[string](c)
	must(t, err)
	wantEqual(t, got, map[string]string{"inA": "ofA", "nestedInA": "ofA", "inB": "ofB"})

	wantError(t, errOf(bean.Resolve[*thing](c)), bean.ErrNotFound, "private")
	wantError(t, errOf(getThing(c, "ofA")), bean.ErrNotFound, "private")
	all, err := bean.LookupAll[*thing](c)
	must(t, err)
	wantEqual(t, len(all), 0)

	wantError(t, refused(bean.Module("outer", user("u"), bean.Module("inner", secret("s")))), bean.ErrNotFound, "private")
	wantError(t, refused(bean.Module("m", secret("s")), newThing("t", bean.WithDependsOn("s"))), bean.ErrNotFound, "private")
	wantError(t, refused(bean.Module("m", secret("s")), bean.Module("m", user("u"))), bean.ErrNotFound, "private")

	// Which of two modules comes first must not decide what a part of both can see.
	shared := bean.Module("shared", user("u"))
	beantest.New(t, bean.Module("a", shared), bean.Module("b", secret("s"), shared))
	private := secret("s")
	beantest.New(t, bean.Module("a", private, user("u")), bean.Module("b", private, user("v")))
}

// A walk along every path of these parts would take 2^100 steps.
func TestDiamondsOfPartsAreWalkedOnce(t *testing.T) {
	part := newThing("a")
	for range 100 {
		part = bean.Parts(bean.If(true, part), bean.Profile("default", part))
	}
	wantEqual(t, names(beantest.New(t, part)), []string{"a"})
}
