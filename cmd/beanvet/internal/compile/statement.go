package compile

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
)

// A function is the state of compiling one declaration, with the literals in it.
type function struct {
	*compiler
	test       bool
	tree       tree
	typeParams []*types.TypeParam
	wild       map[*types.Var]bool
	slots      map[*types.Var]int64
	blocks     int64
	innermost
}

// innermost is the state for the function or literal whose body is being compiled.
type innermost struct {
	code     *ir.Func
	sig      *types.Signature
	targets  []target
	tangled  bool   // it has a goto or a fallthrough
	prefix   string // of the symbols of its literals
	literals int
}

// A target is a statement that break or continue can refer to.
type target struct {
	label      string
	exit, next int64 // the blocks to leave; only a loop has a next
}

func (c *compiler) function(d *decl) *ir.Func {
	f := &function{compiler: c, test: d.test, tree: treeOf(d.node), wild: c.wildVariables(d.node), slots: map[*types.Var]int64{}}
	var code *ir.Func
	if decl, ok := d.node.(*ast.FuncDecl); ok {
		sig := d.obj.(*types.Func).Signature()
		f.typeParams = slices.AppendSeq(slices.Collect(sig.RecvTypeParams().TypeParams()), sig.TypeParams().TypeParams())
		code = f.body(sig, decl.Body, symbolOf(d.obj.(*types.Func))+".func")
	} else {
		f.code, f.prefix = new(ir.Func), linkName(d.obj.Pkg())+".init.func"
		value := f.expr(d.node.(ast.Expr))
		if d.result >= 0 {
			value = node(ir.Index, value, number(d.result))
		}
		code = &ir.Func{Body: node(ir.Return, value), Test: d.test, Variable: true, Open: isOpen(d.obj)}
	}
	code.Name, code.Slots = d.name, len(f.slots)
	return code
}

// isOpen reports whether v is the kind of package variable that importers customise.
func isOpen(v types.Object) bool {
	return v.Exported() && (is[*types.Slice](v.Type()) || is[*types.Signature](v.Type()))
}

func (f *function) body(sig *types.Signature, body *ast.BlockStmt, prefix string) *ir.Func {
	defer func(outer innermost) { f.innermost = outer }(f.innermost)
	f.innermost = innermost{code: &ir.Func{Test: f.test, Body: node(ir.Block)}, sig: sig, prefix: prefix}

	if sig.Recv() != nil {
		f.code.Params = append(f.code.Params, f.variable(sig.Recv()))
	}
	for v := range sig.Params().Variables() {
		f.code.Params = append(f.code.Params, f.variable(v))
		f.code.TakesTB = f.code.TakesTB || declaredIn(v.Type(), "testing") && types.IsInterface(v.Type())
	}
	for v := range sig.Results().Variables() {
		if v.Name() != "" {
			f.code.Body.Args = append(f.code.Body.Args, node(ir.Assign, zero(v.Type()), f.variable(v)))
		}
	}
	if f.code.Body.Args = append(f.code.Body.Args, f.block(body.List)); f.tangled {
		f.code.Body = node(ir.Unknown, f.code.Params...)
	}
	return f.code
}

func node(op ir.Op, args ...*ir.Node) *ir.Node { return &ir.Node{Op: op, Args: args} }

// variable returns the node through which a local variable is read and assigned.
func (f *function) variable(v *types.Var) *ir.Node {
	if v == nil || f.wild[v] || isGlobal(v) {
		return node(ir.Unknown)
	}
	if _, ok := f.slots[v]; !ok {
		f.slots[v] = int64(len(f.slots))
	}
	return &ir.Node{Op: ir.Local, N: f.slots[v]}
}

func (f *function) temporary() *ir.Node { return f.variable(types.NewVar(token.NoPos, nil, "", nil)) }

func (f *function) block(list []ast.Stmt) *ir.Node {
	block := node(ir.Block)
	for _, s := range list {
		block.Args = append(block.Args, f.stmt(s))
	}
	return block
}

