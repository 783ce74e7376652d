package plan

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/bean/bean/internal/spell"
)

// appendUnresolved describes each dependency of the nodes that has no answer, once, with all who need it.
func appendUnresolved(problems []*Problem, nodes []*Node) []*Problem {
	type mistake struct {
		typ   Type
		fault outcome
		selection
	}
	var (
		mistakes []mistake
		needers  = map[mistake][]*Binding{}
	)
	for _, n := range nodes {
		for b := range n.needs {
			if !b.unresolved() {
				continue
			}
			m := mistake{b.typ, b.fault, selection{name: b.name, qualifier: b.qualifier}}
			if b.name != "" && b.fault == notFound {
				m.typ = nil
			}
			if needers[m] == nil {
				mistakes = append(mistakes, m)
			}
			needers[m] = append(needers[m], b)
		}
	}
	for _, m := range mistakes {
		first := needers[m][0]
		p := first.headline()
		for _, b := range needers[m] {
			p.about(b.holder).item("needed by %s, %s, %s", b.holder, b.place(), b.holder.Source())
		}
		// Looking for a remedy reads every bean, so it is only for the problems that will be printed.
		if problems = append(problems, p.endList()); len(problems) > MaxProblems {
			continue
		}
		first.explain(p, chooseOne)
		if i := slices.IndexFunc(mistakes, func(other mistake) bool { return printAlike(m.typ, other.typ) }); i >= 0 {
			p.Line("the type is %s", first.plan.describe(m.typ, mistakes[i].typ))
		}
	}
	return problems
}

const chooseOne = "mark one WithPrimary, or choose with Named or Qualified: in WithArg, in a field's tag or in the lookup"

func (b *Binding) headline() *Problem {
	kind, qualified := b.fault.err(), TextIf(b.qualifier != "", " with the qualifier %q", b.qualifier)
	switch {
	case b.fault == wrongType:
		have, want := b.nodes[0].typ, b.wanted()
		return NewProblem(kind, "the bean named %q is a %s, not a %s", b.name, b.plan.describe(have, want), b.plan.describe(want, have))
	case b.fault == ambiguous:
		return NewProblem(kind, "more than one bean of type %s%s", b.typ, qualified)
	case b.name != "":
		return NewProblem(kind, "no bean named %q", b.name)
	default:
		return NewProblem(kind, "no bean of type %s%s", b.typ, qualified)
	}
}

// explain adds to p why b has no answer, and what to do about it. ifAmbiguous is the remedy for that.
func (b *Binding) explain(p *Problem, ifAmbiguous string) *Problem {
	switch {
	case b.fault == ambiguous:
		b.listRivals(p, ifAmbiguous)
	case b.fault == wrongType:
		n := b.nodes[0]
		p.Line("%s was registered at %s", n.id, n.Source())
		if hint := b.nearMiss(n); hint != "" {
			p.Line("%s", hint)
		}
	case b.name != "":
		b.explainMissing(p, "name a bean with WithName or WithAlias")
	case b.form == ListForm || b.form == MapForm:
		b.explainMissing(p, "add one with Provide or Supply")
		p.Line(`if there may be none, ask for it as optional: with the tag word "optional", or Optional() in WithArg`)
	case b.typ.String() == "*http.Request" || b.typ.String() == "beanhttp.Handshake":
		b.explainMissing(p, "it is an Input of a scope: add beanhttp.Module() to the parts")
	default:
		b.explainMissing(p, "add one with Provide or Supply")
	}
	return p
}

func (b *Binding) listRivals(p *Problem, remedy string) {
	rivals := filter(b.nodes, func(n *Node) bool { return !b.isOwn(n) })
	for _, n := range rivals {
		p.item("it could be %s%s%s", n.Placed(), n.pick.describe(), TextIf(n.primary, ", which is primary"))
	}
	switch {
	case b.nodes[0].primary:
		remedy = "keep WithPrimary on only one of them"
	case !slices.ContainsFunc(rivals, func(n *Node) bool { return n.pick == nil }):
		remedy = "tag the fields of an Out struct with name=... or primary, and choose with Named: in WithArg, in a field's tag or in the lookup"
	}
	p.endList().Line("%s", remedy)
}

