package plan

import (
	"fmt"
	"iter"
)

// A Binding is a question for a dependency, with its answer. A plan has one for
// every dependency, so that building a bean only follows pointers.
type Binding struct {
	nodes []*Node   // the answer or, with a fault, the beans involved
	parts []Binding // the fields of a struct, or the one thing that a provider provides
	form  Form
	fault outcome
	site  site
	query
	plan     *Plan
	problems *[]*Problem // of a lookup: what is wrong beyond its match
}

// A Form is the way in which a type is read as a dependency.
type Form uint8

// The forms. From ContextForm on, the container supplies the value itself.
const (
	OneBean Form = iota
	Absent       // optional, and not defined
	ListForm
	MapForm
	StructForm
	ProviderForm
	FuncForm
	ContextForm
	InfoForm
	ContainerForm
	ResolverForm
	HooksForm
)

// A site is the place in a definition at which a dependency is asked for.
type site struct {
	role     siteRole
	inStruct bool
	provided bool  // it is what a provider provides
	index    int32 // of the argument, the setter or the decorator
	member   int32 // of the field in its struct
}

type siteRole uint8

const (
	lookupSite siteRole = iota
	dependsOnSite
	argumentSite
	setterSite
	decoratorSite
)

func (r siteRole) String() string {
	return [...]string{"lookup", "depends-on", "argument", "setter", "decorator"}[r]
}

func (b *Binding) Form() Form        { return b.form }
func (b *Binding) Type() Type        { return b.typ }
func (b *Binding) Optional() bool    { return b.optional }
func (b *Binding) Undecorated() bool { return b.undecorated }
func (b *Binding) Holder() *Node     { return b.holder }   // nil for a lookup that no bean makes
func (b *Binding) Node() *Node       { return b.nodes[0] } // the answer, for OneBean
func (b *Binding) Nodes() Nodes      { return Nodes{b.nodes} }
func (b *Binding) Fields() Bindings  { return Bindings{b.parts} }  // for StructForm
func (b *Binding) Field() int        { return int(b.site.member) } // its index, if it is one of those
func (b *Binding) Inner() *Binding   { return &b.parts[0] }        // for ProviderForm and FuncForm
func (b *Binding) AskedAs() string   { return b.field }            // the name of the field or the argument, if any
func (b *Binding) Selected() bool    { return !b.isPlain() }       // it has a name or a qualifier

// OK reports whether the binding has an answer that can be built.
func (b *Binding) OK() bool { return b.fault.isAnswer() && b.problems == nil }

// Missing reports whether no such bean is defined.
func (b *Binding) Missing() bool { return b.form == Absent || b.fault == notFound }

// Contested reports whether several beans match, and at most a module's privacy decides among them.
func (b *Binding) Contested() bool { return b.fault == ambiguous || b.fault == foundPrivate }

// Leaves yields b or, if it is a struct or a provider, the bindings that it comes down to.
func (b *Binding) Leaves() iter.Seq[*Binding] {
	return b.leaves
}

func (b *Binding) leaves(yield func(*Binding) bool) { b.eachLeaf(yield) }

func (b *Binding) eachLeaf(yield func(*Binding) bool) bool {
	if b.form == StructForm || b.form == ProviderForm || b.form == FuncForm {
		return leaves(b.parts, yield)
	}
	return yield(b)
}

func leaves(list []Binding, yield func(*Binding) bool) bool {
	for i := range list {
		if !list[i].eachLeaf(yield) {
			return false
		}
	}
	return true
}

// held returns the beans that a leaf of a definition injects directly.
func (b *Binding) held() []*Node {
	if b.later || !b.fault.isAnswer() {
		return nil
	}
	return b.nodes
}

// unresolved reports whether a leaf is a wiring mistake. An optional provider
// may be ambiguous: that is what IfUnique and All are for.
func (b *Binding) unresolved() bool {
	return b.fault.err() != nil && (b.fault != ambiguous || !b.site.provided || !b.optional)
}

// wanted returns the type of the beans that b is after.
func (b *Binding) wanted() Type {
	if !b.all && (b.form == ListForm || b.form == MapForm) {
		return b.plan.types.Elem(b.typ)
	}
	return b.typ
}

// place says where the holder asks, for a message.
func (b *Binding) place() string {
	var at string
	switch s := b.site; s.role {
	case lookupSite, dependsOnSite:
		at = s.role.String()
	case decoratorSite:
		at = fmt.Sprintf("decorator at %s", b.plan.decorators[s.index].Source)
	default:
		at = fmt.Sprintf("%s %d", s.role, s.index)
	}
	switch {
	case !b.site.inStruct:
		return at + TextIf(b.field != "", " (%s)", b.field)
	case b.site.role == argumentSite:
		return "field " + b.field
	default:
		return at + ", field " + b.field
	}
}
