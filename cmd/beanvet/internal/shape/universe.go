package shape

import (
	"go/token"
	"go/types"
	"path"
	"strconv"
)

// A Universe turns descriptions into types. Two types of one Universe are
// identical just if those that were described are.
type Universe struct {
	decls    map[string]*Decl
	named    map[string]*types.Named
	packages map[string]*types.Package
	context  *types.Context
}

// NewUniverse returns a Universe with the declarations of some Writers.
func NewUniverse(lists ...[]*Decl) *Universe {
	u := &Universe{map[string]*Decl{}, map[string]*types.Named{}, map[string]*types.Package{}, types.NewContext()}
	for _, list := range lists {
		for _, d := range list {
			if known := u.decls[d.ID]; known == nil || known.Underlying == nil {
				u.decls[d.ID] = d
				u.pkg(d.Pkg).SetName(d.PkgName)
			}
		}
	}
	return u
}

// Type returns the type that t describes, with args for its type parameters. It
// returns nil if one that it needs is missing or nil.
func (u *Universe) Type(t *Type, args []types.Type) types.Type {
	elems := make([]types.Type, len(t.Elems))
	for i, elem := range t.Elems {
		if elems[i] = u.Type(elem, args); elems[i] == nil {
			return nil
		}
	}
	switch t.Kind {
	case Basic:
		return types.Typ[t.N]
	case Named:
		return u.instance(t.ID, elems)
	case Pointer:
		return types.NewPointer(elems[0])
	case Slice:
		return types.NewSlice(elems[0])
	case Array:
		return types.NewArray(elems[0], t.N)
	case Chan:
		return types.NewChan(types.ChanDir(t.N), elems[0])
	case Map:
		return types.NewMap(elems[0], elems[1])
	case Func:
		return types.NewSignatureType(nil, nil, nil, tuple(elems[:t.N]), tuple(elems[t.N:]), t.Variadic)
	case Struct, Interface:
		return u.withMembers(t, args)
	}
	if t.N < 0 || int(t.N) >= len(args) {
		return nil
	}
	return args[t.N]
}

func tuple(list []types.Type) *types.Tuple {
	vars := make([]*types.Var, len(list))
	for i, t := range list {
		vars[i] = types.NewParam(token.NoPos, nil, "", t)
	}
	return types.NewTuple(vars...)
}

func (u *Universe) withMembers(t *Type, args []types.Type) types.Type {
	var (
		fields  []*types.Var
		tags    []string
		methods []*types.Func
	)
	for _, m := range t.Members {
		switch typ := u.Type(m.Type, args); {
		case typ == nil:
			return nil
		case t.Kind == Struct:
			fields, tags = append(fields, types.NewField(token.NoPos, u.pkg(m.Pkg), m.Name, typ, m.Embedded)), append(tags, m.Tag)
		default:
			methods = append(methods, types.NewFunc(token.NoPos, u.pkg(m.Pkg), m.Name, typ.(*types.Signature)))
		}
	}
	if t.Kind == Struct {
		return types.NewStruct(fields, tags)
	}
	return types.NewInterfaceType(methods, nil).Complete()
}

func (u *Universe) pkg(importPath string) *types.Package {
	if importPath != "" && u.packages[importPath] == nil {
		u.packages[importPath] = types.NewPackage(importPath, path.Base(importPath))
	}
	return u.packages[importPath]
}

func (u *Universe) instance(id string, args []types.Type) types.Type {
	d := u.decls[id]
	if d == nil {
		return types.Universe.Lookup(id).Type()
	}
	t := u.named[id]
	if t == nil {
		t = u.declare(d)
	}
	if len(args) == 0 {
		return t
	}
	instance, _ := types.Instantiate(u.context, t, args, false) // only validation fails
	return instance
}

func (u *Universe) declare(d *Decl) *types.Named {
	pkg := u.pkg(d.Pkg)
	t := types.NewNamed(types.NewTypeName(token.NoPos, pkg, d.Name, nil), nil, nil)
	u.named[d.ID] = t
	params, args := typeParams(d.Params)
	t.SetTypeParams(params)
	if d.Underlying == nil {
		t.SetUnderlying(types.NewStruct(nil, nil))
		return t
	}
	t.SetUnderlying(u.Type(d.Underlying, args))
	for _, m := range d.Methods {
		params, args := typeParams(d.Params) // each method declares its own
		receiver := u.instance(d.ID, args)
		if m.Pointer {
			receiver = types.NewPointer(receiver)
		}
		s := u.Type(m.Type, args).(*types.Signature)
		s = types.NewSignatureType(types.NewParam(token.NoPos, pkg, "", receiver), params, nil, s.Params(), s.Results(), s.Variadic())
		t.AddMethod(types.NewFunc(token.NoPos, pkg, m.Name, s))
	}
	return t
}

// typeParams returns n type parameters, also as types. The compiler has checked
// the constraints, so they have none.
func typeParams(n int) (params []*types.TypeParam, args []types.Type) {
	for i := range n {
		p := types.NewTypeParam(types.NewTypeName(token.NoPos, nil, "T"+strconv.Itoa(i), nil), types.Universe.Lookup("any").Type())
		params, args = append(params, p), append(args, p)
	}
	return params, args
}
