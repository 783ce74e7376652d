// Package buildtag reasons about build constraints. Throughout, a nil
// [constraint.Expr] is the constraint that always holds.
package buildtag

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/build/constraint"
	"io"
	"path/filepath"
	"slices"
	"strings"
)

// Of returns the condition on which a file is compiled: what its name, its
// //go:build line and its use of cgo say together.
func Of(path string, f *ast.File) (constraint.Expr, error) {
	expr, err := declared(f)
	if err != nil {
		return nil, err
	}
	implied := platformInName(filepath.Base(path))
	if slices.ContainsFunc(f.Imports, func(s *ast.ImportSpec) bool { return s.Path.Value == `"C"` }) {
		implied = append(implied, "cgo")
	}
	for _, name := range implied {
		if tag := (&constraint.TagExpr{Tag: name}); !Implies(expr, tag) {
			expr = And(expr, tag)
		}
	}
	return expr, nil
}

// maxTerms is what go/build/constraint allows a //go:build line. It does not
// limit the number of // +build lines, each of which makes the expression deeper.
const maxTerms = 1000

func terms(expr constraint.Expr) (n int) {
	expr.Eval(func(string) bool { n++; return false })
	return n
}

func declared(f *ast.File) (constraint.Expr, error) {
	var legacy constraint.Expr
	size := 0
	for _, group := range f.Comments {
		if f.Package.IsValid() && group.Pos() > f.Package {
			break
		}
		for _, c := range group.List {
			if constraint.IsGoBuild(c.Text) {
				return constraint.Parse(c.Text)
			}
			if constraint.IsPlusBuild(c.Text) && group != f.Doc {
				expr, err := constraint.Parse(c.Text)
				if err != nil {
					return nil, err
				}
				if size += terms(expr); size > maxTerms {
					return nil, fmt.Errorf("its // +build lines have more than %d terms", maxTerms)
				}
				legacy = And(legacy, expr)
			}
		}
	}
	return legacy, nil
}

// platformInName returns the tags in a name such as poll_linux_arm64.go.
// go/build keeps its list of platforms to itself, so this asks it which words
// the file cannot do without.
func platformInName(name string) []string {
	stem, _, _ := strings.Cut(name, ".")
	words := strings.Split(stem, "_")[1:]
	var tags []string
	for _, word := range words {
		others := slices.DeleteFunc(slices.Clone(words), func(w string) bool { return w == word })
		if !match(build.Context{BuildTags: others}, name, nil) && !slices.Contains(tags, word) {
			tags = append(tags, word)
		}
	}
	return tags
}

// match reports whether ctx includes a file with that name and constraint.
func match(ctx build.Context, name string, expr constraint.Expr) bool {
	src := "package p\n"
	if expr != nil {
		src = "//go:build " + expr.String() + "\n\n" + src
	}
	ctx.OpenFile = func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(src)), nil }
	ok, err := ctx.MatchFile("", name)
	return ok && err == nil
}

// Ignored reports whether expr takes a file out of its package for good.
func Ignored(expr constraint.Expr) bool {
	return slices.Contains(Tags(expr), "ignore") && Implies(expr, &constraint.TagExpr{Tag: "ignore"})
}

// And returns x && y.
func And(x, y constraint.Expr) constraint.Expr {
	switch {
	case x == nil:
		return y
	case y == nil:
		return x
	}
	return &constraint.AndExpr{X: x, Y: y}
}

// Or returns x || y, or just one of them if it covers the other.
func Or(x, y constraint.Expr) constraint.Expr {
	switch {
	case x == nil || y == nil:
		return nil
	case Implies(y, x):
		return x
	case Implies(x, y):
		return y
	}
	return &constraint.OrExpr{X: x, Y: y}
}

// Not returns !x, without the double negation that //go:build forbids.
func Not(x constraint.Expr) constraint.Expr {
	if not, ok := x.(*constraint.NotExpr); ok {
		return not.X
	}
	return &constraint.NotExpr{X: x}
}

// A Condition is a formula over tags, as a [constraint.Expr] is. Its Eval must
// ask about every tag, whatever the answers.
type Condition interface {
	Eval(on func(tag string) bool) bool
}

// Tags returns the tags that the conditions mention, sorted.
func Tags(conditions ...Condition) []string {
	var tags []string
	for _, c := range conditions {
		holds(c, func(tag string) bool {
			tags = append(tags, tag)
			return false
		})
	}
	slices.Sort(tags)
	return slices.Compact(tags)
}

func holds(c Condition, on func(tag string) bool) bool { return c == nil || c.Eval(on) }

// Implies reports whether y holds wherever x does, taking all tags to be
// independent. It misses an implication that involves more than [MaxVaried].
func Implies(x, y Condition) bool {
	if y == nil {
		return true
	}
	tags := Tags(x, y)
	if len(tags) > MaxVaried {
		return false
	}
	for _, set := range subsets(tags) {
		on := func(tag string) bool { return slices.Contains(set, tag) }
		if holds(x, on) && !holds(y, on) {
			return false
		}
	}
	return true
}

// MaxVaried is the most tags of which every combination is tried.
const MaxVaried = 12

// subsets returns every subset of tags, the empty one first.
func subsets(tags []string) [][]string {
	sets := [][]string{nil}
	for _, tag := range tags {
		for _, set := range sets {
			sets = append(sets, append(slices.Clip(set), tag))
		}
	}
	return sets
}
