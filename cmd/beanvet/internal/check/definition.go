package check

import (
	"go/types"
	"reflect"
	"slices"

	"github.com/bean/bean/cmd/beanvet/internal/eval"
	"github.com/bean/bean/internal/plan"
)

// A definition is the Impl of a plan.Definition.
type definition struct {
	*eval.Term
	params []string // the names of the constructor's parameters, if they are known
	vague  bool     // it may not be there, or its options are not known, so the planner has seen none
}

func definitionOf(n *plan.Node) *definition { return n.Impl().(*definition) }

type funcName string

func (n funcName) String() string { return string(n) }

func (c call) definition() plan.Part {
	own := &definition{Term: c.Term}
	bare := plan.Definition{Source: c.at(c.Place), Impl: own}
	if f := c.function(); f != nil {
		own.params = f.Params
	}
	switch c.Name {
	case "Provide":
		bare.Origin, bare.Type, bare.Params, bare.Nil = plan.Provided, c.typeArg(0), c.types.Params(c.typeArg(1)), c.isNil(0)
	case "Supply":
		bare.Origin, bare.Type = plan.Supplied, c.typeArg(0)
		bare.Nil = c.isNil(0) && slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Func, reflect.Interface}, bare.Type.Kind())
	case "Input":
		bare.Origin, bare.Type = plan.Input, c.typeArg(0)
	case "OptionalInput":
		bare.Origin, bare.Type = plan.OptionalInput, c.typeArg(0)
	case "Autowire":
		bare.Origin = plan.Autowired
		c.reflected(&bare)
	case "Invoke":
		bare.Origin = plan.Invoked
		c.reflected(&bare)
	}

	d := bare
	c.options(&d, c.Args[1])
	if own.vague = c.unsure || *c.doubt&anyOptions != 0; own.vague {
		*c.doubt |= anyNames
		d = bare
	}
	if d.Origin == plan.Input || d.Origin == plan.OptionalInput {
		if d.InputOf(c.text(c.Args[0])); *c.doubt != 0 {
			*c.doubt |= anyScopes
		}
	}
	return &d
}

// reflected fills in what Autowire and Invoke learn from their function.
func (c call) reflected(d *plan.Definition) {
	var t types.Type
	d.Func = funcName("the function")
	switch v := c.resolve(c.Args[0]).(type) {
	case eval.Nil:
		d.Nil = true
		return
	case *eval.Unknown:
		t = v.Type
	case *eval.Func:
		if t = v.Type; v.Symbol != "" {
			d.Func = funcName(v.Symbol)
		}
	}
	if t == nil {
		c.cannotSee("the function", anyParts)
	} else {
		d.Type = c.types.Of(t)
	}
}

func (c call) options(d *plan.Definition, list eval.Value) {
	for _, v := range c.elements(list) {
		switch term, ok := v.(*eval.Term); {
		case v == eval.Nil{}:
			d.Refuse("one of its options is nil")
		case !ok || slices.Contains(term.Types, nil) || !(call{c.translation, term, c.doubt}).option(d):
			c.cannotSee("an option", anyOptions)
		}
	}
}

var flags = map[string]func(*plan.Definition){
	"WithPrimary":      (*plan.Definition).SetPrimary,
	"WithFallback":     (*plan.Definition).SetFallback,
	"WithByNameOnly":   (*plan.Definition).SetByNameOnly,
	"WithPrivate":      (*plan.Definition).SetPrivate,
	"WithLazy":         (*plan.Definition).SetLazy,
	"WithoutAutoHooks": (*plan.Definition).SetNoAutoHooks,
}

var roles = map[string]plan.Role{
	"WithInit":        plan.InitRole,
	"WithDestroy":     plan.DestroyRole,
	"WithStart":       plan.StartRole,
	"WithRun":         plan.RunRole,
	"WithStop":        plan.StopRole,
	"WithHealthCheck": plan.CheckRole,
	"WithSetter":      plan.SetterRole,
	"WithListener":    plan.ListenerRole,
}

// option applies the option to d, and reports whether it could.
func (c call) option(d *plan.Definition) bool {
	if set := flags[c.Name]; set != nil {
		set(d)
		return true
	}
	if role, ok := roles[c.Name]; ok {
		a := &plan.Attachment{Option: c.Name, Role: role, For: c.typeArg(0), Nil: c.isNil(0), Impl: c.function()}
		if role == plan.SetterRole {
			a.Params, a.Selection = c.types.Params(c.typeArg(1)), c.selection(c.Args[1])
		}
		d.Attach(a)
		return true
	}
	switch c.Name {
	case "Options":
		c.options(d, c.Args[0])
	case "WithName":
		d.SetName(c.text(c.Args[0]))
	case "WithAlias":
		d.AddAliases(c.texts(c.Args[0])...)
	case "WithQualifier":
		d.AddQualifiers(c.texts(c.Args[0])...)
	case "WithDependsOn":
		d.AddDependsOn(c.texts(c.Args[0])...)
	case "WithAs":
		d.AddAs(c.typeArg(0))
	case "WithDescription":
		d.SetDescription("") // no check reads it
	case "WithScope":
		if scope, known := c.resolve(c.Args[0]).(eval.String); known {
			d.SetScope(string(scope))
		} else {
			c.cannotSee("the scope", anyOptions)
		}
	case "WithArgNames":
		if slices.ContainsFunc(c.elements(c.Args[0]), func(v eval.Value) bool { _, known := v.(eval.String); return !known }) {
			return false // their number counts too
		}
		d.NameArgs(c.texts(c.Args[0])...)
	default:
		return c.numericOption(d)
	}
	return true
}

// numericOption is option for those that take a number. Only WithArg's changes what is matched.
func (c call) numericOption(d *plan.Definition) bool {
	if len(c.Args) == 0 {
		return false
	}
	switch n, known := c.resolve(c.Args[0]).(eval.Int); {
	case c.Name == "WithOrder":
		d.SetOrder(int(n))
	case c.Name == "WithPhase":
		d.SetPhase(int(n))
	case c.Name == "WithStartup":
		d.SetStartup(plan.Startup(n))
	case c.Name == "WithArg" && known:
		d.SelectArg(int(n), c.selection(c.Args[1]))
	default:
		return false
	}
	return true
}
