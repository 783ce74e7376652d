package rewrite

import (
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// Tag is the build tag that wire sets, and the compiler does not.
const Tag = "wireinject"

// dropTag takes the tag out of the file's build constraint, and keeps the rest.
func (f *file) dropTag() {
	expr, stated := load.Constraint(f.Syntax)
	if !slices.Contains(load.Tags(expr), Tag) {
		return
	}
	// Markers are now needed wherever wire saw them, and other code wherever the compiler did.
	// A file that only one of the two saw is needed all the same.
	rest, holds := assume(expr, f.pkg != nil)
	if rest == nil && !holds {
		rest, _ = assume(expr, f.pkg == nil)
	}
	for _, group := range f.Syntax.Comments {
		for _, c := range group.List {
			if rest == nil && c.Pos() < f.Syntax.Package && !slices.Contains(stated, c) && strings.Contains(c.Text, "build tag") {
				f.Notes.Add(f.tree.Position(c.Pos()), "this comment speaks of a build tag, and the file no longer has one")
			}
		}
	}
	if rest != nil {
		f.replace(stated[0], "//go:build "+rest.String())
		if slices.ContainsFunc(stated, func(c *ast.Comment) bool { return constraint.IsPlusBuild(c.Text) }) {
			f.insert(stated[0].End(), "\n// +build x") // formatting makes it agree with the line above
		}
		stated = stated[1:]
	}
	for _, c := range stated {
		f.remove(c.Pos(), c.End())
	}
}

// assume returns what is left of expr if the tag has that value or, if nothing is, whether expr holds.
func assume(expr constraint.Expr, value bool) (rest constraint.Expr, holds bool) {
	both := func(a, b constraint.Expr, decisive bool, join func(x, y constraint.Expr) constraint.Expr) (constraint.Expr, bool) {
		x, xHolds := assume(a, value)
		y, yHolds := assume(b, value)
		switch {
		case x == nil && xHolds == decisive, y == nil && yHolds == decisive:
			return nil, decisive
		case x == nil:
			return y, yHolds
		case y == nil:
			return x, false
		}
		return join(x, y), false
	}
	switch e := expr.(type) {
	case *constraint.AndExpr:
		return both(e.X, e.Y, false, func(x, y constraint.Expr) constraint.Expr { return &constraint.AndExpr{X: x, Y: y} })
	case *constraint.OrExpr:
		return both(e.X, e.Y, true, func(x, y constraint.Expr) constraint.Expr { return &constraint.OrExpr{X: x, Y: y} })
	case *constraint.NotExpr:
		switch x, holds := assume(e.X, value); x := x.(type) {
		case nil:
			return nil, !holds
		case *constraint.NotExpr: // a double negation does not parse
			return x.X, false
		default:
			return &constraint.NotExpr{X: x}, false
		}
	case *constraint.TagExpr:
		if e.Tag == Tag {
			return nil, value
		}
	}
	return expr, false
}

// Command matches a line of a script that runs or installs wire.
var Command = regexp.MustCompile(`github\.com/google/wire/cmd/wire\b|` +
	`(^\s*@?|[;&|]\s*|-c ["']|\bgo tool |^//go:generate\s+|\b(?i:run:?|-) )(\S*/)?wire(\.exe)?(\s+(gen|check|diff|[.-])|\s*($|[;&|)"']))`)

// dropGenerate removes the go:generate lines that run wire.
func (f *file) dropGenerate() {
	for _, group := range f.Syntax.Comments {
		for _, c := range group.List {
			switch {
			case !strings.HasPrefix(c.Text, "//go:generate") || !Command.MatchString(c.Text):
			case strings.ContainsAny(c.Text, ";&|"):
				f.Notes.Add(f.tree.Position(c.Pos()), "this line runs wire among other things; take that out")
			case !slices.ContainsFunc(f.edits, func(e edit) bool { return e.from <= c.Pos() && c.Pos() < e.to }):
				f.remove(c.Pos(), c.End())
			}
		}
	}
}

// dropPlaceholder removes code if its spec is like "_ = wire.NewSet", which only keeps the import in use.
func (f *file) dropPlaceholder(code ast.Node, spec ast.Spec) bool {
	v, ok := spec.(*ast.ValueSpec)
	if ok = ok && len(v.Values) == 1 && v.Names[0].Name == "_" && wiring.Name(f.pkg.Info, v.Values[0]) != ""; ok {
		f.remove(code.Pos(), code.End())
	}
	return ok
}

// spent reports whether a file, now content, was there only to run or to pin wire.
func spent(before *ast.File, content []byte) bool {
	after, err := parser.ParseFile(token.NewFileSet(), "", content, parser.ParseComments)
	if err != nil || len(after.Decls) > 0 || strings.Contains(string(content), "//go:generate") {
		return false
	}
	expr, _ := load.Constraint(after)
	return len(after.Comments) == 0 || expr != nil && slices.ContainsFunc(before.Imports, isWire)
}

var preventTag = regexp.MustCompile(`(^| +)wire:"-"`)

// DropFieldTags removes wire:"-" from the structs that have been translated.
// It is for when no user of wire is left, who might still go by the tags.
func (r *Rewriter) DropFieldTags() {
	done := map[token.Pos]bool{}
	for _, it := range r.structs {
		s := it.Offers[0].Type.Underlying().(*types.Struct)
		for i := range s.NumFields() {
			pos := s.Field(i).Pos()
			if reflect.StructTag(s.Tag(i)).Get("wire") != "-" || !r.selected(r.pathOf(pos)) {
				continue
			}
			f := r.open(r.tree.File(r.pathOf(pos)))
			for n := range ast.Preorder(f.Syntax) {
				field, ok := n.(*ast.Field)
				if !ok || field.Tag == nil || pos < field.Pos() || pos > field.Type.End() || done[field.Pos()] || ast.IsGenerated(f.Syntax) {
					continue
				}
				if tag, _ := strconv.Unquote(field.Tag.Value); tag == s.Tag(i) {
					done[field.Pos()] = true
					f.replace(field.Tag, quoteTag(strings.TrimSpace(preventTag.ReplaceAllString(tag, ""))))
				}
			}
		}
	}
}

func quoteTag(tag string) string {
	switch {
	case tag == "":
		return ""
	case strconv.CanBackquote(tag):
		return "`" + tag + "`"
	}
	return strconv.Quote(tag)
}

// UsesMarkers reports whether a file imports wire in order to use it.
func UsesMarkers(file *ast.File) bool {
	return slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool {
		return ImportPath(spec) == wiring.WirePath && (spec.Name == nil || spec.Name.Name != "_")
	})
}
