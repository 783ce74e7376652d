package analyzer

import (
	"fmt"
	"go/token"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/bean/bean/cmd/beanvet/internal/check"
	"github.com/bean/bean/cmd/beanvet/internal/compile"
	"github.com/bean/bean/cmd/beanvet/internal/eval"
	"github.com/bean/bean/cmd/beanvet/internal/ir"
)

// A reporter puts findings on the user's lines, each once.
type reporter struct {
	pass     *analysis.Pass
	reported map[string]bool // here, or in a package that this one imports
}

func newReporter(pass *analysis.Pass, reported []string) *reporter {
	r := &reporter{pass, map[string]bool{}}
	for _, key := range reported {
		r.reported[key] = true
	}
	return r
}

func (r *reporter) keys() []string { return slices.Sorted(maps.Keys(r.reported)) }

// report reports a finding in the container c.
func (r *reporter) report(f *check.Finding, c *eval.Container) {
	site, made := r.blame(f.At, c.Place), r.blame(c.Place)
	if site == nil || isSilenced(f.Name, f.At, c.Place) {
		return
	}
	key := fmt.Sprintf("%s:%d: %s", site.Pkg, site.Position.Offset, site.Label+" "+f.Headline())
	if r.reported[key] {
		return
	}
	r.reported[key] = true

	d := analysis.Diagnostic{Pos: r.pos(site), Category: f.Name, Message: f.Text, SuggestedFixes: r.suggest(f.Fix)}
	if made != nil && made.File != site.File {
		d.Related = []analysis.RelatedInformation{{Pos: r.pos(made), Message: "the container is made here"}}
	}
	r.pass.Report(d)
}

func isSilenced(name string, places ...*eval.Place) bool {
	for _, place := range places {
		for p := range place.Stack() {
			if p.Site != nil && slices.Contains(p.Site.Ignored, name) {
				return true
			}
		}
	}
	return false
}

// blame returns the first of the calls, and of those that led to them, that the user
// can mend: one in this module, and not in package bean's own or in a test helper.
func (r *reporter) blame(places ...*eval.Place) *ir.Site {
	var helper *ir.Site
	for _, place := range places {
		for p := range place.Stack() {
			switch {
			case p.Site == nil || !r.isUsers(p.Site):
			case !p.Helper:
				return p.Site
			case helper == nil:
				helper = p.Site
			}
		}
	}
	return helper
}

func (r *reporter) isUsers(site *ir.Site) bool {
	if site.Pkg == r.pass.Pkg.Path() {
		return true
	}
	return !strings.HasPrefix(site.Pkg, ir.BeanPath+"/bean") && (r.pass.Module == nil || site.Module == r.pass.Module.Path)
}

// pos returns the position of a site. The file set need not have the files of other
// packages, so one of those gets a file that has just enough lines and columns.
func (r *reporter) pos(site *ir.Site) token.Pos {
	if file := r.fileOf(site); file != nil {
		return r.pass.Fset.File(file.Pos()).Pos(site.Position.Offset)
	}
	at := site.Position
	lines := make([]int, at.Line)
	for i := range lines {
		lines[i] = i
	}
	file := r.pass.Fset.AddFile(at.Filename, -1, at.Line+at.Column)
	file.SetLines(lines)
	return file.Pos(at.Line - 1 + max(at.Column, 1) - 1)
}

// checkDirectives reports the comments that silence nothing because they have a name wrong.
func checkDirectives(pass *analysis.Pass, src *compile.Source) {
	for _, d := range src.Directives {
		for _, name := range d.Names {
			if !slices.Contains(check.Names(), name) {
				pass.Reportf(d.Pos(), "beanvet:ignore: no report is called %q; the names are %s", name, strings.Join(check.Names(), ", "))
			}
		}
	}
}
