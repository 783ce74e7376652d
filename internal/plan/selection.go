package plan

import (
	"cmp"
	"fmt"
	"slices"
)

// A Selector narrows a lookup or a dependency.
type Selector struct {
	Kind SelectorKind
	Text string
}

// A SelectorKind says how a Selector narrows. Zero is none.
type SelectorKind uint8

// The kinds of selector.
const (
	ByName SelectorKind = iota + 1
	ByQualifier
	IfDefined
	Undecorated
)

// A Selection is what a list of selectors adds up to.
type Selection struct {
	selection
	fault string // the first thing that was wrong with them
}

type selection struct {
	name, qualifier       string
	optional, undecorated bool
}

// Add folds a selector into s.
func (s *Selection) Add(sel Selector) {
	switch sel.Kind {
	case ByName:
		s.choose(&s.name, "name", sel.Text)
	case ByQualifier:
		s.choose(&s.qualifier, "qualifier", sel.Text)
	case IfDefined:
		s.optional = true
	case Undecorated:
		s.undecorated = true
	default:
		s.fail("a Selector is the zero value; make it with Named, Qualified or Optional")
	}
}

func (s *Selection) choose(field *string, what, text string) {
	switch {
	case isBlank(text):
		s.fail("the " + what + " to select is empty")
	case *field != "" && *field != text:
		s.fail(fmt.Sprintf("both %q and %q are given as the %s to select", *field, text, what))
	default:
		*field = text
	}
}

func (s *Selection) fail(fault string) { s.fault = cmp.Or(s.fault, fault) }

func (s *Selection) merge(other Selection) {
	if *s == (Selection{}) {
		*s = other
		return
	}
	s.fail(other.fault)
	if other.name != "" {
		s.Add(Selector{ByName, other.name})
	}
	if other.qualifier != "" {
		s.Add(Selector{ByQualifier, other.qualifier})
	}
	s.optional, s.undecorated = s.optional || other.optional, s.undecorated || other.undecorated
}

// faultOfChoice returns what is wrong with s where it only says which bean is meant, and asks for none.
func (s *Selection) faultOfChoice() string {
	if s.fault == "" && s.undecorated {
		return "Undecorated has no meaning here: it is for arguments, fields, setters and lookups"
	}
	return s.fault
}

// isPlain reports whether s goes by the type alone.
func (s *selection) isPlain() bool { return s.name == "" && s.qualifier == "" }

func (s *selection) selects(n *Node) bool {
	if s.name != "" {
		return n.hasName(s.name)
	}
	return s.qualifier == "" || n.hasName(s.qualifier) || slices.Contains(n.qualifiers, s.qualifier)
}