func (f *function) stmt(s ast.Stmt) *ir.Node {
	switch s := s.(type) {
	case *ast.BlockStmt:
		return f.block(s.List)
	case *ast.LabeledStmt:
		return f.stmt(s.Stmt)
	case *ast.ExprStmt:
		return f.expr(s.X)
	case *ast.GoStmt:
		return f.later(s.Call)
	case *ast.DeferStmt:
		return f.later(s.Call)
	case *ast.SendStmt:
		return f.unknown(s.Chan, s.Value)
	case *ast.DeclStmt:
		return f.declaration(s.Decl.(*ast.GenDecl))
	case *ast.IncDecStmt:
		op := map[token.Token]token.Token{token.INC: token.ADD, token.DEC: token.SUB}[s.Tok]
		return f.assign(binary(f.expr(s.X), op, number(1)), s.X)
	case *ast.AssignStmt:
		if s.Tok == token.ASSIGN || s.Tok == token.DEFINE {
			return f.assign(f.values(s.Rhs), s.Lhs...)
		}
		return f.assign(f.operation(s.Lhs[0], s.Tok-token.ADD_ASSIGN+token.ADD, s.Rhs[0]), s.Lhs[0])
	case *ast.IfStmt:
		return node(ir.Block, f.stmt(s.Init), node(ir.If, f.expr(s.Cond), f.stmt(s.Body), f.stmt(s.Else)))
	case *ast.ReturnStmt:
		return f.returning(s)
	case *ast.BranchStmt:
		return f.jump(s)
	case *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
		return f.breakable(s)
	}
	return node(ir.Block)
}

// later compiles the call of a go or defer statement, which does not hold up what follows.
func (f *function) later(call *ast.CallExpr) *ir.Node {
	if f.neverReturns(call) {
		return f.unknown(call.Args...)
	}
	return f.expr(call)
}

func (f *function) declaration(d *ast.GenDecl) *ir.Node {
	block := node(ir.Block)
	for _, spec := range d.Specs {
		spec, ok := spec.(*ast.ValueSpec)
		if !ok || d.Tok != token.VAR {
			continue
		}
		var names []ast.Expr
		for _, name := range spec.Names {
			if names = append(names, name); spec.Values == nil {
				block.Args = append(block.Args, f.assign(zero(f.info.TypeOf(spec.Type)), name))
			}
		}
		if spec.Values != nil {
			block.Args = append(block.Args, f.assign(f.values(spec.Values), names...))
		}
	}
	return block
}

// values returns the one expression, or a tuple of several.
func (f *function) values(list []ast.Expr) *ir.Node {
	if len(list) == 1 {
		return f.expr(list[0])
	}
	return node(ir.Tuple, f.exprs(list)...)
}

// assign gives value to the targets. A variable is forgotten if a part of it is assigned.
func (f *function) assign(value *ir.Node, targets ...ast.Expr) *ir.Node {
	assign := node(ir.Assign, value)
	block := node(ir.Block, assign)
	for _, target := range targets {
		id, whole := ast.Unparen(target).(*ast.Ident)
		if whole {
			v, _ := f.info.ObjectOf(id).(*types.Var)
			if v == nil || isBlank(id) {
				assign.Args = append(assign.Args, f.temporary())
			} else {
				assign.Args = append(assign.Args, f.variable(v))
			}
			continue
		}
		assign.Args = append(assign.Args, node(ir.Unknown))
		if v := f.holder(target); v != nil {
			block.Args = append(block.Args, f.forget(v))
		} else {
			block.Args = append(block.Args, f.unknown(target))
		}
	}
	return block
}

func (f *function) forget(v *types.Var) *ir.Node {
	return node(ir.Assign, node(ir.Unknown, f.variable(v)), f.variable(v))
}

func (f *function) returning(s *ast.ReturnStmt) *ir.Node {
	if slices.ContainsFunc(slices.Collect(f.sig.Results().Variables()), func(v *types.Var) bool { return f.wild[v] && !isError(v.Type()) }) {
		return node(ir.Return, f.unknown(s.Results...)) // a deferred function may change it
	}
	if len(s.Results) == 0 {
		named := node(ir.Tuple)
		for v := range f.sig.Results().Variables() {
			named.Args = append(named.Args, f.variable(v))
		}
		if len(named.Args) == 1 {
			named = named.Args[0]
		}
		return node(ir.Return, named)
	}
	if f.fails(s.Results) {
		return node(ir.Block, f.values(s.Results), node(ir.Abandon))
	}
	return node(ir.Return, f.values(s.Results))
}

// fails reports whether the results are an error and nothing else of use.
func (f *function) fails(results []ast.Expr) bool {
	last := len(results) - 1
	return returnsError(f.sig) && len(results) == f.sig.Results().Len() && !f.info.Types[results[last]].IsNil() &&
		!slices.ContainsFunc(results[:last], func(e ast.Expr) bool {
			literal, ok := e.(*ast.CompositeLit)
			return !f.info.Types[e].IsNil() && (!ok || len(literal.Elts) > 0)
		})
}

func (f *function) jump(s *ast.BranchStmt) *ir.Node {
	for _, t := range slices.Backward(f.targets) {
		switch {
		case s.Label != nil && s.Label.Name != t.label:
		case s.Tok == token.BREAK:
			return &ir.Node{Op: ir.Jump, N: t.exit}
		case s.Tok == token.CONTINUE && t.next != 0:
			return &ir.Node{Op: ir.Jump, N: t.next}
		}
	}
	f.tangled = true
	return node(ir.Block)
}

