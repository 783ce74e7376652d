package emit

import (
	"go/types"
	"strconv"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/scan"
)

// An argList is the arguments of a definition in the making.
type argList struct {
	*file
	args []string
}

// option appends a call of one of the container's functions, if it is wanted.
func (l *argList) option(wanted bool, name string, args ...string) {
	if wanted {
		l.args = append(l.args, l.call(name, args...))
	}
}

func (l *argList) number(name string, n *int) {
	if n != nil {
		l.option(true, name, strconv.Itoa(*n))
	}
}

func (f *file) component(b *scan.Bean) string {
	verb, l := f.constructor(b)
	c := b.Component
	l.option(c.Name != "", "WithName", quoted(c.Name)...)
	l.option(c.Aliases != nil, "WithAlias", quoted(c.Aliases...)...)
	l.option(c.Qualifiers != nil, "WithQualifier", quoted(c.Qualifiers...)...)
	l.option(c.Primary, "WithPrimary")
	l.option(c.Fallback, "WithFallback")
	l.option(c.ByNameOnly, "WithByNameOnly")
	l.option(c.Scope != "", "WithScope", f.scope(c.Scope))
	l.option(c.Lazy, "WithLazy")
	l.number("WithOrder", c.Order)
	l.number("WithPhase", c.Phase)
	l.option(c.DependsOn != nil, "WithDependsOn", quoted(c.DependsOn...)...)
	for _, hook := range b.Init {
		l.option(true, "WithInit", f.hook(hook))
	}
	for _, hook := range b.Destroy {
		l.option(true, "WithDestroy", f.hook(hook))
	}
	return f.call(verb, l.args...)
}

func (f *file) invoke(b *scan.Bean) string {
	l := f.withParams(b.Name, b.Function)
	l.number("WithPhase", b.Invoke.Phase)
	l.option(b.Invoke.DependsOn != nil, "WithDependsOn", quoted(b.Invoke.DependsOn...)...)
	return f.call("Invoke", l.args...)
}

// bind selects by no default name, since the container changes one that two beans share.
func (f *file) bind(b scan.Bind) string {
	l := argList{file: f}
	l.option(b.To.Stated, "Named", quoted(b.To.Name)...)
	return f.call("Bind["+f.typeString(b.As)+", "+f.typeString(b.To.Type)+"]", l.args...)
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
func (f *file) hook(hook scan.Hook) string {
	receiver := f.typeString(hook.Receiver)
	method := receiver + "." + hook.Method
	if _, named := hook.Receiver.(interface{ Obj() *types.TypeName }); !named {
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
