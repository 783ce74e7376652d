package typecheck

import (
	"go/ast"
	"go/build/constraint"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/bean/bean/cmd/beangen/internal/source"
)

// A fault is an error in a package's source.
type fault struct {
	err     error
	pos     token.Position
	syntax  bool
	spreads bool   // it is in an import, a type or a constant, so it can spoil other declarations
	name    string // the identifier at pos, if there is one
}

func typeFault(e types.Error, files []*ast.File) fault {
	f := fault{err: e, pos: e.Fset.PositionFor(e.Pos, false)}
	for _, file := range files {
		ast.Inspect(file, func(n ast.Node) bool {
			if n == nil || e.Pos < n.Pos() || n.End() <= e.Pos {
				return false
			}
			switch n := n.(type) {
			case *ast.GenDecl:
				f.spreads = n.Tok != token.VAR
			case *ast.Ident:
				f.name = n.Name
			}
			return true
		})
	}
	return f
}

func (f fault) between(start, end token.Position) bool {
	return f.pos.Filename == start.Filename && start.Offset <= f.pos.Offset && f.pos.Offset < end.Offset
}

// nearestFirst returns p and all that it imports, each before its own imports.
func (p *Package) nearestFirst() []*Package {
	var all []*Package
	for dep := range packages.Postorder([]*packages.Package{p.list}) {
		all = append(all, p.prog.byID[dep.ID])
	}
	slices.Reverse(all)
	return all
}

// Cause returns the likeliest reason why the declaration between start and end
// has an invalid type: an error inside it, or else in an import or a type of
// the nearest package that has one. It returns nil if there is no such error.
func (p *Package) Cause(start, end token.Position) error {
	if i := slices.IndexFunc(p.faults, func(f fault) bool { return f.between(start, end) }); i >= 0 {
		return p.faults[i].err
	}
	for _, pkg := range p.nearestFirst() {
		if i := slices.IndexFunc(pkg.faults, func(f fault) bool { return f.spreads }); i >= 0 {
			return pkg.faults[i].err
		}
	}
	return nil
}

// Misread returns the syntax error on the line that declares obj, if there is
// one. The parser has then left out what it did not understand.
func (p *Package) Misread(obj types.Object) error {
	pos := p.Position(obj.Pos())
	for _, pkg := range p.nearestFirst() {
		for _, f := range pkg.faults {
			if f.syntax && f.pos.Filename == pos.Filename && f.pos.Line == pos.Line {
				return f.err
			}
		}
	}
	return nil
}

// Elsewhere returns the constraints of the files that this build leaves out and
// that may have what the declaration between start and end lacks. The names are
// further ones to look for, as [source.Declaring] takes them.
func (p *Package) Elsewhere(start, end token.Position, names []string) []constraint.Expr {
	var found []constraint.Expr
	for _, pkg := range p.nearestFirst() {
		for _, f := range pkg.faults {
			if f.name != "" && (f.spreads || f.between(start, end)) {
				names = append(names, f.name)
			}
		}
		if len(pkg.list.GoFiles) == 0 {
			found = append(found, pkg.offering("")...)
		}
		for _, name := range names {
			found = append(found, pkg.offering(name)...)
			for _, path := range slices.Sorted(maps.Keys(pkg.list.Imports)) {
				found = append(found, p.prog.byID[pkg.list.Imports[path].ID].offering(name)...)
			}
		}
		names = nil
	}
	return found
}

// offering returns the constraints of the files that are left out of p and that
// declare the name.
func (p *Package) offering(name string) []constraint.Expr {
	found, known := p.offers[name]
	if known {
		return found
	}
	for _, path := range p.list.IgnoredFiles {
		if !strings.HasSuffix(path, ".go") {
			continue
		}
		if f := source.Declaring(path, name); f != nil {
			found = append(found, f.Build)
		}
	}
	p.offers[name] = found
	return found
}
