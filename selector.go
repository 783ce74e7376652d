package bean

import "fmt"

// A Selector narrows a lookup or a dependency.
type Selector struct {
	kind selectorKind
	text string
}

type selectorKind uint8

const (
	byName selectorKind = iota + 1
	byQualifier
	ifDefined
)

// Named selects the bean with this name or alias, whatever else matches.
func Named(name string) Selector { return Selector{byName, name} }

// Qualified selects among the beans that have this qualifier, name or alias.
func Qualified(qualifier string) Selector { return Selector{byQualifier, qualifier} }

// Optional gives the zero value if no such bean is defined. It forgives nothing
// else: a bean that is ambiguous or fails to build is still an error.
func Optional() Selector { return Selector{kind: ifDefined} }

// A selection is what a list of selectors adds up to.
type selection struct {
	name, qualifier string
	optional        bool
}

// add folds the selectors into s, or says what is wrong with them.
func (s *selection) add(selectors []Selector) (fault string) {
	for _, sel := range selectors {
		field, what := &s.name, "name"
		switch sel.kind {
		case ifDefined:
			s.optional = true
			continue
		case byQualifier:
			field, what = &s.qualifier, "qualifier"
		case byName:
		default:
			return "a Selector is the zero value; make it with Named, Qualified or Optional"
		}
		if isBlank(sel.text) {
			return "the " + what + " to select is empty"
		}
		if *field != "" && *field != sel.text {
			return fmt.Sprintf("both %q and %q are given as the %s to select", *field, sel.text, what)
		}
		*field = sel.text
	}
	return ""
}
