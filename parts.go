package bean

import (
	"cmp"
	"strings"

	"github.com/bean/bean/internal/plan"
)

// Module groups parts under a name, which shows in [Info] and limits who sees
// the beans marked [WithPrivate]. A module never changes an order.
func Module(name string, parts ...Part) Part {
	return part{&plan.Group{Source: outerCallSite(), Kind: plan.ModuleGroup, Text: name, Parts: planned(parts)}}
}

// Parts combines several parts into one, without naming or hiding anything.
func Parts(parts ...Part) Part {
	return part{&plan.Group{Source: callSite(), Kind: plan.IfGroup, Cond: true, Parts: planned(parts)}}
}

// If includes the parts only if cond is true.
func If(cond bool, parts ...Part) Part {
	return part{&plan.Group{Source: callSite(), Kind: plan.IfGroup, Cond: cond, Parts: planned(parts)}}
}

// Profile includes the parts only if expr holds for the [ActiveProfiles].
//
// An expression is a name, as in "dev", or is made of names with "!" (not), "|"
// (or), "&" (and) and parentheses, nested at most 1,000 deep. Case does not
// matter. The profile "default" is active when no other is.
func Profile(expr string, parts ...Part) Part {
	return part{&plan.Group{Source: callSite(), Kind: plan.ProfileGroup, Text: expr, Parts: planned(parts)}}
}

// ActiveProfiles activates profiles for the whole container, wherever it stands.
// Each argument may hold several names, or none, separated by commas or spaces,
// so the value of an environment variable can be passed as it is.
func ActiveProfiles(names ...string) Part {
	return part{&plan.ActiveProfiles{Source: callSite(), Names: strings.Join(names, ",")}}
}

// Override makes each bean in parts replace another: the one of the same name;
// if it has no name, the one bean that has its qualifier; or else the
// one that a lookup of its type would pick, private beans included. The last
// override of a bean wins.
//
// The replaced bean is never built, and its hooks, setters and argument
// selectors go with it. The newcomer takes its place in the registration order,
// and inherits each other option that it does not state itself.
func Override(parts ...Part) Part {
	return part{&plan.Group{Source: callSite(), Kind: plan.OverrideGroup, Parts: planned(parts)}}
}

// Explicit is for wiring that comes from wire or fx, where a bean gets nothing
// that it did not state. For the definitions in parts:
//
//   - A bean is offered only as its declared type, and as what [WithAs] and [Bind] add.
//   - Its hooks are only those that an option, a clean-up or its [*Hooks] give it.
//   - A singleton is built when something needs it, or if it has [WithStart],
//     [WithRun] or [WithListener].
//   - [New] checks those that such a bean, an [Invoke] or a bean outside reaches.
//     A lookup checks any other before it builds.
//   - A context.Context argument gets the bean that is declared as one, if there is one.
//   - A nil result, a nil supplied value and an empty list of structs are values.
//   - The tags name, group and optional, which are fx's, are refused.
//
// It passes through [Module], [Profile] and [If], and to an override of such a
// bean, but not to a child container. No definition, module or decorator may be
// both inside and outside.
func Explicit(parts ...Part) Part {
	return part{&plan.Group{Source: callSite(), Kind: plan.ExplicitGroup, Parts: planned(parts)}}
}

// Invalid is a part that makes [New] fail with an [ErrInvalid] that wraps
// err. It lets a function that returns a Part report a mistake in its arguments
// along with all others. With a nil err it adds nothing.
func Invalid(err error) Part {
	e := &plan.Extension{Source: outerCallSite(), Impl: func(*assembly) {}}
	if err != nil {
		e.Fault, e.Cause = cmp.Or(err.Error(), "a part is invalid"), err
	}
	return part{e}
}

// A part is a Part that is all the planner's.
type part struct{ plan.Part }

func (p part) planned() plan.Part { return p.Part }

func planned(parts []Part) []plan.Part {
	list := make([]plan.Part, len(parts))
	for i, p := range parts {
		if p != nil {
			list[i] = p.planned()
		}
	}
	return list
}

// extension returns a part that is no bean or, if fault is not empty, one that reports it.
func extension(at source, fault string, add func(*assembly)) Part {
	return part{&plan.Extension{Source: at, Fault: fault, Impl: add}}
}

func ifNil(isNil bool, function string) string {
	return plan.TextIf(isNil, "%s was given a nil function", function)
}
