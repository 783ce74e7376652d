package rewrite

import (
	"go/ast"
	"go/token"
	"strconv"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// imports is what a file imports, and what the new file has to.
type imports struct {
	byPath map[string]string // the name in this file, or "." for none
	names  names             // all that the imports bring into the file's scope
	needed names             // the names that are used, and for a dot import, dotted(path)
	added  []newImport
}

type newImport struct{ path, spec string }

func dotted(path string) string { return "." + path }

// ImportPath returns the path of an import.
func ImportPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value)
	return path
}

func isWire(spec *ast.ImportSpec) bool {
	return strings.HasPrefix(ImportPath(spec)+"/", wiring.WirePath+"/")
}

func (f *file) readImports() {
	f.imports = imports{byPath: map[string]string{}, names: names{}, needed: names{}}
	for _, spec := range f.Syntax.Imports {
		name := f.pkg.Info.PkgNameOf(spec)
		if name == nil || name.Name() == "_" || isWire(spec) {
			continue
		}
		f.imports.byPath[ImportPath(spec)], f.imports.names[name.Name()] = name.Name(), true
		if name.Name() == "." {
			for _, exported := range name.Imported().Scope().Names() {
				f.imports.names[exported] = f.imports.names[exported] || token.IsExported(exported)
			}
		}
	}
}

func (f *file) bean(name string) string { return f.qualify(wiring.BeanPath, "bean", name) }

// qualify spells a name that a package declares.
func (f *file) qualify(path, pkgName, name string) string {
	if qualifier := f.qualifier(path, pkgName); qualifier != "" {
		return qualifier + "." + name
	}
	f.free[name] = true
	return name
}

// qualifier returns the name of a package in this file, or "" if it needs none. It imports it if need be.
func (f *file) qualifier(path, pkgName string) string {
	in := &f.imports
	if path == f.pkg.Types.Path() {
		return ""
	}
	if in.byPath[path] == "" {
		above := "std"
		if elements := strings.Split(path, "/"); len(elements) > 1 {
			above = elements[len(elements)-2]
		}
		name, spec := f.topLevel().with(in.names).fresh(pkgName, above+pkgName, pkgName+"pkg"), strconv.Quote(path)
		if name != path[strings.LastIndex(path, "/")+1:] || name != pkgName {
			spec = name + " " + spec
		}
		in.byPath[path], in.names[name], in.added = name, true, append(in.added, newImport{path, spec})
	}
	name := in.byPath[path]
	if name == "." {
		in.needed[dotted(path)] = true
		return ""
	}
	in.needed[name], f.free[name] = true, true
	return name
}

// isStandard goes by the convention that sorts imports into groups.
func isStandard(path string) bool {
	first, _, _ := strings.Cut(path, "/")
	return !strings.Contains(first, ".")
}

// obsolete reports whether the new file has no use for an import.
func (f *file) obsolete(spec *ast.ImportSpec) bool {
	if isWire(spec) || f.pkg == nil || ImportPath(spec) == "C" {
		return isWire(spec)
	}
	name := f.pkg.Info.PkgNameOf(spec).Name()
	if name == "." {
		name = dotted(ImportPath(spec))
	}
	return name != "_" && !f.imports.needed[name]
}

// fixImports removes the obsolete imports, and puts the new ones where wire's was. Formatting sorts them.
func (f *file) fixImports() {
	added := f.imports.added
	for _, decl := range f.Syntax.Decls {
		decl, ok := decl.(*ast.GenDecl)
		if !ok || decl.Tok != token.IMPORT {
			continue
		}
		var gone []*ast.ImportSpec
		stays := false
		for _, spec := range decl.Specs {
			switch spec := spec.(*ast.ImportSpec); {
			case isWire(spec) && len(added) > 0:
				if !f.addImports(decl, spec, added) {
					gone = append(gone, spec)
				}
				added, stays = nil, true
			case f.obsolete(spec):
				gone = append(gone, spec)
			default:
				stays = true
			}
		}
		if len(gone) > 0 && !stays {
			f.remove(decl.Pos(), max(decl.End(), lineEnd(gone[0])))
			continue
		}
		for _, spec := range gone {
			f.remove(f.lineStart(spec), lineEnd(spec))
		}
	}
}

// addImports adds to decl, and reports whether that took the place of wire's import.
// Those of the standard library join their like at the top, or become a group there.
func (f *file) addImports(decl *ast.GenDecl, wire *ast.ImportSpec, added []newImport) (replaced bool) {
	var standard, others string
	for _, in := range added {
		if isStandard(in.path) {
			standard += in.spec + "\n"
		} else {
			others += in.spec + "\n"
		}
	}
	first := decl.Specs[0].(*ast.ImportSpec)
	if standard != "" && !isStandard(ImportPath(first)) {
		standard += "\n"
	}
	switch {
	case decl.Lparen.IsValid():
		if f.insert(f.lineStart(first), standard); others == "" {
			return false
		}
		f.replace(wire, strings.TrimSpace(others))
	case len(added) == 1:
		f.replace(wire, added[0].spec)
	default:
		f.replace(wire, "(\n"+standard+others+")")
	}
	return true
}

// lineStart returns where an import begins, with its comment and its indentation.
func (f *file) lineStart(spec *ast.ImportSpec) token.Pos {
	at := spec.Pos()
	if spec.Doc != nil {
		at = spec.Doc.Pos()
	}
	return f.Syntax.FileStart + token.Pos(len(strings.TrimRight(text(f.File, f.Syntax.FileStart, at), " \t")))
}

// lineEnd returns where an import ends, with its comment.
func lineEnd(spec *ast.ImportSpec) token.Pos {
	if spec.Comment != nil {
		return spec.Comment.End()
	}
	return spec.End()
}
