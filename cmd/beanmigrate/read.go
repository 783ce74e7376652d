package main

import (
	"fmt"
	"go/ast"
	"go/scanner"
	"go/types"
	"slices"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
	"github.com/bean/bean/cmd/beanmigrate/internal/rewrite"
	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// read fills the model, from as many configurations as it takes to see every marker.
func (m *migration) read() error {
	// The files of the usual configuration go first, so that it is the one that counts.
	var usual, others []*load.File
	for _, f := range m.sources {
		switch {
		case !rewrite.UsesMarkers(f.Syntax) || !m.selected(f.Path):
		case m.base.With(rewrite.Tag, true).Includes(f):
			usual = append(usual, f)
		default:
			others = append(others, f)
		}
	}
	for _, f := range append(usual, others...) {
		if m.checked[f] != nil {
			continue
		}
		if err := m.readWith(f); err != nil {
			return err
		}
		if len(m.problems) > 0 {
			return nil
		}
	}
	m.problems = m.model.Problems
	return nil
}

// readWith reads a program that includes f.
func (m *migration) readWith(f *load.File) error {
	// The tags that were given may choose a file that f is the alternative to.
	var faults scanner.ErrorList
	for _, from := range []load.Config{m.base, m.tree.Default} {
		config, ok := from.With(rewrite.Tag, true).Including(f)
		if !ok {
			break
		}
		program, err := m.tree.Load(config, nil)
		if err != nil {
			return err
		}
		units, errs := m.check(program)
		if len(errs) == 0 && slices.ContainsFunc(units, func(u unit) bool { return u.file == f }) {
			m.configs = append(m.configs, config)
			m.readUnits(program, units)
			return nil
		}
		if faults == nil {
			faults = errs
		}
		if len(m.base.Tags) == len(m.tree.Default.Tags) {
			break
		}
	}
	if m.problems = faults; faults == nil {
		m.note(f.Syntax.Package, "no build includes this file, so it is left as it is")
	}
	return nil
}

// A unit is a file with markers, in a package.
type unit struct {
	file *load.File
	pkg  *load.Package
}

// check returns the files of a program that have markers, and the errors in those that are to migrate.
func (m *migration) check(program *load.Program) (units []unit, errs scanner.ErrorList) {
	for _, f := range m.sources {
		i := slices.IndexFunc(program.Packages, func(pkg *load.Package) bool { return slices.Contains(pkg.Paths, f.Path) })
		if i < 0 || !rewrite.UsesMarkers(f.Syntax) {
			continue
		}
		pkg := program.Packages[i]
		program.Check(pkg)
		units = append(units, unit{f, pkg})
		for _, e := range pkg.Errors {
			if e.Pos.Filename == f.Path && m.selected(f.Path) {
				errs.Add(e.Pos, fmt.Sprintf("%s (for %v)", e.Msg, program.Config))
			}
		}
	}
	return units, errs
}

func (m *migration) readUnits(program *load.Program, units []unit) {
	for _, u := range units {
		if !m.selected(u.file.Path) {
			m.checkBystander(u)
			continue
		}
		m.model.Read(program, u.pkg, u.file.Syntax)
		if m.checked[u.file] == nil {
			m.checked[u.file] = u.pkg
		}
	}
}

// checkBystander reports where a file that stays with wire uses a set that does not.
func (m *migration) checkBystander(u unit) {
	for n := range ast.Preorder(u.file.Syntax) {
		id, _ := n.(*ast.Ident)
		if v, ok := u.pkg.Info.Uses[id].(*types.Var); ok && m.selected(m.tree.Position(v.Pos()).Filename) {
			if path, _ := wiring.Declared(v.Type()); path == wiring.WirePath {
				m.problem(id.Pos(), "%s is to migrate, but this package, which uses it, is not; name it too, or run beanmigrate at the top of the module", id.Name)
			}
		}
	}
}
