package vet

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/bean/bean/cmd/beanvet/internal/check"
	"github.com/bean/bean/cmd/beanvet/internal/compile"
	"github.com/bean/bean/cmd/beanvet/internal/ir"
)

// checkScopes warns of each scope that is opened, and is neither closed nor handed
// to anything that could close it. A test may leave that to its container's Close.
func checkScopes(pass *analysis.Pass, src *compile.Source) {
	for _, file := range pass.Files {
		if src.InTest(file.Pos()) {
			continue
		}
		ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
			if call, ok := n.(*ast.CallExpr); ok && beanCallee(pass.TypesInfo, call) == "Open" &&
				!slices.Contains(src.Site(call).Ignored, check.Unclosed) {
				checkOpen(pass, call, stack)
			}
			return true
		})
	}
}

// beanCallee returns the name of the function or method of package bean that is called, if one is.
func beanCallee(info *types.Info, call *ast.CallExpr) string {
	if f := typeutil.StaticCallee(info, call); f != nil && f.Pkg() != nil && f.Pkg().Path() == ir.BeanPath {
		return f.Name()
	}
	return ""
}

func checkOpen(pass *analysis.Pass, open *ast.CallExpr, stack []ast.Node) {
	d := analysis.Diagnostic{
		Pos:      open.Pos(),
		Category: check.Unclosed,
		Message: check.Warning(check.Unclosed, "the scope is never closed",
			"its beans stay until the container closes: call its Close, usually with defer"),
	}
	var target ast.Expr
	switch parent := stack[len(stack)-1].(type) {
	case *ast.ExprStmt:
		target = ast.NewIdent("_")
	case *ast.AssignStmt:
		target = parent.Lhs[0]
	case *ast.ValueSpec:
		target = parent.Names[0]
	}
	id, ok := target.(*ast.Ident)
	if !ok {
		return
	}
	if id.Name != "_" {
		scope := pass.TypesInfo.ObjectOf(id).(*types.Var)
		if scope.Kind() != types.LocalVar {
			return
		}
		mayClose, outlives := usesOf(pass.TypesInfo, scope, stack[1])
		if mayClose {
			return
		}
		if !outlives {
			d.SuggestedFixes = deferClose(open, id.Name, stack)
		}
	}
	pass.Report(d)
}

// usesOf reports whether anything in decl could close the scope, and whether its
// context may be used after the function has returned.
func usesOf(info *types.Info, scope *types.Var, decl ast.Node) (mayClose, outlives bool) {
	ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
		if id, ok := n.(*ast.Ident); !ok || info.Uses[id] != scope {
			return true
		}
		switch parent := stack[len(stack)-1].(type) {
		case *ast.SelectorExpr:
			mayClose = mayClose || parent.Sel.Name == "Close"
			outlives = true
		case *ast.CallExpr:
			name := beanCallee(info, parent)
			mayClose = mayClose || !strings.HasSuffix(name, "Resolve") && !strings.HasPrefix(name, "Lookup")
		case *ast.AssignStmt:
			discarded, _ := parent.Lhs[0].(*ast.Ident)
			mayClose = mayClose || n.Pos() > parent.TokPos && (len(parent.Lhs) > 1 || discarded == nil || discarded.Name != "_")
		case *ast.BinaryExpr:
		default:
			mayClose = true
		}
		outlives = outlives || slices.ContainsFunc(stack, func(outer ast.Node) bool {
			_, literal := outer.(*ast.FuncLit)
			return literal && outer.Pos() > scope.Pos()
		})
		return true
	})
	return mayClose, outlives
}

// deferClose suggests a defer after the check of Open's error, if Open stands at the top level of a function.
func deferClose(open *ast.CallExpr, scope string, stack []ast.Node) []analysis.SuggestedFix {
	stmt, function := stack[len(stack)-1], stack[len(stack)-3]
	body, inBlock := stack[len(stack)-2].(*ast.BlockStmt)
	_, inDecl := function.(*ast.FuncDecl)
	if _, inLiteral := function.(*ast.FuncLit); !inBlock || !inDecl && !inLiteral {
		return nil
	}
	next := 1 + slices.IndexFunc(body.List, func(s ast.Stmt) bool { return s == stmt })
	if next == len(body.List) {
		return nil
	}
	assign, assigns := stmt.(*ast.AssignStmt)
	errorCheck, checks := body.List[next].(*ast.IfStmt)
	if ctx := open.Args[0]; assigns && checks && types.ExprString(errorCheck.Cond) == types.ExprString(assign.Lhs[1])+" != nil" && isPlain(ctx) {
		return []analysis.SuggestedFix{{
			Message: "close the scope with defer",
			TextEdits: []analysis.TextEdit{{Pos: errorCheck.End(), End: errorCheck.End(),
				NewText: fmt.Appendf(nil, "\n\tdefer %s.Close(%s)", scope, types.ExprString(ctx))}},
		}}
	}
	return nil
}

// isPlain reports whether e is like ctx or r.Context(), which can be written a second time.
func isPlain(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Ident:
		return true
	case *ast.SelectorExpr:
		return isPlain(e.X)
	case *ast.CallExpr:
		return len(e.Args) == 0 && isPlain(e.Fun)
	}
	return false
}
