// Package scan turns marked declarations into checked descriptions of beans.
package scan

import (
	"cmp"
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/source"
)

// BeanPath is the import path of the container.
const BeanPath = "github.com/bean/bean"

// A Request says what to scan.
type Request struct {
	Dir      string // where the go command runs
	Patterns []source.Pattern
	Include  Filter
	Exclude  Filter
	Gather   string // the directory of the package that gathers all, or ""
	Var      string // the name of each package's Part
}

// A Result is all that there is to generate.
type Result struct {
	Packages []*Package // every package scanned, with or without beans, by directory
	Gather   *Gather    // nil unless requested
}

// A Package is a scanned package.
type Package struct {
	*source.Package
	Path  string // the import path; set if it has marks or gathers
	Var   string
	Beans []*Bean
}

// problems collects the faults in the source, so that one run reports them all.
type problems struct{ scanner.ErrorList }

func (p *problems) addf(pos token.Position, format string, args ...any) {
	p.Add(pos, fmt.Sprintf(format, args...))
}

// Scan carries out req. Faults in the source are a [scanner.ErrorList].
func Scan(req Request) (*Result, error) {
	var errs problems
	pkgs, err := read(req, &errs)
	if err != nil {
		return nil, err
	}
	if len(errs.ErrorList) > 0 {
		return nil, errs.ErrorList // types from broken source would only add noise
	}

	result := &Result{Packages: slices.DeleteFunc(slices.Clone(pkgs), func(p *Package) bool { return !req.scans(p.Dir) })}
	if len(result.Packages) == 0 {
		return nil, errors.New("the filters leave no package to scan")
	}
	builds, err := newBuilds(req, pkgs)
	if err != nil {
		return nil, err
	}
	for _, pkg := range result.Packages {
		if err := pkg.describe(req, builds, &errs); err != nil {
			return nil, err
		}
	}
	checkNames(result.Packages, &errs)
	if len(errs.ErrorList) > 0 {
		return nil, errs.ErrorList
	}
	if req.Include.selectsBeans() && !slices.ContainsFunc(result.Packages, func(p *Package) bool { return len(p.Beans) > 0 }) {
		return nil, errors.New("-include matches no component")
	}

	if req.Gather != "" {
		i := slices.IndexFunc(pkgs, func(p *Package) bool { return p.Dir == req.Gather })
		if result.Gather, err = gather(pkgs[i], result.Packages, builds); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// read reads the packages to be scanned and the one that gathers them.
func read(req Request, errs *problems) ([]*Package, error) {
	var dirs []string
	for _, pattern := range req.Patterns {
		matched, err := pattern.Dirs()
		if err != nil {
			return nil, err
		}
		if len(matched) == 0 {
			return nil, fmt.Errorf("no Go files in %s", pattern.Dir)
		}
		dirs = append(dirs, slices.DeleteFunc(matched, func(dir string) bool { return !req.scans(dir) })...)
	}
	if req.Gather != "" {
		dirs = append(dirs, req.Gather)
	}
	slices.Sort(dirs)

	var pkgs []*Package
	for _, dir := range slices.Compact(dirs) {
		pkg, err := source.Read(dir)
		if list := (scanner.ErrorList)(nil); errors.As(err, &list) {
			errs.ErrorList = append(errs.ErrorList, list...)
		} else if err != nil {
			return nil, err
		}
		pkgs = append(pkgs, &Package{Package: pkg, Var: req.Var})
	}
	return pkgs, nil
}

// describe fills in the beans that pass the filters.
func (p *Package) describe(req Request, builds *builds, errs *problems) error {
	proxyTypes := p.nameProxyTypes()
	for _, mark := range p.Marks {
		prog, err := builds.including(mark.Build)
		if err != nil {
			return err
		}
		if prog == nil {
			errs.addf(mark.Pos, "no platform or tags let this Go version build the file, whose constraint is %s", mark.Build)
			continue
		}
		checked, err := prog.Package(p.Dir)
		if err != nil {
			return err
		}
		p.Path = checked.Path()

		b := &Bean{Mark: mark, ProxyType: proxyTypes[mark.Name]}
		if !(&describer{b, checked, errs}).describe() {
			continue
		}
		keep, err := req.keeps(b, prog)
		if err != nil {
			return err
		}
		if keep {
			p.Beans = append(p.Beans, b)
		}
	}
	if len(p.Beans) > 0 {
		p.checkFree(p.Var, errs)
	}
	return nil
}

// Uses reports whether the user's code has a top-level use for the name.
func (p *Package) Uses(name string) bool { return p.use(name) != token.Position{} }

func (p *Package) use(name string) token.Position { return cmp.Or(p.Declared[name], p.Imported[name]) }

func (p *Package) checkFree(name string, errs *problems) {
	if p.Uses(name) {
		errs.addf(p.use(name), "beangen needs the name %s in this package; rename this, or choose another with -var", name)
	}
}
