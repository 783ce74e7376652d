package compile

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
)

// A tree knows the way up from each node of a declaration.
type tree map[ast.Node]ast.Node

func treeOf(root ast.Node) tree {
	t := tree{}
	ast.PreorderStack(root, nil, func(n ast.Node, stack []ast.Node) bool {
		if len(stack) > 0 {
			t[n] = stack[len(stack)-1]
		}
		return true
	})
	return t
}

// use says what the function does if the call fails. It is how a test that
// provokes a mistake is told from one that has made one.
func (f *function) use(call *ast.CallExpr) ir.Use {
	sig, ok := f.info.TypeOf(call.Fun).Underlying().(*types.Signature)
	if !ok {
		return ir.Examined
	}
	canFailTest := false
	for i, arg := range call.Args {
		if i < sig.Params().Len() && declaredIn(sig.Params().At(i).Type(), "testing") {
			if canFailTest = f.isTheTest(arg); !canFailTest {
				return ir.Expected
			}
		}
	}
	if !returnsError(sig) {
		if f.test && !canFailTest && f.mayBeRecovered(call) {
			return ir.Expected
		}
		return ir.Demanded
	}

	var targets []ast.Expr
	switch parent := f.tree[call].(type) {
	case nil: // it initialises package variables
		return ir.Demanded
	case *ast.ReturnStmt:
		return ir.Returned
	case *ast.CallExpr:
		return f.useAsArgument(parent, slices.Index(parent.Args, ast.Expr(call))+sig.Results().Len()-1)
	case *ast.AssignStmt:
		targets = parent.Lhs
	case *ast.ValueSpec:
		for _, name := range parent.Names {
			targets = append(targets, name)
		}
	}
	if len(targets) != sig.Results().Len() {
		return ir.Examined
	}
	err, _ := targets[len(targets)-1].(*ast.Ident)
	switch {
	case err == nil:
	case !isBlank(err):
		return f.useOfVariable(f.tree, f.info.ObjectOf(err), statementOf(f.tree, call))
	case !isBlank(targets[0]) && declaredIn(sig.Results().At(0).Type(), ir.BeanPath):
		return ir.Demanded // it goes on to use the container
	}
	return ir.Examined
}

func isBlank(e ast.Expr) bool {
	id, ok := e.(*ast.Ident)
	return ok && id.Name == "_"
}

