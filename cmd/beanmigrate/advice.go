package main

import (
	"bytes"
	"go/ast"
	"go/token"
	"go/version"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/change"
	"github.com/bean/bean/cmd/beanmigrate/internal/load"
	"github.com/bean/bean/cmd/beanmigrate/internal/rewrite"
	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// beanNeeds is the go line of bean's go.mod.
const beanNeeds = "1.25"

// toolLine matches wire's line in go.mod, alone or in a block. A line of any other block has a version.
var toolLine = regexp.MustCompile(`(?m)(^\r?\n)?^tool\s*\(\s*github\.com/google/wire/cmd/wire\s*\)[ \t]*(\r?\n|\z)|` +
	`(^\r?\n^tool|^tool|^)[ \t]*github\.com/google/wire/cmd/wire[ \t]*(//.*)?(\r?\n|\z)`)

// dropTool takes wire out of go.mod's tools. The requirements are left to go get and go mod tidy.
func (m *migration) dropTool(module *load.Module) error {
	old, err := os.ReadFile(module.GoMod)
	if err == nil && toolLine.Match(old) {
		m.changes = append(m.changes, change.Change{Path: module.GoMod, Old: old, New: toolLine.ReplaceAll(old, nil)})
	}
	return err
}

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

// advise notes what is left for the user outside the Go files.
func (m *migration) advise(tags []string) {
	if len(m.changes) == 0 {
		return
	}
	for _, module := range m.tree.Modules {
		if !slices.ContainsFunc(module.GoFiles, m.selected) {
			continue
		}
		note := func(path string, line int, text string) {
			m.notes.Add(token.Position{Filename: path, Line: line}, text)
		}
		if version.Compare("go"+module.GoVersion, "go"+beanNeeds) < 0 {
			text := "bean needs go " + beanNeeds + ", so go get will raise the go line, and with it the GODEBUG defaults"
			if version.Compare("go"+module.GoVersion, "go1.22") < 0 {
				text += "; each turn of a loop will get its own variables"
			}
			note(module.GoMod, 0, text)
		}
		if len(tags) > 0 {
			note(module.GoMod, 0, "build with -tags "+strings.Join(tags, ",")+" from now on: the compiler now chooses the files that wire chose")
		}
		if _, err := os.Stat(filepath.Join(module.Dir, "vendor", "modules.txt")); err == nil {
			note(module.GoMod, 0, "run go mod vendor after go mod tidy")
		}
		for _, nested := range module.Nested {
			if data, _ := os.ReadFile(nested); bytes.Contains(data, []byte(wiring.WirePath)) {
				note(nested, 0, "this is another module that requires wire; run beanmigrate there too")
			}
		}
		for _, glob := range []string{"[Mm]akefile", "Dockerfile*", "Taskfile.y*ml", "[Jj]ustfile", "*.sh", "script*/*.sh", ".github/workflows/*"} {
			scripts, _ := fs.Glob(os.DirFS(module.Dir), glob)
			for _, script := range scripts {
				path := filepath.Join(module.Dir, script)
				data, _ := os.ReadFile(path) // advice is not worth a failure
				for i, line := range strings.Split(string(data), "\n") {
					if rewrite.Command.MatchString(line) {
						note(path, i+1, "this line still runs or installs wire")
					}
				}
			}
		}
	}
}
