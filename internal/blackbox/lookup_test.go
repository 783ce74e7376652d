package bean_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func TestLookupsBuildOnlyWhatTheyNeed(t *testing.T) {
	log := new(trace)
	logged := bean.WithInit(log.hook("init"))
	c := beantest.New(t, newThing("unused", logged), newThing("a", logged, bean.WithDependsOn("b")), newThing("b", logged))
	first := beantest.Resolve[*thing](t, c, bean.Named("a"))
	log.want(t, "init b", "init a")
	must(t, c.Refresh(t.Context()))
	log.want(t, "init unused")
	wantEqual(t, beantest.Resolve[fmt.Stringer](t, c, bean.Named("a")) == first, true)
}

func TestAFailedBuildIsNotCached(t *testing.T) {
	attempts := 0
	c := beantest.New(t, bean.Provide(bean.Func0E(func() (int, error) {
		if attempts++; attempts == 1 {
			return 99, errBoom
		}
		return attempts, nil
	})))
	got, err := bean.Resolve[int](c)
	wantError(t, err, errBoom)
	wantEqual(t, []int{got, bean.MustResolve[int](c), bean.MustResolve[int](c)}, []int{0, 2, 2})
}

func TestEveryLookupFailsAfterClose(t *testing.T) {
	ctx := t.Context()
	c := beantest.Start(t, newThing("a"), bean.Provide(bean.Func1(func(r bean.Resolver) box[bean.Resolver] { return box[bean.Resolver]{r} })),
		bean.Provide(bean.Func0(func() int { return 1 }), bean.WithScope(bean.Prototype)))
	p, kept := bean.ProviderOf[*thing](c), beantest.Resolve[box[bean.Resolver]](t, c).v
	lookups := func() []error {
		_, _, absent := bean.ProviderOf[string](c).IfAvailable(ctx)
		return []error{
			errOf(bean.Resolve[*thing](c)), errOf(getThing(c, "a")), errOf(p.Get(ctx)), errOf(bean.Resolve[*thing](kept)),
			errOf(bean.Resolve[int](c)), errOf(bean.LookupAll[string](c)), errOf(bean.LookupMap[*thing](c)),
			errOf(bean.Lookup[string](c, bean.Optional())), absent,
		}
	}
	for _, err := range lookups() {
		must(t, err)
	}
	must(t, c.Close(ctx))
	for _, err := range lookups() {
		wantError(t, err, bean.ErrClosed)
	}
}

func TestBadLookups(t *testing.T) {
	var (
		c     = beantest.Start(t, newThing("a"))
		ctx   = t.Context()
		noCtx context.Context
		zero  bean.Provider[*thing]
		warm  = bean.ProviderOf[*thing](c)
	)
	must(t, errOf(warm.Get(ctx)))
	_, _, ifAvailable := zero.IfAvailable(ctx)
	_, _, ifUnique := warm.IfUnique(noCtx)
	errs := []error{
		errOf(bean.Resolve[int](nil)), errOf(bean.Resolve[int]((*bean.Container)(nil))), errOf(bean.Resolve[int]((*bean.Scoped)(nil))),
		errOf(bean.Resolve[int](bean.From(noCtx))), errOf(bean.LookupAll[int](nil)), errOf(bean.ProviderOf[int](nil).Get(ctx)),
		errOf(getThing(c, "")), errOf(bean.LookupMap[int](c, bean.Selector{})), errOf(bean.ProviderOf[int](c, bean.Qualified("")).Get(ctx)),
		errOf(zero.Get(ctx)), ifAvailable, ifUnique, errOf(warm.Get(noCtx)), errOf(bean.ProviderFunc[int](nil).Get(ctx)),
		errOf(c.Open(noCtx, bean.Request)), c.Publish(noCtx, 1), c.Publish(ctx, nil), errOf(c.Health(noCtx)),
		c.Refresh(noCtx), c.Start(noCtx), c.Stop(noCtx), c.Close(noCtx), c.Run(noCtx),
	}
	for _, err := range zero.All(ctx) {
		errs = append(errs, err)
	}
	wantEqual(t, len(errs), 24)
	for _, err := range errs {
		wantError(t, err, bean.ErrInvalid)
	}

	defer func() { wantError(t, recover().(error), bean.ErrNotFound) }()
	bean.MustResolve[int](c)
}

func TestResolveReadsTypesAsADependencyDoes(t *testing.T) {
	c := beantest.New(t, newThing("a"), newThing("b", bean.WithPrimary()))
	viaProvider, err := beantest.Resolve[bean.Provider[*thing]](t, c).Get(t.Context())
	must(t, err)
	wantEqual(t, fmt.Sprint(beantest.Resolve[[]*thing](t, c), viaProvider), "[a b] b")

	beantest.Resolve[[]*thing](t, c)[0] = nil
	wantEqual(t, fmt.Sprint(beantest.Resolve[[]*thing](t, c)), "[a b]")
}

