package plan_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/bean/bean/internal/plan"
)

// argOfApp plans the parts, right or wrong, and returns the first argument of the bean "app".
func argOfApp(all ...plan.Part) (*plan.Binding, []*plan.Problem) {
	p, problems := build(all)
	return node(p, "app").Args().At(0), problems
}

func TestOutranked(t *testing.T) {
	exact, disk := supply[Store](), supply[*Disk]()
	check(t, func(p *plan.Plan) string {
		b := node(p, "app").Args().At(0)
		beaten, byName := b.Outranked()
		return join(beaten, (*plan.Node).Name) + plan.TextIf(byName && len(beaten) > 0, " by name") + plan.TextIf(b.Bound(), "bound")
	}, []row{
		{"the exact one wins", parts{app[Store](), exact, disk}, ""},
		{"by a primary", parts{app[Store](), exact, supply[*Disk](primary)}, "store"},
		{"by a primary that has the name too", parts{app[Store](argNames("disk")), exact, supply[*Disk](primary)}, "store"},
		{"by a name", parts{app[Store](argNames("Disk")), exact, disk}, "store by name"},
		{"by a selector", parts{app[Store](arg(0, named("disk"))), exact, supply[*Disk](primary)}, ""},
		{"a fallback is meant to lose", parts{app[Store](), supply[Store](fallback), supply[*Disk](primary)}, ""},
		{"a parent's is meant to lose", parts{exact, child, app[Store](), supply[*Disk](primary)}, ""},
		{"by a Bind", parts{app[Store](argNames("disk")), exact, disk, bind[Store, *Disk]()}, "bound"},
	})
}

func TestPassedOver(t *testing.T) {
	check(t, func(p *plan.Plan) string { return join(node(p, "app").Args().At(0).PassedOver(), (*plan.Node).Name) }, []row{
		{"a context", parts{app[context.Context](), supply[context.Context]()}, "context"},
		{"two publishers", parts{app[Publisher](), supply[Publisher](name("a")), supply[Publisher](name("b"))}, "a b"},
		{"one publisher is the answer", parts{app[Publisher](), supply[Publisher]()}, ""},
	})
}

func TestWhatCouldAnswer(t *testing.T) {
	b, problems := argOfApp(app[Store](), supply[Config](), supply[*Disk](as[Flusher]), explicit(supply[*Memory](byNameOnly)))
	wantEqual(t, join(b.Fitting(), (*plan.Node).Name), "disk memory")
	wantEqual(t, join(b.Withheld(), (*plan.Node).Name), "disk")
	wantEqual(t, verdict(problems), "not found(app)")
	if got := problems[0].Unanswered(); len(got) != 1 || got[0] != b {
		t.Errorf("the problem is about %v, want the argument", got)
	}
}

func TestWhatCounts(t *testing.T) {
	p := mustBuild(t, app[*Disk](as[any]), explicit(supply[*Disk](), supply[*Memory]()))
	holder := node(p, "app")
	wantEqual(t, join(p.Nodes().Clone(), func(n *plan.Node) string {
		return fmt.Sprint(n.Name(), ":", n.StandsAlone(), n.Checked(), n.StatesAs(of[any]()), holder.Via(n) != nil)
	}), "app:true true true false disk:false true false true memory:false false false false")
}

func TestMisspelt(t *testing.T) {
	asks, replica := app[*Disk](arg(0, named("replcia"))), supply[*Disk](name("replica"))
	for _, r := range []row{
		{"one is close", parts{asks, replica, supply[*Disk](name("main"))}, "replcia replica"},
		{"two are close", parts{asks, replica, supply[*Disk](name("replcias"))}, ""},
		{"it has the wrong type", parts{asks, supply[*Memory](name("replica"))}, ""},
		{"it is right", parts{asks, replica, supply[*Disk](name("replcia"))}, ""},
	} {
		t.Run(r.name, func(t *testing.T) {
			b, _ := argOfApp(r.parts...)
			asked, meant, ok := b.Misspelt()
			wantEqual(t, plan.TextIf(ok, "%s %s", asked, meant), r.want)
		})
	}
}
