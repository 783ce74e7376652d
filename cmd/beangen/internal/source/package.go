// Package source finds the directives in a directory's Go files. It reads
// every file, whatever its build constraints, and needs no types.
package source

import (
	"bytes"
	"go/ast"
	"go/build/constraint"
	"go/scanner"
	"go/token"
	"go/version"
	"os"
	"path/filepath"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
	"github.com/bean/bean/cmd/beangen/internal/output"
)

// A Package is what one directory holds.
type Package struct {
	Dir  string
	Name string // empty if it has only tests and generated files

	// Build holds in the builds that have one of its files.
	Build constraint.Expr

	Files     []*File                   // with tests, also those of another package
	Marks     []Mark                    // by file name, then by line
	Declared  map[string]token.Position // top-level names, in any build and in tests
	Imported  map[string]token.Position // names that its files give to imports
	Generated []string                  // paths of beangen's files, which are not read

	declarations map[string][]declared // outside tests
}

// declared is a declaration in the file that has it.
type declared struct {
	declaration
	in *File
}

// GoFiles returns the paths of the Go files in dir.
func GoFiles(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var paths []string
	for _, e := range entries {
		if isGoFile(e) {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths, err
}

// Read reads the package in dir, for a go command of the given version. Faults
// in its source are a [scanner.ErrorList].
func Read(dir, goCommand string) (*Package, error) {
	paths, err := GoFiles(dir)
	if err != nil {
		return nil, err
	}
	m, err := moduleOf(dir)
	if err != nil {
		return nil, err
	}
	pkg := &Package{
		Dir: dir, Declared: map[string]token.Position{}, Imported: map[string]token.Position{},
		declarations: map[string][]declared{},
	}
	var errs scanner.ErrorList
	for _, path := range paths {
		src, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if output.Owns(path, src) {
			pkg.Generated = append(pkg.Generated, path)
			continue
		}
		// A syntax error may hide a directive, and so drop a component unnoticed.
		switch f, broken := parse(path, src, &errs); {
		case f == nil:
		case broken == nil, version.Compare(f.release(), goCommand) > 0 && !bytes.Contains(src, []byte("bean:")):
			pkg.Files = append(pkg.Files, f)
		case !f.Test:
			if advice := Rebuild(slices.MaxFunc([]string{m.language, f.release()}, version.Compare)); advice != "" {
				broken.Msg = advice
			}
			errs = append(errs, broken)
		}
	}
	pkg.index()
	return pkg, errs.Err()
}

// index fills in what follows from the files.
func (p *Package) index() {
	p.Name = packageName(p.Files)
	p.Build = anyOf(p.Files, p.Name)
	for _, f := range p.Files {
		marks := f.marks()
		if f.Package == p.Name {
			p.Marks = append(p.Marks, marks...)
			p.addNames(f)
		} else if len(marks) > 0 {
			f.errorf(f.syntax.Name.Pos(), "this file has directives and is in package %s, but its directory holds package %s",
				f.Package, p.Name)
		}
	}
}

// packageName trusts a file that is in every build most: one behind a tag may
// be a program that shares the directory.
func packageName(files []*File) string {
	i := slices.IndexFunc(files, func(f *File) bool { return !f.Test && f.Build == nil })
	if i < 0 {
		i = slices.IndexFunc(files, func(f *File) bool { return !f.Test })
	}
	if i < 0 {
		return ""
	}
	return files[i].Package
}

func anyOf(files []*File, pkg string) constraint.Expr {
	var build constraint.Expr
	for _, f := range files {
		switch {
		case f.Test || f.Package != pkg:
		case f.Build == nil:
			return nil
		case build == nil:
			build = f.Build
		default:
			build = buildtag.Or(build, f.Build)
		}
	}
	return build
}

func (p *Package) addNames(f *File) {
	for _, d := range f.declarations() {
		if token.IsIdentifier(d.name) {
			p.Declared[d.name] = f.position(d.pos)
		}
		if !f.Test {
			p.declarations[d.name] = append(p.declarations[d.name], declared{d, f})
		}
	}
	for _, imported := range f.Imports {
		p.Imported[imported.Name] = imported.Pos
	}
}

// Alone returns the constraint on the builds that have the marked declaration
// and no other of its name.
func (p *Package) Alone(m Mark) constraint.Expr {
	build := m.Build
	for _, d := range p.declarations[m.Name] {
		if d.in.Path != m.Start.Filename && d.in.Build != nil {
			build = buildtag.And(build, buildtag.Not(d.in.Build))
		}
	}
	return build
}

// Reaches reports whether code that is declared as one of from may mention one
// of the names, itself or through other functions, methods and variables. That
// is how Go finds an initialization cycle. It goes by spelling alone, so it
// holds for every build, and errs towards yes.
func (p *Package) Reaches(from []string, names ...string) bool {
	seen := map[string]bool{}
	var mention func(ast.Node) bool
	todo := slices.Clone(from)
	mention = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.TypeSpec, *ast.Field:
			return false // a type refers to no value
		case *ast.SelectorExpr:
			todo = append(todo, "."+n.Sel.Name)
			ast.Inspect(n.X, mention)
			return false
		case *ast.FuncDecl:
			if n.Body != nil {
				ast.Inspect(n.Body, mention)
			}
			return false
		case *ast.Ident:
			todo = append(todo, n.Name)
		}
		return true
	}
	for ; len(todo) > 0; todo = todo[1:] {
		if name := todo[0]; slices.Contains(names, name) {
			return true
		} else if !seen[name] && name != "_" {
			seen[name] = true
			for _, d := range p.declarations[name] {
				ast.Inspect(d.Node, mention)
			}
		}
	}
	return false
}
