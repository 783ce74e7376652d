package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// A hoisted is the expression of a Value, as a variable of an injector's package.
type hoisted struct {
	pkg  *load.Package
	expr ast.Expr
}

// value translates a Value. wire evaluates one once, as the injector's package
// is initialised, so in an injector it becomes a variable of that package.
func (f *file) value(o *wiring.Offer) string {
	it, supply := o.Item, f.bean("Supply")
	if types.IsInterface(o.Type) {
		supply += "[" + f.subject(it, 0, o.Type) + "]"
	}
	if f.inside == nil || constant(it.Pkg.Info, it.Value) {
		return supply + "(" + f.copyFrom(it.Pkg, it.Value) + ")"
	}
	key := hoisted{f.pkg, it.Value}
	if f.hoisted[key] == "" {
		f.hoisted[key] = f.hoist(o)
	}
	f.free[f.hoisted[key]] = true
	return supply + "(" + f.hoisted[key] + ")"
}

// hoist declares a variable for a Value after the injector, and returns its name.
func (f *file) hoist(o *wiring.Offer) string {
	injector, what := f.inside.Name.Name, noun(o.Type, "value")
	if obj := wiring.Object(o.Item.Pkg.Info, o.Item.Value); obj != nil {
		what = obj.Name()
	}
	name := f.topLevel().with(f.imports.names).fresh(lowerFirst(injector) + upperFirst(what))
	f.topLevel()[name] = true

	at := f.inside.End()
	if rest, _, _ := strings.Cut(text(f.File, at, f.Syntax.FileEnd), "\n"); strings.HasPrefix(strings.TrimSpace(rest), "//") {
		at += token.Pos(len(rest)) // a comment behind the brace stays there
	}
	f.insert(at, fmt.Sprintf("\n\n// %s is evaluated once, for all calls of %s.\nvar %[1]s = %[3]s\n",
		name, injector, f.copyFrom(o.Item.Pkg, o.Item.Value)))
	return name
}

// constant reports whether nothing can tell one evaluation of expr from another.
func constant(info *types.Info, expr ast.Expr) bool {
	if tv := info.Types[expr]; tv.Value != nil || tv.IsNil() {
		return true
	}
	if _, isFunc := wiring.Object(info, expr).(*types.Func); isFunc {
		return true
	}
	switch e := ast.Unparen(expr).(type) {
	case *ast.KeyValueExpr:
		return constant(info, e.Value)
	case *ast.CallExpr:
		_, isSlice := info.TypeOf(e).Underlying().(*types.Slice) // []byte("text") is a new slice each time
		return info.Types[e.Fun].IsType() && constant(info, e.Args[0]) && (!isSlice || info.Types[e.Args[0]].IsNil())
	case *ast.CompositeLit:
		switch info.TypeOf(e).Underlying().(type) {
		case *types.Slice:
			return len(e.Elts) == 0
		case *types.Struct, *types.Array:
			return !slices.ContainsFunc(e.Elts, func(elt ast.Expr) bool { return !constant(info, elt) })
		}
	}
	return false
}
