package bean

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type aliasPart struct {
	source      source
	name, alias string
}

func (p *aliasPart) addTo(r *registry, in placement) {
	switch {
	case !r.first(p, in):
	case isBlank(p.name) || isBlank(p.alias):
		r.invalid(p.source, "Alias was given an empty name")
	default:
		r.aliases = append(r.aliases, p)
	}
}

// nameBeans gives each bean its name. Where several beans would have the same
// default name none of them gets it, so that what a name means never depends on
// the order of registration.
func (r *registry) nameBeans() {
	claims := make(map[string]int, len(r.c.nodes))
	for _, n := range r.c.nodes {
		if n.id = n.name; n.id == "" {
			n.id = defaultName(n.typ)
		}
		claims[n.id]++
		for _, alias := range n.aliases {
			if alias != n.id {
				claims[alias]++
			}
		}
	}
	for _, a := range r.aliases {
		claims[a.alias]++
	}

	// The package tells apart types of one name, and numbers tell apart the rest.
	type qualified struct{ pkg, name string }
	inPackage := map[qualified]int{}
	clashing := slices.DeleteFunc(slices.Clone(r.c.nodes), func(n *node) bool { return n.name != "" || claims[n.id] == 1 })
	packages := make([]string, len(clashing))
	for i, n := range clashing {
		packages[i], _ = typeName(n.typ)
		inPackage[qualified{packages[i], n.id}]++
	}
	numbers := map[string]int{}
	for i, n := range clashing {
		pkg, plain := packages[i], n.id
		if pkg != "" && inPackage[qualified{pkg, plain}] == 1 {
			n.id = pkg + "." + plain
		}
		// A number means nothing, so it must not shadow a parent's bean.
		for claims[n.id] > 0 || strings.Contains(n.id, "#") && r.c.parent != nil && r.c.parent.named(n.id) != nil {
			numbers[plain]++
			n.id = plain + "#" + strconv.Itoa(numbers[plain])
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
	pending := settle(r.aliases, func(a *aliasPart) bool {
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
	switch t.Kind() {
	case reflect.Pointer:
		return defaultName(t.Elem())
	case reflect.Slice, reflect.Array, reflect.Map, reflect.Chan:
		kind := t.Kind().String()
		return defaultName(t.Elem()) + strings.ToUpper(kind[:1]) + kind[1:]
	default:
		return t.Kind().String()
	}
}

// typeName returns the name of t, or of what it points to, without type arguments.
func typeName(t reflect.Type) (pkg, name string) {
	for t.Kind() == reflect.Pointer && t.Name() == "" {
		t = t.Elem()
	}
	if t.PkgPath() == "" {
		return "", t.Name()
	}
	// Name would read through all the type arguments, which can be long.
	name, _, _ = strings.Cut(t.String(), "[")
	pkg, name, _ = strings.Cut(name, ".")
	return pkg, name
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
	return strings.Map(unicode.ToLower, name[:end]) + name[end:]
}

func (n *node) hasName(name string) bool {
	return name == n.id || slices.Contains(n.otherNames, name)
}
