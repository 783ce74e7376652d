package scan

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/plan/gotypes"
)

// A verdict is what the container's planner makes of one definition by itself.
type verdict struct {
	// call has the arguments. It is nil if the function has no shape that makes sense.
	call   *plan.Node
	values []Value
	faults []string // those that no other definition could mend
}

// isPlain reports whether the function returns one bean and no clean-up.
func (v verdict) isPlain() bool {
	return v.call != nil && v.call.Kind() == plan.BeanNode && !v.call.CleansUp()
}

// judge plans a definition of type t, to which state has added the options.
func judge(origin plan.Origin, name string, t types.Type, state func(*plan.Definition)) verdict {
	// What becomes of a Publisher is a matter of matching, so any other type can stand in.
	ts := strictTypes{gotypes.New(types.Typ[types.Invalid])}
	def := &plan.Definition{Source: label("the directive"), Origin: origin, Type: ts.Of(t), Func: label(name)}
	def.SetNoAutoHooks() // whether a method is ever called depends on the rest of the program
	if state != nil {
		state(def)
	}
	p, problems := plan.New(ts, nil, def.Source, []plan.Part{def})

	var v verdict
	for _, n := range p.Nodes().All() {
		v.call = n.Maker()
		if n.Kind() == plan.BeanNode || n.Kind() == plan.ResultNode {
			v.values = append(v.values, Value{asDeclared(t, n), n.Name(), n.HasStatedName()})
		}
	}
	for _, problem := range problems {
		if problem.Kind == plan.ErrInvalid { //nolint:errorlint // a Kind is never wrapped
			// The place comes before the message.
			lines := slices.DeleteFunc(strings.Split(problem.Text(), "\n  "), func(line string) bool {
				return line == fmt.Sprint("registered at ", def.Source)
			})
			v.faults = append(v.faults, strings.Join(lines, "\n\t"))
		}
	}
	return v
}

// asDeclared returns the type of n, whose definition has type t. The planner
// looks behind an alias, which may be the only name that the package can use.
func asDeclared(t types.Type, n *plan.Node) types.Type {
	switch {
	case n.Origin() == plan.Provided:
		return t
	case n.Kind() == plan.BeanNode:
		return t.(*types.Signature).Results().At(0).Type()
	}
	_, result, fields := n.Pick()
	t = t.(*types.Signature).Results().At(result).Type()
	for _, i := range fields {
		t = t.Underlying().(*types.Struct).Field(i).Type()
	}
	return t
}

// strictTypes is for source that need not compile.
type strictTypes struct{ *gotypes.Types }

func (strictTypes) Implements(t, iface plan.Type) bool {
	return implements(gotypes.Source(t), gotypes.Source(iface).Underlying().(*types.Interface))
}

type label string

func (l label) String() string { return string(l) }

// defaultName is the name that the container gives to a bean of a type of that name.
func defaultName(typeName string) string {
	obj := types.NewTypeName(token.NoPos, types.NewPackage("p", "p"), typeName, nil)
	return judge(plan.Provided, "", types.NewNamed(obj, types.Typ[types.Int], nil), nil).values[0].Name
}

// state gives def those of the directive's options whose sense depends on the signature.
func (d *describer) state(def *plan.Definition) {
	when := func(given bool, option func()) {
		if given {
			option()
		}
	}
	if i := d.Invoke; i != nil {
		when(i.Phase != nil, func() { def.SetPhase(*i.Phase) })
		return
	}
	c := d.Component
	def.AddAliases(c.Aliases...)
	def.AddQualifiers(c.Qualifiers...)
	when(c.Name != "", func() { def.SetName(c.Name) })
	when(c.Primary, def.SetPrimary)
	when(c.Fallback, def.SetFallback)
	when(c.ByNameOnly, def.SetByNameOnly)
	when(c.Order != nil, func() { def.SetOrder(*c.Order) })
	when(c.Scope == "prototype", func() { def.SetScope(c.Scope) }) // the program may define any other
}
