package main

import (
	"go/ast"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
	"github.com/bean/bean/cmd/beanmigrate/internal/rewrite"
	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// compareOutput notes where wire's output is stale or was edited, since it is
// what the program does today, while the injectors say what it will do.
func (m *migration) compareOutput(output *load.File) {
	dir := filepath.Dir(output.Path)
	declared := map[string]bool{}
	for f := range m.checked {
		for _, name := range rewrite.Declarations(f.Syntax) {
			declared[name.Name] = declared[name.Name] || filepath.Dir(f.Path) == dir
		}
	}
	for _, name := range rewrite.Declarations(output.Syntax) {
		if !declared[name.Name] && !strings.HasPrefix(name.Name, "_wire") {
			m.note(name.Pos(), "%s is declared only in this file, and goes with it", name.Name)
		}
	}
	for _, decl := range output.Syntax.Decls {
		fn, ok := decl.(*ast.FuncDecl)
		if !ok || fn.Body == nil || fn.Recv != nil {
			continue
		}
		// There may be one injector of that name for each platform.
		namesakes := slices.DeleteFunc(m.injectorsIn(dir), func(inj *wiring.Injector) bool { return inj.Decl.Name.Name != fn.Name.Name })
		agrees := func(inj *wiring.Injector) bool { return inj.Open || slices.Equal(providers(inj), calls(fn)) }
		if len(namesakes) > 0 && !slices.ContainsFunc(namesakes, agrees) {
			m.note(fn.Pos(), "%s does not make the calls that its wire.Build asks for: this file is stale or was edited. "+
				"The translation follows wire.Build", fn.Name.Name)
		}
	}
}

// compareImports notes the init functions that will begin to run. wire's output
// imports only what it calls, while an injector imports its sets, and they all their providers.
func (m *migration) compareImports(today, after *load.Program) {
	for _, output := range m.generated {
		dir := filepath.Dir(output.Path)
		linked := dependencies(today, dir)
		for dep, pkg := range dependencies(after, dir) {
			if linked[dep] != nil || pkg.Standard {
				continue
			}
			for _, f := range pkg.Files {
				if i := slices.IndexFunc(f.Syntax.Decls, wiring.IsInit); i >= 0 {
					m.note(f.Syntax.Decls[i].Pos(), "a set leads to this package, which %s did not import, so this function now runs", output.Path)
				}
			}
		}
	}
}

// dependencies returns the package in dir and all that it depends on, by their directories.
func dependencies(program *load.Program, dir string) map[string]*load.Package {
	found := map[string]*load.Package{}
	var add func(pkg *load.Package)
	add = func(pkg *load.Package) {
		if found[pkg.Dir] == nil {
			found[pkg.Dir] = pkg
			for _, dep := range pkg.Imports {
				add(dep)
			}
		}
	}
	if i := slices.IndexFunc(program.Packages, func(pkg *load.Package) bool { return pkg.Dir == dir }); i >= 0 {
		add(program.Packages[i])
	}
	return found
}

func providers(inj *wiring.Injector) (names []string) {
	for _, o := range inj.Calls {
		if o.Item.Kind == wiring.Func {
			names = append(names, lastName(o.Item.Expr))
		}
	}
	return names
}

// calls returns the functions that the statements of fn call.
func calls(fn *ast.FuncDecl) (names []string) {
	for _, stmt := range fn.Body.List {
		var expr ast.Expr
		switch stmt := stmt.(type) {
		case *ast.AssignStmt:
			expr = stmt.Rhs[0]
		case *ast.ExprStmt:
			expr = stmt.X
		}
		if call, ok := expr.(*ast.CallExpr); ok {
			names = append(names, lastName(call.Fun))
		}
	}
	return names
}

func lastName(expr ast.Expr) string {
	switch e := expr.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	case *ast.IndexExpr:
		return lastName(e.X)
	case *ast.IndexListExpr:
		return lastName(e.X)
	}
	return ""
}
