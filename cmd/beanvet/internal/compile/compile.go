// Package compile translates the code of a package that takes part in wiring
// into the language of package ir.
package compile

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
	"github.com/bean/bean/cmd/beanvet/internal/shape"
)

// A Result is a compiled package.
type Result struct {
	Code     *ir.Code
	Unit     *ir.Unit   // not yet packed
	Roots    []*ir.Func // where to begin, so as to meet every container that the package makes
	Assigned []string   // the package variables, its own or others', that it changes
}

type compiler struct {
	*Source
	info     *types.Info
	imported map[string]*ir.Unit
	decls    map[types.Object]*decl
	types    shape.Writer
	imports  map[string]bool
}

// A decl is a function, or a package variable that has an initial value.
type decl struct {
	obj    types.Object
	name   string
	node   ast.Node // an *ast.FuncDecl, or the variable's expression
	result int      // which of the expression's values is the variable's, or -1 if there is just one
	test   bool

	users  []*decl
	wiring bool // it is compiled
	maker  bool
	called bool // by the package, in every build that has the function
	passed bool // it is used as a value

	judging bool // what it does with an error is being worked out
}

// Package compiles the package of src. imported has the units that it can refer to.
func Package(src *Source, imported map[string]*ir.Unit) *Result {
	c := &compiler{Source: src, info: src.pass.TypesInfo, imported: imported, decls: map[types.Object]*decl{}, imports: map[string]bool{}}
	decls := c.declarations(src.pass)
	c.chooseWiring(decls)

	r := &Result{Code: new(ir.Code), Unit: &ir.Unit{Path: src.pass.Pkg.Path()}, Assigned: c.assignedGlobals()}
	for _, d := range decls {
		if !d.wiring {
			continue
		}
		f := c.function(d)
		r.Code.Funcs, r.Unit.Defines = append(r.Code.Funcs, f), append(r.Unit.Defines, d.name)
		if d.maker {
			r.Unit.Makers = append(r.Unit.Makers, d.name)
			if !d.seenFromCallers() {
				r.Roots = append(r.Roots, f)
			}
		}
	}
	for _, pkg := range c.pass.Pkg.Imports() {
		if pkg.Path() == ir.BeanPath {
			c.types.Type(pkg.Scope().Lookup("Publisher").Type(), nil) // the planner asks for it
		}
	}
	r.Code.Types, r.Unit.Imports = c.types.Decls, slices.Sorted(maps.Keys(c.imports))
	slices.Sort(r.Unit.Defines)
	slices.Sort(r.Unit.Makers)
	return r
}

// seenFromCallers reports whether every call of the function is in view, so that
// there is no need to consider it with unknown arguments.
func (d *decl) seenFromCallers() bool {
	f, ok := d.node.(*ast.FuncDecl)
	return ok && f.Recv == nil && d.called && !d.passed && (d.test || !d.obj.Exported() || d.obj.Pkg().Name() == "main")
}

func (c *compiler) declarations(pass *analysis.Pass) (decls []*decl) {
	add := func(obj types.Object, node ast.Node, result int) {
		d := &decl{obj: obj, name: nameOf(obj), node: node, result: result, test: c.InTest(node.Pos())}
		if obj.Name() == "_" || obj.Name() == "init" && obj.Parent() != nil {
			d.name = fmt.Sprintf("%s#%d", d.name, len(decls))
		}
		c.decls[obj], decls = d, append(decls, d)
	}
	for _, init := range c.info.InitOrder {
		for i, v := range init.Lhs {
			switch {
			case len(init.Lhs) > 1:
				add(v, init.Rhs, i)
			case !c.setFromOutside(v, init.Rhs):
				add(v, init.Rhs, -1)
			}
		}
	}
	for _, file := range pass.Files {
		for _, node := range file.Decls {
			if f, ok := node.(*ast.FuncDecl); ok && f.Body != nil && (f.Recv == nil || f.Type.TypeParams == nil) {
				add(c.info.Defs[f.Name], f, -1)
			}
		}
	}
	return decls
}

// setFromOutside reports whether v is the kind of variable that the linker sets,
// or one that is left empty for other packages to fill.
func (c *compiler) setFromOutside(v *types.Var, value ast.Expr) bool {
	empty := c.info.Types[value].IsNil()
	switch value := ast.Unparen(value).(type) {
	case *ast.CompositeLit:
		empty = len(value.Elts) == 0
	case *ast.CallExpr:
		pkg, name := c.callee(value)
		empty = c.builtin(value) == "make" || pkg == ir.BeanPath && (name == "Parts" || name == "Options") && len(value.Args) == 0
	}
	return empty && v.Exported() || types.Identical(v.Type(), types.Typ[types.String])
}

