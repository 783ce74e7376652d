package bean_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const rootPackage = "github.com/bean/bean"

func TestEachLayerImportsOnlyThoseBelowIt(t *testing.T) {
	layers := []string{rootPackage + "/internal/plan", rootPackage + "/internal/hook", rootPackage + "/internal/store", rootPackage + "/internal/life", rootPackage}
	for i, layer := range layers {
		deps, err := goTool(t, nil, "list", "-deps", layer)
		must(t, err)
		// The list has each package after all that it imports, and ends with the one asked for.
		wantEqual(t, slices.DeleteFunc(strings.Fields(deps), func(pkg string) bool { return !slices.Contains(layers, pkg) }), layers[:i+1])
	}
}

func TestThePlannerHasNoContextAndNoGoroutine(t *testing.T) {
	files, err := filepath.Glob("../plan/*.go")
	must(t, err)
	files = slices.DeleteFunc(files, func(name string) bool { return strings.HasSuffix(name, "_test.go") })
	if len(files) == 0 {
		t.Fatal("the planner's source is not where it was")
	}
	positions := token.NewFileSet()
	for _, name := range files {
		file, err := parser.ParseFile(positions, name, nil, parser.SkipObjectResolution)
		must(t, err)
		for n := range ast.Preorder(file) {
			switch n := n.(type) {
			case *ast.ImportSpec:
				if n.Path.Value == `"context"` || n.Path.Value == `"time"` {
					t.Errorf("%s imports %s", name, n.Path.Value)
				}
			case *ast.GoStmt:
				t.Errorf("%s starts a goroutine", positions.Position(n.Pos()))
			case *ast.SelectorExpr:
				if n.Sel.Name == "Go" || n.Sel.Name == "ValueOf" {
					t.Errorf("%s calls %s, which is for goroutines or values", positions.Position(n.Pos()), n.Sel.Name)
				}
			}
		}
	}
}
