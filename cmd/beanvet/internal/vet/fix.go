package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/astutil"

	"github.com/bean/bean/cmd/beanvet/internal/check"
	"github.com/bean/bean/cmd/beanvet/internal/ir"
)

// suggest turns a fix into edits. An analyzer may edit only the files of its own
// package, and it is no use to edit one that is generated.
func (r *reporter) suggest(fix check.Fix) []analysis.SuggestedFix {
	switch fix := fix.(type) {
	case *check.AddOption:
		return r.addOption(fix)
	case *check.Rename:
		return r.rename(fix)
	case *check.Retag:
		return r.retag(fix)
	}
	return nil
}

func edit(message string, pos, end token.Pos, text string) []analysis.SuggestedFix {
	return []analysis.SuggestedFix{{Message: message, TextEdits: []analysis.TextEdit{{Pos: pos, End: end, NewText: []byte(text)}}}}
}

// fileOf returns the file of a site in this package, and otherwise nil.
func (r *reporter) fileOf(site *ir.Site) *ast.File {
	for _, file := range r.pass.Files {
		if site.Pkg == r.pass.Pkg.Path() && r.pass.Fset.File(file.Pos()).Name() == site.File {
			return file
		}
	}
	return nil
}

// callAt returns the call of package bean at a site, if it can be edited, and the nodes around it up to its file.
func (r *reporter) callAt(site *ir.Site) (*ast.CallExpr, []ast.Node) {
	if file := r.fileOf(site); file != nil && !ast.IsGenerated(file) {
		path, _ := astutil.PathEnclosingInterval(file, r.pos(site), r.pos(site))
		for i, n := range path {
			if call, ok := n.(*ast.CallExpr); ok && call.Pos() == r.pos(site) && beanCallee(r.pass.TypesInfo, call) != "" {
				return call, path[i+1:]
			}
		}
	}
	return nil, nil
}

func (r *reporter) addOption(fix *check.AddOption) []analysis.SuggestedFix {
	call, around := r.callAt(fix.To)
	if call == nil || call.Ellipsis.IsValid() {
		return nil
	}
	if decl, ok := around[len(around)-2].(*ast.FuncDecl); ok {
		if sig := r.pass.TypesInfo.Defs[decl.Name].Type().(*types.Signature); sig.TypeParams().Len()+sig.RecvTypeParams().Len() > 0 {
			return nil // the option would be for one instance only
		}
	}
	file, spelled := around[len(around)-1].(*ast.File), true
	qualifier := func(path string) string {
		name, ok := r.importName(file, path)
		spelled = spelled && ok
		return name
	}
	typ := types.TypeString(fix.Type, func(pkg *types.Package) string { return qualifier(pkg.Path()) })
	option := fix.Text(strings.TrimPrefix(qualifier(ir.BeanPath)+".", "."), typ)
	if !spelled {
		return nil
	}
	// The type may not be exported, or a name may mean something else there.
	if tv, err := types.Eval(r.pass.Fset, r.pass.Pkg, call.Pos(), option); err != nil || !tv.IsValue() {
		return nil
	}
	end := call.Args[len(call.Args)-1].End()
	return edit("add "+option, end, end, ", "+option)
}

// importName returns the name that a package has in the file. It is empty where none is needed.
func (r *reporter) importName(file *ast.File, path string) (name string, ok bool) {
	for _, spec := range file.Imports {
		if name := r.pass.TypesInfo.PkgNameOf(spec); name != nil && name.Imported().Path() == path && name.Name() != "_" {
			return strings.TrimPrefix(name.Name(), "."), true
		}
	}
	return "", path == r.pass.Pkg.Path()
}

func (r *reporter) rename(fix *check.Rename) []analysis.SuggestedFix {
	if call, _ := r.callAt(fix.In); call != nil {
		if literal, ok := call.Args[0].(*ast.BasicLit); ok {
			return edit("ask for "+strconv.Quote(fix.To), literal.Pos(), literal.End(), strconv.Quote(fix.To))
		}
	}
	return nil
}

func (r *reporter) retag(fix *check.Retag) []analysis.SuggestedFix {
	var tags []*ast.BasicLit
	for _, file := range r.pass.Files {
		ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
			field, ok := n.(*ast.Field)
			if ok && field.Tag != nil && len(field.Names) == 1 && field.Names[0].Name == fix.Field &&
				strings.Contains(field.Tag.Value, fix.From) && r.declares(stack[len(stack)-3], fix.Struct) {
				tags = append(tags, field.Tag)
			}
			return !ast.IsGenerated(file)
		})
	}
	if len(tags) != 1 || tags[0].Value[0] != '`' || !strconv.CanBackquote(fix.To) {
		return nil
	}
	pos := tags[0].Pos() + token.Pos(strings.Index(tags[0].Value, fix.From))
	if strings.HasPrefix(fix.To, "bean:") && hasForeignKeys(fix.From) {
		return edit("add "+fix.To, pos, pos, fix.To+" ")
	}
	return edit("write "+fix.To, pos, pos+token.Pos(len(fix.From)), fix.To)
}

// declares reports whether a struct type whose parent node is n could be t.
func (r *reporter) declares(n ast.Node, t types.Type) bool {
	spec, isNamed := n.(*ast.TypeSpec)
	if named, ok := t.(*types.Named); ok {
		return isNamed && spec.Name.Name == named.Obj().Name() && named.Obj().Pkg().Path() == r.pass.Pkg.Path()
	}
	return !isNamed || spec.Assign.IsValid()
}

// hasForeignKeys reports whether a tag may have more than fx's keys, and so must stay.
func hasForeignKeys(tag string) bool {
	return slices.ContainsFunc(strings.Fields(tag), func(word string) bool {
		key, _, _ := strings.Cut(word, ":")
		return key != "name" && key != "group" && key != "optional"
	})
}
