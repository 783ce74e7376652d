package plan_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bean/bean/internal/graph"
	"github.com/bean/bean/internal/plan"
)

// arrows shows each edge once, as "from>to".
func arrows(p *plan.Plan, g graph.Graph) string {
	var words []string
	for from, edges := range g {
		for _, to := range slices.Compact(slices.Sorted(slices.Values(edges))) {
			words = append(words, p.Nodes().At(from).Name()+">"+p.Nodes().At(to).Name())
		}
	}
	return strings.Join(words, " ")
}

func noLookups(*plan.Node) []plan.Reach { return nil }

func TestTheGraphOfWhatIsHeld(t *testing.T) {
	migrated := parts{provide[*Disk](), app[*Disk](arg(0, undecorated)), decorate[*Disk, *App]()}
	check(t, func(p *plan.Plan) string { return arrows(p, p.Held()) }, []row{
		{"every way to hold", parts{provide[*Disk](), provide[bool](), provide[int](), provide[string](),
			app[[]Store](dependsOn("bool"), setter[*App, int]()), decorate[*App, string]()}, "app>disk app>bool app>int app>string"},
		{"no provider", parts{provide[*Disk](), app[Provider[Store]]()}, ""},
		{"no parent", parts{provide[*Disk](), child, app[Store]()}, ""},
		{"a result holds its call", parts{provide[int](), provide[Stores](takes[int])}, "stores>int disk>stores backup>stores"},
		{"a decorator's edge gives way", migrated, "app>disk"},
		{"and passes to who has the decorated bean", append(migrated, provide[int](takes[*Disk])), "app>disk int>disk int>app"},
	})
}

func TestTheWeakestEdgesOfACycleGiveWay(t *testing.T) {
	// uses has the app look up the disk, and the disk the app, in those ways.
	uses := func(byApp, byDisk []plan.Reach) func(*plan.Plan) string {
		return func(p *plan.Plan) string {
			return arrows(p, p.Uses(func(n *plan.Node) []plan.Reach {
				reaches, other := slices.Clone(byApp), "disk"
				if n.Name() == "disk" {
					reaches, other = slices.Clone(byDisk), "app"
				}
				for i := range reaches {
					reaches[i].To = node(p, other)
				}
				return reaches
			}))
		}
	}
	later, inBuild, raw := []plan.Reach{{}}, []plan.Reach{{InBuild: true}}, []plan.Reach{{InBuild: true, Undecorated: true}}
	mutual := parts{provide[*Disk](takes[Provider[*App]]), app[Provider[*Disk]]()}
	decorated := parts{provide[*Disk](), app[Resolver](), decorate[*Disk, *App]()}
	check(t, uses(nil, nil), []row{
		{"a provider counts", parts{provide[*Disk](), app[Provider[*Disk]]()}, "app>disk"},
		{"but not against an argument", parts{provide[*Disk](takes[*App]), app[Provider[*Disk]]()}, "disk>app"},
		{"equals both give way", mutual, ""},
	})
	check(t, uses(later, nil), []row{{"one that was called wins", mutual, "app>disk"}})
	check(t, uses(later, inBuild), []row{{"a call in the build wins over a later one", mutual, "disk>app"}})
	check(t, uses(inBuild, nil), []row{{"a decorator wins over that", decorated, "disk>app"}})
	check(t, uses(raw, nil), []row{{"unless it was for the undecorated bean", decorated, "app>disk"}})
}

func TestTheHooksOfACallStartAfterItsResults(t *testing.T) {
	check(t, func(p *plan.Plan) string { return arrows(p, p.ForStart(p.Uses(noLookups))) }, []row{
		{"without hooks", parts{provide[int](), provide[Stores](takes[int]), app[*Disk]()}, "stores>int disk>stores backup>stores app>disk"},
		{"with", parts{provide[int](), provide[Stores](takes[int], takes[*Hooks]), app[*Disk]()}, "stores>disk stores>backup disk>int backup>int app>stores app>disk"},
	})
}

func TestEdges(t *testing.T) {
	edgesOf := func(id string) func(*plan.Plan) string {
		return func(p *plan.Plan) string {
			return join(node(p, id).Edges(noLookups), func(e plan.Edge) string {
				to := "-"
				if e.To != nil {
					to = e.To.Name()
				}
				return e.Kind + "(" + e.Site + "):" + to
			})
		}
	}
	stores := parts{provide[*Disk](), provide[*Memory](primary)}
	check(t, edgesOf("app"), []row{
		{"one for each element", append(stores, app[[]Store](dependsOn("disk"))), "depends-on(depends-on):disk argument(argument 0):disk argument(argument 0):memory"},
		{"fields", append(stores, app[BothDeps]()), "argument(field Store):memory argument(field Config):-"},
		{"providers and the container", append(stores, app[Resolver](takes[Provider[Store]])), "provider(argument 0):memory container(argument 1):-"},
		{"a result has its call's, and its own setters", append(stores, autowire[func(*Disk) (int, *App)](setter[int, *Disk](), setter[*App, Store]())),
			"argument(argument 0):disk setter(setter 1):memory"},
	})
}
