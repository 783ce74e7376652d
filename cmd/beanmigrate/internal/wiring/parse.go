package wiring

import (
	"go/ast"
	"go/scanner"
	"go/types"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
)

// item returns what expr stands for, or nil when it has reported why it cannot.
func (m *Model) item(pkg *load.Package, expr ast.Expr) *Item {
	key := site{pkg, ast.Unparen(expr)}
	if _, seen := m.items[key]; !seen {
		m.items[key] = nil // variables may refer to each other in a circle
		m.items[key] = m.parse(&Item{Expr: key.expr, Pkg: pkg})
	}
	return m.items[key]
}

func (m *Model) parse(it *Item) *Item {
	info := it.Pkg.Info
	if path, name := Declared(info.TypeOf(it.Expr)); path == BeanPath && name == "Part" {
		it.Kind = Part
		return it
	}
	name := it.Expr
	switch e := it.Expr.(type) {
	case *ast.CallExpr:
		return m.parseMarker(it, e)
	case *ast.CompositeLit:
		if path, _ := Declared(info.TypeOf(e)); path != WirePath {
			return m.parseStruct(it, info.TypeOf(e), func(s *types.Struct) []*types.Var { return slices.Collect(s.Fields()) })
		}
	case *ast.IndexExpr:
		name = e.X
	case *ast.IndexListExpr:
		name = e.X
	}
	switch obj := Object(info, name).(type) {
	case *types.Func:
		return m.parseFunc(it, obj)
	case *types.Var:
		if value := m.initialValue(obj); value != nil && name == it.Expr {
			return m.item(m.program.Of(obj), value)
		}
	}
	return m.unknown(it)
}

func (m *Model) unknown(it *Item) *Item {
	m.problem(it.Expr, "%s is not a function, one of wire's markers, or a package's variable that is declared as one", types.ExprString(it.Expr))
	return nil
}

// initialValue returns the expression with which a package's variable is declared, or nil.
func (m *Model) initialValue(v *types.Var) ast.Expr {
	for _, init := range m.program.Of(v).Info.InitOrder {
		if len(init.Lhs) == 1 && init.Lhs[0] == v {
			return init.Rhs
		}
	}
	return nil
}

func (m *Model) parseFunc(it *Item, fn *types.Func) *Item {
	sig, ok := it.Pkg.Info.TypeOf(it.Expr).(*types.Signature)
	if !ok {
		return m.unknown(it)
	}
	results, ok := resultsOf(sig)
	if !ok {
		m.problem(it.Expr, "the provider %s %s", fn.Name(), wrongResults)
		return nil
	}
	offer := &Offer{Type: sig.Results().At(0).Type(), Results: results}
	for param := range sig.Params().Variables() {
		offer.Needs = append(offer.Needs, param.Type())
	}
	return m.finish(it, Func, offer)
}

const wrongResults = "must return a value, then perhaps a func(), then perhaps an error"

func resultsOf(sig *types.Signature) (r Results, ok bool) {
	next := 1
	take := func(t types.Type) bool {
		found := next < sig.Results().Len() && types.Identical(sig.Results().At(next).Type(), t)
		if found {
			next++
		}
		return found
	}
	r.Cleanup = take(types.NewSignatureType(nil, nil, nil, nil, nil, false))
	r.Err = take(types.Universe.Lookup("error").Type())
	return r, next == sig.Results().Len()
}

func (m *Model) parseMarker(it *Item, call *ast.CallExpr) *Item {
	info := it.Pkg.Info
	name := Name(info, call.Fun)
	if name == "" {
		return m.unknown(it)
	}
	if call.Ellipsis.IsValid() {
		m.problem(call, "the arguments of wire.%s must be written out, and not passed as a slice", name)
		return nil
	}
	if slices.ContainsFunc(it.Pkg.Errors, m.within(call)) {
		m.problem(call, "this call of wire.%s does not compile", name)
		return nil
	}
	switch name {
	case "NewSet", "Build":
		it.Kind = Set
		for _, arg := range call.Args {
			it.Items = append(it.Items, m.item(it.Pkg, arg))
		}
		if slices.Contains(it.Items, nil) {
			return nil
		}
		return it
	case "Value":
		it.Value = call.Args[0]
		t := types.Default(info.TypeOf(it.Value))
		if types.IsInterface(t) || info.Types[it.Value].IsNil() {
			m.problem(call, "wire.Value cannot take an interface value; use wire.InterfaceValue")
			return nil
		}
		return m.parseValue(it, t)
	}

	// The other markers name a type by a pointer to it.
	subject := m.pointee(it, call.Args[0])
	if subject == nil {
		return nil
	}
	switch name {
	case "InterfaceValue":
		if it.Value = call.Args[1]; m.implements(call, info.TypeOf(it.Value), subject) {
			return m.parseValue(it, subject)
		}
	case "Bind":
		if to := m.pointee(it, call.Args[1]); to != nil && m.implements(call, to, subject) {
			return m.finish(it, Bind, &Offer{Type: subject, Needs: []types.Type{to}})
		}
	case "Struct":
		return m.parseStruct(it, subject, func(s *types.Struct) []*types.Var { return m.fields(s, subject, call.Args[1:], true) })
	case "FieldsOf":
		return m.parseFields(it, subject, call.Args[1:])
	default:
		return m.unknown(it)
	}
	return nil
}

