package plan_test

import (
	"testing"

	"github.com/bean/bean/internal/plan"
)

func TestOptionsThatCouldNeverTakeEffect(t *testing.T) {
	checkMessages(t, plan.ErrInvalid, []row{
		{"an empty name", parts{provide[int](name(" "))}, "WithName was given an empty name"},
		{"a nil constructor", parts{provide[int](isNil)}, "its constructor is nil"},
		{"a nil value", parts{supply[*Disk](isNil)}, "the supplied value is nil"},
		{"a scope for a value", parts{supply[int](inRequest)}, "exists only once"},
		{"to destroy a prototype", parts{provide[int](prototype, hook[int](plan.DestroyRole))}, "a prototype is never destroyed"},
		{"to start a scoped bean", parts{provide[int](inRequest, hook[int](plan.StartRole))}, "only singletons are started"},
		{"a lazy scoped bean", parts{provide[int](inRequest, lazy)}, "WithLazy has no effect"},
		{"a phase with no lifecycle", parts{provide[*Disk](phase(1))}, "WithPhase has no effect"},
		{"with one that is not looked for", parts{supply[*Server](phase(1))}, "WithPhase has no effect"},
		{"for an Invoke with no hooks", parts{invoke[func()](phase(1))}, "takes no *Hooks"},
		{"an argument too many", parts{app[In](arg(1, optional))}, "WithArg(1) is out of range"},
		{"a name too many", parts{app[In](argNames("a", "b"))}, "2 names for 1 arguments"},
		{"WithAs of no interface", parts{provide[*Disk](as[*Disk])}, "needs an interface"},
		{"or of one that the bean lacks", parts{provide[*Fake](as[Flusher])}, "does not implement"},
		{"a misshapen callback", parts{provide[*Sloppy]()}, "PostConstruct would never be called"},
	})
}

func TestOptionsThatMayTakeEffect(t *testing.T) {
	check(t, accepted, []row{
		{"a phase for methods", parts{provide[*Server](phase(1))}, "ok"},
		{"for an interface that may hide them", parts{provide[Store](phase(1))}, "ok"},
		{"for *Hooks", parts{app[*Hooks](phase(1)), invoke[func(*Hooks)](phase(1))}, "ok"},
		{"for one of the results", parts{autowire[func() (int, *Server)](phase(1))}, "ok"},
		{"even if that is overridden", parts{autowire[func() (int, *Server)](phase(1)), override(supply[*Server]())}, "ok"},
		{"what an override inherits is not its fault", parts{provide[*Server](phase(1)), provide[int](inRequest), override(supply[*Server](), supply[int]())}, "ok"},
		{"an option may call a misshapen callback", parts{provide[*Sloppy](hook[*Sloppy](plan.InitRole))}, "ok"},
		{"so may a default", parts{provide[*Sloppy](), &plan.Extension{Default: plan.InitRole}}, "ok"},
	})
}
