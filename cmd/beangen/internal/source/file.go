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
	"go/version"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
)

// A File is a parsed Go file.
type File struct {
	Path    string
	Package string
	Build   constraint.Expr // nil if it is in every build
	Test    bool
	Imports []Import

	syntax *ast.File
	fset   *token.FileSet
	errs   *scanner.ErrorList
}

// An Import is one of a file's imports.
type Import struct {
	Name string // as given, or else the last element of Path
	Path string
	Pos  token.Position
}

// position ignores //line comments: the user edits this file.
func (f *File) position(pos token.Pos) token.Position { return f.fset.PositionFor(pos, false) }

func (f *File) errorf(pos token.Pos, format string, args ...any) {
	f.errs.Add(f.position(pos), fmt.Sprintf(format, args...))
}

// parse returns what the parser can make of src, and its first complaint. The
// file is nil if it is in no build.
func parse(path string, src []byte, errs *scanner.ErrorList) (*File, *scanner.Error) {
	if bytes.HasPrefix(src, []byte("\xff\xfe")) || bytes.HasPrefix(src, []byte("\xfe\xff")) {
		errs.Add(token.Position{Filename: path, Line: 1, Column: 1}, "the file is UTF-16; Go source must be UTF-8")
		return nil, nil
	}
	f := &File{Path: path, Test: strings.HasSuffix(path, "_test.go"), fset: token.NewFileSet(), errs: errs}
	var syntaxErr, err error
	f.syntax, syntaxErr = parser.ParseFile(f.fset, path, src, parser.ParseComments|parser.SkipObjectResolution)
	if f.Build, err = buildtag.Of(path, f.syntax); err != nil {
		f.errorf(f.syntax.FileStart, "bad build constraint: %v", err)
		return nil, nil
	}
	if buildtag.Ignored(f.Build) {
		return nil, nil
	}
	f.Package = f.syntax.Name.Name
	for _, spec := range f.syntax.Imports {
		imported := Import{Pos: f.position(spec.Pos())}
		imported.Path, _ = strconv.Unquote(spec.Path.Value) // the parser reports a bad one
		imported.Name = imported.Path[strings.LastIndex(imported.Path, "/")+1:]
		if spec.Name != nil {
			imported.Name = spec.Name.Name
		}
		f.Imports = append(f.Imports, imported)
	}
	if list := (scanner.ErrorList)(nil); errors.As(syntaxErr, &list) {
		return f, list[0]
	}
	return f, nil
}

// Declaring returns the file at path if it declares the name, and otherwise nil.
// It is for files that are not scanned: a fault in one is not beangen's to
// report. The name of a method starts with a dot, and "" stands for any name.
func Declaring(path, name string) *File {
	src, err := os.ReadFile(path)
	if err != nil || !bytes.Contains(src, []byte(strings.TrimPrefix(name, "."))) {
		return nil
	}
	if f, _ := parse(path, src, new(scanner.ErrorList)); f != nil && !f.Test {
		for _, d := range f.declarations() {
			if d.name == name || name == "" {
				return f
			}
		}
	}
	return nil
}

// A declaration is a top-level name or, with a dot before its name, a method.
type declaration struct {
	ast.Node // a *ast.FuncDecl, a *ast.TypeSpec or a *ast.ValueSpec
	name     string
	pos      token.Pos // of the name
}

func (f *File) declarations() []declaration {
	var all []declaration
	for _, decl := range f.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			name := decl.Name.Name
			if decl.Recv != nil {
				name = "." + name
			}
			all = append(all, declaration{decl, name, decl.Name.Pos()})
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					all = append(all, declaration{spec, spec.Name.Name, spec.Name.Pos()})
				case *ast.ValueSpec:
					for _, name := range spec.Names {
						all = append(all, declaration{spec, name.Name, name.Pos()})
					}
				}
			}
		}
	}
	return all
}

// release returns the oldest Go that builds the file, or "" for any.
func (f *File) release() string {
	if f.Build == nil {
		return ""
	}
	return constraint.GoVersion(f.Build)
}

// Rebuild says what to do if beangen is too old to read code for the given
// version of Go, and returns "" if it is not. Its parser and type checker are
// those of the Go that built it.
func Rebuild(goVersion string) string {
	built, _, _ := strings.Cut(runtime.Version(), " ") // experiments follow
	have, need := version.Lang(built), version.Lang(goVersion)
	if have == "" || version.Compare(have, need) >= 0 {
		return ""
	}
	return fmt.Sprintf("beangen was built with %s and cannot read all of %s; rebuild it with %[2]s, or run it as go tool beangen", have, need)
}