// chooseWiring marks the declarations that lead to package bean, and the lists
// and functions that those keep in variables.
func (c *compiler) chooseWiring(decls []*decl) {
	var wiring, makers []*decl
	for _, d := range decls {
		ast.PreorderStack(d.node, nil, func(n ast.Node, stack []ast.Node) bool {
			id, ok := n.(*ast.Ident)
			if !ok {
				return true
			}
			obj := origin(c.info.Uses[id])
			switch used := c.decls[obj]; {
			case used == d || obj == nil || obj.Pkg() == nil:
			case used != nil:
				used.users = append(used.users, d)
				if !isCallee(id, stack) {
					used.passed = true
				} else if used.test || !d.test {
					used.called = true
				}
			case obj.Pkg().Path() == ir.BeanPath || c.defined(obj):
				wiring = append(wiring, d)
				if c.makes(obj) {
					makers = append(makers, d)
				}
			}
			return true
		})
	}
	spread(wiring, func(d *decl) *bool { return &d.wiring })
	spread(makers, func(d *decl) *bool { return &d.maker })
	for _, d := range decls {
		if v, ok := d.obj.(*types.Var); ok && slices.ContainsFunc(d.users, func(user *decl) bool { return user.wiring }) {
			switch v.Type().Underlying().(type) {
			case *types.Slice, *types.Array, *types.Signature:
				d.wiring = true
			}
		}
	}
}

// spread sets a mark on the declarations and on all that use them.
func spread(decls []*decl, mark func(*decl) *bool) {
	for _, d := range decls {
		if marked := mark(d); !*marked {
			*marked = true
			spread(d.users, mark)
		}
	}
}

// isCallee reports whether n, whose ancestors are in stack, is the function of a call.
func isCallee(n ast.Node, stack []ast.Node) bool {
	for _, parent := range slices.Backward(stack) {
		switch parent := parent.(type) {
		case *ast.CallExpr:
			return parent.Fun == n
		case *ast.ParenExpr, *ast.IndexExpr, *ast.IndexListExpr:
			n = parent
		default:
			return false
		}
	}
	return false
}

// defined reports whether there is code for the function or package variable.
func (c *compiler) defined(obj types.Object) bool {
	if d := c.decls[obj]; d != nil {
		return d.wiring
	}
	u := c.imported[obj.Pkg().Path()]
	return u != nil && contains(u.Defines, nameOf(obj))
}

// makes reports whether obj, which another package declares, leads to a new container.
func (c *compiler) makes(obj types.Object) bool {
	name := nameOf(obj)
	if obj.Pkg().Path() == ir.BeanPath {
		return name == ir.BeanPath+".New" || name == ir.BeanPath+".Container.Child"
	}
	return contains(c.imported[obj.Pkg().Path()].Makers, name)
}

func contains(sorted []string, name string) bool {
	_, found := slices.BinarySearch(sorted, name)
	return found
}

// refer returns the name by which the evaluator finds obj, or "" if it cannot.
func (c *compiler) refer(obj types.Object) string {
	switch obj = origin(obj); {
	case obj.Pkg() == nil:
		return ""
	case obj.Pkg().Path() == ir.BeanPath:
	case !c.defined(obj):
		return ""
	case obj.Pkg() != c.pass.Pkg:
		c.imports[obj.Pkg().Path()] = true
	}
	return nameOf(obj)
}

func origin(obj types.Object) types.Object {
	if f, ok := obj.(*types.Func); ok {
		return f.Origin()
	}
	return obj
}

// nameOf returns the full name of a function, a method or a package variable, and otherwise "".
func nameOf(obj types.Object) string {
	name := []string{obj.Pkg().Path(), obj.Name()}
	switch obj := obj.(type) {
	case *types.Func:
		if t := receiverOf(obj); t != nil {
			name = slices.Insert(name, 1, t.Obj().Name())
		} else if obj.Signature().Recv() != nil {
			return ""
		}
	case *types.Var:
		if obj.Name() != "_" && !isGlobal(obj) {
			return ""
		}
	default:
		return ""
	}
	return strings.Join(name, ".")
}

func isGlobal(v *types.Var) bool { return v.Pkg() != nil && v.Pkg().Scope().Lookup(v.Name()) == v }

// receiverOf returns the named type of which f is a method, if any.
func receiverOf(f *types.Func) *types.Named {
	if f.Signature().Recv() == nil {
		return nil
	}
	return namedIn(f.Signature().Recv().Type())
}

// namedIn returns the named type that t is or points to, if any.
func namedIn(t types.Type) *types.Named {
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	named, _ := types.Unalias(t).(*types.Named)
	return named
}

// declaredIn reports whether t is, or points to, a type of the package with that path.
func declaredIn(t types.Type, path string) bool {
	named := namedIn(t)
	return named != nil && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == path
}
