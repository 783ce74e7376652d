package scan

import (
	"fmt"
	"go/build/constraint"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
	"github.com/bean/bean/cmd/beangen/internal/source"
	"github.com/bean/bean/cmd/beangen/internal/typecheck"
)

// builds loads the program once for each configuration that some marked
// declaration needs. None of them comes from the environment, which keeps the
// output the same on every machine.
type builds struct {
	req       Request
	pkgs      []*Package
	base      buildtag.Config
	goCommand string          // its version
	ports     []buildtag.Port // nil until needed
	loaded    []*typecheck.Program
}

// maxAttempts bounds the search for a build in which one declaration is sound.
const maxAttempts = 16

// An attempt looks at a declaration in one build. If something is missing there,
// it returns the constraints of the files that may have it.
type attempt func(*typecheck.Program) (done bool, elsewhere []constraint.Expr, err error)

// search tries the builds that include expr until one will do. It does not call
// try if there is no such build.
func (b *builds) search(expr constraint.Expr, try attempt) error {
	var tried []*typecheck.Program
	for todo := []constraint.Expr{expr}; len(todo) > 0 && len(tried) < maxAttempts; {
		expr, todo = todo[0], todo[1:]
		prog, err := b.including(expr)
		if err != nil {
			return err
		}
		if prog == nil || slices.Contains(tried, prog) {
			continue
		}
		tried = append(tried, prog)
		done, elsewhere, err := try(prog)
		if done || err != nil {
			return err
		}
		for _, also := range slices.Backward(elsewhere) {
			todo = slices.Insert(todo, 0, buildtag.And(expr, also))
		}
	}
	return nil
}

// describeMark completes b in the first build that has all it needs, or else in
// the one where it lacks least. It returns nil if no build has its file.
func (p *Package) describeMark(b Bean, req Request, builds *builds) (*describer, error) {
	var best *describer
	try := func(prog *typecheck.Program) (bool, []constraint.Expr, error) {
		checked, err := prog.Package(p.Dir)
		if err != nil {
			return false, nil, err
		}
		fresh := b
		d := &describer{Bean: &fresh, pkg: checked, goCommand: builds.goCommand}
		sound := d.describe()
		if sound && !d.knowsValues() && (req.Include.selectsBeans() || req.Exclude.selectsBeans()) {
			sound = d.unresolved()
		}
		var elsewhere []constraint.Expr
		if d.lacks != lacksNothing {
			elsewhere = checked.Elsewhere(b.Start, b.End, d.missing)
		}
		if sound {
			if d.kept, d.filterErr = req.keeps(d.Bean, prog); d.filterErr != nil {
				d.lacks, elsewhere = max(d.lacks, lacksInterface), append(elsewhere, req.interfacesElsewhere(prog)...)
			}
		}
		if best == nil || d.lacks < best.lacks {
			best = d
		}
		return d.lacks == lacksNothing, elsewhere, nil
	}
	err := builds.search(p.Alone(b.Mark), try)
	if best == nil && err == nil {
		err = builds.search(b.Build, try)
	}
	return best, err
}

// including returns a program that has the files with the given constraint, or
// nil if there can be none.
func (b *builds) including(expr constraint.Expr) (*typecheck.Program, error) {
	config, ok := b.base.Satisfy(expr, b.ports)
	if !ok && b.ports == nil {
		var err error
		if b.ports, err = typecheck.Ports(b.req.Dir); err != nil {
			return nil, err
		}
		config, ok = b.base.Satisfy(expr, b.ports)
	}
	if !ok {
		return nil, nil
	}
	return b.load(config)
}

func (b *builds) load(config buildtag.Config) (*typecheck.Program, error) {
	for _, prog := range b.loaded {
		if prog.Config.Equal(config) {
			return prog, nil
		}
	}
	var patterns []string
	for _, pkg := range b.pkgs {
		if len(pkg.Marks) > 0 || pkg.Dir == b.req.Gather {
			patterns = append(patterns, pkg.Dir)
		}
	}
	for _, iface := range b.req.interfaces() {
		patterns = append(patterns, iface.pkg)
	}
	prog, err := typecheck.Load(b.req.Dir, config, patterns, b.overlay(config))
	if err != nil {
		return nil, err
	}
	b.loaded = append(b.loaded, prog)
	return prog, nil
}

// overlay hides beangen's own output from the go command, and decides for it
// about the files whose constraints it would judge by its own version and settings.
func (b *builds) overlay(config buildtag.Config) map[string][]byte {
	hidden := []byte("//go:build hidden && !hidden\n\npackage hidden\n")
	overlay := make(map[string][]byte)
	for _, pkg := range b.pkgs {
		for _, path := range pkg.Generated {
			overlay[path] = hidden
		}
		for _, f := range pkg.Files {
			switch {
			case !buildtag.AsksToolchain(f.Build):
			case config.Includes(f.Build):
				overlay[f.Path] = unconstrained(f)
			default:
				overlay[f.Path] = hidden
			}
		}
	}
	return overlay
}

// unconstrained returns all that the go command reads of f, less its constraint.
func unconstrained(f *source.File) []byte {
	src := fmt.Appendf(nil, "package %s\n", f.Package)
	for _, imported := range f.Imports {
		src = fmt.Appendf(src, "import %q\n", imported.Path)
	}
	return src
}
