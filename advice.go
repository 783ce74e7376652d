package bean

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/bean/bean/internal/spell"
)

// reportUnresolved reports each dependency that has no answer, once, with all who need it.
func (r *registry) reportUnresolved() {
	type mistake struct {
		typ   reflect.Type
		fault error
		selection
	}
	var (
		mistakes []mistake
		needers  = map[mistake][]*binding{}
	)
	for _, n := range r.c.nodes {
		for _, b := range n.needs {
			if b = b.unresolved(); b == nil {
				continue
			}
			m := mistake{b.typ, b.fault, selection{name: b.name, qualifier: b.qualifier}}
			if b.name != "" && errors.Is(b.fault, ErrNotFound) {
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
		if len(r.problems) >= maxProblems {
			// Looking for a remedy reads every bean, and this one will not be printed.
			r.report(first.headline().neededBy(needers[m]))
			continue
		}
		p := first.problem(needers[m])
		if i := slices.IndexFunc(mistakes, func(other mistake) bool { return printAlike(m.typ, other.typ) }); i >= 0 {
			p.line("the type is %s", describeType(m.typ, mistakes[i].typ))
		}
		r.report(p)
	}
}

// problem explains b's fault. The needers are those who ask; a lookup has none.
func (b *binding) problem(needers []*binding) *Problem {
	p := b.headline().neededBy(needers)
	switch {
	case errors.Is(b.fault, ErrAmbiguous):
		b.listRivals(p, "mark one WithPrimary, or choose with Named or Qualified: in WithArg, in a field's tag or in the lookup")
	case errors.Is(b.fault, ErrWrongType):
		n := b.nodes[0]
		p.line("%s was registered at %s", n.id, n.source)
		if hint := b.nearMiss(n); hint != "" {
			p.line("%s", hint)
		}
	case b.name != "":
		b.explainMissing(p, "name a bean with WithName or WithAlias")
	case b.typ.String() == "*http.Request" || b.typ.String() == "beanhttp.Handshake":
		b.explainMissing(p, "it is an Input of a scope: add beanhttp.Module() to the parts")
	default:
		b.explainMissing(p, "add one with Provide or Supply")
	}
	return p
}

// wanted returns the type of the beans that b is after.
func (b *binding) wanted() reflect.Type {
	if !b.all && (b.form == listForm || b.form == mapForm) {
		return b.typ.Elem()
	}
	return b.typ
}

func (b *binding) headline() *Problem {
	qualified := textIf(b.qualifier != "", " with the qualifier %q", b.qualifier)
	switch {
	case errors.Is(b.fault, ErrWrongType):
		have, want := b.nodes[0].typ, b.wanted()
		return newProblem(b.fault, "the bean named %q is a %s, not a %s", b.name, describeType(have, want), describeType(want, have))
	case errors.Is(b.fault, ErrAmbiguous):
		return newProblem(b.fault, "more than one bean of type %s%s", b.typ, qualified)
	case b.name != "":
		return newProblem(b.fault, "no bean named %q", b.name)
	default:
		return newProblem(b.fault, "no bean of type %s%s", b.typ, qualified)
	}
}

func (p *Problem) neededBy(needers []*binding) *Problem {
	for _, b := range needers {
		p.about(b.holder).item("needed by %s, %s, %s", b.holder, b.place(), b.holder.source)
	}
	return p.endList()
}

func (b *binding) listRivals(p *Problem, remedy string) {
	for _, n := range b.nodes {
		if n != b.holder {
			p.item("it could be %s%s", n.placed(), textIf(n.primary, ", which is primary"))
		}
	}
	if b.nodes[0].primary {
		remedy = "keep WithPrimary on only one of them"
	}
	p.endList().line("%s", remedy)
}

// explainMissing adds the beans that were perhaps meant or, with none, the remedy.
func (b *binding) explainMissing(p *Problem, remedy string) {
	before := len(p.lines)
	for n := range b.c.family() {
		if hint := b.nearMiss(n); hint != "" {
			p.item("%s", hint)
		}
	}
	for c := b.c; c != nil; c = c.parent {
		for _, d := range c.leftOut {
			if b.couldMean(d.definition) {
				p.item("the %s registered at %s is left out: %s", d.typ, d.source, d.why)
			}
		}
	}
	p.endList()

	switch t := b.typ; {
	case b.name != "":
		if name, ok := spell.Nearest(b.name, slices.Values(b.c.allNames())); ok {
			p.line("did you mean %q?", name)
		}
	case t.Kind() == reflect.Pointer && embedsIn(t.Elem()):
		p.line("a struct that embeds In is taken by value, not by pointer")
	case t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Interface:
		p.line("that is a pointer to an interface: ask for %s", t.Elem())
	}
	if len(p.lines) == before {
		p.line("%s", remedy)
	}
}

// family yields the beans of c and of its parents.
func (c *Container) family() iter.Seq[*node] {
	return func(yield func(*node) bool) {
		for ; c != nil; c = c.parent {
			for _, n := range c.nodes {
				if !yield(n) {
					return
				}
			}
		}
	}
}

func (c *Container) allNames() (names []string) {
	for ; c != nil; c = c.parent {
		names = append(names, slices.Sorted(maps.Keys(c.names))...)
	}
	return names
}

func (b *binding) couldMean(d *definition) bool {
	if b.name == "" {
		return fits(d.typ, b.wanted())
	}
	return b.name == d.stated.name || slices.Contains(d.stated.aliases, b.name) || d.hasDefaultName(b.name)
}

// nearMiss says why n is not the answer to b, if it comes close.
func (b *binding) nearMiss(n *node) string {
	want := b.wanted()
	named := n.hasName(b.name)
	switch {
	case b.name != "" && !named:
		return textIf(n.replaced == nil && n.hasDefaultName(b.name),
			"%s, had to share that default name: give it one with WithName", n.placed())
	case named && errors.Is(b.fault, ErrNotFound), fits(n.typ, want):
		return b.whyExcluded(n, want)
	case n.replaced != nil && fits(n.replaced.typ, want):
		return fmt.Sprintf("%s was a %s until the Override at %s made it a %s: depend on an interface, or override with the same type",
			n.id, n.replaced.typ, n.source, n.typ)
	case printAlike(n.typ, want):
		return fmt.Sprintf("%s, is a %s, which only prints like the %s that is wanted",
			n.placed(), describeType(n.typ, want), describeType(want, n.typ))
	case want.Kind() == reflect.Pointer && want.Elem() == n.typ && n.typ.Kind() != reflect.Interface:
		return fmt.Sprintf("%s is a %s, not a pointer: provide the pointer, or ask for the value", n.id, n.typ)
	case n.typ.Kind() == reflect.Pointer && n.typ.Elem() == want:
		return fmt.Sprintf("%s is a %s, a pointer: ask for the pointer, or provide the value", n.id, n.typ)
	case want.Kind() == reflect.Interface && n.typ.Name() != "" && reflect.PointerTo(n.typ).Implements(want):
		return fmt.Sprintf("%s is a %s, but only *%[2]s implements it: provide the pointer", n.id, n.typ)
	case n.origin == supplied && n.typ.Kind() == reflect.Func && n.typ.NumOut() > 0 && fits(n.typ.Out(0), want):
		return fmt.Sprintf("%s, is a supplied function that returns one: to have it called, use Provide", n.placed())
	case n.typ.Kind() == reflect.Interface && n.typ.NumMethod() > 0 && want.Implements(n.typ):
		return fmt.Sprintf("%s is declared as %s, and only the declared type counts: ask for that, or declare it as %s", n.id, n.typ, want)
	}
	return ""
}

// whyExcluded is for a bean that has the wanted type or name.
func (b *binding) whyExcluded(n *node, want reflect.Type) string {
	switch {
	case !n.visibleTo(&b.query):
		return fmt.Sprintf("%s, is private to the module %q: ask from inside it, or drop WithPrivate", n.placed(), n.module.name())
	case n == b.holder:
		return fmt.Sprintf("%s would match, but no bean is a candidate for its own dependencies", n.id)
	case n.byNameOnly && b.name == "":
		return fmt.Sprintf("%s, is marked WithByNameOnly: select it with Named(%q)", n.placed(), n.id)
	case b.name == "" && !n.offeredAs(want):
		return fmt.Sprintf("%s, implements it, but is not offered as one: add WithAs[%s]()", n.placed(), want)
	case b.qualifier != "" && !b.selects(n):
		if meant, ok := spell.Nearest(b.qualifier, slices.Values(hasLabel.values(n, want))); ok {
			return fmt.Sprintf("%s, has %q: did you mean that?", n.placed(), meant)
		}
		return fmt.Sprintf("%s, has the type but not the qualifier", n.placed())
	case n.c != b.c:
		return fmt.Sprintf("%s, belongs to a parent container, which a child cannot change: shadow it with a bean of the child's", n.placed())
	}
	return ""
}

func printAlike(a, b reflect.Type) bool {
	return a != nil && b != nil && a != b && a.String() == b.String()
}

// describeType prints t, with its import path if it would look like other.
func describeType(t, other reflect.Type) string {
	if !printAlike(t, other) {
		return t.String()
	}
	named := t
	for named.Name() == "" && slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Map}, named.Kind()) {
		named = named.Elem()
	}
	return fmt.Sprintf("%s (from %q)", t, named.PkgPath())
}

