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

// width is the column beyond which a list is broken into lines.
const width = 100

// argument translates an expression of this file that stands for it, into any number of parts.
func (f *file) argument(expr ast.Expr, it *wiring.Item) (parts []string) {
	f.at = expr.Pos()
	_, isLiteral := it.Expr.(*ast.CompositeLit)
	switch inPlace := ast.Unparen(expr) == it.Expr; {
	case it.Kind == wiring.Func:
		parts = []string{f.provide(f.copy(expr), it.Offers[0], f.pkg.Info.TypeOf(expr))}
	case it.Kind == wiring.Part:
		parts = []string{f.copy(expr)}
	case inPlace && it.Kind == wiring.Set:
		parts = []string{f.bean("Parts") + f.list(it, nil, nil)}
	case inPlace || isLiteral || !it.Pkg.Main:
		parts = f.spell(it)
	case f.selected(f.pathOf(it.Expr.Pos())):
		parts = []string{f.copy(expr)} // a variable that is translated where it is declared
	default:
		f.problem("%s comes from %s, which is not among the packages to migrate; name that too, or run beanmigrate at the top of the module",
			types.ExprString(expr), it.Pkg.Types.Path())
	}
	if len(parts) == 0 {
		parts = []string{f.group(nil)}
	}
	parts[0] = lines(f.comments(expr.Pos(), expr.End())) + parts[0]
	return parts
}

// group makes one part of several.
func (f *file) group(parts []string) string {
	switch len(parts) {
	case 0:
		return f.bean("Parts") + "()"
	case 1:
		return parts[0]
	}
	return f.bean("Parts") + "(\n" + strings.Join(parts, ",\n") + ",\n)"
}

// list translates the arguments of a NewSet or a Build, with their parentheses, and adds parts at both ends.
// The last ones come with their commas. If they do not fit on the line, each gets its own;
// comments and blank lines keep their places.
func (f *file) list(set *wiring.Item, first, last []string) string {
	call := set.Expr.(*ast.CallExpr)
	var all []string
	var b strings.Builder
	from := call.Lparen + 1
	for i := 0; i <= len(call.Args); i++ {
		to := call.Rparen
		if i < len(call.Args) {
			to = call.Args[i].Pos()
		}
		behind, ahead := f.gap(from, to)
		if i > 0 {
			b.WriteString(",")
		}
		b.WriteString(behind + "\n")
		if i == 0 && len(first) > 0 {
			b.WriteString(strings.Join(first, ",\n") + ",\n")
		}
		b.WriteString(ahead)
		if i < len(call.Args) {
			parts := f.argument(call.Args[i], set.Items[i])
			b.WriteString(strings.Join(parts, ",\n"))
			all, from = append(all, parts...), call.Args[i].End()
		}
	}
	if len(last) > 0 {
		return "(" + b.String() + strings.Join(last, "\n") + "\n)"
	}
	short := "(" + strings.Join(all, ", ") + ")"
	written := text(f.File, call.Lparen, call.Rparen)
	if !strings.Contains(short+written, "\n") && !strings.Contains(written, "/*") && f.tree.Position(call.Lparen).Column+len(short) <= width {
		return short
	}
	return "(" + b.String() + ")"
}

// gap splits what stands between two arguments, less the comma, into what stays
// on the line of the one and the lines that go before the other.
func (f *file) gap(from, to token.Pos) (behind, ahead string) {
	passed := false // the comma, or the end of the line
	for _, c := range f.comments(from, to) {
		space := text(f.File, from, c.Pos())
		passed = passed || strings.Contains(space, "\n") ||
			strings.Contains(space, ",") && !strings.Contains(text(f.File, c.Pos(), to), "\n")
		if passed {
			ahead += blankLine(space) + "\t" + c.Text + "\n"
		} else {
			behind += " " + c.Text
		}
		from = c.End()
	}
	return behind, ahead + blankLine(text(f.File, from, to))
}

func blankLine(space string) string {
	if strings.Count(space, "\n") > 1 {
		return "\n"
	}
	return ""
}

// spell writes out the parts for an item. It may be of another module, which cannot be edited.
func (f *file) spell(it *wiring.Item) (parts []string) {
	for _, inner := range it.Items {
		parts = append(parts, f.spell(inner)...)
	}
	for _, o := range it.Offers {
		if !f.wanted(o) {
			continue
		}
		switch it.Kind {
		case wiring.Func:
			parts = append(parts, f.provide(f.copyFrom(it.Pkg, it.Expr), o, it.Pkg.Info.TypeOf(it.Expr)))
		case wiring.Bind:
			parts = append(parts, fmt.Sprintf("%s[%s, %s]()", f.bean("Bind"), f.subject(it, 0, o.Type), f.subject(it, 1, o.Needs[0])))
		case wiring.Value:
			parts = append(parts, f.value(o))
		case wiring.Struct:
			parts, f.structs = append(parts, f.provide(f.structFunc(o), o, nil)), append(f.structs, it)
		case wiring.Fields:
			parts = append(parts, f.provide(f.fieldFunc(o), o, nil))
		}
	}
	if it.Kind == wiring.Part {
		parts = append(parts, f.copyFrom(it.Pkg, it.Expr))
	}
	return parts
}

