package scan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/source"
)

// A Gather is a Part that holds the Parts of many packages.
type Gather struct {
	Into *Package
	Var  string
	From []*Package
}

func gather(into *Package, scanned []*Package, builds *builds) (*Gather, error) {
	if into.Name == "" {
		return nil, fmt.Errorf("cannot gather into %s: it holds no Go package; a file with just a package clause will do", into.Dir)
	}
	prog, err := builds.including(nil)
	if err != nil {
		return nil, err
	}
	checked, err := prog.Package(into.Dir)
	if err != nil {
		return nil, err
	}
	into.Path = checked.Path()

	g := &Gather{Into: into, Var: "All" + into.Var}
	var clash problems
	into.checkFree(g.Var, &clash)
	errs := []error{clash.Err()}
	for _, pkg := range scanned {
		if len(pkg.Beans) == 0 || pkg != into && pkg.Name == "main" { // another program
			continue
		}
		if !canImport(into.Path, pkg.Path) {
			errs = append(errs, fmt.Errorf("cannot gather %s: it is internal, and %s may not import it; "+
				"gather into a package beside it, or leave it out with -exclude", pkg.Path, into.Path))
		} else if builds.imports(pkg, into) {
			errs = append(errs, fmt.Errorf("cannot gather %s: it imports %s, which would make a cycle; "+
				"gather into a package that no component imports", pkg.Path, into.Path))
		}
		g.From = append(g.From, pkg)
	}
	if len(g.From) == 0 {
		errs = append(errs, fmt.Errorf("found no components to gather into %s; the directories to scan are relative "+
			"to the current one, so from cmd/app it takes ../../... to scan the module", into.Path))
	}
	return g, errors.Join(errs...)
}

// imports reports whether from imports to: itself in any build, or through
// other packages in one that is loaded.
func (b *builds) imports(from, to *Package) bool {
	for _, f := range from.Files {
		if !f.Test && f.Package == from.Name && slices.ContainsFunc(f.Imports, func(i source.Import) bool { return i.Path == to.Path }) {
			return true
		}
	}
	for _, prog := range b.loaded {
		if pkg, err := prog.Package(from.Dir); err == nil && pkg.Imports(to.Path) {
			return true
		}
	}
	return false
}
