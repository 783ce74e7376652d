package scan

import (
	"fmt"
	"go/types"
	"iter"
	"strings"
)

func valid(t types.Type) bool { return types.Unalias(t) != types.Typ[types.Invalid] }

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

func isContext(t types.Type) bool { return isNamed(t, "context", "Context") }

func isNamed(t types.Type, path, name string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Name() == name && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == path
}

// isGeneric reports whether t, the type of a declaration, awaits type arguments.
func isGeneric(t types.Type) bool {
	generic, ok := t.(interface{ TypeParams() *types.TypeParamList })
	return ok && generic.TypeParams().Len() > 0
}

// embedsIn reports whether the container reads t as a struct of dependencies.
func embedsIn(t types.Type) bool {
	if s, ok := t.Underlying().(*types.Struct); ok {
		for f := range s.Fields() {
			if f.Embedded() && (isNamed(f.Type(), BeanPath, "In") || embedsIn(f.Type())) {
				return true
			}
		}
	}
	return false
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
