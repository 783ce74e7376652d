package contender_test

import (
	"errors"
	"fmt"
	"reflect"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/benchmarks/internal/app"
	"github.com/bean/bean/benchmarks/internal/contender"
	"github.com/bean/bean/benchmarks/internal/graph"
)

type preparer func(contender.Contender) (contender.Op, error)

// forEach checks the work of every contender, except those that must decline it.
func forEach(t *testing.T, name string, prepare preparer, decline []string, check func(*testing.T, contender.Op)) {
	t.Run(name, func(t *testing.T) {
		var declined []string
		for _, c := range contender.All() {
			op, err := prepare(c)
			switch {
			case errors.As(err, new(contender.Unsupported)):
				declined = append(declined, c.Name())
			case err != nil:
				t.Errorf("%s: %v", c.Name(), err)
			default:
				t.Run(c.Name(), func(t *testing.T) { check(t, op) })
			}
		}
		if diff := cmp.Diff(decline, declined); diff != "" {
			t.Errorf("declined (-want +got):\n%s", diff)
		}
	})
}

func get[T any](t *testing.T, op contender.Op) T {
	t.Helper()
	v, err := op()
	got, ok := v.(T)
	if err != nil || !ok {
		t.Fatalf("got %T, %v; want a %T", v, err, got)
	}
	return got
}

func TestSingletons(t *testing.T) {
	same := func(t *testing.T, op contender.Op) {
		db := get[*graph.DB](t, op)
		if db.Size() != 1 {
			t.Error("the DB did not come from its constructor")
		}
		var wg sync.WaitGroup
		for range 4 {
			wg.Go(func() {
				if got, err := op(); got != db || err != nil {
					t.Errorf("got %p, %v; want %p", got, err, db)
				}
			})
		}
		wg.Wait()
	}
	fx := []string{"fx"}
	for _, crowd := range []graph.Shape{{}, {Modules: 2, Panels: 3}} {
		forEach(t, fmt.Sprint("type", crowd), func(c contender.Contender) (contender.Op, error) { return c.ByType(crowd) }, fx, same)
		forEach(t, fmt.Sprint("interface", crowd), func(c contender.Contender) (contender.Op, error) { return c.ByInterface(crowd) }, fx, same)
	}
	forEach(t, "name", contender.Contender.ByName, fx, same)
	forEach(t, "handle", contender.Contender.ByHandle, []string{"do", "dig", "fx"}, same)
}

func TestNewInstancesShareTheSingletons(t *testing.T) {
	uber := []string{"dig", "fx"}
	jobs := func(t *testing.T, op contender.Op) {
		a, b := get[*graph.Job](t, op), get[*graph.Job](t, op)
		if a == b || *a != *b || a.DB == nil || a.Cache == nil {
			t.Errorf("got %p %+v and %p %+v", a, *a, b, *b)
		}
	}
	forEach(t, "prototype", contender.Contender.Prototype, uber, jobs)
	forEach(t, "prototype by handle", contender.Contender.PrototypeByHandle, []string{"do", "dig", "fx"}, jobs)
	closedOnce := func(t *testing.T, op contender.Op) {
		a, b := get[*graph.Tx](t, op), get[*graph.Tx](t, op)
		if a == b || *a != *b || a.DB == nil || a.Closes != 1 {
			t.Errorf("got %p %+v and %p %+v", a, *a, b, *b)
		}
	}
	forEach(t, "middleware", contender.Contender.Middleware, uber, closedOnce)
	forEach(t, "tx", contender.Contender.RequestTx, uber, func(t *testing.T, op contender.Op) {
		var wg sync.WaitGroup
		for i := range 4 {
			wg.Go(func() { t.Run(fmt.Sprint(i), func(t *testing.T) { closedOnce(t, op) }) })
		}
		wg.Wait()
	})
	forEach(t, "request", contender.Contender.Request, uber, func(t *testing.T, op contender.Op) {
		a, b := get[*graph.Handler](t, op), get[*graph.Handler](t, op)
		if a == b || *a != *b || a.DB == nil {
			t.Errorf("got %p %+v and %p %+v", a, *a, b, *b)
		}
	})
}