// cycleProblem describes beans of which each needs the next, and the last the first.
func cycleProblem(cycle []*node) *Problem {
	names := shorten(cycle, func(_ int, n *node) string { return n.id })
	p := newProblem(ErrCycle, "dependency cycle: %s -> %s", strings.Join(names, " -> "), cycle[0].id).about(cycle...)
	p.lines = append(p.lines, shorten(cycle, func(i int, n *node) string { return hop(n, cycle[(i+1)%len(cycle)]) })...)
	return p
}

// captiveProblem describes a bean that holds a narrower one, through any prototypes.
func captiveProblem(path []*node) *Problem {
	holder, held := path[0], path[len(path)-1]
	p := newProblem(ErrScope, "%s, in the %s scope, would outlive %s, in the %s scope",
		holder.id, holder.lifetime.name, held.id, held.lifetime.name).about(path...)
	p.lines = append(p.lines, shorten(path[:len(path)-1], func(i int, n *node) string { return hop(n, path[i+1]) })...)
	return p.line("take a Provider[%s] and call Get with the context of the %s", path[1].typ, held.lifetime.name)
}

// hop describes how one bean comes to need another.
func hop(from, to *node) string {
	place := "at run time"
	if i := slices.IndexFunc(from.needs, func(b *binding) bool { return slices.Contains(b.held(), to) }); i >= 0 {
		place = from.needs[i].place()
	}
	return fmt.Sprintf("%s needs %s, %s, %s", from, to.id, place, from.source)
}
