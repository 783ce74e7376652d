package wiring

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/bean/bean/cmd/beanmigrate/internal/load"
)

// An Injector is a function whose body is a call of wire.Build.
type Injector struct {
	Decl   *ast.FuncDecl
	Build  *Item
	Params []*Offer
	Type   types.Type // of its value
	Results

	Calls    []*Offer // what wire's output does, in its order
	Late     []Late
	Open     bool // it includes a Part, so that Calls is incomplete
	CleansUp bool // one of its providers may return a clean-up
}

// readInjector reports whether fn is an injector, or is meant to be one.
func (m *Model) readInjector(pkg *load.Package, fn *ast.FuncDecl) bool {
	build, alone := findBuild(pkg.Info, fn)
	if build == nil {
		return false
	}
	sig := pkg.Info.Defs[fn.Name].(*types.Func).Signature()
	results, ok := resultsOf(sig)
	switch {
	case !alone:
		m.problem(fn, "the injector %s must hold only the call of wire.Build and a return", fn.Name.Name)
	case fn.Recv != nil || fn.Type.TypeParams != nil:
		m.problem(fn, "the injector %s has a receiver or type parameters, which wire drops; make it a plain function", fn.Name.Name)
	case !ok:
		m.problem(fn, "the injector %s %s", fn.Name.Name, wrongResults)
	default:
		inj := &Injector{Decl: fn, Build: m.item(pkg, build), Type: sig.Results().At(0).Type(), Results: results}
		for _, field := range fn.Type.Params.List {
			for range max(1, len(field.Names)) {
				param := &Offer{Type: sig.Params().At(len(inj.Params)).Type()}
				ok = m.finish(&Item{Expr: field.Type, Pkg: pkg}, Arg, param) != nil && ok
				inj.Params = append(inj.Params, param)
			}
		}
		if ok && inj.Build != nil {
			m.solve(inj)
		}
		if m.Injectors[fn] == nil {
			m.Injectors[fn] = inj
		}
	}
	return true
}

// findBuild returns fn's call of wire.Build, and whether nothing but a return goes with it.
func findBuild(info *types.Info, fn *ast.FuncDecl) (build *ast.CallExpr, alone bool) {
	if fn.Body == nil {
		return nil, false
	}
	others := 0
	for _, stmt := range fn.Body.List {
		switch stmt := stmt.(type) {
		case *ast.EmptyStmt, *ast.ReturnStmt:
			continue
		case *ast.ExprStmt:
			call, _ := stmt.X.(*ast.CallExpr)
			if call != nil && Object(info, call.Fun) == types.Universe.Lookup("panic") {
				call, _ = call.Args[0].(*ast.CallExpr)
			}
			if call != nil && Name(info, call.Fun) == "Build" && build == nil {
				build = call
				continue
			}
		}
		others++
	}
	return build, others == 0
}

// A solver finds the calls of one injector.
type solver struct {
	*Model
	*Injector
	offers typeutil.Map // of *Offer
	done   map[*Offer]bool
	path   []*Offer // those being visited, outermost first
}

// solve refuses what wire refuses, since such a program has no behaviour to keep.
func (m *Model) solve(inj *Injector) {
	s := &solver{Model: m, Injector: inj, done: map[*Offer]bool{}}
	before := len(m.Problems)
	for _, param := range inj.Params {
		s.add(param.Item)
	}
	s.add(inj.Build)
	if len(m.Problems) > before {
		return
	}
	if inj.Open { // the Part may need or provide anything
		for _, o := range append(inj.Build.allOffers(), inj.Params...) {
			m.markUsed(o, inj.Decl)
		}
	} else {
		s.checkBinds(inj.Build)
		m.keepWhole(inj.Build, inj.Decl)
	}
	s.visit(inj.Type)
	if len(m.Problems) > before {
		return
	}
	for i, it := range inj.Build.Items {
		if !inj.Open && !s.needs(it) {
			arg := inj.Build.Expr.(*ast.CallExpr).Args[i]
			m.problem(arg, "%s has no use for %s, which wire does not allow; remove it", inj.Decl.Name.Name, types.ExprString(arg))
		}
	}
}

func (s *solver) add(it *Item) {
	s.reached[it.Expr] = true
	if it.Kind == Part {
		s.Open, s.CleansUp = true, true
	}
	for _, inner := range it.Items {
		s.add(inner)
	}
	for _, o := range it.Offers {
		for i, t := range o.Needs {
			if slices.ContainsFunc(o.Needs[:i], func(u types.Type) bool { return types.Identical(t, u) }) {
				s.problem(it.Expr, "%s needs %s twice, which wire does not allow", it, Show(t))
			}
		}
		if first, ok := s.offers.Set(o.Type, o).(*Offer); ok {
			s.problem(s.Decl, "%s has two providers of %s: %s and %s", s.Decl.Name.Name, Show(o.Type), s.locate(first), s.locate(o))
		}
	}
}

func (s *solver) locate(o *Offer) string {
	return o.Item.String() + " (" + s.program.Position(o.Item.Expr.Pos()).String() + ")"
}

// checkBinds sees that each Bind in a set has its provider in that set.
func (s *solver) checkBinds(set *Item) {
	for _, it := range set.Items {
		if s.checkBinds(it); it.Kind != Bind {
			continue
		}
		to := it.Offers[0].Needs[0]
		if target, _ := s.offers.At(to).(*Offer); target == nil || set != s.Build && !slices.Contains(set.allOffers(), target) {
			s.problem(it.Expr, "the set that holds this Bind has no provider of %s", Show(to))
		}
	}
}

// visit goes depth first and from left to right, as both wire and bean do.
func (s *solver) visit(t types.Type) {
	name := s.Decl.Name.Name
	o, _ := s.offers.At(t).(*Offer)
	switch {
	case s.done[o], o == nil && s.Open:
		return
	case o == nil && len(s.path) == 0:
		s.problem(s.Decl, "%s has no provider of its result, %s", name, Show(t))
		return
	case o == nil:
		s.problem(s.Decl, "%s has no provider of %s, which is needed by %s", name, Show(t), s.locate(s.path[len(s.path)-1]))
		return
	case slices.Contains(s.path, o):
		var cycle []string
		for _, o := range s.path[slices.Index(s.path, o):] {
			cycle = append(cycle, Show(o.Type))
		}
		s.problem(s.Decl, "%s has a cycle: %s -> %s", name, strings.Join(cycle, " -> "), Show(t))
		return
	}
	s.path = append(s.path, o)
	for _, need := range o.Needs {
		s.visit(need)
	}
	s.path = s.path[:len(s.path)-1]

	s.done[o] = true
	s.markUsed(o, s.Decl)
	s.Calls = append(s.Calls, o)
	s.CleansUp = s.CleansUp || o.Cleanup
	if o.Cleanup && !s.Cleanup {
		s.problem(s.Decl, "%s must return a clean-up, because %s does", name, s.locate(o))
	}
	if o.Err && !s.Err {
		s.problem(s.Decl, "%s must return an error, because %s does", name, s.locate(o))
	}
	if o.Item.Kind == Value && o.Item.Pkg != s.Build.Pkg {
		if v := s.setLate(o.Item, s.Build.Pkg); v != nil {
			s.Late = append(s.Late, Late{o, v})
		}
	}
}

func (s *solver) needs(it *Item) bool {
	return slices.ContainsFunc(it.Items, s.needs) || slices.ContainsFunc(it.Offers, func(o *Offer) bool { return s.done[o] })
}