func returnsError(sig *types.Signature) bool {
	n := sig.Results().Len()
	return n > 0 && isError(sig.Results().At(n-1).Type())
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

// isTheTest reports whether arg, which is passed for a testing.TB, is the test itself and not a stand-in.
func (c *compiler) isTheTest(arg ast.Expr) bool {
	t, v := c.info.TypeOf(arg), c.holder(arg)
	return declaredIn(t, "testing") && (!types.IsInterface(t) || v != nil && v.Kind() == types.ParamVar)
}

// mayBeRecovered reports whether a panic at n could be what the test is after:
// its function recovers, or it stands in a literal that is not a subtest.
func (f *function) mayBeRecovered(n ast.Node) bool {
	for ; n != nil; n = f.tree[n] {
		switch n := n.(type) {
		case *ast.FuncLit:
			if params := n.Type.Params.List; len(params) == 0 || !declaredIn(f.info.TypeOf(params[0].Type), "testing") {
				return true
			}
		case *ast.BlockStmt:
			for _, stmt := range n.List {
				if deferred, ok := stmt.(*ast.DeferStmt); ok && f.recovers(deferred.Call) {
					return true
				}
			}
		}
	}
	return false
}

func (c *compiler) recovers(deferred *ast.CallExpr) bool {
	var body ast.Node = deferred.Fun
	if d := c.decls[origin(typeutil.Callee(c.info, deferred))]; d != nil {
		body = d.node
	}
	for n := range ast.Preorder(body) {
		if call, ok := n.(*ast.CallExpr); ok && c.builtin(call) == "recover" {
			return true
		}
	}
	return false
}

// statementOf returns the statement of a block that n is part of, if any.
func statementOf(t tree, n ast.Node) ast.Node {
	for ; n != nil; n = t[n] {
		switch t[n].(type) {
		case *ast.BlockStmt, *ast.CaseClause, *ast.CommClause:
			return n
		}
	}
	return nil
}

// useOfVariable judges by the first thing that is done with err in or after the
// statement from, whose call has set it.
func (c *compiler) useOfVariable(t tree, err types.Object, from ast.Node) ir.Use {
	if from == nil {
		return ir.Examined
	}
	var uses []*ast.Ident
	for n := range ast.Preorder(t[from]) {
		if id, ok := n.(*ast.Ident); ok && id.Pos() >= from.Pos() && c.info.Uses[id] == err {
			if assign, ok := t[id].(*ast.AssignStmt); !ok || id.Pos() > assign.TokPos {
				uses = append(uses, id)
			} else if statementOf(t, id) != from {
				break
			}
		}
	}
	if slices.ContainsFunc(uses, func(id *ast.Ident) bool { call, ok := t[id].(*ast.CallExpr); return ok && c.testsForKind(call) }) {
		return ir.Expected
	}
	if len(uses) == 0 || t[statementOf(t, uses[0])] != t[from] {
		return ir.Examined // it is looked at only in some cases
	}
	switch parent := t[uses[0]].(type) {
	case *ast.ReturnStmt:
		return ir.Returned
	case *ast.CallExpr:
		return c.useAsArgument(parent, slices.Index(parent.Args, ast.Expr(uses[0])))
	case *ast.BinaryExpr:
		if check, ok := t[parent].(*ast.IfStmt); ok && parent.Op == token.NEQ && c.info.Types[parent.Y].IsNil() {
			return c.useInBranch(check.Body, uses[1:])
		}
	}
	return ir.Examined
}

// useInBranch judges the body of an "if err != nil".
func (c *compiler) useInBranch(body *ast.BlockStmt, uses []*ast.Ident) ir.Use {
	for _, stmt := range body.List {
		switch stmt := stmt.(type) {
		case *ast.ReturnStmt:
			if slices.ContainsFunc(uses, func(id *ast.Ident) bool { return stmt.Pos() < id.Pos() && id.Pos() < stmt.End() }) {
				return ir.Returned
			}
		case *ast.ExprStmt:
			if call, ok := stmt.X.(*ast.CallExpr); ok {
				if pkg, name := c.callee(call); c.neverReturns(call) && !strings.HasPrefix(name, "Skip") ||
					pkg == "testing" && (strings.HasPrefix(name, "Error") || name == "Fail") {
					return ir.Demanded
				}
			}
		default:
			return ir.Examined
		}
	}
	return ir.Examined
}

// useAsArgument judges an error that is argument i of call.
func (c *compiler) useAsArgument(call *ast.CallExpr, i int) ir.Use {
	if c.testsForKind(call) {
		return ir.Expected
	}
	if d := c.decls[origin(typeutil.Callee(c.info, call))]; d != nil {
		f, ok := d.node.(*ast.FuncDecl)
		if !ok || d.judging || len(f.Body.List) == 0 {
			return ir.Examined
		}
		d.judging = true
		defer func() { d.judging = false }()
		params := d.obj.(*types.Func).Signature().Params()
		if i >= 0 && i < params.Len() && c.useOfVariable(treeOf(f), params.At(i), f.Body.List[0]) == ir.Demanded {
			return ir.Demanded
		}
		return ir.Examined
	}
	// The code of an assertion library is out of view, but they agree on these names.
	switch _, name := c.callee(call); strings.TrimSuffix(name, "f") {
	case "NoError", "NoErr", "NilError", "Nil", "Must":
		return ir.Demanded
	}
	return ir.Examined
}

// testsForKind reports whether call is given one of bean's kinds of error, as errors.Is is.
func (c *compiler) testsForKind(call *ast.CallExpr) bool {
	return slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
		v := c.holder(arg)
		return v != nil && isGlobal(v) && v.Pkg().Path() == ir.BeanPath
	})
}

// neverReturns reports whether call ends the program, the goroutine or the test.
func (c *compiler) neverReturns(call *ast.CallExpr) bool {
	switch pkg, name := c.callee(call); pkg {
	case "log":
		return strings.HasPrefix(name, "Fatal") || strings.HasPrefix(name, "Panic")
	case "testing":
		return strings.HasPrefix(name, "Fatal") || name == "FailNow" || strings.HasPrefix(name, "Skip") && name != "Skipped"
	case "os":
		return name == "Exit"
	}
	return c.builtin(call) == "panic"
}

// callee returns the import path and the name of the function or method that is called, if it has them.
func (c *compiler) callee(call *ast.CallExpr) (pkg, name string) {
	if f, ok := typeutil.Callee(c.info, call).(*types.Func); ok && f.Pkg() != nil {
		return f.Pkg().Path(), f.Name()
	}
	return "", ""
}

func (c *compiler) builtin(call *ast.CallExpr) string {
	id, _ := ast.Unparen(call.Fun).(*ast.Ident)
	if b, ok := c.info.Uses[id].(*types.Builtin); ok {
		return b.Name()
	}
	return ""
}
