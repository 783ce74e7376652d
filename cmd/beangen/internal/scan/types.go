package scan

import (
	"fmt"
	"go/types"
	"iter"
	"strings"
)

func valid(t types.Type) bool { return types.Unalias(t) != types.Typ[types.Invalid] }

var errorType = types.Universe.Lookup("error").Type()

func isError(t types.Type) bool { return types.Identical(t, errorType) }

func isContext(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Name() == "Context" && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == "context"
}

// isGeneric reports whether t, the type of a declaration, awaits type arguments.
func isGeneric(t types.Type) bool {
	generic, ok := t.(interface{ TypeParams() *types.TypeParamList })
	return ok && generic.TypeParams().Len() > 0
}

// isInstance reports whether t has been given type arguments.
func isInstance(t types.Type) bool {
	instance, ok := t.(interface{ TypeArgs() *types.TypeList })
	return ok && instance.TypeArgs().Len() > 0
}

// implements goes by the methods that t is known to have. [types.Implements] is
// generous where a part of t is invalid, as every C type is here.
func implements(t types.Type, iface *types.Interface) bool {
	return lacking(t, iface) == nil && (iface.IsMethodSet() || types.Implements(t, iface))
}

// lacking returns the first method of iface that t does not have, or nil.
func lacking(t types.Type, iface *types.Interface) *types.Func {
	methods := types.NewMethodSet(t)
	for want := range iface.Methods() {
		if have := methods.Lookup(want.Pkg(), want.Name()); have == nil || !types.Identical(have.Type(), want.Type()) {
			return want
		}
	}
	return nil
}

// spelling yields t and every type that is written out when t is. It does not
// look behind a type's name.
func spelling(t types.Type) iter.Seq[types.Type] {
	return func(yield func(types.Type) bool) {
		for todo := []types.Type{t}; len(todo) > 0; todo = todo[1:] {
			if !yield(todo[0]) {
				return
			}
			todo = append(todo, operands(todo[0])...)
		}
	}
}

func operands(t types.Type) (list []types.Type) {
	addVars := func(vars iter.Seq[*types.Var]) {
		for v := range vars {
			list = append(list, v.Type())
		}
	}
	switch t := t.(type) {
	case interface{ TypeArgs() *types.TypeList }: // a defined type or an alias
		for arg := range t.TypeArgs().Types() {
			list = append(list, arg)
		}
	case *types.Map:
		list = append(list, t.Key(), t.Elem())
	case interface{ Elem() types.Type }:
		list = append(list, t.Elem())
	case *types.Struct:
		addVars(t.Fields())
	case *types.Signature:
		addVars(t.Params().Variables())
		addVars(t.Results().Variables())
	case *types.Interface:
		for m := range t.ExplicitMethods() {
			list = append(list, m.Type())
		}
		for embedded := range t.EmbeddedTypes() {
			list = append(list, embedded)
		}
	}
	return list
}

// resolved reports whether the type checker made sense of all of t.
func resolved(t types.Type) bool {
	for part := range spelling(t) {
		if !valid(part) {
			return false
		}
	}
	return true
}

// unspellable says why code in pkg cannot write out t, or returns "".
func unspellable(t types.Type, pkg *types.Package) string {
	for part := range spelling(t) {
		var names []types.Object
		switch part := part.(type) {
		case interface{ Obj() *types.TypeName }:
			if from := part.Obj().Pkg(); from != nil && !canImport(pkg.Path(), from.Path()) {
				return fmt.Sprintf("%s is in an internal package that %s cannot import", part.Obj().Name(), pkg.Name())
			}
			names = append(names, part.Obj())
		case *types.Struct:
			for f := range part.Fields() {
				names = append(names, f)
			}
		case *types.Interface:
			for m := range part.ExplicitMethods() {
				names = append(names, m)
			}
		}
		for _, name := range names {
			if !name.Exported() && name.Pkg() != nil && name.Pkg() != pkg {
				return fmt.Sprintf("package %s does not export %s", name.Pkg().Name(), name.Name())
			}
		}
	}
	return ""
}

// canImport applies the go command's rule for internal packages.
func canImport(from, path string) bool {
	path = "/" + path + "/"
	i := strings.LastIndex(path, "/internal/")
	return i < 0 || i > 0 && strings.HasPrefix("/"+from+"/", path[:i+1])
}
