package scan

import (
	"errors"
	"go/types"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/source"
)

// A Bind makes one of a component's values the answer for an interface.
type Bind struct {
	source.Bind
	As types.Type
	To Value
}

// binds completes each //bean:bind line of the declaration obj.
func (d *describer) binds(obj types.Object) bool {
	before := len(d.errs.ErrorList)
	for _, line := range d.Mark.Binds {
		if b, why := d.bind(line, obj); why != "" {
			d.errs.addf(line.Pos, "cannot bind %s: %s", line.Interface, why)
		} else {
			d.Binds = append(d.Binds, b)
		}
	}
	return len(d.errs.ErrorList) == before
}

func (d *describer) bind(line source.Bind, obj types.Object) (b Bind, why string) {
	as, err := d.pkg.TypeIn(obj, line.Interface)
	if err != nil {
		d.lacks, d.missing = max(d.lacks, lacksNamed), append(d.missing, line.Names()...)
		if bad := (types.Error{}); errors.As(err, &bad) {
			return b, bad.Msg + " (with the imports of this file)"
		}
		return b, err.Error()
	}
	iface, ok := as.Underlying().(*types.Interface)
	switch {
	case !resolved(as) || !valid(as.Underlying()) || ok && !complete(iface):
		d.lacks, d.missing = lacksTypes, append(d.missing, line.Names()...)
		return b, "its declaration does not compile" + d.cause()
	case !ok:
		return b, "it is not an interface; a component is always the answer for its own type"
	case isGeneric(as) && !isInstance(as):
		return b, "it has type parameters; give it type arguments"
	case !iface.IsMethodSet():
		return b, "it is a constraint, which no value can have as its type"
	}

	switch fit := d.valuesThat(func(t types.Type) bool { return implements(t, iface) }); len(fit) {
	case 0:
		d.lacks = max(d.lacks, lacksNamed)
		for m := range iface.Methods() {
			d.missing = append(d.missing, "."+m.Name())
		}
		return b, d.unfit(iface)
	case 1:
		if types.IsInterface(fit[0].Type) && !fit[0].Stated {
			return b, "the component is declared as " + d.typeString(fit[0].Type) + ", which other beans may implement; give it a name"
		}
		return Bind{line, as, fit[0]}, unspellable(fit[0].Type, d.pkg.Types())
	default:
		return b, "each of " + d.listTypes(fit) + " implements it; write a bean.Bind by hand"
	}
}

// unfit says why none of the values is an iface.
func (d *describer) unfit(iface *types.Interface) string {
	if copied := d.valuesThat(func(t types.Type) bool { return implements(types.NewPointer(t), iface) }); len(copied) > 0 {
		return "only *" + d.typeString(copied[0].Type) + " implements it, so return a pointer"
	}
	if len(d.Values) > 1 {
		return "none of " + d.listTypes(d.Values) + " implements it"
	}
	method := lacking(d.Values[0].Type, iface)
	return d.listTypes(d.Values) + " lacks the method " + method.Name() + strings.TrimPrefix(d.typeString(method.Type()), "func")
}
