package plan_test

import (
	"fmt"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/bean/bean/internal/plan"
)

func TestWhatRefreshBuilds(t *testing.T) {
	onDemand := func(d *plan.Definition) { d.SetStartup(plan.OnDemand) }
	check(t, func(p *plan.Plan) string {
		return join(p.Eager(), func(i int) string { return p.Nodes().At(i).Name() })
	}, []row{
		{"singletons", parts{provide[*Disk](), provide[int](prototype), provide[bool](inRequest), supply[string](), invoke[func()]()}, "disk string"},
		{"a lazy one last, to start it", parts{provide[*Server](lazy), provide[int](lazy), provide[*Disk]()}, "disk server"},
		{"not one that starts on demand", parts{provide[*Server](lazy, onDemand)}, ""},
		{"nor one that only takes *Hooks", parts{app[*Hooks](lazy)}, ""},
		{"results", parts{provide[Stores]()}, "disk backup"},
		{"inside Explicit, what has an option to start", parts{explicit(provide[*Server](), provide[Stores](hook[*Memory](plan.StartRole)))}, "backup"},
	})
}

// A vandal notes all that it can get at through exported methods and fields, and then zeroes what it can.
type vandal struct {
	seen   map[any]bool
	notes  []string
	spoils []reflect.Value
}

func (w *vandal) visit(way string, v reflect.Value) {
	if v.CanSet() {
		w.spoils = append(w.spoils, v)
	}
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() || w.seen[v.Interface()] {
			return
		}
		w.seen[v.Interface()] = true
		w.visitMembers(v, v.Elem())
	case reflect.Struct:
		w.visitMembers(v, v)
	case reflect.Slice:
		for i := range v.Len() {
			w.visit(way, v.Index(i))
		}
	case reflect.Func:
		if v.Type().CanSeq2() {
			for _, item := range v.Seq2() {
				w.visit(way, item)
			}
		}
	default:
		w.notes = append(w.notes, fmt.Sprint(way, ": ", v))
	}
}

func (w *vandal) visitMembers(v, fields reflect.Value) {
	for _, f := range reflect.VisibleFields(fields.Type()) {
		if f.IsExported() {
			w.visit(f.Name, fields.FieldByIndex(f.Index))
		}
	}
	for i := range v.NumMethod() {
		if method := v.Method(i); method.Type().NumIn() == 0 {
			for _, result := range callIfItApplies(method) {
				w.visit(v.Type().Method(i).Name, result)
			}
		}
	}
}

// callIfItApplies is for accessors such as Pick, which panic for another kind of node or binding.
func callIfItApplies(method reflect.Value) []reflect.Value {
	defer func() { _ = recover() }()
	return method.Call(nil)
}

func TestAFinishedPlanCannotBeChangedThroughWhatItReturns(t *testing.T) {
	p := mustBuild(t, provide[Stores](takes[Resolver]), input[bool](alias("x")), app[BothDeps](setter[*App, []Store]()), wrap[Store](),
		explicit(provide[int](isNil)), &plan.Extension{Source: here, Impl: "setting"})
	raid := func() []string {
		request, _ := p.Scope("request")
		_, inChild := plan.New(types{}, p, here, parts{step("a", "int")})
		w := vandal{seen: map[any]bool{}}
		for _, root := range []any{p, request, inChild, p.Lookup(of[int](), plan.Selection{}, false, nil), p.Uses(noLookups), node(p, "app").Edges(noLookups)} {
			w.visit("", reflect.ValueOf(root))
		}
		for _, v := range w.spoils {
			v.SetZero()
		}
		return w.notes
	}
	before := raid()
	for _, want := range []string{"Qualifiers: slow", "Aliases: x", "Impl: setting", fmt.Sprint("Role: ", plan.SetterRole), "Kind: bean: invalid"} {
		if !slices.Contains(before, want) {
			t.Errorf("the search did not get to %q", want)
		}
	}
	wantEqual(t, raid(), before)
}

func TestAChildLeavesItsParentAsItIs(t *testing.T) {
	parent := mustBuild(t, explicit(provide[*Disk]()), input[int]())
	see := func() []any {
		request, _ := parent.Scope("request")
		_, unknown := parent.Scope("job")
		return []any{request.Slots(), request.Inputs().Len(), unknown != nil, len(node(parent, "disk").Aliases()), ask[[]Store]()(parent)}
	}
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			p, problems := plan.New(types{}, parent, here, parts{defineScope("job", "singleton"), input[bool](), farAlias("disk", "x"), bind[Store, *Disk](), app[Store]()})
			wantEqual(t, verdict(problems)+argsOf("app")(p), "^disk")
		})
	}
	wg.Wait()
	wantEqual(t, see(), []any{1, 1, true, 0, "[]"})
}
