// Package rewrite turns the source of a wire program into that of a bean program.
//
// It edits text and not syntax trees, so that what it has no reason to touch,
// comments above all, stays where it is.
package rewrite

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/format"
	"go/scanner"
	"go/token"
	"maps"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/change"
	"github.com/bean/bean/cmd/beanmigrate/internal/load"
	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// A Rewriter gathers the edits of one migration.
type Rewriter struct {
	Problems scanner.ErrorList // what cannot be translated
	Notes    scanner.ErrorList // what can, but deserves a look

	tree     *load.Tree
	model    *wiring.Model
	selected func(path string) bool
	files    map[string]*file
	declared map[string]names   // at the top level of each directory
	hoisted  map[hoisted]string // the names of the variables
	structs  []*wiring.Item     // those that were translated
}

// New returns a Rewriter that may edit the selected files.
func New(tree *load.Tree, model *wiring.Model, selected func(path string) bool) *Rewriter {
	return &Rewriter{
		tree: tree, model: model, selected: selected,
		files: map[string]*file{}, declared: map[string]names{}, hoisted: map[hoisted]string{},
	}
}

// A file is a file with the edits that are to be made to it.
type file struct {
	*Rewriter
	*load.File
	pkg *load.Package // nil if it has no markers, and so was not checked

	edits   []edit
	placed  map[*ast.Comment]bool // the comments in replaced code that have their new place
	imports imports
	free    names         // what the code written since this was last cleared takes from outside its function
	inside  *ast.FuncDecl // the injector that is being translated, if any
	at      token.Pos     // what is being translated, for messages
}

type edit struct {
	from, to token.Pos
	text     string
}

func (r *Rewriter) open(src *load.File) *file {
	if r.files[src.Path] == nil {
		r.files[src.Path] = &file{Rewriter: r, File: src, placed: map[*ast.Comment]bool{}, free: names{}}
	}
	return r.files[src.Path]
}

// File takes wire out of a file. If the file has markers, pkg is the package in which the model read it.
func (r *Rewriter) File(src *load.File, pkg *load.Package) {
	f := r.open(src)
	if f.pkg = pkg; pkg != nil {
		f.readImports()
		f.translate()
		if ast.IsGenerated(f.Syntax) {
			f.Notes.Add(f.tree.Position(f.Syntax.Package), "this file is generated, and its generator will bring wire back")
		}
	}
	f.fixImports()
	f.dropTag()
	f.dropGenerate()
}

func (f *file) translate() {
	ast.Inspect(f.Syntax, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ImportSpec:
			return false
		case *ast.GenDecl:
			return len(n.Specs) != 1 || !f.dropPlaceholder(n, n.Specs[0])
		case *ast.ValueSpec:
			return !f.dropPlaceholder(n, n)
		case *ast.FuncDecl:
			if inj := f.model.Injectors[n]; inj != nil {
				f.injector(inj)
				f.mention(n.Type)
				return false
			}
		case *ast.CallExpr:
			if it := f.model.Marker(n); it != nil {
				f.replace(n, f.group(f.argument(n, it)))
				return false
			}
		case *ast.Ident, *ast.SelectorExpr:
			switch name := wiring.Name(f.pkg.Info, n.(ast.Expr)); name {
			case "":
				return f.mentionName(n.(ast.Expr))
			case "ProviderSet", "Binding", "ProvidedValue", "StructProvider", "StructFields":
				f.replace(n, f.bean("Part"))
			default:
				f.at = n.Pos()
				f.problem("wire.%s is used as a value; only a call of it can be translated", name)
			}
			return false
		}
		return true
	})
}

// Changes returns the files that the edits change, by path.
func (r *Rewriter) Changes() (changes []change.Change) {
	for _, path := range slices.Sorted(maps.Keys(r.files)) {
		f := r.files[path]
		if len(f.edits) == 0 {
			continue
		}
		content, err := format.Source([]byte(splice(f.File, f.Syntax.FileStart, f.Syntax.FileEnd, f.edits)))
		if err != nil {
			r.Problems.Add(token.Position{Filename: path}, "the translation does not parse: "+err.Error())
			continue
		}
		if spent(f.Syntax, content) {
			content = nil
		} else {
			content = encodeLike(f.Raw, content)
		}
		changes = append(changes, change.Change{Path: path, Old: f.Raw, New: content})
	}
	return changes
}

// encodeLike gives content the line ends and the byte order mark of the original.
func encodeLike(original, content []byte) []byte {
	if 2*bytes.Count(original, []byte("\r\n")) > bytes.Count(original, []byte("\n")) {
		content = bytes.ReplaceAll(content, []byte("\n"), []byte("\r\n"))
	}
	if mark := []byte("\ufeff"); bytes.HasPrefix(original, mark) {
		content = append(mark, content...)
	}
	return content
}

// splice returns a stretch of src with the edits made. They must lie in it, and not overlap.
func splice(src *load.File, from, to token.Pos, edits []edit) string {
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
	var b strings.Builder
	for _, e := range edits {
		b.WriteString(text(src, from, e.from) + e.text)
		from = e.to
	}
	return b.String() + text(src, from, to)
}

func text(src *load.File, from, to token.Pos) string {
	return src.Text[from-src.Syntax.FileStart : to-src.Syntax.FileStart]
}

func (f *file) replace(n ast.Node, text string) {
	f.edits = append(f.edits, edit{n.Pos(), n.End(), text})
}

func (f *file) insert(at token.Pos, text string) { f.edits = append(f.edits, edit{at, at, text}) }

// remove deletes a stretch, with its line if nothing else is on that.
func (f *file) remove(from, to token.Pos) {
	before, after := text(f.File, f.Syntax.FileStart, from), text(f.File, to, f.Syntax.FileEnd)
	indent := before[strings.LastIndex(before, "\n")+1:]
	rest, _, ended := strings.Cut(after, "\n")
	if ended && strings.Trim(indent+rest, " \t;") == "" {
		from, to = from-token.Pos(len(indent)), to+token.Pos(len(rest)+1)
	} else if strings.HasPrefix(rest, ";") {
		to++
	}
	f.edits = append(f.edits, edit{from, to, ""})
}

// comments returns the comments in a stretch that have no place yet. The caller must give them one.
func (f *file) comments(from, to token.Pos) (found []*ast.Comment) {
	for _, group := range f.Syntax.Comments {
		for _, c := range group.List {
			if from <= c.Pos() && c.End() <= to && !f.placed[c] {
				f.placed[c], found = true, append(found, c)
			}
		}
	}
	return found
}

// lines puts each comment on a line of its own.
func lines(comments []*ast.Comment) (text string) {
	for _, c := range comments {
		text += c.Text + "\n"
	}
	return text
}

func (f *file) problem(format string, args ...any) {
	f.Problems.Add(f.tree.Position(f.at), fmt.Sprintf(format, args...))
}

// pathOf returns the file that pos is in.
func (r *Rewriter) pathOf(pos token.Pos) string { return r.tree.Position(pos).Filename }
