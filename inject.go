package bean

import "github.com/bean/bean/internal/plan"

// In is embedded in a struct to make each of the struct's fields a dependency.
// Such a struct can be any argument of a constructor. A tag refines a field:
//
//	type deps struct {
//		bean.In
//		Orders  Orders
//		Replica *sql.DB `bean:"name=replica"`
//		Cache   Cache   `bean:"qualifier=fast,optional"`
//		Raw     Store   `bean:"undecorated"`
//		Note    string  `bean:"-"`
//	}
type In struct{}

// Out is embedded in a struct to make each of its exported fields a bean. A
// constructor returns such a struct by value, as its only one. A tag refines a field:
//
//	type databases struct {
//		bean.Out
//		Main    *sql.DB `bean:"primary"`
//		Replica *sql.DB `bean:"name=replica,qualifier=readonly"`
//		Note    string  `bean:"-"`
//	}
type Out struct{}

// Struct returns a constructor that makes a *T and fills the fields that have a
// `bean` tag, if only an empty one. The tags are those of [In]. If T embeds In,
// once, its exported fields need no tag.
func Struct[T any]() Constructor[*T, tagged[T]] {
	return func(t tagged[T]) (*T, error) { return &t.Fields, nil }
}

// tagged is the argument of a Struct constructor.
type tagged[T any] struct{ Fields T }

// A Selector narrows a lookup or a dependency.
type Selector struct{ s plan.Selector }

// Named selects the bean with this name or alias, whatever else matches.
func Named(name string) Selector { return Selector{plan.Selector{Kind: plan.ByName, Text: name}} }

// Qualified selects among the beans that have this qualifier, name or alias.
func Qualified(qualifier string) Selector {
	return Selector{plan.Selector{Kind: plan.ByQualifier, Text: qualifier}}
}

// Optional gives the zero value if no such bean is defined. It forgives nothing
// else: a bean that is ambiguous or fails to build is still an error.
func Optional() Selector { return Selector{plan.Selector{Kind: plan.IfDefined}} }

// Undecorated asks for a bean as it is before its decorators, so that one of those
// can depend on the bean that asks. That bean is started after it, and stopped and
// destroyed before it. Only arguments, fields, setters and lookups take this selector.
func Undecorated() Selector { return Selector{plan.Selector{Kind: plan.Undecorated}} }

func selection(selectors []Selector) (s plan.Selection) {
	for _, sel := range selectors {
		s.Add(sel.s)
	}
	return s
}
