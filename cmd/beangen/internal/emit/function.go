package emit

import (
	"cmp"
	"fmt"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/directive"
	"github.com/bean/bean/cmd/beangen/internal/scan"
)

// constructor returns the container's function that defines b, and its first arguments.
func (f *file) constructor(b *scan.Bean) (verb string, l *argList) {
	switch fn := b.Function; {
	case fn == nil:
		return "Provide", &argList{f, []string{f.call("Struct[" + b.Name + "]")}}
	case fn.Form == scan.Wrapped:
		return "Provide", &argList{f, []string{f.wrapper(b)}}
	case fn.Form == scan.Reflected:
		return "Autowire", f.withParams(b.Name, fn)
	case fn.Fails:
		return "Provide", f.withParams(f.call(fmt.Sprintf("Func%dE", len(fn.Params)), b.Name), fn)
	default:
		return "Provide", f.withParams(f.call(fmt.Sprintf("Func%d", len(fn.Params)), b.Name), fn)
	}
}

// withParams returns value, which stands for fn, and the options for its parameters.
func (f *file) withParams(value string, fn *scan.Function) *argList {
	l := &argList{f, []string{value}}
	names := argNames(fn.Params)
	l.option(slices.ContainsFunc(names, func(name string) bool { return name != "_" }), "WithArgNames", quoted(names...)...)
	for i, p := range fn.Params {
		sel := argList{f, []string{strconv.Itoa(i)}}
		sel.option(p.Select.Name != "", "Named", quoted(p.Select.Name)...)
		sel.option(p.Select.Qualifier != "", "Qualified", quoted(p.Select.Qualifier)...)
		sel.option(p.Select.Optional, "Optional")
		sel.option(p.Select.Undecorated, "Undecorated")
		l.option(len(sel.args) > 1, "WithArg", sel.args...)
	}
	return l
}

// argNames returns the name by which each parameter breaks a tie, or "_". It
// decides as the parameter's field would, so that the form makes no difference.
func argNames(params []scan.Param) []string {
	names := fieldNames(params)
	for i, field := range names {
		// The container compares lower cases, and not every letter comes back from its capital.
		if own := params[i].Name(); strings.ToLower(own) == strings.ToLower(field) { //nolint:staticcheck // EqualFold is wider
			field = own
		}
		names[i] = cmp.Or(field, "_")
	}
	return names
}

// fieldNames returns the name that each parameter has as the field of an In
// struct, or "" if it can have none. Ties ignore case, so any capitals will do.
func fieldNames(params []scan.Param) []string {
	names := make([]string, len(params))
	taken := namespace{"In": true}
	for i, p := range params {
		for _, name := range []string{capitalize(p.Name()), strings.ToUpper(p.Name())} {
			if token.IsExported(name) && !taken[name] {
				names[i] = taken.fresh(name)
				break
			}
		}
	}
	return names
}

// wrapper declares a bean.Constructor that calls b's with the fields of an In
// struct, and returns its name.
func (f *file) wrapper(b *scan.Bean) string {
	fn, in := b.Function, namespace{b.Name: true}.fresh("in")
	names, taken := fieldNames(fn.Params), namespace{}
	for _, name := range names {
		taken[name] = true
	}
	fields := []string{f.bean("In")}
	var args []string
	for i, p := range fn.Params {
		if names[i] == "" {
			names[i] = taken.fresh(fmt.Sprintf("Param%d_", i)) // no bean has that name by default
		}
		args = append(args, in+"."+names[i])
		if fn.Variadic && i == len(fn.Params)-1 {
			p.Select.Optional, args[i] = true, args[i]+"..."
		}
		fields = append(fields, names[i]+" "+f.typeString(p.Type())+" "+tag(p.Select))
	}
	results := b.Name + "(" + arguments(args) + ")"
	if !fn.Fails {
		results += ", nil"
	}
	result := f.typeString(b.Values[0].Type)
	name := f.topLevelName("call" + capitalize(b.Name))
	f.printf("func %s(%s struct {\n%s\n}) (%s, error) {\nreturn %s\n}\n\n", name, in, strings.Join(fields, "\n"), result, results)
	return name
}

func tag(sel directive.Param) string {
	var words []string
	if sel.Name != "" {
		words = append(words, "name="+sel.Name)
	}
	if sel.Qualifier != "" {
		words = append(words, "qualifier="+sel.Qualifier)
	}
	if sel.Optional {
		words = append(words, "optional")
	}
	if sel.Undecorated {
		words = append(words, "undecorated")
	}
	if words == nil {
		return ""
	}
	text := "bean:" + strconv.Quote(strings.Join(words, ","))
	if strconv.CanBackquote(text) {
		return "`" + text + "`"
	}
	return strconv.Quote(text)
}
