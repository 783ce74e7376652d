package compile

import (
	"go/ast"
	"go/types"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
	"github.com/bean/bean/cmd/beanvet/internal/shape"
)

func (f *function) call(e *ast.CallExpr) *ir.Node {
	switch pkg, name := f.callee(e); {
	case f.neverReturns(e):
		return node(ir.Block, f.unknown(e.Args...), node(ir.Abandon))
	case f.info.Types[e.Fun].IsType():
		return f.conversion(e)
	case f.info.Types[e.Fun].IsBuiltin():
		return f.builtinCall(e)
	case pkg == "slices" && name == "Concat" && !e.Ellipsis.IsValid(), pkg == "slices" && name == "Clone":
		return node(ir.Concat, f.exprs(e.Args)...)
	case pkg == "slices" && (name == "Clip" || name == "Grow"):
		return f.expr(e.Args[0])
	case pkg == "errors" && name == "New":
		return f.expr(e.Args[0]) // its text, which is what Invalid takes from it
	case pkg == "testing" && name == "Helper":
		f.code.Helper = true
	case pkg == "fmt" || pkg == "log" || pkg == "log/slog" || pkg == "strings" || pkg == "testing":
		return node(ir.Block, f.exprs(e.Args)...) // they change no list
	}

	call := &ir.Node{Op: ir.Call}
	selector, _ := ast.Unparen(e.Fun).(*ast.SelectorExpr)
	if fn, id := f.declaredFunction(e.Fun); fn != nil {
		call.Args = []*ir.Node{f.functionNode(fn, id)}
	} else if s := f.info.Selections[selector]; s != nil && s.Kind() == types.MethodVal {
		receiver := f.expr(selector.X)
		if len(s.Index()) > 1 {
			receiver = node(ir.Unknown, receiver)
		}
		call.Args = []*ir.Node{f.functionNode(s.Obj().(*types.Func), nil), receiver}
	} else {
		call.Args = []*ir.Node{f.expr(e.Fun)}
	}
	sig, ok := f.info.TypeOf(e.Fun).Underlying().(*types.Signature)
	if callee := call.Args[0]; !ok || callee.Op == ir.Function && callee.Ref.Name == "" && callee.Func == nil {
		return node(ir.Unknown, append(call.Args[1:], f.unknown(e.Args...))...)
	}
	call.Args = append(call.Args, f.arguments(e, sig)...)
	call.Site, call.Use = f.Site(e), f.use(e)
	return call
}

// arguments returns one node for each parameter.
func (f *function) arguments(e *ast.CallExpr, sig *types.Signature) []*ir.Node {
	args := f.exprs(e.Args)
	for i, arg := range e.Args {
		switch t := f.info.TypeOf(arg); {
		case is[*types.Tuple](t):
			results := f.temporary()
			args[0] = node(ir.Index, node(ir.Assign, args[0], results), number(0))
			for i := 1; i < t.(*types.Tuple).Len(); i++ {
				args = append(args, node(ir.Index, results, number(i)))
			}
		case i < sig.Params().Len() && isAny(sig.Params().At(i).Type()) && (!types.IsInterface(t) || isTypeParam(t)) && !f.info.Types[arg].IsNil():
			args[i] = f.typed(args[i], t)
		case i < sig.Params().Len() && types.IsInterface(sig.Params().At(i).Type()) && isValueWhenNil(t):
			args[i] = node(ir.Unknown, args[i])
		}
	}
	if fixed := sig.Params().Len() - 1; sig.Variadic() && !e.Ellipsis.IsValid() {
		args = append(args[:fixed:fixed], node(ir.List, args[fixed:]...))
	}
	return args
}

// isValueWhenNil reports whether a nil t in an interface is a bean like any other.
func isValueWhenNil(t types.Type) bool {
	return is[*types.Slice](t) || is[*types.Map](t) || is[*types.Chan](t)
}

func isAny(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("any").Type()) }

func isTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// typed keeps the type of a value that goes into an interface, where Autowire will look for it.
func (f *function) typed(value *ir.Node, t types.Type) *ir.Node {
	return &ir.Node{Op: ir.Typed, Args: []*ir.Node{value}, Types: []*shape.Type{f.shape(t)}}
}

func (f *function) conversion(e *ast.CallExpr) *ir.Node {
	to, from := f.info.TypeOf(e), f.info.TypeOf(e.Args[0])
	if f.info.Types[e.Args[0]].IsNil() && isValueWhenNil(to) {
		return zero(to)
	}
	if f.info.Types[e.Args[0]].IsNil() || types.Identical(to.Underlying(), from.Underlying()) || types.IsInterface(to) && !isTypeParam(to) ||
		basicClass(to) != 0 && basicClass(to) == basicClass(from) {
		return f.expr(e.Args[0])
	}
	return f.unknown(e.Args...)
}

func (f *function) builtinCall(e *ast.CallExpr) *ir.Node {
	switch name := f.builtin(e); {
	case len(e.Args) == 1 && is[*types.Tuple](f.info.TypeOf(e.Args[0])):
	case name == "len":
		return node(ir.Len, f.expr(e.Args[0]))
	case name == "append" && e.Ellipsis.IsValid():
		return node(ir.Append, f.exprs(e.Args)...)
	case name == "append":
		return node(ir.Append, f.expr(e.Args[0]), node(ir.List, f.exprs(e.Args[1:])...))
	case name == "make" && is[*types.Slice](f.info.TypeOf(e)):
		if length := f.expr(e.Args[1]); length.Op == ir.Int && length.N == 0 {
			return node(ir.List)
		}
	}
	return f.unknown(e.Args...)
}
