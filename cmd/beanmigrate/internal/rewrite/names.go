package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// names is a set of identifiers.
type names map[string]bool

// with returns a new set that holds both.
func (n names) with(more names) names {
	all := maps.Clone(n)
	maps.Copy(all, more)
	return all
}

// fresh adds the first choice that is available, or else the last with a number, and returns it.
func (n names) fresh(choices ...string) string {
	for i := 0; ; i++ {
		name := choices[min(i, len(choices)-1)]
		if i >= len(choices) {
			name += fmt.Sprint(i - len(choices) + 2)
		}
		if !n[name] && token.IsIdentifier(name) && name != "_" && types.Universe.Lookup(name) == nil {
			n[name] = true
			return name
		}
	}
}

// noun is a name for a value of type t.
func noun(t types.Type, otherwise string) string {
	if p, ok := t.(*types.Pointer); ok {
		t = p.Elem()
	}
	if list, ok := t.(*types.Slice); ok && noun(list.Elem(), "") != "" {
		return noun(list.Elem(), "") + "s"
	}
	if path, name := wiring.Declared(t); path == "context" && name == "Context" {
		return "ctx"
	}
	if named, ok := t.(interface{ Obj() *types.TypeName }); ok {
		return lowerFirst(named.Obj().Name())
	}
	return otherwise
}

// nouns adds to noun a name with the package in it, as confServer is for a conf.Server.
func nouns(t types.Type, otherwise string) []string {
	first := noun(t, otherwise)
	if pkg, _, declared := strings.Cut(strings.TrimLeft(wiring.Show(t), "*[]"), "."); declared && pkg != first {
		return []string{first, pkg + upperFirst(first), otherwise}
	}
	return []string{first, otherwise}
}

// lowerFirst puts the first word in lower case: DB gives db, and HTTPServer gives httpServer.
func lowerFirst(name string) string {
	letters := []rune(name)
	for i, r := range letters {
		beginsWord := i > 0 && i+1 < len(letters) && unicode.IsLower(letters[i+1]) && string(letters[i+1:]) != "s"
		if !unicode.IsUpper(r) || beginsWord {
			break
		}
		letters[i] = unicode.ToLower(r)
	}
	return string(letters)
}

func upperFirst(name string) string {
	letters := []rune(name)
	return string(unicode.ToUpper(letters[0])) + string(letters[1:])
}

// topLevel returns what the files of this directory declare, on any platform and in their tests.
func (f *file) topLevel() names {
	dir := filepath.Dir(f.Path)
	if f.declared[dir] != nil {
		return f.declared[dir]
	}
	found := names{}
	for _, m := range f.tree.Modules {
		for _, path := range m.GoFiles {
			if filepath.Dir(path) == dir {
				for _, name := range Declarations(f.tree.File(path).Syntax) {
					found[name.Name] = true
				}
			}
		}
	}
	f.declared[dir] = found
	return found
}

// Declarations returns the names that a file declares for its package.
func Declarations(file *ast.File) (declared []*ast.Ident) {
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				declared = append(declared, decl.Name)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.ValueSpec:
					declared = append(declared, spec.Names...)
				case *ast.TypeSpec:
					declared = append(declared, spec.Name)
				}
			}
		}
	}
	return declared
}

// mention records that the new file has code as it stands, and so needs the names in it.
func (f *file) mention(code ast.Node) {
	ast.Inspect(code, func(n ast.Node) bool {
		expr, ok := n.(ast.Expr)
		return !ok || f.mentionName(expr)
	})
}

// mentionName is like mention for one node, and reports whether those in it are still to be seen.
func (f *file) mentionName(expr ast.Expr) bool {
	switch e := expr.(type) {
	case *ast.SelectorExpr:
		if _, qualified := wiring.Object(f.pkg.Info, e.X).(*types.PkgName); qualified {
			name := e.X.(*ast.Ident).Name
			f.free[name], f.imports.needed[name] = true, true
			return false
		}
	case *ast.Ident:
		if obj := f.pkg.Info.Uses[e]; obj != nil && isGlobal(obj) {
			if f.free[e.Name] = true; obj.Pkg() != nil {
				f.imports.needed[dotted(obj.Pkg().Path())] = true
			}
		}
	}
	return true
}

