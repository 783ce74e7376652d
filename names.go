package bean

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A farAlias is an alias that is declared away from its bean.
type farAlias struct {
	source      source
	name, alias string
}

// nameBeans gives each bean its name. Where several beans would have the same
// default name none of them gets it, so that what a name means never depends on
// the order of registration.
func (r *registry) nameBeans() {
	var (
		stated   = map[string]bool{}
		sharers  [][]*node // the beans that have each default name
		position = map[string]int{}
	)
	for i, n := range r.c.nodes {
		if n.id = n.name; n.id != "" {
			stated[n.id] = true
		} else {
			n.id = defaultName(n.typ)
			if at, shared := position[n.id]; shared {
				sharers[at] = append(sharers[at], n)
			} else {
				position[n.id], sharers = len(sharers), append(sharers, r.c.nodes[i:i+1:i+1])
			}
		}
		for _, alias := range n.aliases {
			if alias != n.id {
				stated[alias] = true
			}
		}
	}
	for _, a := range r.aliases {
		stated[a.alias] = true
	}
	for _, beans := range sharers {
		if len(beans) > 1 || stated[beans[0].id] {
			r.tellApart(beans, stated)
		}
	}
}

// tellApart renames beans that have the same default name: by their packages
// where that is enough, and otherwise by numbers.
func (r *registry) tellApart(beans []*node, taken map[string]bool) {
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
		for again := true; again; again = taken[n.id] || r.c.parent != nil && r.c.parent.named(n.id) != nil {
			number++
			n.id = name + "#" + strconv.Itoa(number)
		}
	}
}

// indexNames fills the table of names and aliases, and returns what was wrong with them.
func (r *registry) indexNames() (problems []*Problem) {
	names := make(map[string]*node, len(r.c.nodes))
	r.c.names = names
	duplicates := map[string]*Problem{}
	enter := func(name string, n *node, by any) bool {
		if holder := names[name]; holder == nil || holder == n {
			names[name] = n
			return holder == nil
		}
		if duplicates[name] == nil {
			duplicates[name] = newProblem(ErrDuplicate, "the name %q is used more than once", name).
				about(names[name]).line("by %s", names[name].placed())
			problems = append(problems, duplicates[name])
		}
		duplicates[name].about(n).item("by %s", by)
		return false
	}

	for _, n := range r.c.nodes {
		n.otherNames = nil
		enter(n.id, n, n.placed())
		for _, alias := range n.aliases {
			if enter(alias, n, n.placed()) {
				n.otherNames = append(n.otherNames, alias)
			}
		}
	}
	// An Alias may refer to another that comes later.
	pending := settle(r.aliases, func(a *farAlias) bool {
		n := r.c.named(a.name)
		if n != nil && enter(a.alias, n, "the Alias at "+a.source.String()) && n.c == r.c {
			n.otherNames = append(n.otherNames, a.alias)
		}
		return n != nil
	})

	for _, p := range problems {
		p.endList().line("rename one, or wrap the later one in Override to replace the first")
	}
	for _, a := range pending {
		b := binding{c: r.c, query: query{selection: selection{name: a.name}, allSeeing: true}, fault: ErrNotFound}
		p := b.headline().line("needed by the Alias %q, %s", a.alias, a.source)
		b.explainMissing(p, "Alias takes the bean's name first and the new name second")
		problems = append(problems, p)
	}
	return problems
}

// defaultName is the name of the type with its first word in lower case.
func defaultName(t reflect.Type) string {
	if _, name := typeName(t); name != "" {
		return lowerFirstWord(name)
	}
	switch kind := t.Kind(); kind {
	case reflect.Pointer:
		return defaultName(t.Elem())
	case reflect.Slice, reflect.Array, reflect.Map, reflect.Chan:
		return defaultName(t.Elem()) + strings.ToUpper(kind.String()[:1]) + kind.String()[1:]
	default:
		return cmp.Or(t.Name(), kind.String())
	}
}

// hasDefaultName reports whether name is what the bean is called if nothing clashes.
func (d *definition) hasDefaultName(name string) bool {
	return d.stated.name == "" && defaultName(d.typ) == name
}

// typeName returns the package and the name, without type arguments, of t or of
// what it points to. Both are empty if no package declares the type.
func typeName(t reflect.Type) (pkg, name string) {
	// Name would read through all the type arguments, which can be long.
	text := strings.TrimLeft(t.String(), "*")
	if end := strings.IndexAny(text, "[ (<"); end >= 0 {
		text = text[:end]
	}
	if pkg, name, declared := strings.Cut(text, "."); declared {
		return pkg, name
	}
	return "", ""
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

func (n *node) hasName(name string) bool {
	return name == n.id || slices.Contains(n.otherNames, name)
}