func TestProviderGivesAFreshPrototype(t *testing.T) {
	made := 0
	parts := []bean.Part{bean.Provide(bean.Func0(func() int { made++; return made }), bean.WithScope(bean.Prototype))}
	p, f := mustInject[bean.Provider[int]](t, parts), mustInject[func(context.Context) (int, error)](t, parts)
	wantEqual(t, made, 0)
	for i, get := range []func(context.Context) (int, error){p.Get, p.Get, f, f} {
		got, err := get(t.Context())
		must(t, err)
		wantEqual(t, got, i+1)
	}
	wantError(t, errOf(f(nil)), bean.ErrInvalid)
}

func TestProviderBreaksACycle(t *testing.T) {
	type egg struct{ hen bean.Provider[*Signup] }
	c := beantest.Start(t, bean.Provide(needing[*egg]()), bean.Provide(bean.Func1(func(p bean.Provider[*Signup]) *egg { return &egg{p} })))
	hen, err := beantest.Resolve[*egg](t, c).hen.Get(t.Context())
	must(t, err)
	wantEqual(t, hen == beantest.Resolve[*Signup](t, c), true)
}

func TestProviderMethods(t *testing.T) {
	ctx := t.Context()
	describe := func(p bean.Provider[*thing]) string {
		got, getErr := p.Get(ctx)
		_, available, availableErr := p.IfAvailable(ctx)
		_, unique, err := p.IfUnique(ctx)
		must(t, err)
		var all []*thing
		for th, err := range p.All(ctx) {
			must(t, err)
			all = append(all, th)
		}
		return fmt.Sprint(got != nil, getErr != nil, available, availableErr != nil, unique, all)
	}
	optional := func(parts ...bean.Part) bean.Provider[*thing] {
		return mustInject[bean.Provider[*thing]](t, parts, bean.Optional())
	}
	fromFunc := func(th *thing, err error) bean.Provider[*thing] {
		return bean.ProviderFunc(func(context.Context) (*thing, error) { return th, err })
	}
	wantEqual(t, describe(optional()), "false false false false false []")
	wantEqual(t, describe(bean.ProviderOf[*thing](beantest.New(t))), "false true false false false []")
	wantEqual(t, describe(optional(newThing("a"))), "true false true false true [a]")
	wantEqual(t, describe(optional(newThing("a"), newThing("b", bean.WithOrder(1)))), "false true false true false [b a]")
	wantEqual(t, describe(optional(newThing("a"), newThing("b", bean.WithPrimary()))), "true false true false true [a b]")
	wantEqual(t, describe(fromFunc(&thing{"a"}, nil)), "true false true false true [a]")
	wantEqual(t, describe(fromFunc(nil, bean.ErrNotFound)), "false true false false false []")

	wantError(t, errOf(injected[bean.Provider[*thing]](t, []bean.Part{newThing("a"), newThing("b")})), bean.ErrAmbiguous)
}

func TestProviderAllIsLazy(t *testing.T) {
	log := new(trace)
	logged := bean.WithInit(log.hook("init"))
	p := bean.ProviderOf[*thing](beantest.New(t, newThing("a", logged), newThing("b", bean.WithInit(do(failing))), newThing("c", logged)))
	for _, err := range p.All(t.Context()) {
		must(t, err)
		break
	}
	log.want(t, "init a")
	for _, err := range p.All(t.Context()) {
		log.add(fmt.Sprint(err != nil))
	}
	log.want(t, "false", "true")
}

func TestPrototypesMayRecurseButNotForEver(t *testing.T) {
	type branch struct{ depth int }
	type fork struct{ *branch }
	build := func(limit int) (*branch, error) {
		level := 0
		return bean.Resolve[*branch](beantest.New(t,
			bean.Provide(bean.Func1(func(b *branch) fork { return fork{b} }), bean.WithScope(bean.Prototype)),
			bean.Provide(func(p bean.Provider[fork]) (*branch, error) {
				if level++; level == limit {
					return &branch{1}, nil
				}
				f, err := p.Get(context.Background())
				if err != nil {
					return nil, err
				}
				return &branch{f.depth + 1}, nil
			}, bean.WithScope(bean.Prototype))))
	}
	b, err := build(20)
	must(t, err)
	wantEqual(t, b.depth, 20)
	wantError(t, errOf(build(-1)), bean.ErrCycle, "branch", "fork")

	viaContainer := bean.Provide(func(c *bean.Container) (int, error) { return bean.Resolve[int](c) }, bean.WithScope(bean.Prototype))
	wantError(t, errOf(bean.Resolve[int](beantest.New(t, viaContainer))), bean.ErrCycle)
}

func TestABeanCanAskForItselfOnceItIsBuilt(t *testing.T) {
	type self struct {
		resolver bean.Resolver
		provider bean.Provider[*self]
	}
	s := beantest.Resolve[*self](t, beantest.Start(t, bean.Provide(bean.Func2(func(r bean.Resolver, p bean.Provider[*self]) *self { return &self{r, p} }))))
	provided, err := s.provider.Get(t.Context())
	must(t, err)
	wantEqual(t, []bool{beantest.Resolve[*self](t, s.resolver) == s, provided == s}, []bool{true, true})

	wantError(t, beantest.New(t, bean.Provide(bean.Resolve[*self])).Refresh(t.Context()), bean.ErrCycle)
}