// describe says which result a bean is, if it is one, as the results of a call share their line.
func (p *pick) describe() string {
	switch {
	case p == nil:
		return ""
	case p.field != "":
		return ", field " + p.field
	default:
		return fmt.Sprintf(", result %d", p.result)
	}
}

// explainMissing adds the beans that were perhaps meant or, with none, the remedy.
func (b *Binding) explainMissing(p *Problem, remedy string) {
	before, plan := len(p.lines), b.plan
	var names []string
	for c := plan; c != nil; c = c.parent {
		for _, n := range c.nodes {
			if hint := b.nearMiss(n); hint != "" {
				p.item("%s", hint)
			}
		}
		if b.name != "" {
			names = append(names, slices.Sorted(maps.Keys(c.names))...)
		}
	}
	for c := plan; c != nil; c = c.parent {
		for _, d := range c.leftOut {
			nodes := c.wouldDefine(d.Definition)
			if i := slices.IndexFunc(nodes, b.couldMean); i >= 0 {
				p.item("the %s registered at %s is left out: %s", nodes[i].typ, d.Source, d.why)
			}
		}
	}
	p.endList()

	switch t := b.typ; {
	case b.name != "":
		if name, ok := spell.Nearest(b.name, slices.Values(names)); ok {
			p.Line("did you mean %q?", name)
		}
	case t.Kind() == reflect.Pointer && plan.embeds(plan.types.Elem(t), plan.isIn) > 0:
		p.Line("a struct that embeds In is taken by value, not by pointer")
	case t.Kind() == reflect.Struct && t.Name() != "" && plan.types.Known(plan.types.PointerTo(t)) != KnownNone:
		p.Line("the container supplies that as a pointer: ask for *%s", t)
	case t.Kind() == reflect.Pointer && plan.types.Elem(t).Kind() == reflect.Interface:
		p.Line("that is a pointer to an interface: ask for %s", plan.types.Elem(t))
	case plan.embeds(t, plan.isOut) > 0:
		p.Line("a struct that embeds Out is no bean: ask for its fields")
	case plan.fxAdvice(t) != "":
		p.Line("%s", plan.fxAdvice(t))
	}
	if len(p.lines) == before {
		p.Line("%s", remedy)
	}
}

// wouldDefine returns the nodes that a definition would have, and changes nothing.
func (p *Plan) wouldDefine(d *Definition) []*Node {
	return (&builder{Plan: &Plan{types: p.types}}).define(nil, d, placement{})
}

func (b *Binding) couldMean(n *Node) bool {
	if !n.isBean() || b.name == "" {
		return n.isBean() && b.plan.fits(n.typ, b.wanted())
	}
	return b.name == n.name || slices.Contains(n.aliases, b.name) || n.hasDefaultName(b.name)
}

// hasDefaultName reports whether name is what the bean is called if nothing clashes.
func (n *Node) hasDefaultName(name string) bool {
	return n.name == "" && n.plan.defaultName(n.typ) == name
}

