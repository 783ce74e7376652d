package gotypes_test

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"reflect"
	"testing"

	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/plan/gotypes"
)

type importer map[string]*types.Package

func (i importer) Import(path string) (*types.Package, error) { return i[path], nil }

// load type-checks one file, which is read from disk if src is nil.
func (i importer) load(t *testing.T, path, name string, src any) *types.Scope {
	t.Helper()
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, name, src, 0)
	if err == nil {
		i[path], err = (&types.Config{Importer: i}).Check(path, fset, []*ast.File{file}, nil)
	}
	if err != nil {
		t.Fatal(err)
	}
	return i[path].Scope()
}

func TestTypesLookAsTheyDoToReflect(t *testing.T) {
	ts := gotypes.New(nil)
	scope := importer{}.load(t, reflect.TypeFor[Plain]().PkgPath(), "samples_test.go", nil)
	got, want := ts.Fields(ts.Of(scope.Lookup("samples").Type())), plan.Reflection{}.Fields(reflect.TypeOf(samples))
	traits := func(t plan.Type) [5]any { return [...]any{t.String(), t.Kind(), t.Name(), t.PkgPath(), t.NumMethod()} }
	for i, w := range want {
		g := got[i]
		if traits(g.Type) != traits(w.Type) {
			t.Errorf("%s:\n got %v\nwant %v", w.Name, traits(g.Type), traits(w.Type))
		}
		for j, other := range want {
			if same := w.Type == other.Type; (g.Type == got[j].Type) != same {
				t.Errorf("%s == %s should be %v", w.Name, other.Name, same)
			}
			if other.Type.Kind() != reflect.Interface {
				continue
			}
			if does := (plan.Reflection{}).Implements(w.Type, other.Type); ts.Implements(g.Type, got[j].Type) != does {
				t.Errorf("%s implements %s should be %v", w.Name, other.Name, does)
			}
		}
	}
}

func TestKnownTypesAndMethods(t *testing.T) {
	packages := importer{}
	packages.load(t, "context", "c.go", `package context; type Context interface{ Err() error }`)
	scope := packages.load(t, "github.com/bean/bean", "b.go", `package bean
		import "context"
		type (
			Container struct{}
			Provider[T any] struct{}
			args2[A, B any] struct{}
			Right interface {
				PostConstruct(context.Context) error
				Shutdown(context.Context) error
				Close()
				Phase() int
			}
			Wrong interface {
				InitBean() error
				PreDestroy(context.Context)
				DestroyBean(int) error
				Shutdown() error
				Close(...context.Context)
				Start(context.Context) (error, error)
				Phase() int64
			}
		)
		var (ctx context.Context; value Container; pointer *Container; provider Provider[string]; arguments args2[int, int])`)
	ts := gotypes.New(nil)
	of := func(name string) plan.Type { return ts.Of(scope.Lookup(name).Type()) }

	for name, want := range map[string]plan.Known{"ctx": plan.KnownContext, "value": plan.KnownNone,
		"pointer": plan.KnownContainer, "provider": plan.KnownProvider} {
		if got := ts.Known(of(name)); got != want {
			t.Errorf("%s is known as %v, want %v", name, got, want)
		}
	}
	if target := ts.Target(of("provider")); ts.Known(target) != plan.KnownString {
		t.Errorf("the target is %s, want string", target)
	}
	if got := fmt.Sprint(ts.Params(of("arguments")), ts.Params(of("provider"))); got != "[int int] [bean.Provider[string]]" {
		t.Errorf("the dependencies are %s", got)
	}
	for name, want := range map[string]plan.Methods{
		"Right": plan.PostConstruct | plan.Shutdown | plan.Close | plan.Phase,
		"Wrong": plan.MisshapenInitBean | plan.MisshapenPreDestroy,
	} {
		if got := ts.Methods(of(name)); got != want {
			t.Errorf("%s has the methods %b, want %b", name, got, want)
		}
	}
}

type here struct{}

func (here) String() string { return "here" }

// Go rejects this type, but only after a tool has been able to look at it.
func TestATypeThatEmbedsEverLargerOnesIsPlanned(t *testing.T) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", `package p; type X[P any] struct{ *X[*P] }; var V X[int]`, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, _ := (&types.Config{Error: func(error) {}}).Check("p", fset, []*ast.File{file}, nil)
	ts := gotypes.New(nil)
	needs := &plan.Definition{Source: here{}, Type: ts.Of(types.Typ[types.Int]), Params: []plan.Type{ts.Of(pkg.Scope().Lookup("V").Type())}}
	if _, problems := plan.New(ts, nil, here{}, []plan.Part{needs}); len(problems) != 1 || !errors.Is(problems[0].Kind, plan.ErrNotFound) {
		t.Errorf("got %v, want that the type is not found", problems)
	}
}
