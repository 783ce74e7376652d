package compile

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
	"github.com/bean/bean/cmd/beanvet/internal/shape"
)

func (f *function) exprs(list []ast.Expr) (nodes []*ir.Node) {
	for _, e := range list {
		nodes = append(nodes, f.expr(e))
	}
	return nodes
}

// unknown evaluates the operands of something that is not followed.
func (f *function) unknown(operands ...ast.Expr) *ir.Node {
	return node(ir.Unknown, slices.DeleteFunc(f.exprs(operands), func(n *ir.Node) bool {
		return n.Op <= ir.String && len(n.Args) == 0
	})...)
}

func (f *function) expr(e ast.Expr) *ir.Node {
	e = ast.Unparen(e)
	switch tv := f.info.Types[e]; {
	case tv.Value != nil:
		return literal(tv.Value)
	case tv.IsNil():
		return node(ir.Nil)
	case tv.IsType():
		return node(ir.Unknown)
	}
	if fn, id := f.declaredFunction(e); fn != nil {
		ref := f.functionNode(fn, id)
		f.describe(ref, e, symbolOf(fn))
		return ref
	}
	switch e := e.(type) {
	case *ast.Ident:
		v, _ := f.info.Uses[e].(*types.Var)
		if v != nil && isGlobal(v) && f.defined(v) {
			return &ir.Node{Op: ir.Global, Text: f.refer(v)}
		}
		return f.variable(v)
	case *ast.SelectorExpr:
		return f.selector(e)
	case *ast.FuncLit:
		f.literals++
		symbol := f.prefix + strconv.Itoa(f.literals)
		literal := &ir.Node{Op: ir.Function, Ref: new(ir.Ref), Func: f.body(f.info.TypeOf(e).(*types.Signature), e.Body, symbol+".")}
		f.describe(literal, e, symbol)
		return literal
	case *ast.CompositeLit:
		return f.composite(e)
	case *ast.CallExpr:
		return f.call(e)
	case *ast.IndexExpr:
		return node(ir.Index, f.expr(e.X), f.expr(e.Index))
	case *ast.SliceExpr:
		slice := node(ir.Slice, f.expr(e.X), number(0))
		if e.Low != nil {
			slice.Args[1] = f.expr(e.Low)
		}
		if e.High != nil {
			slice.Args = append(slice.Args, f.expr(e.High))
		}
		return slice
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return node(ir.Choose, f.expr(e.X), boolean(false), boolean(true))
		}
		return f.unknown(e.X)
	case *ast.BinaryExpr:
		return f.operation(e.X, e.Op, e.Y)
	case *ast.StarExpr:
		return f.unknown(e.X)
	case *ast.TypeAssertExpr:
		return f.unknown(e.X)
	case *ast.KeyValueExpr:
		return f.unknown(e.Key, e.Value)
	}
	return node(ir.Unknown)
}

func literal(v constant.Value) *ir.Node {
	switch v.Kind() {
	case constant.Bool:
		return boolean(constant.BoolVal(v))
	case constant.String:
		return &ir.Node{Op: ir.String, Text: constant.StringVal(v)}
	case constant.Int:
		if n, exact := constant.Int64Val(v); exact {
			return &ir.Node{Op: ir.Int, N: n}
		}
	}
	return node(ir.Unknown)
}

func number(n int) *ir.Node { return &ir.Node{Op: ir.Int, N: int64(n)} }

func boolean(b bool) *ir.Node {
	if b {
		return &ir.Node{Op: ir.Bool, N: 1}
	}
	return node(ir.Bool)
}

func binary(x *ir.Node, op token.Token, y *ir.Node) *ir.Node {
	return &ir.Node{Op: ir.Binary, N: int64(op), Args: []*ir.Node{x, y}}
}

// basicClass tells booleans, integers and strings apart. It is 0 for all other types.
func basicClass(t types.Type) types.BasicInfo {
	if b, ok := t.Underlying().(*types.Basic); ok {
		return b.Info() & (types.IsBoolean | types.IsInteger | types.IsString)
	}
	return 0
}

func zero(t types.Type) *ir.Node {
	if isTypeParam(t) {
		return node(ir.Unknown)
	}
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Signature, *types.Interface:
		return node(ir.Nil)
	case *types.Slice:
		return node(ir.List)
	case *types.Struct:
		return node(ir.Struct)
	}
	return node(map[types.BasicInfo]ir.Op{types.IsBoolean: ir.Bool, types.IsInteger: ir.Int, types.IsString: ir.String}[basicClass(t)])
}

func (f *function) operation(x ast.Expr, op token.Token, y ast.Expr) *ir.Node {
	switch t := f.info.TypeOf(x); {
	case op == token.LAND:
		return node(ir.Choose, f.expr(x), f.expr(y), boolean(false))
	case op == token.LOR:
		return node(ir.Choose, f.expr(x), boolean(true), f.expr(y))
	case basicClass(t) != 0 && basicClass(f.info.TypeOf(y)) != 0,
		// Other interfaces can hold a nil pointer, which the evaluator would take for nil.
		f.info.Types[y].IsNil() && (is[*types.Signature](t) || declaredIn(t, ir.BeanPath)):
		return binary(f.expr(x), op, f.expr(y))
	}
	return node(ir.Block, f.expr(x), f.expr(y))
}

