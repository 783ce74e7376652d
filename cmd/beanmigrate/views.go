package main

import (
	"go/ast"
	"path/filepath"
	"slices"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
	"github.com/bean/bean/cmd/beanmigrate/internal/rewrite"
	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// The build tag gives wire and the compiler a view each of a package. Without it the two become one.

// A view says who sees a file.
type view int

const (
	both view = iota
	wireOnly
	compilerOnly
)

func (m *migration) viewOf(f *load.File) view {
	expr, _ := load.Constraint(f.Syntax)
	if !slices.Contains(load.Tags(expr), rewrite.Tag) {
		return both
	}
	config, _ := m.base.Including(f)
	switch tagged := slices.Contains(config.Tags, rewrite.Tag); {
	case config.With(rewrite.Tag, !tagged).Includes(f):
		return both
	case tagged:
		return wireOnly
	}
	return compilerOnly
}

// isDouble reports whether a file only stands in for what the other view
// declares: for a set, where wire's is the real one, or for other code, where the compiler's is.
func (m *migration) isDouble(f *load.File) bool {
	own := m.viewOf(f)
	if own == both || own == wireOnly && m.checked[f] != nil {
		return false
	}
	if slices.ContainsFunc(f.Syntax.Imports, func(spec *ast.ImportSpec) bool { return spec.Name != nil && spec.Name.Name == "_" }) {
		return false
	}
	originals := map[string]bool{}
	for _, other := range m.sources {
		if filepath.Dir(other.Path) != filepath.Dir(f.Path) || slices.Contains([]view{own, both}, m.viewOf(other)) {
			continue
		}
		for _, name := range rewrite.Declarations(other.Syntax) {
			if own == wireOnly || m.isSet(other, name) {
				originals[name.Name] = true
			}
		}
	}
	declared := rewrite.Declarations(f.Syntax)
	return len(declared) > 0 && !slices.ContainsFunc(declared, func(name *ast.Ident) bool { return !originals[name.Name] })
}

func (m *migration) isSet(f *load.File, name *ast.Ident) bool {
	pkg := m.checked[f]
	if pkg == nil || pkg.Info.Defs[name] == nil {
		return false
	}
	path, _ := wiring.Declared(pkg.Info.Defs[name].Type())
	return path == wiring.WirePath
}

// checkUnbuilt reports code that would begin to run. Of the files that only
// wire sees, it copies those with an injector into the program, and no others.
func (m *migration) checkUnbuilt(f *load.File) {
	if m.viewOf(f) != wireOnly || len(m.injectors(func(path string) bool { return path == f.Path })) > 0 {
		return
	}
	for _, decl := range f.Syntax.Decls {
		if wiring.IsInit(decl) {
			m.problem(decl.Pos(), "this init function is in no build today, and would run without the tag %s; remove it, or move it", rewrite.Tag)
		}
	}
}