func isGlobal(obj types.Object) bool {
	return obj.Parent() == types.Universe || obj.Pkg() != nil && obj.Parent() == obj.Pkg().Scope()
}

// copy returns the source of an expression of this file.
func (f *file) copy(expr ast.Expr) string {
	f.mention(expr)
	f.comments(expr.Pos(), expr.End())
	return text(f.File, expr.Pos(), expr.End())
}

// copyFrom returns an expression of any file of pkg, with its names as this file must spell them.
func (f *file) copyFrom(pkg *load.Package, expr ast.Expr) string {
	src := f.tree.File(f.pathOf(expr.Pos()))
	if src == f.File {
		return f.copy(expr)
	}
	var edits []edit
	ast.Inspect(expr, func(n ast.Node) bool {
		switch n.(type) {
		case *ast.Ident, *ast.SelectorExpr:
			obj := wiring.Object(pkg.Info, n.(ast.Expr))
			if obj != nil && isGlobal(obj) {
				edits = append(edits, edit{n.Pos(), n.End(), f.refer(obj)})
				return false
			}
		}
		return true
	})
	return splice(src, expr.Pos(), expr.End(), edits)
}

// refer spells the name of something that a package, or the language, declares.
func (f *file) refer(obj types.Object) string {
	if obj.Pkg() == nil {
		f.free[obj.Name()] = true
		return obj.Name()
	}
	f.checkAccess(obj)
	return f.qualify(obj.Pkg().Path(), obj.Pkg().Name(), obj.Name())
}

// checkAccess reports an object that this file cannot name.
func (f *file) checkAccess(obj types.Object) {
	fault := f.inaccessible(obj)
	if fault == "" {
		return
	}
	remedy := "migrate that module first"
	if slices.ContainsFunc(f.tree.Modules, func(m *load.Module) bool { return slices.Contains(m.GoFiles, f.pathOf(obj.Pos())) }) {
		remedy = "write a provider function there, and use that here"
	}
	f.problem("the translation has to name %s of %s, which %s; %s", obj.Name(), obj.Pkg().Path(), fault, remedy)
}

func (f *file) inaccessible(obj types.Object) string {
	if obj.Pkg() == nil || obj.Pkg() == f.pkg.Types {
		return ""
	}
	if !obj.Exported() {
		return "is not exported"
	}
	path := obj.Pkg().Path() + "/"
	if i := strings.LastIndex(path, "/internal/"); i >= 0 && isGlobal(obj) &&
		!strings.HasPrefix(strings.TrimSuffix(f.pkg.Types.Path(), "_test")+"/", path[:i+1]) {
		return "is in an internal package"
	}
	return ""
}

// typeName spells a type, and imports what that takes.
func (f *file) typeName(t types.Type) string {
	if alias, ok := t.(*types.Alias); ok && f.inaccessible(alias.Obj()) != "" {
		return f.typeName(alias.Rhs())
	}
	f.referToParts(t)
	return types.TypeString(t, func(pkg *types.Package) string { return f.qualifier(pkg.Path(), pkg.Name()) })
}

// referToParts refers to each declared name that the spelling of t has.
func (f *file) referToParts(t types.Type) {
	switch t := t.(type) {
	case *types.Basic:
		f.free[t.Name()] = true
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		f.refer(t.Obj())
		for arg := range t.TypeArgs().Types() {
			f.referToParts(arg)
		}
	case *types.Map:
		f.referToParts(t.Key())
		f.referToParts(t.Elem())
	case interface{ Elem() types.Type }:
		f.referToParts(t.Elem())
	case *types.Signature:
		for _, tuple := range []*types.Tuple{t.Params(), t.Results()} {
			for v := range tuple.Variables() {
				f.referToParts(v.Type())
			}
		}
	case *types.Struct:
		for field := range t.Fields() {
			f.checkAccess(field)
			f.referToParts(field.Type())
		}
	case *types.Interface:
		for method := range t.ExplicitMethods() {
			f.checkAccess(method)
			f.referToParts(method.Type())
		}
		for embedded := range t.EmbeddedTypes() {
			f.referToParts(embedded)
		}
	}
}
