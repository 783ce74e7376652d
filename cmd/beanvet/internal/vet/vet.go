// Package vet is the analysis of one package. It compiles the package's wiring,
// runs that together with the wiring of its imports, checks the containers that
// come of it, and reports the findings.
package vet

import (
	"golang.org/x/tools/go/analysis"

	"github.com/bean/bean/cmd/beanvet/internal/check"
	"github.com/bean/bean/cmd/beanvet/internal/compile"
	"github.com/bean/bean/cmd/beanvet/internal/eval"
	"github.com/bean/bean/cmd/beanvet/internal/ir"
)

const doc = `report mistakes in the wiring of bean containers

beanvet works out the parts of each bean.New, Child and beantest call from the
source, and hands them to the planner that New uses. It reports what New would
refuse, lookups that cannot succeed, and wiring that is accepted but probably
not meant. Where it cannot know the parts, it reports only what is wrong in
every case.

The comment //beanvet:ignore NAME, on a line or above it, silences a report
there. A warning has its name in brackets; a mistake is called wiring or lookup.`

// New returns the analyzer. A package says nothing of a mistake that one of its imports
// has by itself, unless repeat is set. That is for a driver which prints equal reports
// once: there it costs nothing, and covers the imports that were not asked for.
func New(repeat bool) *analysis.Analyzer {
	a := &analysis.Analyzer{
		Name:      "beanvet",
		Doc:       doc,
		URL:       "https://github.com/bean/bean/blob/main/docs/beanvet.md",
		FactTypes: []analysis.Fact{new(ir.Summary)},
	}
	unseen := a.Flags.Bool("unseen", false, "also report the parts, options and conditions that cannot be worked out")
	a.Run = func(pass *analysis.Pass) (any, error) { return nil, run(pass, repeat, *unseen) }
	return a
}

func run(pass *analysis.Pass, repeat, unseen bool) error {
	summary, units, concerned := imports(pass)
	if !concerned {
		return nil
	}
	src := compile.NewSource(pass)
	checkDirectives(pass, src)
	checkScopes(pass, src)
	compiled := compile.Package(src, units)
	summary.Include(&ir.Summary{Assigned: compiled.Assigned})
	summary.Units = ir.Reach(units, compiled.Unit.Imports)

	if len(compiled.Roots) > 0 {
		r := newReporter(pass, summary.Reported, repeat)
		if err := checkContainers(r, compiled, summary, unseen); err != nil {
			return err
		}
		summary.Include(&ir.Summary{Reported: r.own})
	}

	if len(compiled.Code.Funcs) > 0 {
		if err := compiled.Unit.Pack(compiled.Code); err != nil {
			return err
		}
		summary.Units = append(summary.Units, compiled.Unit)
	}
	if len(summary.Units)+len(summary.Assigned)+len(summary.Reported) > 0 {
		pass.ExportPackageFact(summary)
	}
	return nil
}

// imports gathers the facts of the packages that are imported directly, which are
// all that every driver has, and reports whether the package can touch wiring.
func imports(pass *analysis.Pass) (all *ir.Summary, units map[string]*ir.Unit, concerned bool) {
	all, units = new(ir.Summary), map[string]*ir.Unit{}
	for _, pkg := range pass.Pkg.Imports() {
		var s ir.Summary
		if pass.ImportPackageFact(pkg, &s) || pkg.Path() == ir.BeanPath {
			concerned = true
			all.Include(&s)
		}
		for _, u := range s.Units {
			units[u.Path] = u
		}
	}
	return all, units, concerned
}

func checkContainers(r *reporter, compiled *compile.Result, summary *ir.Summary, unseen bool) error {
	code := []*ir.Code{compiled.Code}
	for _, u := range summary.Units {
		c, err := u.Unpack()
		if err != nil {
			return err
		}
		code = append(code, c)
	}
	// A command and a test are whole programs. Any other package has importers that are out of sight.
	for _, whole := range []bool{false, true} {
		var m *eval.Machine
		for _, root := range compiled.Roots {
			if whole != (root.Test || r.pass.Pkg.Name() == "main") {
				continue
			}
			if m == nil {
				m = eval.New(code, summary.Assigned, whole)
			}
			m.Run(root)
		}
		if m == nil || m.Containers == nil {
			continue
		}
		checker := check.New(m.Publisher(), unseen)
		for _, c := range m.Containers {
			for _, f := range checker.Container(c) {
				r.report(f, c)
			}
		}
	}
	return nil
}
