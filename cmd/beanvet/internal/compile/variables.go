package compile

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
)

// A write is something that changes a variable, or lets it be changed.
type write struct {
	v       *types.Var
	node    ast.Node // the statement or expression
	address bool     // it takes the variable's address
}

// eachWrite calls visit for the writes in root. To declare a variable is none.
func (c *compiler) eachWrite(root ast.Node, visit func(write)) {
	ast.Inspect(root, func(n ast.Node) bool {
		to := func(address bool, targets ...ast.Expr) {
			for _, target := range targets {
				if v := c.holder(target); v != nil {
					visit(write{v, n, address})
				}
			}
		}
		switch n := n.(type) {
		case *ast.AssignStmt:
			to(false, n.Lhs...)
		case *ast.IncDecStmt:
			to(false, n.X)
		case *ast.RangeStmt:
			to(false, n.Key, n.Value)
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				to(true, n.X)
			}
		case *ast.SliceExpr:
			if is[*types.Array](c.info.TypeOf(n.X)) {
				to(true, n.X)
			}
		case *ast.SelectorExpr:
			if s := c.info.Selections[n]; s != nil && s.Kind() == types.MethodVal && !is[*types.Pointer](s.Recv()) &&
				is[*types.Pointer](s.Obj().(*types.Func).Signature().Recv().Type()) {
				to(true, n.X)
			}
		case *ast.CallExpr:
			if name := c.builtin(n); name == "copy" || name == "clear" {
				to(false, n.Args[0])
			}
		}
		return true
	})
}

// holder returns the variable that e is, or is a field or an element of.
func (c *compiler) holder(e ast.Expr) *types.Var {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v, _ := c.info.Uses[e].(*types.Var)
		return v
	case *ast.SelectorExpr:
		if c.info.Selections[e] == nil {
			return c.holder(e.Sel)
		}
		return c.holder(e.X)
	case *ast.IndexExpr:
		return c.holder(e.X)
	case *ast.SliceExpr:
		return c.holder(e.X)
	}
	return nil
}

// is reports whether the underlying type of t is a T.
func is[T types.Type](t types.Type) bool {
	_, ok := t.Underlying().(T)
	return ok
}

// assignedGlobals returns the names of the compiled package variables that the package changes.
func (c *compiler) assignedGlobals() []string {
	names := map[string]bool{}
	for _, file := range c.pass.Files {
		c.eachWrite(file, func(w write) {
			if isGlobal(w.v) && c.defined(w.v) {
				names[nameOf(w.v)] = true
			}
		})
	}
	return slices.Sorted(maps.Keys(names))
}

// wildVariables returns the variables of a function that may change at any time:
// those whose address is taken, and those that a function literal shares with
// code that can assign them once the literal exists. The evaluator can then give
// a literal a copy of all others.
func (c *compiler) wildVariables(root ast.Node) map[*types.Var]bool {
	captured := map[*types.Var]token.Pos{} // from where on in the source
	ast.PreorderStack(root, nil, func(n ast.Node, stack []ast.Node) bool {
		id, _ := n.(*ast.Ident)
		v, ok := c.info.Uses[id].(*types.Var)
		if _, already := captured[v]; !ok || already {
			return true
		}
		var from token.Pos
		for _, outer := range stack {
			if outer.Pos() <= v.Pos() {
				continue // the variable is made anew each time that this runs
			}
			switch outer.(type) {
			case *ast.ForStmt, *ast.RangeStmt, *ast.FuncLit:
				if !from.IsValid() {
					from = outer.Pos()
				}
			}
			if _, literal := outer.(*ast.FuncLit); literal {
				captured[v] = from
				break
			}
		}
		return true
	})
	wild := map[*types.Var]bool{}
	c.eachWrite(root, func(w write) {
		if from, ok := captured[w.v]; w.address || ok && w.node.End() > from {
			wild[w.v] = true
		}
	})
	return wild
}
