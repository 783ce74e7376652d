package bean_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

var (
	inRequest = bean.WithScope(bean.Request)
	inSession = bean.WithScope(bean.Session)
)

// open opens a scope that is closed, at the latest, when the test ends.
func open(t testing.TB, c *bean.Container, ctx context.Context, s bean.Scope, inputs ...bean.InputValue) *bean.Scoped {
	t.Helper()
	scope, err := c.Open(ctx, s, inputs...)
	must(t, err)
	t.Cleanup(func() { must(t, scope.Close(ctx)) })
	return scope
}

func named(t testing.TB, r bean.Resolver, name string) *thing {
	t.Helper()
	return beantest.Resolve[*thing](t, r, bean.Named(name))
}

func TestScopedBeansAreBuiltOnceAndDestroyedInReverse(t *testing.T) {
	log := new(trace)
	c := beantest.Start(t, log.resource("pool"), log.resource("unused", inRequest),
		log.resource("tx", inRequest, bean.WithDependsOn("pool"), bean.WithInit(log.hook("init"))),
		log.resource("repo", inRequest, bean.WithDependsOn("tx")))
	s := open(t, c, t.Context(), bean.Request)
	log.want(t)

	var wg sync.WaitGroup
	got := make([]*thing, 50)
	for i := range got {
		wg.Go(func() { got[i], _ = getThing(bean.From(s.Context()), "repo") })
	}
	wg.Wait()
	for _, th := range got {
		wantEqual(t, th == named(t, s, "repo"), true)
	}
	must(t, s.Close(t.Context()))
	log.want(t, "init tx", "destroy repo", "destroy tx")

	for _, name := range []string{"repo", "unused", "pool"} {
		wantError(t, errOf(getThing(bean.From(s.Context()), name)), bean.ErrClosed)
	}
	wantError(t, errOf(bean.ProviderOf[*thing](c, bean.Named("repo")).Get(s.Context())), bean.ErrClosed)
	wantEqual(t, named(t, open(t, c, t.Context(), bean.Request), "repo") == got[0], false)
}

func TestWhoMayHoldWhom(t *testing.T) {
	scopes := []bean.Scope{bean.Singleton, bean.Session, bean.Request, bean.WebSocket, "tx", "job"}
	allowed := map[bean.Scope]string{
		bean.Singleton: "[singleton]",
		bean.Session:   "[singleton session]",
		bean.Request:   "[singleton session request]",
		bean.WebSocket: "[singleton session websocket]",
		"tx":           "[singleton session request tx]",
		"job":          "[singleton job]",
	}
	for _, via := range []string{"held", "prototype"} {
		for _, holder := range scopes {
			var got []bean.Scope
			for _, held := range scopes {
				err := refused(bean.DefineScope("tx", bean.Request), bean.DefineScope("job", bean.Singleton),
					newThing("holder", bean.WithScope(holder), bean.WithDependsOn(via)),
					newThing("prototype", bean.WithScope(bean.Prototype), bean.WithDependsOn("held")),
					newThing("held", bean.WithScope(held)))
				if err == nil {
					got = append(got, held)
				} else {
					wantError(t, err, bean.ErrScope, "holder", via, "Provider")
				}
			}
			wantEqual(t, fmt.Sprint(got), allowed[holder])
		}
	}
	wantError(t, errOf(injected[[]*thing](t, []bean.Part{newThing("a", inRequest)})), bean.ErrScope)
	wantError(t, refused(bean.Input[int](bean.Request), newThing("a", bean.WithSetter(func(*thing, int) {}))), bean.ErrScope)
}

func TestDefineScope(t *testing.T) {
	beantest.New(t, bean.DefineScope("inner", "outer"), bean.DefineScope("outer", bean.Singleton), bean.DefineScope("inner", "outer"))
	for _, parts := range [][]bean.Part{
		{bean.DefineScope("a", "b"), bean.DefineScope("b", "a")},
		{bean.DefineScope("a", "nowhere")},
		{bean.DefineScope("a", bean.Prototype)},
		{bean.DefineScope("a", bean.Singleton), bean.DefineScope("a", bean.Request)},
		{bean.DefineScope(bean.Singleton, bean.Singleton)},
		{bean.DefineScope("", bean.Singleton)},
	} {
		wantError(t, refused(parts...), bean.ErrInvalid)
	}
	for _, s := range []bean.Scope{bean.Singleton, bean.Prototype, "nowhere"} {
		wantError(t, errOf(beantest.New(t).Open(t.Context(), s)), bean.ErrScope)
	}
}

