package emit

import (
	"fmt"
	"go/token"
	"go/types"
	"strconv"
	"strings"
	"unicode"

	"github.com/bean/bean/cmd/beangen/internal/directive"
	"github.com/bean/bean/cmd/beangen/internal/scan"
)

func (f *file) component(b *scan.Bean) string {
	return f.call("Provide", append([]string{f.constructor(b)}, f.options(b)...)...)
}

// constructor returns a bean.Constructor. Parameters become the fields of an
// In struct, which is how their names and selectors reach the container.
func (f *file) constructor(b *scan.Bean) string {
	ctor := b.Constructor
	switch {
	case ctor == nil:
		return f.bean("Struct") + "[" + b.Name + "]()"
	case len(ctor.Params) == 0 && ctor.Fails:
		return f.call("Func0E", b.Name)
	case len(ctor.Params) == 0:
		return f.call("Func0", b.Name)
	}

	in := namespace{b.Name: true}.fresh("in")
	fields := []string{f.bean("In")}
	var args []string
	for i, name := range fieldNames(ctor.Params) {
		p := ctor.Params[i]
		fields = append(fields, name+" "+f.typeString(p.Type())+" "+tag(p.Select))
		args = append(args, in+"."+name)
	}
	if ctor.Variadic {
		args[len(args)-1] += "..."
	}
	results := b.Name + "(" + arguments(args) + ")"
	if !ctor.Fails {
		results += ", nil"
	}
	return fmt.Sprintf("func(%s struct {\n%s\n}) (%s, error) {\nreturn %s\n}",
		in, strings.Join(fields, "\n"), f.typeString(b.Type), results)
}

// fieldNames returns an exported name for each parameter. The container
// ignores case when a field's name breaks a tie, so any capitals will do. A
// parameter with no such spelling gets a name that ends in an underscore, which
// no bean has by default.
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
	for i := range names {
		if names[i] == "" {
			names[i] = taken.fresh(fmt.Sprintf("Param%d_", i))
		}
	}
	return names
}

func capitalize(name string) string {
	runes := []rune(name)
	if len(runes) > 0 {
		runes[0] = unicode.ToUpper(runes[0])
	}
	return string(runes)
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
	if words == nil {
		return ""
	}
	text := "bean:" + strconv.Quote(strings.Join(words, ","))
	if strconv.CanBackquote(text) {
		return "`" + text + "`"
	}
	return strconv.Quote(text)
}

func (f *file) options(b *scan.Bean) []string {
	c := b.Component
	var options []string
	add := func(given bool, option string, args ...string) {
		if given {
			options = append(options, f.call(option, args...))
		}
	}
	addNumber := func(option string, n *int) {
		if n != nil {
			add(true, option, strconv.Itoa(*n))
		}
	}
	add(c.Name != "", "WithName", quoted(c.Name)...)
	add(c.Aliases != nil, "WithAlias", quoted(c.Aliases...)...)
	add(c.Qualifiers != nil, "WithQualifier", quoted(c.Qualifiers...)...)
	add(c.Primary, "WithPrimary")
	add(c.Fallback, "WithFallback")
	add(c.ByNameOnly, "WithByNameOnly")
	add(c.Scope != "", "WithScope", f.scope(c.Scope))
	add(c.Lazy, "WithLazy")
	addNumber("WithOrder", c.Order)
	addNumber("WithPhase", c.Phase)
	add(c.DependsOn != nil, "WithDependsOn", quoted(c.DependsOn...)...)
	for _, hook := range b.Init {
		add(true, "WithInit", f.hook(b.Type, hook))
	}
	for _, hook := range b.Destroy {
		add(true, "WithDestroy", f.hook(b.Type, hook))
	}
	return options
}

func (f *file) scope(name string) string {
	for _, constant := range []string{"Singleton", "Prototype", "Request", "Session", "WebSocket"} {
		if name == strings.ToLower(constant) {
			return f.bean(constant)
		}
	}
	return strconv.Quote(name)
}

// hook returns a bean.Hook. It is a method expression where it can be, because
// the container knows those and will not call the same method again.
func (f *file) hook(t types.Type, hook scan.Hook) string {
	receiver := f.typeString(t)
	method := receiver + "." + hook.Method
	if _, named := t.(interface{ Obj() *types.TypeName }); !named {
		method = "(" + receiver + ")." + hook.Method
	}
	switch {
	case hook.TakesContext && hook.Fails:
		return method
	case hook.Fails:
		return f.call("CallE", method)
	case !hook.TakesContext:
		return f.call("Call", method)
	}
	adapter := f.topLevelName("call" + capitalize(hook.Method))
	f.printf("func %s(b %s, ctx %s.Context) error {\nb.%s(ctx)\nreturn nil\n}\n\n",
		adapter, receiver, f.importName("context", "context"), hook.Method)
	return adapter
}
