package bean_test

import (
	"errors"
	"fmt"
	"runtime"
	"testing"
	"weak"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func childOf(t testing.TB, parent *bean.Container, parts ...bean.Part) *bean.Container {
	t.Helper()
	child, err := parent.Child(parts...)
	must(t, err)
	return child
}

func TestChildSeesAndShadows(t *testing.T) {
	parent := beantest.New(t, newThing("a", bean.WithPrimary()), newThing("b"), bean.Supply(1),
		bean.Provide(bean.Func1(func(n int) string { return fmt.Sprint(n) })),
		bean.Module("m", bean.Supply(true, bean.WithPrivate())))
	child := childOf(t, parent, bean.Supply(2), bean.Supply(1.5),
		bean.Provide(bean.Func1(func(outer *thing) *thing { return &thing{"around " + outer.name} }), bean.WithName("b"), bean.WithArg(0, bean.Named("b"))))

	wantEqual(t, beantest.Resolve[int](t, child), 2)
	wantEqual(t, beantest.Resolve[string](t, child), "1")
	wantEqual(t, beantest.Resolve[*thing](t, child).name, "around b")
	wantEqual(t, named(t, child, "a") == named(t, parent, "a"), true)
	wantEqual(t, beantest.Resolve[*thing](t, child, bean.Qualified("a")).name, "a")
	wantEqual(t, fmt.Sprint(beantest.Resolve[[]*thing](t, child), beantest.Resolve[[]*thing](t, parent)), "[a around b] [a b]")
	wantError(t, errOf(bean.Resolve[float64](parent)), bean.ErrNotFound)
	wantError(t, errOf(bean.Resolve[bool](child)), bean.ErrNotFound)

	wantEqual(t, beantest.Resolve[int](t, childOf(t, parent, bean.Supply(3, bean.WithFallback()))), 1)
	wantError(t, errOf(parent.Child(bean.Override(bean.Supply(3)))), bean.ErrNotFound, "parent")
}

func TestChildHasItsOwnLifecycle(t *testing.T) {
	log := new(trace)
	parent := beantest.Start(t, log.service("parent"), log.resource("shared", bean.WithLazy()))
	first := childOf(t, parent, log.service("first", bean.WithDependsOn("shared")))
	second, third := childOf(t, parent, log.service("second")), childOf(t, parent, log.service("third"))
	for _, c := range []*bean.Container{first, second, third, childOf(t, second, log.service("grandchild"))} {
		must(t, c.Refresh(t.Context()))
	}
	named(t, first, "parent")
	must(t, first.Close(t.Context()))
	log.want(t, "start parent", "start first", "start second", "start third", "start grandchild", "stop first")
	wantError(t, errOf(getThing(first, "parent")), bean.ErrClosed)

	must(t, parent.Close(t.Context()))
	log.want(t, "stop third", "stop grandchild", "stop second", "stop parent", "destroy shared")
	wantError(t, errOf(parent.Child()), bean.ErrClosed)
}

func TestChildScopesHoldBothLevels(t *testing.T) {
	log := new(trace)
	parent := beantest.New(t, bean.DefineScope("job", bean.Singleton), bean.Input[int]("job"), log.resource("outer", bean.WithScope("job")),
		newThing("tie", bean.WithScope(bean.Prototype), bean.WithDependsOn("outer")))
	child := childOf(t, parent, log.resource("inner", bean.WithScope("job"), bean.WithDependsOn("outer")))
	s := open(t, child, t.Context(), "job", bean.Value(7))
	named(t, s, "inner")
	wantEqual(t, beantest.Resolve[int](t, s), 7)
	must(t, s.Close(t.Context()))
	log.want(t, "destroy inner", "destroy outer")

	parents := open(t, parent, t.Context(), "job", bean.Value(7))
	wantError(t, errOf(bean.ProviderOf[*thing](child, bean.Named("inner")).Get(parents.Context())), bean.ErrScope)
	wantError(t, errOf(parent.Child(newThing("wide", bean.WithDependsOn("tie")))), bean.ErrScope, "wide", "tie", "outer")
}

func TestAnInputOfBothLevelsIsGivenOnce(t *testing.T) {
	input := bean.Input[int](bean.Request)
	parent := beantest.New(t, input, bean.Provide(bean.Func1(func(n int) string { return fmt.Sprint(n) }), inRequest))
	s := open(t, childOf(t, parent, input), t.Context(), bean.Request, bean.Value(7))
	wantEqual(t, []any{beantest.Resolve[int](t, s), beantest.Resolve[string](t, s)}, []any{7, "7"})
}

func TestAClosedChildIsLeftToTheCollector(t *testing.T) {
	parent := beantest.New(t, newThing("shared"))
	use := func() weak.Pointer[bean.Container] {
		child := childOf(t, parent, newThing("own", bean.WithDependsOn("shared")))
		must(t, child.Refresh(t.Context()))
		must(t, child.Close(t.Context()))
		return weak.Make(child)
	}
	child := use()
	runtime.GC()
	if child.Value() != nil {
		t.Error("the parent keeps a closed child alive")
	}
}

func TestNumberedNamesShadowNothing(t *testing.T) {
	child := childOf(t, beantest.New(t, bean.Supply(1), bean.Supply(2)), bean.Supply(3), bean.Supply(4))
	got, err := bean.LookupMap[int](child)
	must(t, err)
	wantEqual(t, got, map[string]int{"int#1": 1, "int#2": 2, "int#3": 3, "int#4": 4})
}

func TestAParentsRequestKeepsAChildsSessionOpen(t *testing.T) {
	log := new(trace)
	parent := beantest.New(t, log.resource("cart", inSession), log.resource("page", inRequest, bean.WithDependsOn("cart")))
	session := open(t, childOf(t, parent), t.Context(), bean.Session)
	request := open(t, parent, session.Context(), bean.Request)
	named(t, request, "page")
	must(t, session.Close(t.Context()))
	must(t, request.Close(t.Context()))
	log.want(t, "destroy page", "destroy cart")
}

func TestAChildStartsWhatItNeedsOfItsParent(t *testing.T) {
	log := new(trace)
	onDemand, needsPool := bean.WithStartup(bean.OnDemand), bean.WithDependsOn("pool")
	pool, user := log.service("pool", onDemand), log.service("user", needsPool)
	started := []string{"start pool", "start user"}
	for name, test := range map[string]struct {
		parent, child bean.Part
		want          []string
	}{
		"directly":             {pool, user, started},
		"a lazy one":           {log.service("pool", onDemand, bean.WithLazy()), user, started},
		"through a plain bean": {bean.Parts(pool, newThing("repo", needsPool)), log.service("user", bean.WithDependsOn("repo")), started},
		"through a Provider":   {pool, keeping[bean.Provider[*thing]](log, "user"), started},
		"with what it needs": {
			bean.Parts(log.service("pool", onDemand, bean.WithDependsOn("net")), log.service("net", onDemand)), user,
			[]string{"start net", "start pool", "start user"},
		},
		"not a Manual one":         {log.service("pool", bean.WithStartup(bean.Manual)), user, []string{"start user"}},
		"not for one that is idle": {pool, bean.Parts(newThing("plain", needsPool), log.service("user", needsPool, onDemand)), nil},
	} {
		t.Run(name, func(t *testing.T) {
			for depth := 1; depth <= 2; depth++ {
				c := beantest.Start(t, test.parent)
				if depth == 2 {
					c = childOf(t, c)
					must(t, c.Refresh(t.Context()))
				}
				log.take()
				must(t, childOf(t, c, test.child).Refresh(t.Context()))
				log.want(t, test.want...)
			}
		})
		log.take()
	}

	parent := beantest.Start(t, pool)
	first := childOf(t, parent, user)
	second := childOf(t, parent, returning[any](&loudPlugin{log: log}, bean.WithName("lazy"), bean.WithLazy(), needsPool))
	must(t, second.Refresh(t.Context()))
	beantest.Resolve[any](t, second, bean.Named("lazy"))
	log.want(t, "start pool", "Start")
	must(t, errors.Join(first.Refresh(t.Context()), first.Close(t.Context())))
	log.want(t, "start user", "stop user")
	must(t, parent.Close(t.Context()))
	log.want(t, "Stop", "stop pool")
}

func TestAParentsBeanThatFailsToStartFailsOnlyTheChild(t *testing.T) {
	log := new(trace)
	parent := beantest.Start(t, newThing("pool", bean.WithStartup(bean.OnDemand), bean.WithStart(do(failing))))
	wantError(t, childOf(t, parent, log.service("user", bean.WithDependsOn("pool"))).Refresh(t.Context()), errBoom, "pool")
	wantEqual(t, parent.Ready(), true)
	log.want(t)
}
