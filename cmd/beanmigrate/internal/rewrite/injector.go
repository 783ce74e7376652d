package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// body is an injector's new body. The container gets a context of its own: one
// that the injector is passed is a value for the providers, and ends no build.
const body = `{{opening}}
{{declare}}{{above}}{{c}}, {{err}} := {{New}}({{Explicit}}{{parts}}){{behind}}
if {{err}} == nil {
	{{err}} = {{c}}.Refresh({{Background}}())
}
{{failure}}
{{below}}return {{results}}
`

// A variable is a parameter or a result, with no name if the signature gives it none.
type variable struct {
	name *ast.Ident
	typ  ast.Expr
}

func variables(list *ast.FieldList) (all []variable) {
	for _, field := range list.List {
		if field.Names == nil {
			all = append(all, variable{typ: field.Type})
		}
		for _, name := range field.Names {
			all = append(all, variable{name, field.Type})
		}
	}
	return all
}

func (v variable) blank() bool { return v.name == nil || v.name.Name == "_" }

// injector gives an injector a body that does what wire's output did.
func (f *file) injector(inj *wiring.Injector) {
	decl, build := inj.Decl, inj.Build.Expr
	params, results := variables(decl.Type.Params), variables(decl.Type.Results)
	f.inside, f.at = decl, decl.Pos()
	defer func() { f.inside = nil }()
	line := func(pos token.Pos) int { return f.tree.Position(pos).Line }

	// No variable may hide what the body refers to, so that is written first, with marks where the variables go.
	f.free = names{"nil": true, "new": true, "panic": true}
	fill := slots{
		"type":       f.copy(results[0].typ),
		"New":        f.bean("New"),
		"Explicit":   f.bean("Explicit"),
		"Background": f.qualify("context", "context", "Background"),
	}
	var supplied []string
	for i, param := range params {
		if !param.blank() || f.model.Used(inj.Params[i]) {
			supplied = append(supplied, fmt.Sprintf("%s(%s)", f.bean("Supply"), mark(i)))
		}
	}
	var last []string
	for _, late := range inj.Late {
		last = append(last, fmt.Sprintf("%s(%s), // its set is declared before %s is set", f.bean("Override"), f.value(late.Offer), late.Reads.Name()))
	}
	last = append(last, fmt.Sprintf("%s(func(%s %s) { %s = %[2]s }),", f.bean("Invoke"), mark("v"), fill["type"], mark("result")))
	if inj.CleansUp {
		last = append(last, fmt.Sprintf("%s(%s), // wait for the clean-ups, however long they take",
			f.bean("StopTimeout"), f.qualify("math", "math", "MaxInt64")))
	}
	fill["parts"] = f.list(inj.Build, supplied, last)
	fill["failure"], fill["results"] = f.exits(inj)

	fill["opening"], fill["above"] = split(f.comments(decl.Body.Lbrace, build.End()), func(c *ast.Comment) bool {
		return line(c.Pos()) == line(decl.Body.Lbrace)
	})
	fill["behind"], fill["below"] = split(f.comments(build.End(), decl.Body.Rbrace), func(c *ast.Comment) bool {
		return line(c.Pos()) == line(build.End())
	})
	f.nameVariables(inj, params, results, fill)
	f.replace(decl.Body, "{"+fill.into(template(body))+"}")
}

// split returns the comments that stay on a line of code, and the others on lines of their own.
func split(comments []*ast.Comment, stays func(*ast.Comment) bool) (behind, others string) {
	for _, c := range comments {
		if stays(c) {
			behind += " " + c.Text
		}
	}
	return behind, lines(slices.DeleteFunc(comments, stays))
}

// exits returns what an injector does about a failure, and what it returns without one.
// bean hands back a panic as an error; an injector passes it on as a panic, as it did.
func (f *file) exits(inj *wiring.Injector) (failure, results string) {
	failed, results := "{{result}}", "{{result}}"
	switch inj.Type.Underlying().(type) {
	case *types.Pointer, *types.Interface, *types.Slice, *types.Map, *types.Chan, *types.Signature:
		failed = "nil"
	}
	if inj.Cleanup {
		failed += ", nil"
		results += ", func() {\nif {{err}} := {{c}}.Close({{Background}}()); {{err}} != nil {\npanic({{err}})\n}\n}"
	}
	failure = "if {{err}} != nil {\npanic({{err}})\n}"
	if inj.Err {
		failure = fmt.Sprintf("if %s({{err}}, new(*%s)) {\npanic({{err}})\n}\nif {{err}} != nil {\nreturn %s, {{err}}\n}",
			f.qualify("errors", "errors", "As"), f.bean("PanicError"), failed)
		results += ", nil"
	}
	return template(failure), template(results)
}

// nameVariables names an injector's variables, and changes its signature where one must have a new name.
func (f *file) nameVariables(inj *wiring.Injector, params, results []variable, fill slots) {
	free := f.free
	taken := free.with(nil)
	for _, v := range slices.Concat(params, results) {
		if !v.blank() {
			taken[v.name.Name] = true
		}
	}
	keep := func(v variable) string {
		name := v.name.Name
		if free[name] {
			name = taken.fresh(name + "Arg")
			f.replace(v.name, name)
		}
		return name
	}

	for i, param := range params {
		name := "_"
		if !param.blank() {
			fill[fmt.Sprint(i)] = keep(param)
			continue
		}
		if f.model.Used(inj.Params[i]) {
			name = taken.fresh(nouns(inj.Params[i].Type, "arg")...)
		}
		if fill[fmt.Sprint(i)] = name; param.name == nil {
			f.insert(param.typ.Pos(), name+" ")
		} else {
			f.replace(param.name, name)
		}
	}
	for i, result := range results {
		if result.blank() {
			continue
		}
		switch name := keep(result); {
		case i == 0:
			fill["result"] = name
		case inj.Err && i == len(results)-1:
			fill["err"] = name
		}
	}
	if fill["err"] == "" {
		fill["err"] = taken.fresh("err")
	}
	fill["c"] = taken.fresh("c", "container")
	if fill["result"] == "" {
		fill["result"] = taken.fresh(noun(inj.Type, "result"), "result")
		fill["declare"] = template("var {{result}} {{type}}\n")
	}
	fill["v"] = names{fill["result"]: true}.fresh("v")
}

// slots holds the text for each mark.
type slots map[string]string

// mark stands for text that is not known yet. The user's code cannot hold one: Go allows no NUL in a file.
func mark[K int | string](key K) string { return fmt.Sprint("\x00", key, "\x00") }

// template turns each {{key}} of our own text into a mark.
func template(text string) string {
	return strings.NewReplacer("{{", "\x00", "}}", "\x00").Replace(text)
}

func (s slots) into(text string) string {
	pieces := strings.Split(text, "\x00")
	for i := 1; i < len(pieces); i += 2 {
		pieces[i] = s.into(s[pieces[i]])
	}
	return strings.Join(pieces, "")
}
