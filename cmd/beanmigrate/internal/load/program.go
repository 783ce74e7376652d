package load

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A Program is the packages of a tree in one configuration, with their tests and dependencies.
type Program struct {
	*Tree
	Config   Config
	Packages []*Package // of the main modules; a package comes before the variants that its tests use

	overlay Overlay
	byID    map[string]*Package
	byTypes map[*types.Package]*Package
}

// An Overlay replaces files, by their paths. Nil content deletes one.
type Overlay map[string][]byte

// A Package is a package, or a variant of one that is compiled for a test.
type Package struct {
	Dir      string
	Paths    []string // of its files
	Imports  []*Package
	Standard bool
	Main     bool // it is in a main module; only then are the bodies of its functions checked

	// Check sets these.
	Files  []*File
	Types  *types.Package
	Info   *types.Info
	Errors scanner.ErrorList

	listing *listing
}

// A listing is what go list says of a package.
type listing struct {
	ImportPath, Dir, Name, ForTest string
	GoFiles, CgoFiles, Imports     []string
	ImportMap                      map[string]string
	Standard                       bool
	Module                         *struct{ Main bool }
	Error                          *struct{ Err string }
}

// Load lists the packages in a configuration. It checks none yet.
func (t *Tree) Load(c Config, overlay Overlay) (*Program, error) {
	args := append([]string{"list", "-e", "-deps", "-test", "-tags=" + strings.Join(c.Tags, ","),
		"-json=ImportPath,Dir,Name,ForTest,GoFiles,CgoFiles,Imports,ImportMap,Standard,Module,Error"}, c.goflags...)
	if overlay != nil {
		dir, err := os.MkdirTemp("", "beanmigrate")
		if err != nil {
			return nil, err
		}
		defer os.RemoveAll(dir)
		index, err := overlay.store(dir)
		if err != nil {
			return nil, err
		}
		args = append(args, "-overlay="+index)
	}
	for _, m := range t.Modules {
		args = append(args, filepath.Join(m.Dir, "..."))
	}
	env := []string{"GOOS=" + c.GOOS, "GOARCH=" + c.GOARCH, "CGO_ENABLED=0"}
	if c.Cgo {
		env[2] = "CGO_ENABLED=1"
	}
	listings, err := goJSON[listing](t.dir, env, args...)
	if err != nil {
		return nil, err
	}

	p := &Program{Tree: t, Config: c, overlay: overlay, byID: map[string]*Package{}, byTypes: map[*types.Package]*Package{}}
	for _, l := range listings { // dependencies come first
		if l.Name == "main" && strings.HasSuffix(l.ImportPath, ".test") {
			continue // what go test generates
		}
		pkg := &Package{Dir: l.Dir, Standard: l.Standard, Main: l.Module != nil && l.Module.Main, listing: l}
		for _, name := range slices.Concat(l.GoFiles, l.CgoFiles) {
			pkg.Paths = append(pkg.Paths, filepath.Join(l.Dir, name))
		}
		for _, id := range l.Imports {
			if dep := p.byID[id]; dep != nil {
				pkg.Imports = append(pkg.Imports, dep)
			}
		}
		p.byID[l.ImportPath] = pkg
		if pkg.Main {
			p.Packages = append(p.Packages, pkg)
		}
	}
	slices.SortStableFunc(p.Packages, func(a, b *Package) int { return cmp.Compare(a.listing.ForTest, b.listing.ForTest) })
	return p, nil
}

// store writes the overlay into dir for the go command, and returns the path of its index.
func (o Overlay) store(dir string) (string, error) {
	replace := map[string]string{}
	for path, content := range o {
		if replace[path] = ""; content != nil {
			replace[path] = filepath.Join(dir, strconv.Itoa(len(replace)))
			if err := os.WriteFile(replace[path], content, 0o600); err != nil {
				return "", err
			}
		}
	}
	data, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	index := filepath.Join(dir, "overlay.json")
	return index, errors.Join(err, os.WriteFile(index, data, 0o600))
}

// StandIn gives the source of a package, in case the main modules cannot import it.
func (p *Program) StandIn(path, source string) {
	if pkg := p.byID[path]; pkg != nil && len(pkg.Paths) == 0 {
		pkg.Files = []*File{p.parse(path, []byte(source))}
	}
}

// Of returns the checked package that declares obj.
func (p *Program) Of(obj types.Object) *Package { return p.byTypes[obj.Pkg()] }

// Check type-checks a package and what it imports, unless that is done.
func (p *Program) Check(pkg *Package) {
	if pkg.Types != nil {
		return
	}
	for _, path := range pkg.Paths {
		if content, ok := p.overlay[path]; ok {
			pkg.Files = append(pkg.Files, p.parse(path, content))
		} else {
			pkg.Files = append(pkg.Files, p.File(path))
		}
	}
	var syntax []*ast.File
	for _, f := range pkg.Files {
		syntax = append(syntax, f.Syntax)
		pkg.Errors = append(pkg.Errors, f.Errors()...)
	}
	path, _, _ := strings.Cut(pkg.listing.ImportPath, " ")
	pkg.Types = types.NewPackage(path, "")
	pkg.Info = &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{},
		Defs:  map[*ast.Ident]types.Object{},
		Uses:  map[*ast.Ident]types.Object{},

		Implicits: map[ast.Node]types.Object{},
	}
	p.byTypes[pkg.Types] = pkg
	config := &types.Config{
		Importer:         importer{p, pkg},
		IgnoreFuncBodies: !pkg.Main,
		FakeImportC:      true,
		Sizes:            types.SizesFor("gc", p.Config.GOARCH),
		Error: func(err error) {
			if e := (types.Error{}); errors.As(err, &e) {
				pkg.Errors.Add(p.Position(e.Pos), e.Msg)
			}
		},
	}
	_ = types.NewChecker(config, p.Fset, pkg.Types, pkg.Info).Files(syntax) // the errors are in pkg.Errors
}

// Errors returns what kept the file from being read and parsed.
func (f *File) Errors() (list scanner.ErrorList) {
	if f.Err != nil && !errors.As(f.Err, &list) {
		list.Add(token.Position{Filename: f.Path}, f.Err.Error())
	}
	return list
}

type importer struct {
	program *Program
	from    *Package
}

func (i importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	pkg := i.program.byID[cmp.Or(i.from.listing.ImportMap[path], path)]
	if pkg == nil || len(pkg.Paths)+len(pkg.Files) == 0 {
		if pkg != nil && pkg.listing.Error != nil {
			return nil, errors.New(strings.Join(strings.Fields(pkg.listing.Error.Err), " "))
		}
		return nil, fmt.Errorf("it has no files for %v", i.program.Config)
	}
	if i.program.Check(pkg); !pkg.Types.Complete() {
		return nil, errors.New("import cycle")
	}
	return pkg.Types, nil
}
