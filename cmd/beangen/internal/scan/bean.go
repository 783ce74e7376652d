package scan

import (
	"fmt"
	"go/types"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/directive"
	"github.com/bean/bean/cmd/beangen/internal/source"
	"github.com/bean/bean/cmd/beangen/internal/typecheck"
	"github.com/bean/bean/internal/plan"
)

// A Bean is a marked declaration, ready to be written out.
type Bean struct {
	source.Mark
	Values []Value // none for an invoked function; for a proxy, its interface

	Function      *Function // nil for a struct or a proxy
	Init, Destroy []Hook
	Binds         []Bind

	ProxyType string // the name of the type to generate
	Methods   []Method
}

// A Value is one of the container's beans.
type Value struct {
	Type   types.Type // as declared
	Name   string
	Stated bool // the name is no default
}

// Profile returns the condition on the active profiles.
func (b *Bean) Profile() directive.Profile {
	switch {
	case b.Proxy != nil:
		return b.Proxy.Profile
	case b.Invoke != nil:
		return b.Invoke.Profile
	}
	return b.Component.Profile
}

// A describer completes one Bean from the types of its package.
type describer struct {
	*Bean
	pkg       *typecheck.Package
	goCommand string // its version

	errs    problems
	lacks   lack
	missing []string // what a directive names and this build does not have

	kept      bool // by the filters
	filterErr error
}

// A lack is a fault that another build may not have. The worse is the greater.
type lack int

const (
	lacksNothing   lack = iota
	lacksInterface      // that a filter names
	lacksNamed          // by a directive
	lacksTypes
)

// failf reports a problem at the directive. It returns false, for the caller
// to pass on.
func (d *describer) failf(format string, args ...any) bool {
	d.errs.addf(d.Pos, format, args...)
	return false
}

func (d *describer) typeString(t types.Type) string {
	return types.TypeString(t, func(p *types.Package) string {
		if p == d.pkg.Types() {
			return ""
		}
		return p.Name()
	})
}

func (d *describer) listTypes(values []Value) string {
	var texts []string
	for _, v := range values {
		texts = append(texts, d.typeString(v.Type))
	}
	return strings.Join(texts, ", ")
}

func (d *describer) describe() bool {
	obj := d.pkg.Types().Scope().Lookup(d.Name)
	if obj == nil || d.pkg.Position(obj.Pos()).Filename != d.Start.Filename {
		return d.failf("%s is declared twice, or its package does not load%s", d.Name, d.cause())
	}
	if !valid(obj.Type().Underlying()) {
		return d.unresolved()
	}
	fn, isFunc := obj.(*types.Func)
	if isGeneric(obj.Type()) {
		if isFunc {
			return d.failf("%s has type parameters; mark a function that calls it with type arguments", d.Name)
		}
		return d.failf("%s has type parameters; mark an alias that fills them in: type X = %[1]s[...]", d.Name)
	}
	if d.Proxy != nil {
		return d.proxy(obj.Type())
	}

	switch _, isStruct := obj.Type().Underlying().(*types.Struct); {
	case isFunc:
		if !d.function(fn.Signature()) {
			return false
		}
	case isStruct:
		d.Values = judge(plan.Provided, d.Name, types.NewPointer(obj.Type()), d.state).values
	case types.IsInterface(obj.Type()):
		return d.failf("%s is an interface; mark an implementation, or did you mean //bean:proxy?", d.Name)
	default:
		return d.failf("%s is not a struct; mark a function that returns it", d.Name)
	}
	if d.Invoke != nil {
		return true
	}
	c := d.Component
	if !d.knowsValues() && len(c.Init)+len(c.Destroy)+len(d.Mark.Binds) > 0 {
		return d.unresolved()
	}
	var initOK, destroyOK bool
	d.Init, initOK = d.hooks("init", c.Init)
	d.Destroy, destroyOK = d.hooks("destroy", c.Destroy)
	return d.binds(obj) && initOK && destroyOK
}

// knowsValues reports whether this build has the types of all the values.
func (d *describer) knowsValues() bool { return len(d.valuesThat(resolved)) == len(d.Values) }

func (d *describer) unresolved() bool {
	d.lacks = lacksTypes
	return d.failf("cannot resolve the types of %s%s", d.Name, d.cause())
}

func (d *describer) cause() string {
	if err := d.pkg.Cause(d.Start, d.End); err != nil {
		return d.because(err)
	}
	return "; if one is a C type, declare a Go type for it"
}

// because gives an error in the source as a reason, unless the error may be beangen's.
func (d *describer) because(err error) string {
	if advice := source.Rebuild(d.goCommand); advice != "" {
		return fmt.Sprintf(": %s (it reads: %v)", advice, err)
	}
	return ": " + err.Error()
}
