// Package scan turns marked declarations into checked descriptions of beans.
package scan

import (
	"cmp"
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
	"github.com/bean/bean/cmd/beangen/internal/source"
	"github.com/bean/bean/cmd/beangen/internal/typecheck"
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
	releases, err := typecheck.ReleaseTags(req.Dir)
	if err != nil {
		return nil, err
	}
	goCommand := releases[len(releases)-1]
	var errs problems
	pkgs, err := read(req, goCommand, &errs)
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
	builds := &builds{req: req, pkgs: pkgs, base: buildtag.Default(releases), goCommand: goCommand}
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
	if err := result.checkDotImports(req, pkgs, &errs); err != nil {
		return nil, err
	}
	return result, errs.Err()
}

// read reads the packages to be scanned and the one that gathers them.
func read(req Request, goCommand string, errs *problems) ([]*Package, error) {
	workspace, err := typecheck.Workspace(req.Dir)
	if err != nil {
		return nil, err
	}
	var dirs []string
	for _, pattern := range req.Patterns {
		matched, err := pattern.Dirs(workspace)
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
		pkg, err := source.Read(dir, goCommand)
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
		d, err := p.describeMark(Bean{Mark: mark, ProxyType: proxyTypes[mark.Name]}, req, builds)
		switch {
		case err != nil:
			return err
		case d == nil:
			errs.addf(mark.Pos, "no platform or tags build the file, whose constraint is %s", mark.Build)
			continue
		case len(d.errs.ErrorList) > 0:
			errs.ErrorList = append(errs.ErrorList, d.errs.ErrorList...)
			continue
		}
		p.Path = d.pkg.Path()
		if d.filterErr != nil {
			return d.filterErr
		}
		if d.kept {
			p.Beans = append(p.Beans, d.Bean)
		}
	}
	if len(p.Beans) > 0 {
		p.checkFree(p.Var, errs)
	}
	return nil
}

// RefersToOutput reports whether the code that the beans name may, in turn, name
// the variables that they go into. Go would call that an initialization cycle.
func (p *Package) RefersToOutput(beans []*Bean) bool {
	var code []string
	for _, b := range beans {
		code = append(code, b.Name)
		for _, hook := range slices.Concat(b.Init, b.Destroy) {
			code = append(code, "."+hook.Method)
		}
	}
	return p.Reaches(code, p.Var, "All"+p.Var)
}

// Uses reports whether the user's code has a top-level use for the name.
func (p *Package) Uses(name string) bool { return p.use(name) != token.Position{} }

func (p *Package) use(name string) token.Position { return cmp.Or(p.Declared[name], p.Imported[name]) }

func (p *Package) checkFree(name string, errs *problems) {
	if p.Uses(name) {
		errs.addf(p.use(name), "beangen needs the name %s in this package; rename this, or choose another with -var", name)
	}
}
