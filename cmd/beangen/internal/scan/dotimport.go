package scan

import (
	"path/filepath"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/output"
	"github.com/bean/bean/cmd/beangen/internal/source"
	"github.com/bean/bean/cmd/beangen/internal/typecheck"
)

// checkDotImports reports the dot imports that would stop compiling, because a
// variable that this run declares would meet another of its name in their file.
func (r *Result) checkDotImports(req Request, pkgs []*Package, errs *problems) error {
	var paths []string
	for _, pkg := range pkgs {
		for _, f := range pkg.Files {
			for _, dot := range dotImports(f) {
				paths = append(paths, dot.Path)
			}
		}
	}
	if paths == nil {
		return nil
	}
	slices.Sort(paths)
	dirs, err := typecheck.Locate(req.Dir, slices.Compact(paths))
	if err != nil {
		return err
	}
	for _, name := range []string{req.Var, "All" + req.Var} {
		exported := make(map[string]origin)
		for path, dir := range dirs {
			exported[path] = r.originOf(name, dir)
		}
		for _, pkg := range pkgs {
			pkg.checkDotImports(name, r.originOf(name, pkg.Dir), exported, errs)
		}
	}
	return nil
}

// checkDotImports is given who declares the name in p, and in each package that
// is imported with a dot.
func (p *Package) checkDotImports(name string, own origin, exported map[string]origin, errs *problems) {
	for _, f := range p.Files {
		first, holder := undeclared, ""
		if f.Package == p.Name {
			first, holder = own, "package "+p.Name
		}
		for _, dot := range dotImports(f) {
			switch second := exported[dot.Path]; {
			case second == undeclared:
			case first == undeclared:
				first, holder = second, dot.Path
			case first == thisRun || second == thisRun:
				errs.addf(dot.Pos, "%s of %s would clash with that of %s; import it without the dot, or choose another name with -var",
					name, dot.Path, holder)
			}
		}
	}
}

func dotImports(f *source.File) []source.Import {
	return slices.DeleteFunc(slices.Clone(f.Imports), func(i source.Import) bool { return i.Name != "." })
}

// An origin says who declares a name in a package.
type origin int

const (
	undeclared origin = iota
	thisRun
	otherCode
)

// originOf says who declares the name in dir once this run is over.
func (r *Result) originOf(name, dir string) origin {
	if g := r.Gather; g != nil && name == g.Var && g.Into.Dir == dir {
		return thisRun
	}
	var replaced []string
	if i := slices.IndexFunc(r.Packages, func(p *Package) bool { return p.Dir == dir }); i >= 0 {
		if pkg := r.Packages[i]; name == pkg.Var && len(pkg.Beans) > 0 {
			return thisRun
		}
		replaced = r.Packages[i].Generated
	}
	paths, _ := source.GoFiles(dir) // what cannot be read is for the compiler to report
	for _, path := range paths {
		stays := filepath.Base(path) == output.GatherFile || !slices.Contains(replaced, path)
		if stays && source.Declaring(path, name) != nil {
			return otherCode
		}
	}
	return undeclared
}
