package check

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
	"unicode"

	"github.com/bean/bean/cmd/beanvet/internal/eval"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/plan/gotypes"
)

// This file has the warnings of matches that New accepts and that are probably not meant.

// addWarnings adds those for the container's own beans. lookups are the bindings of its lookups.
func (t *trial) addWarnings(lookups []*plan.Binding) {
	for _, n := range t.plan.Nodes().All() {
		if !t.isBuilt(n) {
			continue
		}
		t.eachDependency(n, func(b *plan.Binding, name string) {
			switch {
			case b.Form() == plan.StructForm:
				t.checkTags(n, b)
			case b.Form() == plan.OneBean && b.OK() && t.isSettled(b):
				t.checkName(n, b, name)
				t.checkRank(n, b)
			case b.Form() == plan.ContainerForm && t.doubt == 0:
				t.checkPublishers(n, b)
			}
		})
		t.checkContext(n, lookups)
		t.checkHooks(n)
	}
}

func (t *trial) warn(name string, n *plan.Node, fix Fix, headline string, lines ...string) {
	t.findings = append(t.findings, &Finding{
		Name: name, Text: Warning(name, headline, lines...), At: n.Source().(source).Place, Fix: fix, subject: definitionOf(n).Term,
	})
}

// eachDependency visits the bindings of n's constructor, setters and decorators at
// every depth, each with the name of the parameter or field that it fills, if that is known.
func (t *trial) eachDependency(n *plan.Node, visit func(b *plan.Binding, name string)) {
	var walk func(*plan.Binding, string)
	walk = func(b *plan.Binding, name string) {
		if b.AskedAs() != "" {
			name = b.AskedAs()
		}
		switch visit(b, name); b.Form() {
		case plan.StructForm:
			for _, field := range b.Fields().All() {
				walk(field, "")
			}
		case plan.ProviderForm, plan.FuncForm:
			walk(b.Inner(), name)
		}
	}
	walkAll := func(args plan.Bindings, names []string) {
		for i, b := range args.All() {
			if len(names) == args.Len() {
				walk(b, names[i])
			} else {
				walk(b, "")
			}
		}
	}
	walkAll(n.Args(), definitionOf(n).params)
	for _, injection := range append(n.Setters(), n.Decorators()...) {
		var names []string
		if f := injection.Impl().(*eval.Func); f != nil && len(f.Params) > 0 {
			names = f.Params[1:] // the first is the bean
		}
		walkAll(injection.Args(), names)
	}
}

// checkName warns if plain data with a name of its own is taken for something else, only because it has the type.
func (t *trial) checkName(n *plan.Node, b *plan.Binding, asked string) {
	given := b.Node()
	if bare(asked) == "" || b.Selected() || b.Bound() || !given.HasStatedName() || !isPlainData(b.Type()) {
		return
	}
	names := slices.Concat([]string{given.Name()}, given.Aliases(), given.Qualifiers())
	if !slices.ContainsFunc(names, func(name string) bool { return bare(name) == bare(asked) }) {
		t.warn(Misnamed, n, nil, fmt.Sprintf("%s gets the %s named %q as its %s", n, b.Type(), given.Name(), asked),
			fmt.Sprintf("%s, is chosen by its type, and not by its name", given.Placed()),
			"supply the value that is meant, give each a type of its own, or select this one with Named")
	}
}

// isPlainData reports whether t is a string or a number whose type does not say what it is for.
func isPlainData(t plan.Type) bool {
	basic, ok := gotypes.Source(t).Underlying().(*types.Basic)
	return ok && basic.Info()&(types.IsString|types.IsNumeric) != 0 && (t.PkgPath() == "" || t.PkgPath() == "time")
}

// bare returns the letters and digits of a name in lower case, so that "db.url" is dbURL.
func bare(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// checkRank warns if a bean that only happens to implement the type beats one that is
// declared as it. One that says with WithAs what it is for, or that wraps the other, is meant to.
func (t *trial) checkRank(n *plan.Node, b *plan.Binding) {
	winner := b.Node()
	beaten, byName := b.Outranked()
	beaten = slices.DeleteFunc(beaten, func(loser *plan.Node) bool { return winner.StatesAs(b.Type()) || uses(winner, loser) })
	if len(beaten) == 0 {
		return
	}
	why := "it is primary, which counts for every interface that it implements"
	if byName {
		why = "it has the name of " + b.AskedAs()
	}
	t.warn(Outranked, n, nil, fmt.Sprintf("%s gets %s as its %s, and not %s, which is declared as that", n, winner, b.Type(), beaten[0].Name()),
		fmt.Sprintf("%s, wins since %s", winner.Placed(), why),
		fmt.Sprintf("say which is meant: with Bind or Named, or with WithAs on %s", winner.Name()))
}

func uses(n, other *plan.Node) bool {
	for need := range n.Maker().Needs() {
		if slices.Contains(need.Nodes().Clone(), other) {
			return true
		}
	}
	return false
}

func (t *trial) checkPublishers(n *plan.Node, b *plan.Binding) {
	passed := b.PassedOver()
	if len(passed) < 2 || t.types.Known(b.Type()) != plan.KnownPublisher {
		return
	}
	var lines []string
	for _, other := range passed {
		lines = append(lines, other.Placed()+", is passed over")
	}
	t.warn(Publisher, n, nil, fmt.Sprintf("%s gets the container as its Publisher, since %d beans are declared as one", n, len(passed)),
		append(lines, "mark one WithPrimary, or choose with Named")...)
}

// checkTags warns of fx's tags. Inside Explicit the planner has refused their fields.
func (t *trial) checkTags(n *plan.Node, b *plan.Binding) {
	for _, bound := range b.Fields().All() {
		f := t.types.Fields(b.Type())[bound.Field()]
		if fix := retagFromFx(b.Type(), f); fix != nil && fix.To != `bean:""` {
			t.warn(FxTag, n, fix, fmt.Sprintf("%s: the tag `%s` of field %s is fx's, and is ignored", n, f.Tag, f.Name), fmt.Sprintf("write `%s`", fix.To))
		}
	}
}

// checkContext warns of a supplied context that reaches nobody. One with a name or a
// qualifier may be for a lookup that is out of sight, so it needs someone who was to get it.
func (t *trial) checkContext(n *plan.Node, lookups []*plan.Binding) {
	if t.types.Known(n.Type()) != plan.KnownContext || n.Origin() != plan.Supplied || n.Explicit() || t.doubt != 0 || slices.Contains(lookups, nil) {
		return
	}
	var asker *plan.Node
	for _, other := range t.plan.Nodes().All() {
		for need := range other.Needs() {
			if lookups = append(slices.Clip(lookups), need); asker == nil && slices.Contains(need.PassedOver(), n) {
				asker = other
			}
		}
	}
	for _, b := range lookups {
		for leaf := range b.Leaves() {
			if slices.Contains(leaf.Nodes().Clone(), n) {
				return
			}
		}
	}
	why := "an argument of that type gets the context of its build"
	if asker != nil {
		why = fmt.Sprintf("%s, gets the context of its build", asker.Placed())
	} else if n.HasStatedName() || len(n.Qualifiers()) > 0 {
		return
	}
	t.warn(Context, n, nil, fmt.Sprintf("nobody gets the supplied %s", n), why, "select it with Named, put those who need it inside Explicit, or pass it to Run or Refresh")
}
