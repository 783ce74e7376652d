package plan_test

import (
	"context"
	"testing"

	"github.com/bean/bean/internal/plan"
)

func TestEachMistakeIsReportedOnce(t *testing.T) {
	check(t, accepted, []row{
		{"with all who make it", parts{app[Store](), provide[int](takes[Store], takes[Store])}, "not found(app int)"},
		{"beside all others", parts{provide[bool](isNil), app[Store](), step("a", "a"), step("b", "c"), step("c", "", inRequest)},
			"invalid(bool) not found(app) dependency cycle(a) wrong scope(b c)"},
	})
}

func TestCycles(t *testing.T) {
	migrator := func(sel ...plan.Selector) plan.Part { return app[*Disk](arg(0, sel...)) }
	check(t, accepted, []row{
		{"in the order of the path", parts{step("a", "c"), step("b", "a"), step("c", "b"), step("d", "a")}, "dependency cycle(a c b)"},
		{"each one", parts{step("a", "b"), step("b", "a"), step("c", "c")}, "dependency cycle(a b) dependency cycle(c)"},
		{"through a setter", parts{provide[*Disk](setter[*Disk, *App]()), app[Store]()}, "dependency cycle(disk app)"},
		{"through a list", parts{provide[*Disk](takes[*App]), app[[]Store]()}, "dependency cycle(disk app)"},
		{"through a call", parts{autowire[func(*App) (int, *Disk)](), app[Store]()}, "dependency cycle(app disk)"},
		{"a provider breaks one", parts{provide[*Disk](takes[Provider[*App]]), app[Store]()}, "ok"},
		{"through a decorator", parts{provide[*Disk](), migrator(), decorate[*Disk, *App]()}, "dependency cycle(disk app)"},
		{"Undecorated breaks that", parts{provide[*Disk](), migrator(undecorated), decorate[*Disk, *App]()}, "ok"},
		{"also for a result", parts{provide[Stores](), migrator(undecorated), decorate[*Disk, *App]()}, "ok"},
		{"but no other", parts{provide[*Disk](takes[*App]), migrator(undecorated), wrap[*Disk]()}, "dependency cycle(app disk)"},
	})
	checkMessages(t, plan.ErrCycle, []row{
		{"the usual remedy", parts{step("a", "a")}, "take a Provider"},
		{"a decorator's", parts{provide[*Disk](), migrator(), decorate[*Disk, *App]()}, "let app ask for disk with Undecorated()"},
	})
}

func TestNoBeanOutlivesWhatItHolds(t *testing.T) {
	page := step("page", "", inRequest)
	check(t, accepted, []row{
		{"a singleton", parts{page, step("a", "page")}, "wrong scope(a page)"},
		{"a wider scope", parts{page, step("a", "page", scope("session"))}, "wrong scope(a page)"},
		{"a scope beside", parts{page, step("a", "page", scope("websocket"))}, "wrong scope(a page)"},
		{"a narrower one", parts{step("user", "", scope("session")), step("a", "user", inRequest)}, "ok"},
		{"a prototype", parts{page, step("p", "page", prototype), step("a", "p", inRequest)}, "ok"},
		{"through prototypes", parts{page, step("a", "q"), step("q", "p", prototype), step("p", "page", prototype)}, "wrong scope(a q p page)"},
		{"through a parent's", parts{page, step("p", "page", prototype), child, step("a", "p")}, "wrong scope(a p page)"},
		{"through a call's", parts{page, autowire[func() (*Disk, bool)](prototype, dependsOn("page")), app[Store]()}, "wrong scope(app disk page)"},
		{"a call", parts{page, provide[Stores](takes[int])}, "wrong scope(disk backup page)"},
		{"an Invoke", parts{page, invoke[func(int)]()}, "wrong scope(f page)"},
		{"a decorator", parts{page, provide[*Disk](), decorate[Store, int]()}, "wrong scope(disk page)"},
		{"a prototype's decorator", parts{page, provide[*Disk](prototype), decorate[Store, int](), app[Store]()}, "wrong scope(app disk page)"},
		{"which an undecorated one lacks", parts{page, provide[*Disk](prototype), decorate[Store, int](), app[Store](arg(0, undecorated))}, "ok"},
		{"a provider", parts{page, app[Provider[int]]()}, "ok"},
	})
}

