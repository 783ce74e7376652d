package plan_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bean/bean/internal/plan"
)

func defineScope(name, within string) plan.Part {
	return &plan.ScopeSpec{Source: here, Name: name, Within: within}
}

func TestDefiningScopes(t *testing.T) {
	check(t, func(p *plan.Plan) string {
		layout, problem := p.Scope("job")
		if problem != nil {
			return problem.Text()
		}
		var chain []string
		for s := layout.Scope(); s != nil; s = s.Within() {
			chain = append(chain, s.Name())
		}
		return strings.Join(chain, " < ")
	}, []row{
		{"in any order", parts{defineScope("job", "batch"), defineScope("batch", "singleton")}, "job < batch < singleton"},
		{"within a built-in one", parts{defineScope("job", "request")}, "job < request < session < singleton"},
		{"again in a child", parts{defineScope("job", "singleton"), child, defineScope("job", "singleton")}, "job < singleton"},
		{"but not elsewhere", parts{defineScope("job", "singleton"), child, defineScope("job", "request")}, "wrong scope()"},
		{"not within a prototype", parts{defineScope("job", "prototype")}, "wrong scope()"},
		{"not in a ring", parts{defineScope("job", "batch"), defineScope("batch", "job")}, "wrong scope() wrong scope()"},
		{"a bean in one that is unknown", parts{provide[int](scope("job"))}, "wrong scope(int)"},
		{"opening one that is", parts{defineScope("jobs", "singleton")}, "there is no scope called \"job\"\n  did you mean \"jobs\"?"},
	})
}

func TestSlots(t *testing.T) {
	check(t, func(p *plan.Plan) string {
		request, _ := p.Scope("request")
		slots := join(p.Nodes().Clone(), func(n *plan.Node) string {
			return fmt.Sprint(n.Slot()) + plan.TextIf(len(n.Decorators()) > 0, "/%d", n.RawSlot())
		})
		return fmt.Sprintf("%s of %d+%d", slots, p.Singletons(), request.Slots())
	}, []row{
		{"each scope counts its own", parts{provide[int](), provide[bool](inRequest), provide[string]()}, "0 0 1 of 2+1"},
		{"a child's scoped beans follow its parent's", parts{provide[int](), provide[bool](inRequest), child, provide[int](), provide[bool](inRequest)}, "0 1 of 1+2"},
		{"a call has one, and so has each result", parts{provide[Stores](inRequest)}, "0 1 2 of 0+3"},
		{"a decorated bean has two", parts{provide[int](), provide[bool](), wrap[int]()}, "0/2 1 of 3+0"},
	})
}