func TestInputs(t *testing.T) {
	log := new(trace)
	c := beantest.New(t,
		bean.Input[string](bean.Request, bean.WithName("user")), bean.Input[string](bean.Request, bean.WithName("trace")),
		bean.Input[fmt.Stringer](bean.Request, bean.WithDestroy(bean.Call(func(s fmt.Stringer) { log.add("destroy " + s.String()) }))))
	user, id, th := bean.Value("ann", bean.Named("user")), bean.Value("42", bean.Named("trace")), bean.Value(&thing{"th"})

	s := open(t, c, t.Context(), bean.Request, th, id, user, bean.Value(1, bean.Optional()))
	got, err := bean.LookupMap[string](s)
	must(t, err)
	wantEqual(t, got, map[string]string{"user": "ann", "trace": "42"})
	must(t, s.Close(t.Context()))
	log.want(t, "destroy th")

	for _, test := range []struct {
		kind   error
		inputs []bean.InputValue
	}{
		{bean.ErrNotFound, []bean.InputValue{user, id}},
		{bean.ErrInvalid, []bean.InputValue{user, id, th, bean.Value(1)}},
		{bean.ErrInvalid, []bean.InputValue{user, id, th, {}}},
		{bean.ErrInvalid, []bean.InputValue{user, id, bean.Value[*thing](nil)}},
		{bean.ErrAmbiguous, []bean.InputValue{bean.Value("who"), id, th}},
		{bean.ErrDuplicate, []bean.InputValue{user, user, id, th}},
		{bean.ErrWrongType, []bean.InputValue{bean.Value(1, bean.Named("user")), id, th}},
	} {
		wantError(t, errOf(c.Open(t.Context(), bean.Request, test.inputs...)), test.kind)
	}
	log.want(t)
}

func TestOptionalInput(t *testing.T) {
	type (
		needy    struct{ *thing }
		tolerant struct{ *thing }
	)
	log := new(trace)
	c := beantest.New(t,
		bean.OptionalInput[*thing](bean.Request, bean.WithDestroy(bean.Call(func(th *thing) { log.add("destroy " + th.String()) }))),
		bean.Provide(bean.Func1(func(th *thing) needy { return needy{th} }), inRequest),
		bean.Provide(bean.Func1(func(th *thing) tolerant { return tolerant{th} }), inRequest, bean.WithArg(0, bean.Optional())))

	for _, given := range []*thing{nil, {"th"}, nil} {
		var inputs []bean.InputValue
		if given != nil {
			inputs = append(inputs, bean.Value(given))
		}
		s := open(t, c, t.Context(), bean.Request, inputs...)
		if _, err := bean.Resolve[needy](s); given == nil {
			wantError(t, err, bean.ErrNotFound, "opened without its input", "pass it to Open with Value", "needy")
		} else {
			must(t, err)
		}
		wantEqual(t, bean.MustResolve[tolerant](s).thing == given, true)
		_, available, err := bean.ProviderOf[*thing](c).IfAvailable(s.Context())
		must(t, err)
		wantEqual(t, available, given != nil)
		all, err := bean.LookupAll[*thing](s)
		must(t, err)
		wantEqual(t, []int{len(all), len(bean.MustResolve[[]*thing](s))}, []int{len(inputs), len(inputs)})
		must(t, s.Close(t.Context()))
	}
	log.want(t, "destroy th")
}

