package graph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/internal/graph"
)

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func walk(w *graph.Walker, root int) (order []int) {
	w.Walk(root, func(v int) { order = append(order, v) })
	return order
}

func TestWalkVisitsDependenciesFirstAndOnce(t *testing.T) {
	w := graph.Graph{{2, 1}, {3}, {3}, {0}, {1, 5}, {}}.Walker()
	wantEqual(t, walk(w, 0), []int{3, 2, 1, 0})
	wantEqual(t, walk(w, 4), []int{5, 4})
	wantEqual(t, walk(w, 1), nil)
}

func TestReverse(t *testing.T) {
	wantEqual(t, graph.Graph{{1, 2}, {2}, nil}.Reverse(), graph.Graph{nil, {0}, {0, 1}})
}

// distances is the obvious way to find the shortest path of at least one edge between each pair.
func distances(g graph.Graph, none int) [][]int {
	d := make([][]int, len(g))
	for v, edges := range g {
		d[v] = slices.Repeat([]int{none}, len(g))
		for _, to := range edges {
			d[v][to] = 1
		}
	}
	for via := range g {
		for from := range g {
			for to := range g {
				d[from][to] = min(d[from][to], d[from][via]+d[via][to])
			}
		}
	}
	return d
}

func TestComponentsAndCyclesAgreeWithDistances(t *testing.T) {
	const none = 100
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		g := make(graph.Graph, 1+random.IntN(8))
		for range random.IntN(2 * len(g)) {
			v := random.IntN(len(g))
			g[v] = append(g[v], random.IntN(len(g)))
		}
		d, label, cycles := distances(g, none), g.Components(), g.Cycles(len(g))
		for u := range g {
			for v := range g {
				if together := u == v || d[u][v] < none && d[v][u] < none; together != (label[u] == label[v]) {
					t.Fatalf("%v has the components %v", g, label)
				}
			}
			if onCycle := d[u][u] < none; onCycle != slices.Contains(slices.Concat(cycles...), u) {
				t.Fatalf("the cycles %v of %v are wrong about %d", cycles, g, u)
			}
		}
		for _, cycle := range cycles {
			for i, v := range cycle {
				if !slices.Contains(g[v], cycle[(i+1)%len(cycle)]) || len(cycle) != d[cycle[0]][cycle[0]] {
					t.Fatalf("%v is not a shortest cycle of %v", cycle, g)
				}
			}
		}
	}
}

func TestCyclesAreLimitedForEachComponent(t *testing.T) {
	wantEqual(t, graph.Graph{{1, 2, 3}, {0}, {0}, {0}, {4}}.Cycles(2), [][]int{{0, 1}, {2, 0}, {4}})
}

func TestALongRing(t *testing.T) {
	ring := make(graph.Graph, 100_000)
	for v := range ring {
		ring[v] = []int{(v + 1) % len(ring)}
	}
	wantEqual(t, len(walk(ring.Walker(), 0)), len(ring))
	cycles := ring.Cycles(1)
	wantEqual(t, []int{len(cycles), len(cycles[0])}, []int{1, len(ring)})
}