// nearMiss says why n is not the answer to b, if it comes close.
func (b *Binding) nearMiss(n *Node) string {
	p, want, named := b.plan, b.wanted(), b.name != "" && n.hasName(b.name)
	switch {
	case !n.isBean():
		return TextIf(named && n.kind == InvokeNode, "%s, is an Invoke, and so no bean", n.Placed())
	case b.name != "" && !named:
		return TextIf(n.replaced == nil && n.hasDefaultName(b.name), "%s, had to share that default name: give it one with WithName", n.Placed())
	case named && b.fault == notFound, p.fits(n.typ, want):
		return b.whyExcluded(n, want)
	case n.replaced != nil && p.fits(n.replaced.typ, want):
		return fmt.Sprintf("%s was a %s until the Override at %s made it a %s: depend on an interface, or override with the same type",
			n.id, n.replaced.typ, n.Source(), n.typ)
	case printAlike(n.typ, want):
		return fmt.Sprintf("%s, is a %s, which only prints like the %s that is wanted", n.Placed(), p.describe(n.typ, want), p.describe(want, n.typ))
	case want.Kind() == reflect.Pointer && p.types.Elem(want) == n.typ && n.typ.Kind() != reflect.Interface:
		return fmt.Sprintf("%s is a %s, not a pointer: provide the pointer, or ask for the value", n.id, n.typ)
	case n.typ.Kind() == reflect.Pointer && p.types.Elem(n.typ) == want:
		return fmt.Sprintf("%s is a %s, a pointer: ask for the pointer, or provide the value", n.id, n.typ)
	case want.Kind() == reflect.Interface && n.typ.Name() != "" && p.fits(p.types.PointerTo(n.typ), want):
		return fmt.Sprintf("%s is a %s, but only *%[2]s implements it: provide the pointer", n.id, n.typ)
	case n.typ.Kind() == reflect.Interface && n.typ.NumMethod() > 0 && p.fits(want, n.typ):
		return fmt.Sprintf("%s is declared as %s, and only the declared type counts: ask for that, or declare it as %s", n.id, n.typ, want)
	}
	return n.yields(want)
}

// yields says how to get at a want that n was perhaps meant to give.
func (n *Node) yields(want Type) string {
	p, t := n.plan, n.typ
	if t.Kind() == reflect.Func {
		switch results := p.types.Signature(t).Out; {
		case len(results) == 0 || !p.fits(results[0], want):
			return ""
		case n.def.Origin == Supplied:
			return n.Placed() + ", is a supplied function that returns one: to have it called, use Provide"
		default:
			return n.Placed() + ", is a function that returns one: to have it called, pass it to Autowire itself"
		}
	}
	if t.Kind() == reflect.Pointer {
		t = p.types.Elem(t)
	}
	if t.Kind() != reflect.Struct || !slices.ContainsFunc(p.types.Fields(t), func(f Field) bool { return p.fits(f.Type, want) }) {
		return ""
	}
	if p.fxMarker(t) == "Out" {
		return n.Placed() + ", has one as a field, but " + p.fxAdvice(t)
	}
	return TextIf(p.embeds(t, p.isOut) > 0, "%s, has one as a field: for its fields to be beans, a constructor must return it by value", n.Placed())
}

// whyExcluded is for a bean that has the wanted type or name.
func (b *Binding) whyExcluded(n *Node, want Type) string {
	switch {
	case !n.visibleTo(&b.query):
		return fmt.Sprintf("%s, is private to the module %q: ask from inside it, or drop WithPrivate", n.Placed(), n.module.name())
	case b.isOwn(n):
		return fmt.Sprintf("%s would match, but no bean is a candidate for its own dependencies", n.id)
	case n.byNameOnly && b.name == "":
		return fmt.Sprintf("%s, is marked WithByNameOnly: select it with Named(%q)", n.Placed(), n.id)
	case b.name == "" && !b.plan.offeredAs(n, want) && n.explicit:
		return fmt.Sprintf("%s, implements it, but inside Explicit is offered only as it says: add Bind[%s, %s]()", n.Placed(), want, n.typ)
	case b.name == "" && !b.plan.offeredAs(n, want):
		return fmt.Sprintf("%s, implements it, but is not offered as one: add WithAs[%s]()", n.Placed(), want)
	case b.qualifier != "" && !b.selects(n):
		if meant, ok := spell.Nearest(b.qualifier, slices.Values(hasLabel.values(n, want))); ok {
			return fmt.Sprintf("%s, has %q: did you mean that?", n.Placed(), meant)
		}
		return fmt.Sprintf("%s, has the type but not the qualifier", n.Placed())
	case n.plan != b.plan:
		return fmt.Sprintf("%s, belongs to a parent container, which a child cannot change: shadow it with a bean of the child's", n.Placed())
	}
	return ""
}