func (f *function) selector(e *ast.SelectorExpr) *ir.Node {
	s := f.info.Selections[e]
	switch {
	case s == nil:
		return f.expr(e.Sel)
	case s.Kind() == types.FieldVal:
		value, t := f.expr(e.X), s.Recv()
		for _, i := range s.Index() {
			fields, ok := t.Underlying().(*types.Struct)
			if !ok {
				return node(ir.Block, value) // what is behind a pointer can change
			}
			t = fields.Field(i).Type()
			value = &ir.Node{Op: ir.Field, N: int64(i), Args: []*ir.Node{value, zero(t)}}
		}
		return value
	}
	method := &ir.Node{Op: ir.Function, Ref: new(ir.Ref)}
	f.describe(method, e, symbolOf(s.Obj().(*types.Func)))
	if s.Kind() == types.MethodVal {
		method.Args = []*ir.Node{f.unknown(e.X)}
		method.Ref.Symbol += "-fm"
	} else {
		method.Ref.Method, method.Ref.Hidden = e.Sel.Name, !types.IsInterface(s.Recv()) && isGeneric(f.shape(s.Recv()))
	}
	return method
}

func isGeneric(t *shape.Type) bool {
	return t.Kind == shape.Param || slices.ContainsFunc(t.Elems, isGeneric)
}

func (f *function) shape(t types.Type) *shape.Type { return f.types.Type(t, f.typeParams) }

// symbolOf returns the name by which the messages of a running program call a function.
func symbolOf(f *types.Func) string {
	switch t := receiverOf(f); {
	case f.Pkg() == nil:
		return f.Name()
	case t == nil:
		return linkName(f.Pkg()) + "." + f.Name()
	case is[*types.Pointer](f.Signature().Recv().Type()):
		return linkName(f.Pkg()) + ".(*" + t.Obj().Name() + ")." + f.Name()
	default:
		return linkName(f.Pkg()) + "." + t.Obj().Name() + "." + f.Name()
	}
}

func linkName(pkg *types.Package) string {
	if pkg.Name() == "main" {
		return "main"
	}
	return strings.ReplaceAll(path.Base(pkg.Path()), ".", "%2e")
}

// describe adds the signature and the symbol to the node of the function e.
func (f *function) describe(function *ir.Node, e ast.Expr, symbol string) {
	sig := f.info.TypeOf(e).Underlying().(*types.Signature)
	if _, id := f.declaredFunction(e); f.info.Instances[id].Type != nil {
		sig = f.info.Instances[id].Type.(*types.Signature)
	}
	function.Ref.Signature, function.Ref.Symbol = f.shape(sig), symbol
	for v := range sig.Params().Variables() {
		function.Ref.Params = append(function.Ref.Params, v.Name())
	}
}

// declaredFunction returns the function that e names, if it does and that is no method.
func (f *function) declaredFunction(e ast.Expr) (*types.Func, *ast.Ident) {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		fn, _ := f.info.Uses[e].(*types.Func)
		return fn, e
	case *ast.SelectorExpr:
		if f.info.Selections[e] == nil {
			return f.declaredFunction(e.Sel)
		}
	case *ast.IndexExpr:
		return f.declaredFunction(e.X)
	case *ast.IndexListExpr:
		return f.declaredFunction(e.X)
	}
	return nil, nil
}

// functionNode returns the node of a function that id names, or of a method.
func (f *function) functionNode(fn *types.Func, id *ast.Ident) *ir.Node {
	function := &ir.Node{Op: ir.Function, Ref: &ir.Ref{Name: f.refer(fn)}}
	if function.Ref.Name == "" {
		return function
	}
	args := f.info.Instances[id].TypeArgs
	if receiver := receiverOf(fn); receiver != nil {
		args = receiver.TypeArgs()
	}
	for t := range args.Types() {
		function.Types = append(function.Types, f.shape(t))
	}
	return function
}

func (f *function) composite(e *ast.CompositeLit) *ir.Node {
	keyed := slices.ContainsFunc(e.Elts, func(e ast.Expr) bool { _, ok := e.(*ast.KeyValueExpr); return ok })
	switch t := f.info.TypeOf(e).Underlying().(type) {
	case *types.Slice:
		if !keyed {
			return node(ir.List, f.exprs(e.Elts)...)
		}
	case *types.Array:
		if !keyed && int64(len(e.Elts)) == t.Len() {
			return node(ir.List, f.exprs(e.Elts)...)
		}
	case *types.Struct:
		if !keyed {
			return node(ir.Struct, f.exprs(e.Elts)...)
		}
		record, matched := node(ir.Struct), 0
		for field := range t.Fields() {
			value := zero(field.Type())
			for _, elt := range e.Elts {
				if elt := elt.(*ast.KeyValueExpr); elt.Key.(*ast.Ident).Name == field.Name() {
					value, matched = f.expr(elt.Value), matched+1
				}
			}
			record.Args = append(record.Args, value)
		}
		if matched == len(e.Elts) { // or else one is for a field of an embedded struct
			return record
		}
	}
	return f.unknown(e.Elts...)
}
