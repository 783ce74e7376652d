package plan

import (
	"cmp"
	"reflect"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// An Alias gives a bean a further name, away from its definition.
type Alias struct {
	Source      Source
	Name, Alias string
}

func (a *Alias) addTo(b *builder, in placement) {
	switch {
	case !b.first(a, in):
	case isBlank(a.Name) || isBlank(a.Alias):
		b.invalid(a.Source, "Alias was given an empty name")
	default:
		b.aliases = append(b.aliases, a)
	}
}

// nameBeans gives each bean its name. Where several beans would have the same
// default name none of them gets it, so that what a name means never depends on
// the order of registration.
func (b *builder) nameBeans() {
	var (
		sharers  [][]*Node // the beans that have each default name
		position map[string]int
	)
	for i, n := range b.nodes {
		if n.id = n.name; n.id != "" || !n.isBean() {
			continue
		}
		if n.id = b.defaultName(n.typ); position == nil {
			position, sharers = make(map[string]int, len(b.nodes)-i), make([][]*Node, 0, len(b.nodes)-i)
		}
		if at, shared := position[n.id]; shared {
			sharers[at] = append(sharers[at], n)
		} else {
			position[n.id], sharers = len(sharers), append(sharers, b.nodes[i:i+1:i+1])
		}
	}
	if sharers == nil {
		return
	}

	stated := map[string]bool{}
	for _, n := range b.nodes {
		if n.name != "" && n.isBean() {
			stated[n.name] = true
		}
		for _, alias := range n.aliases {
			if alias != n.id && n.isBean() {
				stated[alias] = true
			}
		}
	}
	for _, a := range b.aliases {
		stated[a.Alias] = true
	}
	for _, beans := range sharers {
		if len(beans) > 1 || stated[beans[0].id] {
			b.tellApart(beans, stated)
		}
	}
}

// tellApart renames beans that have the same default name: by their packages
// where that is enough, and otherwise by numbers.
func (b *builder) tellApart(beans []*Node, taken map[string]bool) {
	packages, inPackage := make([]string, len(beans)), map[string]int{}
	for i, n := range beans {
		packages[i], _ = typeName(n.typ)
		inPackage[packages[i]]++
	}
	name, number := beans[0].id, 0
	for i, n := range beans {
		if pkg := packages[i]; pkg != "" && inPackage[pkg] == 1 && !taken[pkg+"."+name] {
			n.id = pkg + "." + name
			continue
		}
		// A number means nothing, so it must not shadow a parent's bean.
		for again := true; again; again = taken[n.id] || b.parent.named(n.id) != nil {
			number++
			n.id = name + "#" + strconv.Itoa(number)
		}
	}
}

// nameCalls names the nodes that are no beans. Nothing finds them by that, but it tells them apart in a graph.
func (b *builder) nameCalls() {
	used := map[string]int{}
	for _, n := range b.nodes {
		if n.isBean() {
			continue
		}
		var name string
		switch {
		case n.kind == InvokeNode && n.name != "":
			name = n.name
		case n.def.Func != nil:
			name = n.def.Func.String()
		default:
			name = b.defaultName(n.typ)
		}
		for n.id = name; used[n.id] > 0 || b.names[n.id] != nil; n.id = name + "#" + strconv.Itoa(used[name]) {
			used[name] = max(1, used[name]) + 1
		}
		used[n.id]++
	}
}

// indexNames fills the table of names and aliases, and returns what was wrong with them.
func (b *builder) indexNames() (problems []*Problem) {
	b.names = make(map[string]*Node, len(b.nodes))
	duplicates := map[string]*Problem{}
	enter := func(name string, n *Node, far *Alias) bool {
		holder := b.names[name]
		if holder == nil || holder == n {
			b.names[name] = n
			return holder == nil
		}
		by, at := n.Placed(), n.Source()
		if far != nil {
			by, at = "the Alias at "+far.Source.String(), far.Source
		}
		if duplicates[name] == nil {
			duplicates[name] = NewProblem(ErrDuplicate, "the name %q is used more than once", name).at(at).about(holder).Line("by %s", holder.Placed())
			problems = append(problems, duplicates[name])
		}
		duplicates[name].about(n).item("by %s", by)
		return false
	}

	for _, n := range b.nodes {
		if !n.isBean() {
			continue
		}
		if n.otherNames != nil { // from before the overrides
			n.otherNames = nil
		}
		enter(n.id, n, nil)
		for _, alias := range n.aliases {
			if enter(alias, n, nil) {
				n.edit().otherNames = append(n.edit().otherNames, alias)
			}
		}
	}
	// An Alias may refer to another that comes later.
	pending := settle(b.aliases, func(a *Alias) bool {
		n := b.named(a.Name)
		if n != nil && enter(a.Alias, n, a) && n.plan == b.Plan {
			n.edit().otherNames = append(n.edit().otherNames, a.Alias)
		}
		return n != nil
	})

	for _, p := range problems {
		p.endList().Line("rename one, or wrap the later one in Override to replace the first")
	}
	for _, a := range pending {
		missing := Binding{plan: b.Plan, query: query{selection: selection{name: a.Name}, allSeeing: true}, fault: notFound}
		p := missing.headline().at(a.Source).Line("needed by the Alias %q, %s", a.Alias, a.Source)
		missing.explainMissing(p, "Alias takes the bean's name first and the new name second")
		problems = append(problems, p)
	}
	return problems
}

// named returns the bean of that name here or in the nearest parent that has one.
func (p *Plan) named(name string) *Node {
	for ; p != nil; p = p.parent {
		if n := p.names[name]; n != nil {
			return n
		}
	}
	return nil
}

// defaultName is the name of the type with its first word in lower case.
func (p *Plan) defaultName(t Type) string {
	if _, name := typeName(t); name != "" {
		return lowerFirstWord(name)
	}
	switch kind := t.Kind(); kind {
	case reflect.Pointer:
		return p.defaultName(p.types.Elem(t))
	case reflect.Slice, reflect.Array, reflect.Map, reflect.Chan:
		return p.defaultName(p.types.Elem(t)) + strings.ToUpper(kind.String()[:1]) + kind.String()[1:]
	default:
		return cmp.Or(t.Name(), kind.String())
	}
}

func lowerFirstWord(name string) string {
	end := strings.IndexFunc(name, func(r rune) bool { return !unicode.IsUpper(r) })
	if end < 0 {
		return strings.ToLower(name)
	}
	// The last of several capitals begins the next word, as in SQLOrders but not in URLs.
	next, _ := utf8.DecodeRuneInString(name[end:])
	if _, last := utf8.DecodeLastRuneInString(name[:end]); last < end && unicode.IsLower(next) && name[end:] != "s" {
		end -= last
	}
	var b strings.Builder
	b.Grow(len(name))
	for _, r := range name[:end] {
		b.WriteRune(unicode.ToLower(r))
	}
	b.WriteString(name[end:])
	return b.String()
}
