package plan

import (
	"cmp"
	"fmt"
	"slices"
)

// A Definition says how to make one bean, or the several that one call returns.
// Its methods record the options. It must not change once a plan has it.
type Definition struct {
	Source Source
	Origin Origin
	Nil    bool         // the function or the value is
	Type   Type         // of the bean or, if it is Autowired or Invoked, of the function; nil if that has none
	Params []Type       // of one that is Provided
	Func   fmt.Stringer // the name of a function that is Autowired or Invoked
	Impl   any

	// The options. Those that most definitions have need no block of their own.
	name    string
	args    []argSelection
	options *options // nil if there are no others
}

// An Origin is the function that made a Definition.
type Origin uint8

// The origins.
const (
	Provided Origin = iota
	Supplied
	Input
	OptionalInput
	Autowired
	Invoked
)

// IsInput reports whether the value is handed in when a scope opens.
func (o Origin) IsInput() bool { return o == Input || o == OptionalInput }

// IsConstructed reports whether the container makes the value, and so may own it.
func (o Origin) IsConstructed() bool { return o == Provided || o == Autowired }

type options struct {
	traits

	// These go with the definition when it is overridden.
	argNames    []string
	attachments []*Attachment
	faults      []string // options cannot return errors, so New reports these
}

// noOptions is never written.
var noOptions = new(options)

func (d *Definition) stated() *options { return cmp.Or(d.options, noOptions) }

func (d *Definition) edit() *options {
	if d.options == nil {
		d.options = new(options)
	}
	return d.options
}

type argSelection struct {
	index int
	Selection
}

// An Attachment is a function that an option gives to a bean.
type Attachment struct {
	Option string // as "WithInit"
	Role   Role
	For    Type // the bean's
	Nil    bool // the function is
	Impl   any

	// These are a setter's.
	Params    []Type
	Selection Selection
}

// A Role says when an Attachment is called. Zero is none.
type Role uint8

// The roles.
const (
	InitRole Role = iota + 1
	DestroyRole
	StartRole
	RunRole
	StopRole
	CheckRole
	SetterRole
	ListenerRole
)

// Startup says when a bean with a lifecycle is started. The values are those of the API.
type Startup int

// The kinds of Startup.
const (
	Auto Startup = iota
	OnDemand
	Manual
)

// traits are the options that an override inherits. A zero field was not stated.
type traits struct {
	description string
	scopeName   string
	aliases     []string
	qualifiers  []string
	dependsOn   []string
	as          []Type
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

// inheriting returns t with what it does not state taken from old.
func (t *traits) inheriting(old *traits) *traits {
	return &traits{
		description: cmp.Or(t.description, old.description),
		scopeName:   cmp.Or(t.scopeName, old.scopeName),
		aliases:     listOr(t.aliases, old.aliases),
		qualifiers:  listOr(t.qualifiers, old.qualifiers),
		dependsOn:   listOr(t.dependsOn, old.dependsOn),
		as:          listOr(t.as, old.as),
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

// forOneBean returns the options among t that, like a name, tell one bean from others.
func (t *traits) forOneBean() (options []string) {
	for _, o := range [...]struct {
		name   string
		stated bool
	}{
		{"WithAlias", len(t.aliases) > 0}, {"WithQualifier", len(t.qualifiers) > 0},
		{"WithPrimary", t.primary}, {"WithFallback", t.fallback}, {"WithByNameOnly", t.byNameOnly}, {"WithOrder", t.order.set},
	} {
		if o.stated {
			options = append(options, o.name)
		}
	}
	return options
}

// Refuse records what is wrong with an option.
func (d *Definition) Refuse(format string, args ...any) {
	d.edit().faults = append(d.edit().faults, fmt.Sprintf(format, args...))
}

func (d *Definition) refuseEmpty(option string, words ...string) {
	if slices.ContainsFunc(words, isBlank) {
		d.Refuse("%s was given an empty name", option)
	}
}

func (d *Definition) addWords(option string, list *[]string, words []string) {
	d.refuseEmpty(option, words...)
	// The list is not nil even with no words, so that an override can drop what it would inherit.
	*list = slices.DeleteFunc(append(slices.Grow(*list, 1), words...), isBlank)
}

// SetName is WithName.
func (d *Definition) SetName(name string) {
	d.refuseEmpty("WithName", name)
	d.name = name
}

// SetScope is WithScope.
func (d *Definition) SetScope(name string) {
	d.refuseEmpty("WithScope", name)
	d.edit().scopeName = name
}

// InputOf gives an input its scope, after its options.
func (d *Definition) InputOf(scope string) {
	d.refuseEmpty("Input", scope)
	if stated := d.stated().scopeName; stated != "" && stated != scope {
		d.Refuse("it is an Input of the %s scope, which WithScope cannot change", scope)
	}
	d.edit().scopeName = scope
}

// SetStartup is WithStartup.
func (d *Definition) SetStartup(s Startup) {
	if s < Auto || s > Manual {
		d.Refuse("WithStartup was given %d, which is none of Auto, OnDemand and Manual", int(s))
	}
	d.edit().startup = maybe[Startup]{s, true}
}

// AddAliases is WithAlias.
func (d *Definition) AddAliases(names ...string) { d.addWords("WithAlias", &d.edit().aliases, names) }

// AddQualifiers is WithQualifier.
func (d *Definition) AddQualifiers(words ...string) {
	d.addWords("WithQualifier", &d.edit().qualifiers, words)
}

// AddDependsOn is WithDependsOn.
func (d *Definition) AddDependsOn(names ...string) {
	d.addWords("WithDependsOn", &d.edit().dependsOn, names)
}

// AddAs is WithAs.
func (d *Definition) AddAs(iface Type) { d.edit().as = append(d.edit().as, iface) }

// SelectArg is WithArg.
func (d *Definition) SelectArg(i int, s Selection) {
	d.args = append(slices.Grow(d.args, max(1, len(d.Params)-len(d.args))), argSelection{i, s})
}

// NameArgs is WithArgNames.
func (d *Definition) NameArgs(names ...string) { d.edit().argNames = append([]string{}, names...) }

// Attach is each option that takes a function.
func (d *Definition) Attach(a *Attachment) { d.edit().attachments = append(d.edit().attachments, a) }

// SetDescription is WithDescription.
func (d *Definition) SetDescription(text string) { d.edit().description = text }

// SetOrder is WithOrder.
func (d *Definition) SetOrder(order int) { d.edit().order = maybe[int]{order, true} }

// SetPhase is WithPhase.
func (d *Definition) SetPhase(phase int) { d.edit().phase = maybe[int]{phase, true} }

// SetPrimary is WithPrimary.
func (d *Definition) SetPrimary() { d.edit().primary = true }

// SetFallback is WithFallback.
func (d *Definition) SetFallback() { d.edit().fallback = true }

// SetByNameOnly is WithByNameOnly.
func (d *Definition) SetByNameOnly() { d.edit().byNameOnly = true }

// SetPrivate is WithPrivate.
func (d *Definition) SetPrivate() { d.edit().private = true }

// SetLazy is WithLazy.
func (d *Definition) SetLazy() { d.edit().lazy = true }

// SetNoAutoHooks is WithoutAutoHooks.
func (d *Definition) SetNoAutoHooks() { d.edit().noAutoHooks = true }