// wanted reports whether an offer is worth a definition. Of another module's set, only the used
// ones are. Struct and FieldsOf provide each thing in two forms, of which a program nearly always uses one.
func (f *file) wanted(o *wiring.Offer) bool {
	it := o.Item
	switch {
	case f.inside != nil && !it.Pkg.Main:
		return f.model.UsedBy(o, f.inside)
	case f.model.Used(o) || !f.model.Reached(it): // a library cannot know what its users need
		return true
	case !it.Pkg.Main:
		return false
	case it.Kind == wiring.Struct:
		return o.Pointer && !f.model.Used(it.Offers[0])
	case it.Kind == wiring.Fields:
		return !o.Pointer && !slices.ContainsFunc(it.Offers, func(p *wiring.Offer) bool { return p.Fields[0] == o.Fields[0] && f.model.Used(p) })
	}
	return true
}

// provide defines a bean by a function, whose type is given if it could be variadic.
func (f *file) provide(fn string, o *wiring.Offer, fnType types.Type) string {
	// Autowire takes no error for a value, since that is nearly always a slip.
	errorType := types.Universe.Lookup("error").Type()
	alone := o.Results == wiring.Results{}
	if !types.Identical(o.Type, errorType) && (!alone || !types.AssignableTo(o.Type, errorType)) {
		return f.bean("Autowire") + "(" + fn + ")"
	}
	if o.Cleanup || len(o.Needs) > MaxAdapted || fnType != nil && fnType.Underlying().(*types.Signature).Variadic() {
		f.problem("%s provides an error as a value, which bean allows only from a function of up to %d plain parameters "+
			"with no clean-up; put the value in a struct", o.Item, MaxAdapted)
	}
	adapter := fmt.Sprint("Func", len(o.Needs))
	if o.Err {
		adapter += "E"
	}
	return f.bean("Provide") + "(" + f.bean(adapter) + "(" + fn + "))"
}

// subject spells the type t that a marker's argument i points to, as its author did if that was new(T).
func (f *file) subject(it *wiring.Item, i int, t types.Type) string {
	if marker, ok := it.Expr.(*ast.CallExpr); ok {
		if call, ok := marker.Args[i].(*ast.CallExpr); ok && wiring.Object(it.Pkg.Info, call.Fun) == types.Universe.Lookup("new") &&
			it.Pkg.Info.Types[call.Args[0]].IsType() {
			return f.copyFrom(it.Pkg, call.Args[0])
		}
	}
	return f.typeName(t)
}

func (f *file) structFunc(o *wiring.Offer) string {
	outer := f.free
	f.free = names{}
	name := f.subject(o.Item, 0, o.Item.Offers[0].Type)
	taken := f.free // a parameter must not hide what the literal's type is made of
	f.free = outer.with(taken)

	var params, fields []string
	for _, field := range o.Fields {
		f.checkAccess(field)
		param := taken.fresh(lowerFirst(field.Name()), lowerFirst(field.Name())+"Arg")
		params, fields = append(params, param+" "+f.typeName(field.Type())), append(fields, field.Name()+": "+param)
	}
	result, literal := name, name
	if o.Pointer {
		result, literal = "*"+name, "&"+name
	}
	return function(enclose("(", params, ")"), result, literal+enclose("{", fields, "}"))
}

func (f *file) fieldFunc(o *wiring.Offer) string {
	f.checkAccess(o.Fields[0])
	param := string([]rune(noun(o.Needs[0], "s"))[:1])
	if param == "_" {
		param = "s"
	}
	value := param + "." + o.Fields[0].Name()
	if o.Pointer {
		value = "&" + value
	}
	return function("("+param+" "+f.subject(o.Item, 0, o.Needs[0])+")", f.typeName(o.Type), value)
}

// function spells a function literal that returns value.
func function(params, result, value string) string {
	short := "func" + params + " " + result + " { return " + value + " }"
	if len(short) <= width-len("\t\tbean.Autowire(),") && !strings.Contains(short, "\n") {
		return short
	}
	return "func" + params + " " + result + " {\nreturn " + value + "\n}"
}

func enclose(open string, items []string, end string) string {
	if short := strings.Join(items, ", "); len(short) <= width*2/3 {
		return open + short + end
	}
	return open + "\n" + strings.Join(items, ",\n") + ",\n" + end
}
