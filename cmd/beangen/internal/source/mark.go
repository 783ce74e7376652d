package source

import (
	"errors"
	"go/ast"
	"go/build/constraint"
	"go/token"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/directive"
)

// A Mark is a top-level declaration with its directives. Exactly one of
// Component, Invoke and Proxy is set.
type Mark struct {
	Name       string          // of the function or type
	Pos        token.Position  // of the directive
	Start, End token.Position  // of the declaration
	Build      constraint.Expr // of the file; nil if it is in every build

	Component *directive.Component
	Invoke    *directive.Invoke
	Proxy     *directive.Proxy

	Params []Param
	Binds  []Bind
}

// A Bind is a //bean:bind line.
type Bind struct {
	*directive.Bind
	Pos token.Position
}

// A Param is a //bean:param line.
type Param struct {
	*directive.Param
	Pos token.Position
}

// A line is a directive where it was found.
type line struct {
	directive.Directive
	pos token.Pos
}

// A target is a top-level function or type.
type target struct {
	ast.Node // a *ast.FuncDecl or a *ast.TypeSpec
	name     *ast.Ident
	doc      *ast.CommentGroup
}

// marks returns the file's marked declarations and reports every directive
// that is malformed or belongs to none.
func (f *File) marks() []Mark {
	var marks []Mark
	targets := f.targets()
	for _, group := range f.syntax.Comments {
		lines, ok := f.lines(group)
		if !ok || len(lines) == 0 {
			continue
		}
		first := lines[0]
		i := slices.IndexFunc(targets, func(t target) bool { return t.doc == group })
		switch {
		case f.Test:
			f.errorf(first.pos, "//bean:%s has no effect in a test file; use bean.Provide or bean.Override there", first.Verb())
		case i < 0:
			f.errorf(first.pos, "misplaced //bean:%s; %s", first.Verb(), f.placementAdvice(group, first, targets))
		default:
			if mark, ok := f.mark(targets[i], lines); ok {
				marks = append(marks, mark)
			}
		}
	}
	return marks
}

func (f *File) lines(group *ast.CommentGroup) (lines []line, ok bool) {
	ok = true
	for _, c := range group.List {
		d, err := directive.Parse(c.Text)
		if bad := (*directive.Error)(nil); errors.As(err, &bad) {
			f.errorf(c.Pos()+token.Pos(bad.Offset), "%v", bad)
			ok = false
		} else if d != nil {
			lines = append(lines, line{d, c.Pos()})
		}
	}
	return lines, ok
}

func (f *File) targets() []target {
	var targets []target
	for _, decl := range f.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			targets = append(targets, target{decl, decl.Name, decl.Doc})
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.TypeSpec); ok {
					doc := spec.Doc
					if !decl.Lparen.IsValid() {
						doc = decl.Doc
					}
					targets = append(targets, target{spec, spec.Name, doc})
				}
			}
		}
	}
	return targets
}

func (f *File) placementAdvice(group *ast.CommentGroup, d line, targets []target) string {
	for _, t := range targets {
		if f.position(t.Pos()).Line == f.position(d.pos).Line {
			return "put it on a line of its own, above " + t.name.Name
		}
	}
	for _, decl := range f.syntax.Decls {
		gen, _ := decl.(*ast.GenDecl)
		switch {
		case decl.End() < group.Pos():
			continue
		case gen != nil && gen.Tok == token.TYPE && gen.Doc == group:
			return "put it above one type inside the parentheses"
		case decl.Pos() > group.End() && group.Pos() > f.syntax.Package && (gen == nil || gen.Tok == token.TYPE):
			return "leave no blank line between it and the declaration below"
		}
		break
	}
	switch d.Directive.(type) {
	case *directive.Proxy:
		return "put it directly above a top-level interface type"
	case *directive.Param:
		return "put it above the constructor, next to //bean:component"
	case *directive.Bind:
		return "put it above the implementation, next to //bean:component"
	case *directive.Invoke:
		return "put it directly above a top-level function"
	}
	return "put it directly above a top-level function or struct type"
}

func (f *File) mark(t target, lines []line) (Mark, bool) {
	m := Mark{Name: t.name.Name, Start: f.position(t.Pos()), End: f.position(t.End()), Build: f.Build}
	fail := func(l line, format string, args ...any) (Mark, bool) {
		f.errorf(l.pos, format, args...)
		return Mark{}, false
	}
	fn, _ := t.Node.(*ast.FuncDecl)
	for _, l := range lines {
		switch d := l.Directive.(type) {
		case *directive.Param:
			if fn == nil {
				return fail(l, "//bean:param is for functions; give the field of a struct a `bean` tag")
			}
			m.Params = append(m.Params, Param{d, f.position(l.pos)})
		case *directive.Bind:
			m.Binds = append(m.Binds, Bind{d, f.position(l.pos)})
		default:
			if m.Pos.IsValid() {
				return fail(l, "%s is already marked on line %d; put all options on one line", m.Name, m.Pos.Line)
			}
			m.Pos = f.position(l.pos)
			m.Component, _ = d.(*directive.Component)
			m.Invoke, _ = d.(*directive.Invoke)
			m.Proxy, _ = d.(*directive.Proxy)
		}
	}

	switch first := lines[0]; {
	case !m.Pos.IsValid():
		return fail(first, "//bean:%s has no effect alone; add //bean:component", first.Verb())
	case m.Binds != nil && m.Component == nil:
		return fail(first, "%s is no component, so //bean:bind cannot apply to it", m.Name)
	case fn == nil && m.Invoke != nil:
		return fail(first, "%s is a type; put //bean:invoke above the function to be called", m.Name)
	case fn != nil && m.Proxy != nil:
		return fail(first, "%s is a function; put //bean:proxy above the interface type to be proxied", m.Name)
	case fn != nil && fn.Recv != nil:
		return fail(first, "%s is a method; mark a function that takes the receiver and calls it", m.Name)
	case m.Name == "_" || m.Name == "init":
		return fail(first, "no code can refer to %s; give it another name", m.Name)
	}
	return m, true
}
