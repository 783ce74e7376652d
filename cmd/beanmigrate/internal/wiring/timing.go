package wiring

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
)

// A Late is a Value that would be wrong where it stands. wire copies the
// expression into the injector's package, and evaluates it with that package's
// variables. In a set it is evaluated earlier: before the init functions of its
// own package, for one.
type Late struct {
	*Offer
	Reads *types.Var // which is set between those two moments
}

// setLate returns a variable that makes a Value a Late, or nil.
func (m *Model) setLate(value *Item, injector *load.Package) (late *types.Var) {
	reads := map[types.Object]bool{}
	m.follow(value.Pkg, value.Value, map[types.Object]bool{}, func(info *types.Info, n ast.Node) {
		if id, ok := n.(*ast.Ident); ok {
			if v, ok := info.Uses[id].(*types.Var); ok && v.Pkg() != nil && v.Parent() == v.Pkg().Scope() {
				reads[v] = true
			}
		}
	})
	if len(reads) == 0 {
		return nil
	}
	noteWrites := func(info *types.Info, n ast.Node) {
		for _, target := range written(info, n) {
			if v, ok := root(info, target).(*types.Var); ok && reads[v] && late == nil {
				late = v
			}
		}
	}

	seen := map[*load.Package]bool{}
	eachImport(value.Pkg, seen, func(*load.Package) {}) // these come before both moments
	followed := map[types.Object]bool{}
	eachImport(injector, seen, func(pkg *load.Package) {
		for _, variable := range pkg.Info.InitOrder {
			if call, ok := variable.Rhs.(*ast.CallExpr); ok && Name(pkg.Info, call.Fun) == "" {
				m.follow(pkg, call, followed, noteWrites)
			}
		}
		for _, file := range pkg.Files {
			for _, decl := range file.Syntax.Decls {
				if IsInit(decl) {
					m.follow(pkg, decl, followed, noteWrites)
				}
			}
		}
	})
	return late
}

// IsInit reports whether decl is a package's init function.
func IsInit(decl ast.Decl) bool {
	fn, ok := decl.(*ast.FuncDecl)
	return ok && fn.Recv == nil && fn.Name.Name == "init"
}

// eachImport visits the packages of the main modules that pkg depends on and that are not yet seen.
func eachImport(pkg *load.Package, seen map[*load.Package]bool, visit func(*load.Package)) {
	for _, dep := range pkg.Imports {
		if dep.Main && !seen[dep] {
			seen[dep] = true
			eachImport(dep, seen, visit)
			visit(dep)
		}
	}
}

// follow visits the nodes of code, and of the functions of the main modules that it calls.
func (m *Model) follow(pkg *load.Package, code ast.Node, seen map[types.Object]bool, visit func(*types.Info, ast.Node)) {
	for n := range ast.Preorder(code) {
		visit(pkg.Info, n)
		call, ok := n.(*ast.CallExpr)
		if !ok {
			continue
		}
		fn := typeutil.StaticCallee(pkg.Info, call)
		if fn == nil || seen[fn] || m.program.Of(fn) == nil || !m.program.Of(fn).Main {
			continue
		}
		seen[fn] = true
		for _, decl := range m.program.File(m.program.Position(fn.Pos()).Filename).Syntax.Decls {
			if decl.Pos() <= fn.Pos() && fn.Pos() < decl.End() {
				m.follow(m.program.Of(fn), decl, seen, visit)
			}
		}
	}
}

// written returns the expressions that n assigns to, or takes the address of.
func written(info *types.Info, n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			return []ast.Expr{n.X}
		}
	case *ast.SelectorExpr:
		if fn, ok := info.Uses[n.Sel].(*types.Func); ok && fn.Signature().Recv() != nil {
			_, wantsPointer := fn.Signature().Recv().Type().(*types.Pointer)
			if _, isPointer := info.TypeOf(n.X).(*types.Pointer); wantsPointer && !isPointer {
				return []ast.Expr{n.X}
			}
		}
	}
	return nil
}

// root returns the variable of which expr is a part, or nil.
func root(info *types.Info, expr ast.Expr) types.Object {
	if obj := Object(info, expr); obj != nil {
		return obj
	}
	switch e := ast.Unparen(expr).(type) {
	case *ast.SelectorExpr:
		return root(info, e.X)
	case *ast.IndexExpr:
		return root(info, e.X)
	case *ast.StarExpr:
		return root(info, e.X)
	}
	return nil
}