// within returns the test for whether an error is in a piece of code.
func (m *Model) within(code ast.Node) func(*scanner.Error) bool {
	from, to := m.program.Position(code.Pos()), m.program.Position(code.End())
	return func(e *scanner.Error) bool {
		return e.Pos.Filename == from.Filename && from.Offset <= e.Pos.Offset && e.Pos.Offset < to.Offset
	}
}

func (m *Model) parseValue(it *Item, t types.Type) *Item {
	for n := range ast.Preorder(it.Value) {
		id, _ := n.(*ast.Ident)
		v, ok := it.Pkg.Info.Uses[id].(*types.Var)
		if ok && !v.IsField() && v.Parent() != v.Pkg().Scope() && v.Pos() < it.Value.Pos() {
			m.problem(id, "a value cannot use %s, which is local to a function", id.Name)
			return nil
		}
	}
	return m.finish(it, Value, &Offer{Type: t})
}

func (m *Model) pointee(it *Item, arg ast.Expr) types.Type {
	if p, ok := types.Unalias(it.Pkg.Info.TypeOf(arg)).(*types.Pointer); ok {
		return p.Elem()
	}
	m.problem(arg, "%s must be a pointer to the type that is meant, as new(T) is", types.ExprString(arg))
	return nil
}

func (m *Model) implements(at ast.Expr, t, want types.Type) bool {
	switch iface, ok := want.Underlying().(*types.Interface); {
	case !ok:
		m.problem(at, "%s is not an interface", Show(want))
	case !types.Implements(t, iface):
		m.problem(at, "%s does not implement %s", Show(t), Show(want))
	default:
		return true
	}
	return false
}

func (m *Model) parseStruct(it *Item, t types.Type, choose func(*types.Struct) []*types.Var) *Item {
	s, ok := t.Underlying().(*types.Struct)
	if !ok {
		m.problem(it.Expr, "%s is not a struct", Show(t))
		return nil
	}
	fields := choose(s)
	var needs []types.Type
	for _, field := range fields {
		if field == nil {
			return nil
		}
		needs = append(needs, field.Type())
	}
	return m.finish(it, Struct,
		&Offer{Type: t, Needs: needs, Fields: fields},
		&Offer{Type: types.NewPointer(t), Needs: needs, Fields: fields, Pointer: true})
}

func (m *Model) parseFields(it *Item, parent types.Type, names []ast.Expr) *Item {
	t := parent
	pointer, isPointer := parent.Underlying().(*types.Pointer)
	if isPointer {
		t = pointer.Elem()
	}
	s, ok := t.Underlying().(*types.Struct)
	if !ok || len(names) == 0 {
		m.problem(it.Expr, "wire.FieldsOf takes a struct, or a pointer to one, and the names of its fields")
		return nil
	}
	var offers []*Offer
	for _, field := range m.fields(s, t, names, false) {
		if field == nil {
			return nil
		}
		needs, fields := []types.Type{parent}, []*types.Var{field}
		offers = append(offers, &Offer{Type: field.Type(), Needs: needs, Fields: fields})
		if isPointer {
			offers = append(offers, &Offer{Type: types.NewPointer(field.Type()), Needs: needs, Fields: fields, Pointer: true})
		}
	}
	return m.finish(it, Fields, offers...)
}

// fields returns the named fields of s, with nil for each name that it has reported.
func (m *Model) fields(s *types.Struct, t types.Type, names []ast.Expr, star bool) (chosen []*types.Var) {
	all := slices.Collect(s.Fields())
	prevented := func(f *types.Var) bool { return reflect.StructTag(s.Tag(slices.Index(all, f))).Get("wire") == "-" }
	for _, name := range names {
		text := types.ExprString(name)
		if star && len(names) == 1 && text == `"*"` {
			return slices.DeleteFunc(slices.Clone(all), prevented)
		}
		// As in wire, the first field wins, in any letter case.
		i := slices.IndexFunc(all, func(f *types.Var) bool { return strings.EqualFold(strconv.Quote(f.Name()), text) })
		var field *types.Var
		switch {
		case i < 0:
			m.problem(name, "%s is not the quoted name of a field of %s", text, Show(t))
		case prevented(all[i]):
			m.problem(name, `the field %s of %s is tagged wire:"-"`, all[i].Name(), Show(t))
		default:
			field = all[i]
		}
		chosen = append(chosen, field)
	}
	return chosen
}

// finish completes an item, unless something is wrong with the types of its offers.
func (m *Model) finish(it *Item, kind Kind, offers ...*Offer) *Item {
	it.Kind, it.Offers = kind, offers
	for _, o := range offers {
		o.Item = it
		for _, t := range append([]types.Type{o.Type}, o.Needs...) {
			if fault := unfit(t); fault != "" {
				m.problem(it.Expr, "%s cannot be translated because of %s: %s", it, Show(t), fault)
				return nil
			}
		}
	}
	return it
}

// unfit says why bean would not treat t as the plain type that it is to wire.
func unfit(t types.Type) string {
	if strings.Contains(types.TypeString(t, nil), "invalid type") { // go/types has no other way to ask
		return "its declaration does not compile; see go vet -tags wireinject"
	}
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	if path, name := Declared(t); path == BeanPath && slices.Contains([]string{"Container", "Hooks", "Info", "Resolver"}, name) {
		return "a container provides that itself"
	}
	if s, ok := t.Underlying().(*types.Struct); ok {
		for field := range s.Fields() {
			path, name := Declared(field.Type())
			if field.Embedded() && (path == BeanPath || path == "go.uber.org/dig") && (name == "In" || name == "Out") {
				return "it embeds " + name + ", so bean would not take it as one value"
			}
		}
	}
	return ""
}
