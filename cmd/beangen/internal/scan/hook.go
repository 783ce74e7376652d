package scan

import (
	"go/types"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/suggest"
)

// A Hook is an init or destroy method.
type Hook struct {
	Receiver     types.Type // of the value that it is for
	Method       string
	TakesContext bool
	Fails        bool
}

func (d *describer) hooks(option string, names []string) ([]Hook, bool) {
	var hooks []Hook
	for _, name := range names {
		hook, ok := d.hook(option, name)
		if !ok {
			return nil, false
		}
		hooks = append(hooks, hook)
	}
	return hooks, true
}

func (d *describer) hook(option, name string) (hook Hook, ok bool) {
	fail := func(format string, args ...any) (Hook, bool) {
		return Hook{}, d.failf("%s=%s: "+format, append([]any{option, name}, args...)...)
	}
	owners := d.valuesThat(func(t types.Type) bool { return d.methodOf(t, name) != nil })
	if len(owners) == 0 {
		d.lacks, d.missing = max(d.lacks, lacksNamed), append(d.missing, "."+name)
	}
	switch {
	case len(owners) == 0 && len(d.Values) == 1:
		return fail("%s has no such method%s", d.listTypes(d.Values), d.adviseMethod(name))
	case len(owners) == 0:
		return fail("none of %s has such a method%s", d.listTypes(d.Values), d.adviseMethod(name))
	case len(owners) > 1:
		return fail("each of %s has such a method; take a *bean.Hooks or return a clean-up", d.listTypes(owners))
	}

	receiver := owners[0].Type
	method := d.methodOf(receiver, name)
	if err := d.pkg.Misread(method.Obj()); err != nil {
		return fail("cannot read the method%s", d.because(err))
	}
	if isGeneric(method.Obj().Type()) {
		return fail("the method has type parameters; name one that calls it with type arguments")
	}
	if why := unspellable(receiver, d.pkg.Types()); why != "" {
		return fail("%s", why)
	}
	sig := method.Type().(*types.Signature)
	hook = Hook{
		Receiver:     receiver,
		Method:       name,
		TakesContext: sig.Params().Len() == 1 && isContext(sig.Params().At(0).Type()),
		Fails:        sig.Results().Len() == 1 && isError(sig.Results().At(0).Type()),
	}
	if sig.Params().Len() > 0 && !hook.TakesContext || sig.Results().Len() > 0 && !hook.Fails {
		return fail("the method is a %s; it may take only a context.Context and return only an error", d.typeString(sig))
	}
	return hook, true
}

func (d *describer) methodOf(t types.Type, name string) *types.Selection {
	return types.NewMethodSet(t).Lookup(d.pkg.Types(), name)
}

func (d *describer) adviseMethod(name string) string {
	if copied := d.valuesThat(func(t types.Type) bool { return d.methodOf(types.NewPointer(t), name) != nil }); len(copied) > 0 {
		return "; *" + d.typeString(copied[0].Type) + " has, so return a pointer"
	}
	var names []string
	for _, v := range d.Values {
		for m := range types.NewMethodSet(v.Type).Methods() {
			if m.Obj().Exported() || m.Obj().Pkg() == d.pkg.Types() {
				names = append(names, m.Obj().Name())
			}
		}
	}
	return suggest.Advice(name, names...)
}

// valuesThat returns those of the component's values whose types pass the test.
func (d *describer) valuesThat(test func(types.Type) bool) []Value {
	return slices.DeleteFunc(slices.Clone(d.Values), func(v Value) bool { return !test(v.Type) })
}