func (f *function) breakable(s ast.Stmt) *ir.Node {
	f.blocks += 2
	t := target{exit: f.blocks - 1}
	if labeled, ok := f.tree[s].(*ast.LabeledStmt); ok {
		t.label = labeled.Label.Name
	}
	switch s.(type) {
	case *ast.ForStmt, *ast.RangeStmt:
		t.next = f.blocks
	}
	f.targets = append(f.targets, t)
	defer func() { f.targets = f.targets[:len(f.targets)-1] }()

	block := &ir.Node{Op: ir.Block, N: t.exit}
	round := func(body *ast.BlockStmt) *ir.Node {
		round := f.block(body.List)
		round.N = t.next
		return round
	}
	switch s := s.(type) {
	case *ast.ForStmt:
		block.Args = []*ir.Node{f.stmt(s.Init), node(ir.For, f.expr(s.Cond), node(ir.Block, round(s.Body), f.stmt(s.Post)), f.anyRounds(s))}
	case *ast.RangeStmt:
		key, elem := f.temporary(), f.temporary()
		body := node(ir.Block)
		for i, target := range []ast.Expr{s.Key, s.Value} {
			if target != nil {
				body.Args = append(body.Args, f.assign([]*ir.Node{key, elem}[i], target))
			}
		}
		body.Args = append(body.Args, round(s.Body))
		block.Args = []*ir.Node{node(ir.Range, f.expr(s.X), body, f.anyRounds(s), key, elem)}
	case *ast.SwitchStmt:
		block.Args = []*ir.Node{f.stmt(s.Init), f.valueSwitch(s)}
	case *ast.TypeSwitchStmt:
		block.Args = []*ir.Node{f.stmt(s.Init), f.stmt(s.Assign), f.anyClause(s.Body)}
	case *ast.SelectStmt:
		block.Args = []*ir.Node{f.anyClause(s.Body)}
	}
	return block
}

// anyRounds returns what an unknown number of rounds of a loop does to the variables.
// A list that is only appended to keeps its beginning.
func (f *function) anyRounds(loop ast.Stmt) *ir.Node {
	block := node(ir.Block)
	f.eachWrite(loop, func(w write) {
		if assign, ok := w.node.(*ast.AssignStmt); ok && len(assign.Lhs) == 1 && f.isVariable(assign.Lhs[0], w.v) {
			if call, ok := assign.Rhs[0].(*ast.CallExpr); ok && f.builtin(call) == "append" && f.isVariable(call.Args[0], w.v) {
				block.Args = append(block.Args, node(ir.Assign, node(ir.Append, f.variable(w.v), node(ir.Unknown)), f.variable(w.v)))
				return
			}
		}
		block.Args = append(block.Args, f.forget(w.v))
	})
	return block
}

func (f *function) isVariable(e ast.Expr, v *types.Var) bool {
	id, ok := e.(*ast.Ident)
	return ok && f.info.Uses[id] == v
}

// valueSwitch makes a chain of ifs of a switch.
func (f *function) valueSwitch(s *ast.SwitchStmt) *ir.Node {
	tag, chain := f.temporary(), node(ir.Block)
	for _, clause := range s.Body.List {
		if clause := clause.(*ast.CaseClause); clause.List == nil {
			chain = f.block(clause.Body)
		}
	}
	for _, clause := range slices.Backward(s.Body.List) {
		clause := clause.(*ast.CaseClause)
		if clause.List == nil {
			continue
		}
		matches := boolean(false)
		for _, e := range slices.Backward(clause.List) {
			match := f.expr(e)
			if s.Tag != nil && is[*types.Basic](f.info.TypeOf(s.Tag)) {
				match = binary(tag, token.EQL, match)
			} else if s.Tag != nil {
				match = node(ir.Unknown, match)
			}
			matches = node(ir.Choose, match, boolean(true), matches)
		}
		chain = node(ir.If, matches, f.block(clause.Body), chain)
	}
	return node(ir.Block, node(ir.Assign, f.expr(s.Tag), tag), chain)
}

// anyClause runs one of the clauses of a select or a type switch, or none.
func (f *function) anyClause(body *ast.BlockStmt) *ir.Node {
	chain := node(ir.Block)
	for _, clause := range body.List {
		var run *ir.Node
		switch clause := clause.(type) {
		case *ast.CaseClause:
			bound, _ := f.info.Implicits[clause].(*types.Var)
			run = node(ir.Block, node(ir.Assign, node(ir.Unknown), f.variable(bound)), f.block(clause.Body))
		case *ast.CommClause:
			run = node(ir.Block, f.stmt(clause.Comm), f.block(clause.Body))
		}
		chain = node(ir.If, node(ir.Unknown), run, chain)
	}
	return chain
}
