// Package typecheck gives the types of a program's declarations, even when
// the program does not compile.
//
// It asks go/packages for file lists only and checks them from source, without
// function bodies. So nothing is compiled, no C compiler is needed for another
// platform, and a reference to code that is yet to be generated does no harm.
package typecheck

import (
	"errors"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
)

// A Program is a set of packages and their imports in one build configuration.
type Program struct {
	Config buildtag.Config

	fset  *token.FileSet
	byDir map[string]*Package
	byID  map[string]*Package
}

// A Package is checked when its types are first asked for.
type Package struct {
	prog   *Program
	list   *packages.Package
	types  *types.Package
	faults []fault

	offers map[string][]constraint.Expr // what offering has returned
}

// Load lists the packages, each given by its absolute directory or its import
// path. The go command is shown the overlay in place of the files that it names.
func Load(dir string, config buildtag.Config, pkgs []string, overlay map[string][]byte) (*Program, error) {
	cgo := "0"
	if slices.Contains(config.Tags, "cgo") {
		cgo = "1"
	}
	// An absolute path could hold a "...", which the go command would expand.
	patterns := slices.Clone(pkgs)
	for i, pkg := range pkgs {
		if rel, err := filepath.Rel(dir, pkg); err == nil {
			patterns[i] = "./" + filepath.ToSlash(rel)
		}
	}
	roots, err := packages.Load(&packages.Config{
		Mode:       packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps,
		Dir:        dir,
		Env:        append(os.Environ(), "GOOS="+config.GOOS, "GOARCH="+config.GOARCH, "CGO_ENABLED="+cgo),
		BuildFlags: []string{"-tags=" + strings.Join(config.Tags, ",")},
		Overlay:    overlay,
	}, patterns...)
	if err != nil {
		return nil, err
	}

	prog := &Program{Config: config, fset: token.NewFileSet(), byDir: map[string]*Package{}, byID: map[string]*Package{}}
	for list := range packages.Postorder(roots) {
		pkg := &Package{prog: prog, list: list, offers: map[string][]constraint.Expr{}}
		prog.byDir[list.Dir], prog.byID[list.ID] = pkg, pkg
	}
	return prog, nil
}

// Package returns the package with the given directory or import path.
func (p *Program) Package(name string) (*Package, error) {
	pkg := p.byDir[name]
	if pkg == nil {
		pkg = p.byID[name]
	}
	if pkg == nil {
		return nil, fmt.Errorf("the go command finds no package at %s; is it in the current module or workspace?", name)
	}
	if pkg.list.Dir == "" {
		return nil, pkg.listError()
	}
	return pkg, nil
}

// Path returns the import path.
func (p *Package) Path() string { return p.list.PkgPath }

// Position returns the place of one of the program's declarations.
func (p *Package) Position(pos token.Pos) token.Position { return p.prog.fset.PositionFor(pos, false) }

// TypeIn returns the type that the text means in the file that declares obj.
func (p *Package) TypeIn(obj types.Object, text string) (types.Type, error) {
	file := p.prog.fset.File(obj.Pos())
	meaning, err := types.Eval(p.prog.fset, p.Types(), file.Pos(0), text)
	if err == nil && !meaning.IsType() {
		err = errors.New("it is not a type")
	}
	return meaning.Type, err
}

// Imports reports whether p imports path, at any depth.
func (p *Package) Imports(path string) bool {
	for dep := range packages.Postorder([]*packages.Package{p.list}) {
		if dep != p.list && dep.PkgPath == path {
			return true
		}
	}
	return false
}

// Types returns the package's declarations. What could not be resolved has an
// invalid type, and [Package.Cause] says why.
func (p *Package) Types() *types.Package {
	if p.types != nil {
		return p.types
	}
	p.types = types.NewPackage(p.list.PkgPath, p.list.Name)
	files := p.parse()
	config := &types.Config{
		Importer:         importer{p},
		IgnoreFuncBodies: true,
		FakeImportC:      true,
		Sizes:            types.SizesFor("gc", p.prog.Config.GOARCH),
		Error: func(err error) {
			if e := (types.Error{}); errors.As(err, &e) {
				p.faults = append(p.faults, typeFault(e, files))
			}
		},
	}
	_ = types.NewChecker(config, p.prog.fset, p.types, nil).Files(files) // errors went to config.Error
	return p.types
}

// parse keeps whatever the parser can make of each file.
func (p *Package) parse() []*ast.File {
	files, errs := make([]*ast.File, len(p.list.GoFiles)), make([]error, len(p.list.GoFiles))
	var wg sync.WaitGroup
	for i, path := range p.list.GoFiles {
		wg.Go(func() { files[i], errs[i] = parser.ParseFile(p.prog.fset, path, nil, parser.SkipObjectResolution) })
	}
	wg.Wait()
	for _, err := range errs {
		var list scanner.ErrorList
		errors.As(err, &list)
		for _, e := range list {
			p.faults = append(p.faults, fault{err: e, pos: e.Pos, syntax: true})
		}
	}
	return slices.DeleteFunc(files, func(f *ast.File) bool { return f == nil })
}

func (p *Package) listError() error {
	if len(p.list.Errors) == 0 {
		return fmt.Errorf("%s has no Go files", p.list.ID)
	}
	return errors.New(strings.Join(strings.Fields(p.list.Errors[0].Msg), " "))
}

type importer struct{ from *Package }

func (im importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	list := im.from.list.Imports[path]
	if list == nil { // go/packages drops the edge that would close a cycle
		return nil, errors.New("import cycle")
	}
	pkg := im.from.prog.byID[list.ID]
	if len(list.GoFiles) == 0 {
		return nil, pkg.listError()
	}
	return pkg.Types(), nil
}
