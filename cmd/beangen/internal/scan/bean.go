package scan

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/directive"
	"github.com/bean/bean/cmd/beangen/internal/source"
	"github.com/bean/bean/cmd/beangen/internal/suggest"
	"github.com/bean/bean/cmd/beangen/internal/typecheck"
)

// A Bean is a component or a proxy, ready to be written out.
type Bean struct {
	source.Mark
	Type types.Type // what a component is declared as, or the interface of a proxy

	Constructor   *Constructor // nil for a struct or a proxy
	Init, Destroy []Hook

	ProxyType string // the name of the type to generate
	Methods   []Method
}

// Profile returns the condition on the active profiles.
func (b *Bean) Profile() directive.Profile {
	if b.Proxy != nil {
		return b.Proxy.Profile
	}
	return b.Component.Profile
}

// A Constructor is the signature of a marked function.
type Constructor struct {
	Params   []Param
	Variadic bool
	Fails    bool // it also returns an error
}

// A Param is a parameter of a constructor, with its selectors.
type Param struct {
	*types.Var
	Select directive.Param
}

// A Hook is an init or destroy method.
type Hook struct {
	Method       string
	TakesContext bool
	Fails        bool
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
		if !d.constructor(fn.Signature()) {
			return false
		}
	case isStruct:
		d.Type = types.NewPointer(obj.Type())
	case types.IsInterface(obj.Type()):
		return d.failf("%s is an interface; mark an implementation, or did you mean //bean:proxy?", d.Name)
	default:
		return d.failf("%s is not a struct; mark a function that returns it", d.Name)
	}
	var initOK, destroyOK bool
	d.Init, initOK = d.hooks("init", d.Component.Init)
	d.Destroy, destroyOK = d.hooks("destroy", d.Component.Destroy)
	return initOK && destroyOK
}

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

func (d *describer) constructor(sig *types.Signature) bool {
	if !resolved(sig) {
		return d.unresolved()
	}
	results := sig.Results()
	fails := results.Len() == 2 && isError(results.At(1).Type())
	if results.Len() != 1 && !fails || isError(results.At(0).Type()) {
		return d.failf("%s returns %s; a constructor returns T or (T, error)", d.Name, d.typeString(results))
	}
	d.Type = results.At(0).Type()

	params := make([]Param, sig.Params().Len())
	for i := range params {
		params[i].Var = sig.Params().At(i)
	}
	if !d.selectors(params) {
		return false
	}
	if sig.Variadic() {
		params[len(params)-1].Select.Optional = true // a call may leave it out
	}
	d.Constructor = &Constructor{Params: params, Variadic: sig.Variadic(), Fails: fails}
	return true
}

// selectors attaches each //bean:param line to its parameter.
func (d *describer) selectors(params []Param) bool {
	var names []string
	for _, p := range params {
		names = append(names, p.Name())
	}
	before := len(d.errs.ErrorList)
	for _, line := range d.Params {
		name := line.Param.Param
		switch i := slices.Index(names, name); {
		case name == "_":
			d.errs.addf(line.Pos, "give the parameter a name other than _")
		case i < 0:
			d.errs.addf(line.Pos, "%s has no parameter %s%s", d.Name, name, suggest.Advice(name, names...))
		case params[i].Select.Param != "":
			d.errs.addf(line.Pos, "%s already has a //bean:param; put all its selectors on one line", name)
		case embedsIn(params[i].Type()):
			d.errs.addf(line.Pos, "%s is an In struct; give its fields `bean` tags", name)
		default:
			params[i].Select = *line.Param
		}
	}
	return len(d.errs.ErrorList) == before
}

func (d *describer) hooks(option string, names []string) ([]Hook, bool) {
	var hooks []Hook
	for _, name := range names {
		method := types.NewMethodSet(d.Type).Lookup(d.pkg.Types(), name)
		if method == nil {
			d.lacks, d.missing = lacksNamed, append(d.missing, "."+name)
			return nil, d.failf("%s=%s: %s has no such method%s", option, name, d.typeString(d.Type), d.adviseMethod(name))
		}
		if err := d.pkg.Misread(method.Obj()); err != nil {
			return nil, d.failf("%s=%s: cannot read the method%s", option, name, d.because(err))
		}
		if isGeneric(method.Obj().Type()) {
			return nil, d.failf("%s=%s: the method has type parameters; name one that calls it with type arguments", option, name)
		}
		sig := method.Type().(*types.Signature)
		hook := Hook{
			Method:       name,
			TakesContext: sig.Params().Len() == 1 && isContext(sig.Params().At(0).Type()),
			Fails:        sig.Results().Len() == 1 && isError(sig.Results().At(0).Type()),
		}
		if sig.Params().Len() > 0 && !hook.TakesContext || sig.Results().Len() > 0 && !hook.Fails {
			return nil, d.failf("%s=%s: the method is a %s; it may take only a context.Context and return only an error",
				option, name, d.typeString(sig))
		}
		hooks = append(hooks, hook)
	}
	return hooks, true
}

func (d *describer) adviseMethod(name string) string {
	if types.NewMethodSet(types.NewPointer(d.Type)).Lookup(d.pkg.Types(), name) != nil {
		return "; *" + d.typeString(d.Type) + " has, so return a pointer"
	}
	var names []string
	for m := range types.NewMethodSet(d.Type).Methods() {
		if m.Obj().Exported() || m.Obj().Pkg() == d.pkg.Types() {
			names = append(names, m.Obj().Name())
		}
	}
	return suggest.Advice(name, names...)
}
