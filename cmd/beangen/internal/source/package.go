// Package source finds the directives in a directory's Go files. It reads
// every file, whatever its build constraints, and needs no types.
package source

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/scanner"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
	"github.com/bean/bean/cmd/beangen/internal/output"
)

// A Package is what one directory holds.
type Package struct {
	Dir  string
	Name string // empty if it has only tests and generated files

	// Build holds in the builds that have one of its files.
	Build constraint.Expr

	Marks     []Mark                    // by file name, then by line
	Declared  map[string]token.Position // top-level names, in any build and in tests
	Imported  map[string]token.Position // names that its files give to imports
	Generated []string                  // paths of beangen's files, which are not read
}

// A file is a parsed Go file.
type file struct {
	*ast.File
	fset  *token.FileSet
	build constraint.Expr
	test  bool
	errs  *scanner.ErrorList
}

// position ignores //line comments: the user edits this file.
func (f *file) position(pos token.Pos) token.Position { return f.fset.PositionFor(pos, false) }

func (f *file) errorf(pos token.Pos, format string, args ...any) {
	f.errs.Add(f.position(pos), fmt.Sprintf(format, args...))
}

// Read reads the package in dir. Faults in its source are a [scanner.ErrorList].
func Read(dir string) (*Package, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	pkg := &Package{Dir: dir, Declared: map[string]token.Position{}, Imported: map[string]token.Position{}}
	var files []*file
	var errs scanner.ErrorList
	for _, e := range entries {
		if !isGoFile(e) {
			continue
		}
		path := filepath.Join(dir, e.Name())
		src, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if output.Owns(path, src) {
			pkg.Generated = append(pkg.Generated, path)
		} else if f := parse(path, src, &errs); f != nil {
			files = append(files, f)
		}
	}

	pkg.Name = packageName(files)
	pkg.Build = anyOf(files, pkg.Name)
	for _, f := range files {
		marks := f.marks()
		if f.Name.Name == pkg.Name {
			pkg.Marks = append(pkg.Marks, marks...)
			pkg.addNames(f)
		} else if len(marks) > 0 {
			f.errorf(f.Name.Pos(), "this file has directives and is in package %s, but its directory holds package %s",
				f.Name.Name, pkg.Name)
		}
	}
	return pkg, errs.Err()
}

// parse returns nil for a file that is broken or in no build.
func parse(path string, src []byte, errs *scanner.ErrorList) *file {
	if bytes.HasPrefix(src, []byte("\xff\xfe")) || bytes.HasPrefix(src, []byte("\xfe\xff")) {
		errs.Add(token.Position{Filename: path, Line: 1, Column: 1}, "the file is UTF-16; Go source must be UTF-8")
		return nil
	}
	f := &file{fset: token.NewFileSet(), test: strings.HasSuffix(path, "_test.go"), errs: errs}
	var syntaxErr, err error
	f.File, syntaxErr = parser.ParseFile(f.fset, path, src, parser.ParseComments|parser.SkipObjectResolution)
	if f.build, err = buildtag.Of(path, f.File); err != nil {
		f.errorf(f.FileStart, "bad build constraint: %v", err)
		return nil
	}
	if buildtag.Ignored(f.build) {
		return nil
	}
	// A syntax error may hide a directive, and so drop a component unnoticed.
	if list := (scanner.ErrorList)(nil); errors.As(syntaxErr, &list) {
		if !f.test {
			*errs = append(*errs, list[0])
		}
		return nil
	}
	return f
}

// packageName trusts a file that is in every build most: one behind a tag may
// be a program that shares the directory.
func packageName(files []*file) string {
	i := slices.IndexFunc(files, func(f *file) bool { return !f.test && f.build == nil })
	if i < 0 {
		i = slices.IndexFunc(files, func(f *file) bool { return !f.test })
	}
	if i < 0 {
		return ""
	}
	return files[i].Name.Name
}

func anyOf(files []*file, pkg string) constraint.Expr {
	var build constraint.Expr
	for _, f := range files {
		switch {
		case f.test || f.Name.Name != pkg:
		case f.build == nil:
			return nil
		case build == nil:
			build = f.build
		default:
			build = buildtag.Or(build, f.build)
		}
	}
	return build
}

func (p *Package) addNames(f *file) {
	declare := func(names ...*ast.Ident) {
		for _, name := range names {
			p.Declared[name.Name] = f.position(name.Pos())
		}
	}
	for _, decl := range f.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				declare(decl.Name)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					declare(spec.Name)
				case *ast.ValueSpec:
					declare(spec.Names...)
				case *ast.ImportSpec:
					p.Imported[importName(spec)] = f.position(spec.Pos())
				}
			}
		}
	}
}

func importName(spec *ast.ImportSpec) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	path, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
	return path[strings.LastIndex(path, "/")+1:]
}
