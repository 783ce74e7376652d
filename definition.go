package bean

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A definition is what Provide, Supply or Input was told. It does not change
// after that call, and containers share it.
type definition struct {
	source source
	typ    reflect.Type
	origin origin

	factory *injector // if provided
	value   any       // if supplied

	*options
}

// options are what the Option functions have set.
type options struct {
	stated traits

	// These go with the definition when it is overridden.
	args      []argSelectors
	setters   []setter
	given     *hookList
	listeners []*hearing
	omissible bool // it is an OptionalInput

	faults []string // options cannot return errors, so New reports these
}

// noOptions is shared by the many definitions that have none, and is never written.
var noOptions = new(options)

// edit returns the options, ready to be written.
func (d *definition) edit() *options {
	if d.options == noOptions {
		d.options = new(options)
	}
	return d.options
}

type origin uint8

const (
	provided origin = iota
	supplied
	input
)

type argSelectors struct {
	index     int
	selectors []Selector
}

// traits are the options that an override inherits. A zero field was not stated.
type traits struct {
	name        string
	description string
	aliases     []string
	qualifiers  []string
	dependsOn   []string
	as          []reflect.Type
	scope       Scope
	order       maybe[int]
	phase       maybe[int]
	startup     maybe[Startup]

	primary, fallback, byNameOnly, private, lazy, noAutoHooks bool
}

// A maybe tells a stated zero from no statement.
type maybe[T any] struct {
	value T
	set   bool
}

func stated[T any](value T) maybe[T] { return maybe[T]{value, true} }

func (m maybe[T]) or(otherwise T) T {
	if m.set {
		return m.value
	}
	return otherwise
}

// inheriting returns t with what it does not state taken from old. The name is
// always old's, though t may have found it by an alias.
func (t traits) inheriting(old *traits) *traits {
	return &traits{
		name:        old.name,
		description: cmp.Or(t.description, old.description),
		aliases:     listOr(t.aliases, old.aliases),
		qualifiers:  listOr(t.qualifiers, old.qualifiers),
		dependsOn:   listOr(t.dependsOn, old.dependsOn),
		as:          listOr(t.as, old.as),
		scope:       cmp.Or(t.scope, old.scope),
		order:       cmp.Or(t.order, old.order),
		phase:       cmp.Or(t.phase, old.phase),
		startup:     cmp.Or(t.startup, old.startup),
		primary:     t.primary || old.primary,
		fallback:    t.fallback || old.fallback,
		byNameOnly:  t.byNameOnly || old.byNameOnly,
		private:     t.private || old.private,
		lazy:        t.lazy || old.lazy,
		noAutoHooks: t.noAutoHooks || old.noAutoHooks,
	}
}

func listOr[T any](list, otherwise []T) []T {
	if list == nil {
		return otherwise
	}
	return list
}

func (d *definition) apply(opt AnyOption) {
	if opt == nil {
		d.refuse("one of its options is nil")
		return
	}
	d.edit()
	opt(d)
}

func (d *definition) refuse(format string, args ...any) {
	o := d.edit()
	o.faults = append(o.faults, fmt.Sprintf(format, args...))
}

func (d *definition) refuseEmpty(option string, words ...string) {
	if slices.ContainsFunc(words, isBlank) {
		d.refuse("%s was given an empty name", option)
	}
}

func isBlank(name string) bool { return strings.TrimSpace(name) == "" }

// isNil reports whether v is a nil that would panic in use. A nil slice or map is a value.
func isNil(v any) bool {
	switch rv := reflect.ValueOf(v); rv.Kind() {
	case reflect.Invalid:
		return true
	case reflect.Pointer, reflect.Func:
		return rv.IsNil()
	default:
		return false
	}
}

// fits reports whether a value of type have can be handed out as a want.
func fits(have, want reflect.Type) bool {
	return have == want || want.Kind() == reflect.Interface && have.Implements(want)
}
