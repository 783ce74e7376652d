package shape

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// A Writer writes down the types of one package's wiring. The zero value is ready for use.
type Writer struct {
	Decls []*Decl // of the named types that were met

	declared map[*types.TypeName]*declared
}

type declared struct {
	*Decl
	outer []*types.TypeParam // of the function that declares it
	full  bool
}

// Type describes t, in which the type parameters params may occur.
func (w *Writer) Type(t types.Type, params []*types.TypeParam) *Type {
	return writing{w, params, true}.of(t)
}

type writing struct {
	*Writer
	params []*types.TypeParam
	full   bool // more than the identity of named types is needed
}

func (w writing) of(t types.Type) *Type {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return &Type{Kind: Basic, N: int64(types.Default(t).(*types.Basic).Kind())}
	case *types.Named:
		return w.named(t)
	case *types.TypeParam:
		return &Type{Kind: Param, N: int64(slices.Index(w.params, t))}
	case *types.Pointer:
		return w.composite(Pointer, 0, t.Elem())
	case *types.Slice:
		return w.composite(Slice, 0, t.Elem())
	case *types.Array:
		return w.composite(Array, t.Len(), t.Elem())
	case *types.Chan:
		return w.composite(Chan, int64(t.Dir()), t.Elem())
	case *types.Map:
		return w.composite(Map, 0, t.Key(), t.Elem())
	case *types.Signature:
		s := &Type{Kind: Func, N: int64(t.Params().Len()), Variadic: t.Variadic()}
		for _, v := range slices.AppendSeq(slices.Collect(t.Params().Variables()), t.Results().Variables()) {
			s.Elems = append(s.Elems, w.of(v.Type()))
		}
		return s
	case *types.Struct:
		return w.fields(t)
	case *types.Interface:
		s := &Type{Kind: Interface}
		w.full = false
		for m := range t.Methods() {
			s.Members = append(s.Members, w.member(m))
		}
		return s
	default:
		return &Type{Kind: Param, N: -1}
	}
}

func (w writing) composite(kind Kind, n int64, elems ...types.Type) *Type {
	s := &Type{Kind: kind, N: n}
	for _, elem := range elems {
		s.Elems = append(s.Elems, w.of(elem))
	}
	return s
}

func (w writing) member(obj types.Object) Member {
	m := Member{Name: obj.Name(), Type: w.of(obj.Type())}
	if !obj.Exported() && obj.Pkg() != nil {
		m.Pkg = obj.Pkg().Path()
	}
	return m
}

// fields describes in full the fields that bring methods, and those that can be
// dependencies or beans.
func (w writing) fields(t *types.Struct) *Type {
	s, full, all := &Type{Kind: Struct}, w.full, embedsMarker(t)
	for i := range t.NumFields() {
		f, tag := t.Field(i), t.Tag(i)
		w.full = full && (all || f.Embedded() || strings.Contains(tag, "bean"))
		m := w.member(f)
		m.Tag, m.Embedded = tag, f.Embedded()
		s.Members = append(s.Members, m)
	}
	return s
}

// embedsMarker reports whether t embeds an In or an Out, at any depth.
func embedsMarker(t *types.Struct) bool {
	for pending := []*types.Struct{t}; ; {
		known := len(pending)
		for _, s := range pending[:known] {
			for f := range s.Fields() {
				if !f.Embedded() {
					continue
				}
				embedded := types.Unalias(f.Type())
				if p, ok := embedded.(*types.Pointer); ok {
					embedded = types.Unalias(p.Elem())
				}
				if n, ok := embedded.(*types.Named); ok {
					if name := n.Obj().Name(); name == "In" || name == "Out" {
						return true
					}
					if inner, ok := n.Origin().Underlying().(*types.Struct); ok && !slices.Contains(pending, inner) {
						pending = append(pending, inner)
					}
				}
			}
		}
		if len(pending) == known {
			return false
		}
	}
}

func (w writing) named(t *types.Named) *Type {
	if t.Obj().Pkg() == nil {
		return &Type{Kind: Named, ID: t.Obj().Name()}
	}
	d := w.declare(t.Origin())
	s := &Type{Kind: Named, ID: d.ID}
	for _, p := range d.outer {
		s.Elems = append(s.Elems, w.of(p))
	}
	for arg := range t.TypeArgs().Types() {
		s.Elems = append(s.Elems, w.of(arg))
	}
	if w.full && !d.full {
		d.full = true
		w.define(d, t.Origin())
	}
	return s
}

func (w writing) declare(t *types.Named) *declared {
	obj, pkg := t.Obj(), t.Obj().Pkg()
	if d := w.declared[obj]; d != nil {
		return d
	}
	d := &declared{Decl: &Decl{ID: pkg.Path() + "." + obj.Name(), Pkg: pkg.Path(), PkgName: pkg.Name(), Name: obj.Name()}}
	if pkg.Scope().Lookup(obj.Name()) != obj {
		// Only its own package can mention a local type, so a count tells it from its namesakes.
		d.ID, d.outer = fmt.Sprintf("%s·%d", d.ID, len(w.Decls)), w.params
	}
	d.Params = len(d.outer) + t.TypeParams().Len()
	if w.declared == nil {
		w.declared = map[*types.TypeName]*declared{}
	}
	w.declared[obj], w.Decls = d, append(w.Decls, d.Decl)
	return d
}

func (w writing) define(d *declared, t *types.Named) {
	w.params = slices.AppendSeq(slices.Clip(d.outer), t.TypeParams().TypeParams())
	d.Underlying = w.of(t.Underlying())
	w.full = false
	for method := range t.Methods() {
		sig := method.Signature()
		if sig.TypeParams().Len() > 0 {
			continue // a generic method implements nothing
		}
		w.params = slices.Collect(sig.RecvTypeParams().TypeParams())
		m := w.member(method)
		_, m.Pointer = types.Unalias(sig.Recv().Type()).(*types.Pointer)
		d.Methods = append(d.Methods, m)
	}
}
