package compile

import (
	"go/ast"
	"go/token"
	"path"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
)

// ignoreDirective begins a comment that silences reports, by their names.
const ignoreDirective = "//beanvet:ignore"

// A Source gives the places in a package.
type Source struct {
	Directives []Directive

	pass    *analysis.Pass
	ignored map[line][]string
}

// A Directive is a comment that silences reports.
type Directive struct {
	*ast.Comment
	Names []string
}

type line struct {
	file   string
	number int
}

// NewSource reads the package's comments.
func NewSource(pass *analysis.Pass) *Source {
	s := &Source{pass: pass, ignored: map[line][]string{}}
	for _, file := range pass.Files {
		for _, group := range file.Comments {
			for _, comment := range group.List {
				if !strings.HasPrefix(comment.Text, ignoreDirective) {
					continue
				}
				if words := append(strings.Fields(comment.Text), ""); words[0] == ignoreDirective {
					d := Directive{comment, strings.Split(words[1], ",")}
					s.Directives = append(s.Directives, d)
					s.ignore(file, group, d)
				}
			}
		}
	}
	return s
}

// ignore applies the directive to its own line if that has code. Otherwise it is for the
// line after its group, and for the group, where beangen places what a comment defines.
func (s *Source) ignore(file *ast.File, group *ast.CommentGroup, d Directive) {
	at, trails := s.lineOf(d.Pos()), false
	ast.Inspect(file, func(n ast.Node) bool {
		if _, isComment := n.(*ast.CommentGroup); n == nil || isComment || n.Pos() >= d.Pos() {
			return false
		}
		trails = trails || s.lineOf(n.Pos()) == at || n.End() <= d.Pos() && s.lineOf(n.End()) == at
		return n.End() > d.Pos()
	})
	last := at.number
	if !trails {
		at.number, last = s.lineOf(group.Pos()).number, s.lineOf(group.End()).number+1
	}
	for ; at.number <= last; at.number++ {
		s.ignored[at] = append(s.ignored[at], d.Names...)
	}
}

func (s *Source) lineOf(pos token.Pos) line {
	p := s.pass.Fset.Position(pos)
	return line{p.Filename, p.Line}
}

// InTest reports whether pos is in a test file.
func (s *Source) InTest(pos token.Pos) bool {
	return strings.HasSuffix(s.pass.Fset.File(pos).Name(), "_test.go")
}

// Site returns the place of a call.
func (s *Source) Site(call *ast.CallExpr) *ir.Site {
	pkg := s.pass.Pkg
	site := &ir.Site{
		Pkg:      pkg.Path(),
		File:     s.pass.Fset.File(call.Pos()).Name(),
		Position: s.pass.Fset.Position(call.Pos()),
		Ignored:  s.ignored[s.lineOf(call.Pos())],
	}
	if s.pass.Module != nil {
		site.Module = s.pass.Module.Path
	}
	// The runtime places a call at its parenthesis.
	at := s.lineOf(call.Lparen)
	label := token.Position{Filename: filepath.Base(at.file), Line: at.number}
	if pkg.Name() != "main" && !strings.HasSuffix(at.file, "_test.go") {
		label.Filename = path.Base(pkg.Path()) + "/" + label.Filename
	}
	site.Label = label.String()
	return site
}
