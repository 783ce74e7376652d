// Package wiring reads wire's markers, and works out what wire makes of them.
// It follows wire v0.7.0, and also takes instances of generic functions and structs.
package wiring

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
)

// The two libraries.
const (
	WirePath = "github.com/google/wire"
	BeanPath = "github.com/bean/bean"
)

// A Kind is what an argument of NewSet or Build can be.
type Kind int

// The kinds of item.
const (
	Func   Kind = iota
	Set         // NewSet or Build
	Bind        // its offer needs the type that it is bound to
	Value       // Value or InterfaceValue
	Struct      // Struct, or the older S{}
	Fields      // FieldsOf
	Arg         // a parameter of an injector
	Part        // a bean.Part: a set of a module that has migrated already
)

// An Item is a provider or a marker, at the place where it is spelled out.
type Item struct {
	Kind Kind
	Expr ast.Expr
	Pkg  *load.Package // that of Expr

	Items  []*Item  // of a Set, one for each argument
	Offers []*Offer // of any other kind
	Value  ast.Expr // of a Value
}

// An Offer is one type that an item provides.
type Offer struct {
	Item   *Item
	Type   types.Type
	Needs  []types.Type
	Fields []*types.Var // those that a Struct fills, or the one that Fields reads

	// Pointer marks the second form that these two provide: *S beside S, and &s.F beside s.F.
	Pointer bool
	Results
}

// String names the item in a message.
func (it *Item) String() string {
	if call, ok := it.Expr.(*ast.CallExpr); ok && it.Kind == Set {
		return types.ExprString(call.Fun) + "(…)"
	}
	return types.ExprString(it.Expr)
}

// Results says what a provider or an injector returns beside its value.
type Results struct{ Cleanup, Err bool }

// A Model holds what has been learnt from one or more programs of a tree.
type Model struct {
	Problems  scanner.ErrorList
	Injectors map[*ast.FuncDecl]*Injector

	program *load.Program
	items   map[site]*Item // nil for one that is wrong

	// These are keyed by syntax, since each program has types and items of its own.
	markers map[ast.Expr]*Item
	reached map[ast.Expr]bool
	users   map[use][]*ast.FuncDecl // the injectors; nil among them stands for a set
}

type site struct {
	pkg  *load.Package
	expr ast.Expr
}

type use struct {
	item  ast.Expr
	offer int
}

// NewModel returns an empty model.
func NewModel() *Model {
	return &Model{
		Injectors: map[*ast.FuncDecl]*Injector{},
		items:     map[site]*Item{},
		markers:   map[ast.Expr]*Item{},
		reached:   map[ast.Expr]bool{},
		users:     map[use][]*ast.FuncDecl{},
	}
}

// Read takes in the injectors and the markers of a file of pkg.
func (m *Model) Read(p *load.Program, pkg *load.Package, file *ast.File) {
	m.program = p
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			return !m.readInjector(pkg, n)
		case *ast.CallExpr:
			if name := Name(pkg.Info, n.Fun); name == "Build" {
				m.problem(n, "wire.Build must be a statement of its own in a function, or the argument of a panic there")
			} else if name != "" {
				if it := m.item(pkg, n); it != nil {
					m.markers[n] = cmp.Or(m.markers[n], it)
					m.keepWhole(it, nil)
				}
				return false
			}
		}
		return true
	})
}

// keepWhole marks as used what the parts of a set take from each other. Those of the main
// modules stay even if no injector needs them, and must go on working when one does.
func (m *Model) keepWhole(set *Item, injector *ast.FuncDecl) {
	offers := set.allOffers()
	var byType typeutil.Map
	for _, o := range offers {
		byType.Set(o.Type, o)
	}
	kept := slices.DeleteFunc(offers, func(o *Offer) bool { return !o.Item.Pkg.Main })
	for i := 0; i < len(kept); i++ {
		for _, t := range kept[i].Needs {
			// Of another module, only the target of a Bind has to be there: New checks each Bind.
			need, ok := byType.At(t).(*Offer)
			if !ok || !need.Item.Pkg.Main && kept[i].Item.Kind != Bind {
				continue
			}
			if m.markUsed(need, injector); !slices.Contains(kept, need) {
				kept = append(kept, need)
			}
		}
	}
}

// allOffers returns what an item provides, with the sets in it.
func (it *Item) allOffers() []*Offer {
	offers := slices.Clone(it.Offers)
	for _, inner := range it.Items {
		offers = append(offers, inner.allOffers()...)
	}
	return offers
}

// Marker returns the item that a call of one of wire's functions, outside any other, stands for.
func (m *Model) Marker(call ast.Expr) *Item { return m.markers[call] }

// Reached reports whether an injector includes the item.
func (m *Model) Reached(it *Item) bool { return m.reached[it.Expr] }

// Used reports whether an injector, or another part of a set, has a use for the offer.
func (m *Model) Used(o *Offer) bool { return len(m.users[o.use()]) > 0 }

// UsedBy is like Used, for one injector.
func (m *Model) UsedBy(o *Offer, injector *ast.FuncDecl) bool {
	return slices.Contains(m.users[o.use()], injector)
}

func (m *Model) markUsed(o *Offer, injector *ast.FuncDecl) {
	if !m.UsedBy(o, injector) {
		m.users[o.use()] = append(m.users[o.use()], injector)
	}
}

func (o *Offer) use() use { return use{o.Item.Expr, slices.Index(o.Item.Offers, o)} }

func (m *Model) problem(at interface{ Pos() token.Pos }, format string, args ...any) {
	m.Problems.Add(m.program.Position(at.Pos()), fmt.Sprintf(format, args...))
}

// Object returns what an identifier or a qualified one refers to, or nil.
func Object(info *types.Info, expr ast.Expr) types.Object {
	switch e := ast.Unparen(expr).(type) {
	case *ast.Ident:
		return info.Uses[e]
	case *ast.SelectorExpr:
		if _, qualified := Object(info, e.X).(*types.PkgName); qualified {
			return info.Uses[e.Sel]
		}
	}
	return nil
}

// Name returns the name of the function or type of wire that expr refers to, or "".
func Name(info *types.Info, expr ast.Expr) string {
	if obj := Object(info, expr); obj != nil && obj.Pkg() != nil && obj.Pkg().Path() == WirePath {
		return obj.Name()
	}
	return ""
}

// Declared returns the path of the package that declares t, and its name there.
func Declared(t types.Type) (path, name string) {
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil {
		return named.Obj().Pkg().Path(), named.Obj().Name()
	}
	return "", ""
}

// Show gives a type as it is written in messages.
func Show(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }
