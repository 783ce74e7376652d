package plan

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A Type is a Go type. Identical types are equal with ==. A [reflect.Type] is one.
type Type interface {
	String() string
	Kind() reflect.Kind
	Name() string
	PkgPath() string
	NumMethod() int
}

// Types answers the questions about types whose answers are, or depend on, other types.
type Types interface {
	Elem(Type) Type
	Key(Type) Type
	PointerTo(Type) Type
	Implements(t, iface Type) bool
	Fields(Type) []Field
	Signature(Type) Signature

	Known(Type) Known
	Target(provider Type) Type // the T of a Provider[T]
	Methods(Type) Methods
	Publisher() Type
	ErrorType() Type
}

// A Field is one of a struct's.
type Field struct {
	Name               string
	Type               Type
	Tag                reflect.StructTag
	Embedded, Exported bool
}

// A Signature is a function's parameters and results.
type Signature struct {
	In, Out  []Type
	Variadic bool
}

// Known says which of the types that have a meaning of their own a type is.
type Known uint8

// The known types. Those from KnownInfo on are package bean's.
const (
	KnownNone Known = iota
	KnownString
	KnownError
	KnownContext
	KnownInfo
	KnownContainer // as a pointer
	KnownHooks     // as a pointer
	KnownResolver
	KnownPublisher
	KnownProvider
	KnownIn
	KnownOut
	KnownTagged // the argument of a Struct constructor
)

// Methods is a set of the methods that the container looks for.
type Methods uint16

// The methods. A misshapen one has the name of a callback and not its signature.
const (
	PostConstruct Methods = 1 << iota
	InitBean
	PreDestroy
	DestroyBean
	Shutdown
	Close
	Phase
	Start
	Stop
	CheckHealth
	MisshapenPostConstruct
	MisshapenInitBean
	MisshapenPreDestroy
	MisshapenDestroyBean
)

// Reflection is the part of [Types] that reflect can answer without knowing package bean.
type Reflection struct{}

// Elem implements [Types].
func (Reflection) Elem(t Type) Type { return t.(reflect.Type).Elem() }

// Key implements [Types].
func (Reflection) Key(t Type) Type { return t.(reflect.Type).Key() }

// PointerTo implements [Types].
func (Reflection) PointerTo(t Type) Type { return reflect.PointerTo(t.(reflect.Type)) }

// Implements implements [Types].
func (Reflection) Implements(t, iface Type) bool {
	return t.(reflect.Type).Implements(iface.(reflect.Type))
}

// Fields implements [Types].
func (Reflection) Fields(t Type) []Field {
	s := t.(reflect.Type)
	fields := make([]Field, s.NumField())
	for i := range fields {
		f := s.Field(i)
		fields[i] = Field{f.Name, f.Type, f.Tag, f.Anonymous, f.IsExported()}
	}
	return fields
}

// Signature implements [Types].
func (Reflection) Signature(t Type) Signature {
	f := t.(reflect.Type)
	in, all := f.NumIn(), make([]Type, f.NumIn()+f.NumOut())
	for i := range all {
		if i < in {
			all[i] = f.In(i)
		} else {
			all[i] = f.Out(i - in)
		}
	}
	return Signature{all[:in:in], all[in:], f.IsVariadic()}
}

// ErrorType implements [Types].
func (Reflection) ErrorType() Type { return reflect.TypeFor[error]() }

// fits reports whether a value of type have can be handed out as a want.
func (p *Plan) fits(have, want Type) bool {
	return have == want || want.Kind() == reflect.Interface && p.types.Implements(have, want)
}

// sameMethods reports whether a and b are interfaces that differ in nothing but their names.
func (p *Plan) sameMethods(a, b Type) bool { return p.fits(a, b) && p.fits(b, a) }

// maxEmbedded ends the search in a generic type that embeds ever larger instances
// of itself. Go rejects that, but a tool may be shown it.
const maxEmbedded = 200

// embeds counts the types that t embeds, or is, for which is holds. It counts only
// at the shallowest depth that has any, so Go promotes their methods if there is one.
func (p *Plan) embeds(t Type, is func(Type) bool) (count int) {
	if t.Kind() != reflect.Struct {
		return 0
	}
	if is(t) {
		return 1
	}
	var seen []Type
	for level := []Type{t}; len(level) > 0 && count == 0 && len(seen) < maxEmbedded; {
		seen = append(seen, level...)
		var deeper []Type
		for _, outer := range level {
			for _, f := range p.types.Fields(outer) {
				if f.Embedded && f.Type.Kind() == reflect.Pointer {
					f.Type = p.types.Elem(f.Type)
				}
				switch {
				case !f.Embedded || f.Type.Kind() != reflect.Struct || slices.Contains(seen, f.Type):
				case is(f.Type):
					count++
				default:
					deeper = append(deeper, f.Type)
				}
			}
		}
		level = deeper
	}
	return count
}

func (p *Plan) isIn(t Type) bool  { return p.types.Known(t) == KnownIn }
func (p *Plan) isOut(t Type) bool { return p.types.Known(t) == KnownOut }

// typeName returns the package and the name, without type arguments, of t or of
// what it points to. Both are empty if no package declares the type.
func typeName(t Type) (pkg, name string) {
	// Name would read through all the type arguments, which can be long.
	text := strings.TrimLeft(t.String(), "*")
	for i := range len(text) {
		if c := text[i]; c == '[' || c == ' ' || c == '(' || c == '<' {
			text = text[:i]
			break
		}
	}
	if pkg, name, declared := strings.Cut(text, "."); declared {
		return pkg, name
	}
	return "", ""
}

func printAlike(a, b Type) bool {
	return a != nil && b != nil && a != b && a.String() == b.String()
}

// describe prints t, with its import path if it would look like other.
func (p *Plan) describe(t, other Type) string {
	if !printAlike(t, other) {
		return t.String()
	}
	named := t
	for named.Name() == "" && slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Map}, named.Kind()) {
		named = p.types.Elem(named)
	}
	return fmt.Sprintf("%s (from %q)", t, named.PkgPath())
}