func TestLargeGraphs(t *testing.T) {
	for _, s := range []graph.Shape{{Modules: 1}, {Modules: 3}, {Modules: 2, Panels: graph.MaxPanels}} {
		check := func(t *testing.T, op contender.Op) {
			// A second run must share no bean with the first.
			roots := append(get[[]any](t, op), get[[]any](t, op)...)
			count := countTrees
			if s.Panels > 0 {
				count = countPanels
			}
			if got := count(t, s, roots); got != 2*s.Beans() {
				t.Errorf("two runs built %d distinct beans, want %d", got, 2*s.Beans())
			}
		}
		forEach(t, fmt.Sprint("build", s), func(c contender.Contender) (contender.Op, error) { return c.Build(s) }, nil, check)
		forEach(t, fmt.Sprint("defined", s), func(c contender.Contender) (contender.Op, error) { return c.BuildDefined(s) },
			[]string{"by hand", "dig"}, check)
	}
}

func TestNamedTree(t *testing.T) {
	forEach(t, "named", contender.Contender.BuildNamed, []string{"dig"}, func(t *testing.T, op contender.Op) {
		roots := []any{&graph.Root{Node: *get[*graph.Node](t, op)}, &graph.Root{Node: *get[*graph.Node](t, op)}}
		if got := countTrees(t, graph.Shape{}, roots); got != 2*graph.TreeSize {
			t.Errorf("two runs built %d distinct beans, want %d", got, 2*graph.TreeSize)
		}
	})
}

func TestApp(t *testing.T) {
	forEach(t, "start", contender.Contender.StartApp, []string{"do"}, func(t *testing.T, op contender.Op) {
		beans := map[uintptr]bool{}
		var visit func(reflect.Value)
		visit = func(v reflect.Value) {
			if v.Kind() == reflect.Pointer && !beans[v.Pointer()] {
				beans[v.Pointer()] = true
				for i := range v.Elem().NumField() {
					visit(v.Elem().Field(i))
				}
			}
		}
		a, b := get[*app.S0](t, op), get[*app.S0](t, op)
		visit(reflect.ValueOf(a))
		if visit(reflect.ValueOf(b)); len(beans) != 2*graph.AppSize {
			t.Errorf("two runs built %d distinct beans, want %d", len(beans), 2*graph.AppSize)
		}
	})
}

// countTrees follows every edge, and checks that all who need a bean hold the
// same instance.
func countTrees(t *testing.T, _ graph.Shape, roots []any) int {
	beans := map[*graph.Node]bool{}
	for _, root := range roots {
		nodes := [graph.TreeSize]*graph.Node{&root.(*graph.Root).Node}
		holds := func(i, need int, got *graph.Node) {
			if got == nil || nodes[need] != nil && nodes[need] != got {
				t.Fatalf("bean %d does not hold its tree's bean %d", i, need)
			}
			nodes[need] = got
		}
		for i := range nodes {
			beans[nodes[i]] = true
			if left, right, ok := graph.Needs(i); ok {
				holds(i, left, nodes[i].Left)
				holds(i, right, nodes[i].Right)
			}
		}
	}
	return len(beans)
}

// countPanels checks that each set of plugs is held by two hubs, and that the
// graph has as many types and interfaces as the table says.
func countPanels(t *testing.T, s graph.Shape, roots []any) int {
	beans, holders := map[any]bool{}, map[graph.Ports]int{}
	types, plugTypes := map[reflect.Type]bool{}, map[reflect.Type]bool{}
	for _, root := range roots {
		ports := root.(graph.AnyHub).Ports()
		holders[ports]++
		beans[root], types[reflect.TypeOf(root)] = true, true
		for _, plug := range ports {
			beans[plug], types[reflect.TypeOf(plug)], plugTypes[reflect.TypeOf(plug)] = true, true, true
		}
	}
	for _, n := range holders {
		if n != 2 {
			t.Fatalf("%d hubs hold the same plugs, want 2", n)
		}
	}
	if len(types) != s.Types() || len(plugTypes) != s.Interfaces() {
		t.Errorf("%d types, %d of them behind interfaces; want %d and %d", len(types), len(plugTypes), s.Types(), s.Interfaces())
	}
	return len(beans)
}