func TestNewChecksTheExplicitBeansThatAreReached(t *testing.T) {
	broken, wrong := provide[*Disk](takes[*Config]), "not found(disk)"
	check(t, accepted, []row{
		{"by nothing", parts{explicit(broken, app[*Disk](), step("a", "a"), provide[int](isNil))}, "ok"},
		{"by an Invoke", parts{explicit(broken, app[*Disk](), invoke[func(*App)]())}, wrong},
		{"by a bean outside", parts{explicit(broken), app[*Disk](lazy)}, wrong},
		{"by a child's", parts{explicit(broken), child, child, app[*Disk]()}, wrong},
		{"by one that starts", parts{explicit(broken, app[*Disk](hook[*App](plan.StartRole)))}, wrong},
		{"runs", parts{explicit(broken, app[*Disk](hook[*App](plan.RunRole)))}, wrong},
		{"or listens", parts{explicit(broken, app[*Disk](hook[*App](plan.ListenerRole)))}, wrong},
		{"not by one that is only destroyed", parts{explicit(broken, app[*Disk](hook[*App](plan.DestroyRole), takes[*Hooks]))}, "ok"},
		{"through a provider", parts{explicit(broken), app[Provider[[]*Disk]]()}, wrong},
		{"through a decorator", parts{explicit(broken), provide[int](), decorate[int, *Disk]()}, wrong},
		{"through a call", parts{explicit(provide[Stores](takes[*Config])), app[*Memory]()}, "not found(disk backup)"},
		{"an override is one too", parts{explicit(provide[*Disk]()), override(broken)}, "ok"},
		{"names are always checked", parts{explicit(step("a", ""), step("a", ""))}, "duplicate name(a)"},
		{"and so are shapes", parts{explicit(autowire[func()]())}, "invalid()"},
	})
}

func TestALookupChecksTheOthers(t *testing.T) {
	check(t, ask[*App](), []row{
		{"sound", parts{explicit(app[In](), step("a", "a"))}, "app"},
		{"something missing", parts{explicit(app[*Disk](), provide[*Disk](takes[int]))}, "lookup: not found(disk)"},
		{"a cycle", parts{explicit(app[int](), step("a", "a"))}, "lookup: dependency cycle(a)"},
		{"a narrower scope", parts{explicit(app[int](), provide[int](inRequest))}, "lookup: wrong scope(app int)"},
		{"an option", parts{explicit(provide[*App](phase(1)))}, "lookup: invalid(app)"},
		{"in a parent", parts{explicit(provide[*Disk](takes[int])), child, explicit(app[*Disk]())}, "lookup: not found(disk)"},
	})
}

func TestDependenciesInsideExplicit(t *testing.T) {
	type Traced interface {
		context.Context
		Trace()
	}
	type fromFx struct {
		In
		Disk *Disk `name:"replica"`
	}
	starts := hook[*App](plan.StartRole)
	check(t, argsOf("app"), []row{
		{"a bean is offered as it says", parts{explicit(provide[*Disk](), provide[*Memory](as[Store]), provide[Store](), provide[Archive]()), app[[]Store]()}, "[memory store]"},
		{"it may ask for any", parts{provide[*Disk](), explicit(app[Store](starts))}, "disk"},
		{"a context that is a bean", parts{supply[context.Context](), explicit(app[context.Context](starts))}, "context"},
		{"not one that only fits", parts{supply[Traced](), explicit(app[context.Context](starts))}, "<context>"},
		{"a nil value", parts{explicit(supply[*Disk](isNil)), app[*Disk]()}, "disk"},
		{"an empty list of structs", parts{explicit(app[[]Config](starts))}, "[]"},
		{"fx's tags are refused", parts{provide[*Disk](), explicit(app[fromFx](starts))}, "invalid(app)"},
		{"and elsewhere ignored", parts{provide[*Disk](), app[fromFx]()}, "{disk}"},
	})
}
