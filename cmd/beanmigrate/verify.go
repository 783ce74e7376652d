package main

import (
	"fmt"
	"go/scanner"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
	"github.com/bean/bean/cmd/beanmigrate/internal/rewrite"
	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// verify type-checks the changed packages and their importers, as they will be.
func (m *migration) verify() error {
	overlay, dirs := load.Overlay{}, map[string]bool{}
	for _, c := range m.changes {
		if strings.HasSuffix(c.Path, ".go") {
			overlay[c.Path], dirs[filepath.Dir(c.Path)] = c.New, true
		}
	}
	if len(overlay) == 0 {
		return nil
	}
	seen := map[string]bool{}
	for _, config := range append([]load.Config{m.base}, m.configs...) {
		config = config.With(rewrite.Tag, false)
		if key := fmt.Sprint(config, config.Cgo); !seen[key] && len(m.problems) == 0 {
			seen[key] = true
			if err := m.verifyFor(config, overlay, dirs); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *migration) verifyFor(config load.Config, overlay load.Overlay, dirs map[string]bool) error {
	after, err := m.tree.Load(config, overlay)
	if err != nil {
		return err
	}
	errs := typeErrors(after, dirs)
	if len(errs) == 0 && len(m.generated) == 0 {
		return nil
	}
	today, err := m.tree.Load(config, nil)
	if err != nil {
		return err
	}
	if m.compareImports(today, after); len(errs) == 0 {
		return nil
	}
	// What is broken already, such as a test, or the program on this platform, is no fault of the translation.
	before := typeErrors(today, dirs)
	for _, e := range errs {
		if slices.ContainsFunc(before, func(old *scanner.Error) bool { return old.Pos.Filename == e.Pos.Filename && old.Msg == e.Msg }) {
			continue
		}
		m.blameTags(config, e)
		if content, changed := overlay[e.Pos.Filename]; changed {
			line := strings.TrimSpace(strings.Split(string(content), "\n")[max(e.Pos.Line, 1)-1])
			m.problems.Add(m.origin(e.Pos.Filename, line), fmt.Sprintf("the translation would not compile for %v: %s\n\tin: %s", config, e.Msg, line))
		} else {
			m.problems.Add(e.Pos, fmt.Sprintf("after the migration this would not compile for %v: %s", config, e.Msg))
		}
	}
	return nil
}

// blameTags explains an error that comes of a missing injector.
func (m *migration) blameTags(config load.Config, e *scanner.Error) {
	leftOut := func(path string) bool { return !config.With(rewrite.Tag, true).Includes(m.tree.File(path)) }
	for _, inj := range m.injectors(leftOut) {
		if name := inj.Decl.Name.Name; strings.HasPrefix(e.Msg, "undefined: ") && strings.HasSuffix(e.Msg, name) {
			m.problem(inj.Decl.Pos(), "wire's output has %s in every build, but this file is only in some; "+
				"loosen its constraint, or give beanmigrate the -tags that you will build with", name)
		}
	}
}

// origin returns where a line of a changed file is today, or only the file if the line is new.
func (m *migration) origin(path, line string) token.Position {
	lines := strings.Split(m.tree.File(path).Text, "\n")
	return token.Position{Filename: path, Line: 1 + slices.IndexFunc(lines, func(old string) bool { return strings.TrimSpace(old) == line })}
}

func typeErrors(program *load.Program, dirs map[string]bool) (errs scanner.ErrorList) {
	program.StandIn(wiring.BeanPath, rewrite.API())
	changed := func(pkg *load.Package) bool { return dirs[pkg.Dir] }
	for _, pkg := range program.Packages {
		if changed(pkg) || slices.ContainsFunc(pkg.Imports, changed) {
			program.Check(pkg)
			errs = append(errs, pkg.Errors...)
		}
	}
	return errs
}
