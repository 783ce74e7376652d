package vet

import (
	"cmp"
	"fmt"
	"go/token"
	"path/filepath"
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
	repeat   bool
	imported map[string]string // the texts of the reports that imported packages have made, by their keys
	own      []ir.Report
}

func newReporter(pass *analysis.Pass, imported []ir.Report, repeat bool) *reporter {
	r := &reporter{pass: pass, repeat: repeat, imported: map[string]string{}}
	for _, report := range imported {
		r.imported[report.Key] = report.Text
	}
	return r
}

// report reports a finding in the container c.
func (r *reporter) report(f *check.Finding, c *eval.Container) {
	site, made := r.blame(f.At, c.Place), r.blame(c.Place)
	if site == nil || isSilenced(f.Name, f.At, c.Place) {
		return
	}
	key := fmt.Sprintf("%s %s %d %s", site.Pkg, filepath.Base(site.File), site.Position.Offset, f.Headline())
	text, known := r.imported[key]
	if known && !r.repeat || slices.ContainsFunc(r.own, func(own ir.Report) bool { return own.Key == key }) {
		return
	}
	d := analysis.Diagnostic{Pos: r.pos(site), Category: f.Name, Message: cmp.Or(text, f.Text), SuggestedFixes: r.suggest(f.Fix)}
	if made != nil && made.File != site.File {
		d.Related = []analysis.RelatedInformation{{Pos: r.pos(made), Message: "the container is made here"}}
	}
	r.own = append(r.own, ir.Report{Key: key, Text: d.Message})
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
// packages, so a site in one of those gets a file that knows only that place.
func (r *reporter) pos(site *ir.Site) token.Pos {
	at := site.Position
	if file := r.fileOf(site); file != nil {
		return r.pass.Fset.File(file.Pos()).Pos(at.Offset)
	}
	file := r.pass.Fset.AddFile(site.File, -1, at.Offset+1)
	file.AddLineColumnInfo(at.Offset, at.Filename, at.Line, at.Column)
	return file.Pos(at.Offset)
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