func TestNestedScopes(t *testing.T) {
	log := new(trace)
	c := beantest.New(t, log.resource("cart", inSession), log.resource("page", inRequest, bean.WithDependsOn("cart")), newThing("plain", inRequest))
	session := open(t, c, t.Context(), bean.Session)
	one, two := open(t, c, session.Context(), bean.Request), open(t, c, session.Attach(t.Context()), bean.Request)
	wantEqual(t, []bool{named(t, one, "cart") == named(t, two, "cart"), named(t, one, "page") == named(t, two, "page")}, []bool{true, false})
	wantError(t, errOf(getThing(session, "page")), bean.ErrScope)

	alone := open(t, c, t.Context(), bean.Request)
	named(t, alone, "plain")
	wantError(t, errOf(getThing(alone, "page")), bean.ErrScope, "session")
	wantError(t, errOf(getThing(bean.From(t.Context()), "plain")), bean.ErrScope, "Open")

	// The session is ended while two requests use it.
	must(t, session.Close(t.Context()))
	wantError(t, errOf(c.Open(session.Context(), bean.Request)), bean.ErrClosed)
	must(t, one.Close(t.Context()))
	named(t, two, "cart")
	log.want(t, "destroy page")
	must(t, two.Close(t.Context()))
	log.want(t, "destroy page", "destroy cart")
}

func TestAProviderKeepsToItsHoldersScopes(t *testing.T) {
	type holder struct {
		bean.In
		Cart bean.Provider[*thing]
		Page bean.Provider[*thing]
	}
	c := beantest.New(t, newThing("cart", inSession), newThing("page", inRequest),
		bean.Provide(bean.Func1(func(h holder) *holder { return &h }), inSession))
	ann, bob := open(t, c, t.Context(), bean.Session), open(t, c, t.Context(), bean.Session)
	h := beantest.Resolve[*holder](t, open(t, c, ann.Context(), bean.Request))

	bobsRequest := open(t, c, bob.Context(), bean.Request)
	cart, err := h.Cart.Get(bobsRequest.Context())
	must(t, err)
	page, err := h.Page.Get(bobsRequest.Context())
	must(t, err)
	wantEqual(t, []bool{cart == named(t, ann, "cart"), page == named(t, bobsRequest, "page")}, []bool{true, true})
	wantError(t, errOf(h.Page.Get(ann.Context())), bean.ErrScope)
}

func TestEachBeanGetsTheContextOfItsOwnScope(t *testing.T) {
	type key struct{}
	seen := map[string]string{}
	spy := func(name string, scope bean.Scope) bean.Part {
		return bean.Provide(bean.Func2(func(ctx context.Context, r bean.Resolver) *thing {
			_, viaContext := getThing(bean.From(ctx), "marker")
			_, viaResolver := getThing(r, "marker")
			seen[name] = fmt.Sprint(ctx.Value(key{}), " ", ctx.Err() != nil, viaContext == nil, viaResolver == nil)
			return new(thing)
		}), bean.WithName(name), bean.WithScope(scope))
	}
	c := beantest.New(t, newThing("marker", inRequest),
		spy("singleton", bean.Singleton), spy("session", bean.Session), spy("request", bean.Request), spy("prototype", bean.Prototype))

	// The session opens during an earlier request, as sessions do.
	earlier := open(t, c, t.Context(), bean.Request)
	session := open(t, c, context.WithValue(earlier.Context(), key{}, "session"), bean.Session)
	ctx, cancel := context.WithCancel(context.WithValue(session.Context(), key{}, "request"))
	request := open(t, c, ctx, bean.Request)
	cancel()
	must(t, errOf(bean.LookupAll[*thing](request)))
	wantEqual(t, seen, map[string]string{
		"singleton": "<nil> false false false",
		"session":   "session false false false",
		"request":   "request true true true",
		"prototype": "request true true true",
	})
}

func TestScopedCloseGoesOnWithALiveContext(t *testing.T) {
	log := new(trace)
	c := beantest.New(t,
		log.resource("a", inRequest, bean.WithDestroy(do(func(ctx context.Context) error { return ctx.Err() }))),
		log.resource("b", inRequest, bean.WithDestroy(do(failing))),
		log.resource("c", inRequest, bean.WithDestroy(do(func(context.Context) error { panic("in c") }))))
	ctx, cancel := context.WithCancel(t.Context())
	s := open(t, c, ctx, bean.Request)
	must(t, errOf(bean.LookupAll[*thing](s)))
	cancel()
	err := s.Close(ctx)
	wantError(t, err, errBoom, "in c")
	wantEqual(t, len(err.(interface{ Unwrap() []error }).Unwrap()), 2)
	log.want(t, "destroy c", "destroy b", "destroy a")
}

func TestOpenScopesGetUntilTheDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		log := new(trace)
		c := beantest.Start(t, bean.StopTimeout(10*time.Second), log.resource("pool"), log.resource("quick", inRequest), log.resource("stuck", inRequest))
		quick, stuck := open(t, c, t.Context(), bean.Request), open(t, c, t.Context(), bean.Request)
		named(t, stuck, "stuck")
		time.AfterFunc(time.Second, func() {
			_, err := c.Open(t.Context(), bean.Request)
			log.add(fmt.Sprint(err, errOf(getThing(quick, "quick")), quick.Close(t.Context())))
		})
		began := time.Now()
		wantError(t, c.Close(t.Context()), context.DeadlineExceeded, "request")
		wantEqual(t, time.Since(began), 10*time.Second)
		log.want(t, "destroy quick", "bean: the container is closed <nil> <nil>", "destroy stuck", "destroy pool")
	})
}

func TestAClosedScopeIsLeftToTheCollector(t *testing.T) {
	type wide struct{ p bean.Provider[*Settings] }
	c := beantest.New(t, bean.Input[*Settings](bean.Request), bean.Provide(needing[*wide](), inRequest),
		bean.Provide(bean.Func2(func(p bean.Provider[*Settings], _ bean.Resolver) *wide { return &wide{p} })))
	use := func() weak.Pointer[bean.Scoped] {
		s, err := c.Open(t.Context(), bean.Request, bean.Value(new(Settings)))
		must(t, err)
		beantest.Resolve[*Signup](t, s) // the singleton is first built here
		must(t, errOf(beantest.Resolve[*wide](t, s).p.Get(s.Context())))
		must(t, s.Close(t.Context()))
		return weak.Make(s)
	}
	scope := use()
	runtime.GC()
	if scope.Value() != nil {
		t.Error("the container keeps a closed scope alive")
	}
}

func TestAScopeSeesNoCarriedScopeThatIsNotWider(t *testing.T) {
	scopes := []bean.Scope{bean.Session, bean.Request, "tx", "tenant"}
	parts := []bean.Part{bean.DefineScope("tx", bean.Request), bean.DefineScope("tenant", bean.Singleton)}
	for _, s := range scopes {
		parts = append(parts, newThing(string(s), bean.WithScope(s)))
	}
	for chain, want := range map[string]string{
		"request session":                   "session",
		"request tenant session":            "session tenant",
		"request tx tenant session":         "session tenant",
		"request tx tenant request":         "request tenant",
		"session request tenant session":    "session tenant",
		"session request tx tenant request": "session request tenant",
		"request tenant session tx":         "session tx tenant",
		"request tenant":                    "request tenant",
	} {
		for _, lastByChild := range []bool{false, true} {
			c, ctx, steps := beantest.New(t, parts...), t.Context(), strings.Fields(chain)
			for i, s := range steps {
				if lastByChild && i == len(steps)-1 {
					c = childOf(t, c)
				}
				ctx = open(t, c, ctx, bean.Scope(s)).Context()
			}
			var seen []string
			for _, s := range scopes {
				_, err := getThing(bean.From(ctx), string(s))
				_, providerErr := bean.ProviderOf[*thing](c, bean.Named(string(s))).Get(ctx)
				if err == nil && providerErr == nil {
					seen = append(seen, string(s))
				} else if !errors.Is(err, bean.ErrScope) || !errors.Is(providerErr, bean.ErrScope) {
					t.Errorf("%s: the %s bean gives %v, and by a provider %v", chain, s, err, providerErr)
				}
			}
			if got := strings.Join(seen, " "); got != want {
				t.Errorf("%s, the last by a child %t: it sees %q, want %q", chain, lastByChild, got, want)
			}
		}
	}
}

func TestAScopeHidesNothingOfAnUnrelatedContainer(t *testing.T) {
	one, other := beantest.New(t, newThing("page", inRequest)), beantest.New(t)
	request := open(t, one, t.Context(), bean.Request)
	page, err := bean.ProviderOf[*thing](one).Get(open(t, other, request.Context(), bean.Session).Context())
	must(t, err)
	wantEqual(t, page == named(t, request, "page"), true)
}
