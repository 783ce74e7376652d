package plan

import (
	"cmp"
	"fmt"
	"iter"
	"reflect"
	"slices"
)

// A Node is a bean in one plan, or a call that is no bean itself.
type Node struct {
	def     *Definition
	plan    *Plan
	*traits // those stated, or for an override also those inherited
	*extras
	typ Type

	name   string // as stated, if it is
	id     string // the name, stated or generated
	index  int    // in plan.nodes
	scope  *Scope
	module *module   // where it stands, which decides who sees it
	wired  []Binding // for WithDependsOn, and then the arguments
	slot   int32     // on the shelves of its scope
	arity  int32

	methods                    Methods
	kind                       NodeKind
	explicit, dropped, checked bool
	cleansUp, fails            bool
	looksUp, takesHooks        bool
}

// extras are what few nodes have. They are written only through [Node.edit].
type extras struct {
	otherNames  []string
	attachments []Attached
	setters     []*Injection
	decorators  []*Injection
	refusals    []string   // until they are reported
	signature   *Signature // of a function that is reflected
	rawSlot     int32
	inputIndex  int32

	replaced *Node
	visiting *module // that of an override, which sees it besides the replaced bean's

	results []*Node // of a call
	pick    *pick   // of a result
}

// noExtras is never written.
var noExtras = new(extras)

func (n *Node) edit() *extras {
	if n.extras == noExtras {
		n.extras = new(extras)
	}
	return n.extras
}

// sight returns the place from which the node asks.
func (n *Node) sight() *module { return n.module.and(n.visiting) }

func (n *Node) params() []Type {
	if n.signature != nil {
		return n.signature.In
	}
	return n.def.Params
}

// A pick says which of a call's results a node is.
type pick struct {
	call     *Node
	position int    // among the call's nodes
	result   int    // among the function's results
	path     []int  // of the fields that lead there, in an Out
	field    string // the name of the last of those
}

// A NodeKind says what a Node stands for.
type NodeKind uint8

// The kinds of node.
const (
	BeanNode   NodeKind = iota // a bean with a definition of its own
	CallNode                   // a constructor that gives several beans; it has the dependencies
	ResultNode                 // one of those beans
	InvokeNode
)

// Attached is an Attachment that a bean has been given.
type Attached struct {
	Option string
	Role   Role
	Impl   any
	from   *Attachment
}

// An Injection is a setter or a decorator that is wired for one bean.
type Injection struct {
	args     []Binding
	impl     any
	as       Type
	position int
	skipped  bool // an optional setter that has nothing to set
}

// Args returns its dependencies.
func (i *Injection) Args() Bindings { return Bindings{i.args} }

// Impl returns that of its Attachment or Decorator.
func (i *Injection) Impl() any { return i.impl }

// As returns the type that a decorator decorates.
func (i *Injection) As() Type { return i.as }

// Position returns which of a call's results a setter is for.
func (i *Injection) Position() int { return i.position }

// Skipped reports whether it is a setter whose optional bean is absent.
func (i *Injection) Skipped() bool { return i.skipped }

func (n *Node) String() string { return fmt.Sprintf("%s (%s)", n.id, n.typ) }

// Placed is String with the place of the registration.
func (n *Node) Placed() string { return fmt.Sprintf("%s, %s", n, n.def.Source) }

// What the definition says, or an override has inherited.

func (n *Node) Kind() NodeKind                  { return n.kind }
func (n *Node) Origin() Origin                  { return n.def.Origin }
func (n *Node) Source() Source                  { return n.def.Source }
func (n *Node) Impl() any                       { return n.def.Impl }
func (n *Node) Type() Type                      { return n.typ }
func (n *Node) Name() string                    { return n.id }
func (n *Node) HasStatedName() bool             { return n.name != "" }
func (n *Node) Aliases() []string               { return slices.Clone(n.otherNames) }
func (n *Node) Qualifiers() []string            { return slices.Clone(n.qualifiers) }
func (n *Node) Description() string             { return n.description }
func (n *Node) Module() string                  { return n.module.name() }
func (n *Node) Scope() *Scope                   { return n.scope }
func (n *Node) Primary() bool                   { return n.primary }
func (n *Node) Fallback() bool                  { return n.fallback }
func (n *Node) Lazy() bool                      { return n.lazy }
func (n *Node) Private() bool                   { return n.private }
func (n *Node) ByNameOnly() bool                { return n.byNameOnly }
func (n *Node) Explicit() bool                  { return n.explicit }
func (n *Node) Order() (order int, stated bool) { return n.order.value, n.order.set }
func (n *Node) Phase() (phase int, stated bool) { return n.phase.value, n.phase.set }
func (n *Node) Startup() Startup                { return n.startup.value }
func (n *Node) Attachments() []Attached         { return slices.Clone(n.attachments) }
func (n *Node) Methods() Methods                { return n.methods }  // of the declared type
func (n *Node) Replaced() *Node                 { return n.replaced } // by this override, or nil
func (n *Node) Dropped() bool                   { return n.dropped }  // an override has replaced it
func (n *Node) CleansUp() bool                  { return n.cleansUp } // its function returns a clean-up
func (n *Node) Fails() bool                     { return n.fails }    // its reflected function returns an error
func (n *Node) TakesHooks() bool                { return n.takesHooks }
func (n *Node) LooksUp() bool                   { return n.looksUp }        // it is handed a way to ask for more
func (n *Node) Results() Nodes                  { return Nodes{n.results} } // of a call

// Where it is kept.

func (n *Node) Depth() int      { return n.plan.depth }
func (n *Node) Index() int      { return n.index }
func (n *Node) Slot() int       { return int(n.slot) }
func (n *Node) RawSlot() int    { return int(n.rawSlot) } // of a decorated bean before its decorators
func (n *Node) InputIndex() int { return int(n.inputIndex) }

// What it needs. A result has only decorators; the rest are its call's.

func (n *Node) DependsOn() Bindings      { return Bindings{n.wired[:n.firstArg()]} }
func (n *Node) Args() Bindings           { return Bindings{n.wired[n.firstArg():]} }
func (n *Node) Setters() []*Injection    { return slices.Clone(n.setters) }
func (n *Node) Decorators() []*Injection { return slices.Clone(n.decorators) }

func (n *Node) firstArg() int { return len(n.wired) - int(n.arity) }

// Call returns the call that n is a result of, or nil.
func (n *Node) Call() *Node {
	if n.pick == nil {
		return nil
	}
	return n.pick.call
}

// Maker returns the node whose function makes n: its call, or itself.
func (n *Node) Maker() *Node { return cmp.Or(n.Call(), n) }

// Pick returns a result's place among its call's nodes, and the way to it from what the function returns.
func (n *Node) Pick() (position, result int, fields []int) {
	return n.pick.position, n.pick.result, slices.Clone(n.pick.path)
}

// Needs yields the node's dependencies, as [Binding.Leaves] does, in the order in which creation asks for them.
func (n *Node) Needs() iter.Seq[*Binding] { return func(yield func(*Binding) bool) { n.needs(yield) } }

func (n *Node) needs(yield func(*Binding) bool) {
	more := leaves(n.wired, yield)
	for i := 0; more && i < len(n.setters); i++ {
		more = leaves(n.setters[i].args, yield)
	}
	for i := 0; more && i < len(n.decorators); i++ {
		more = leaves(n.decorators[i].args, yield)
	}
}

// FindsHooks reports whether the container looks at the bean's methods at all.
func (n *Node) FindsHooks() bool {
	return n.def.Origin.IsConstructed() && n.isBean() && !n.noAutoHooks && !n.explicit
}

// Has reports whether an option has given the bean a function for the role.
func (n *Node) Has(role Role) bool {
	return slices.ContainsFunc(n.attachments, func(a Attached) bool { return a.Role == role })
}

func (n *Node) isBean() bool { return n.kind == BeanNode || n.kind == ResultNode }

// isDead reports whether n is a call all of whose results are overridden.
func (n *Node) isDead() bool {
	return n.kind == CallNode && !slices.ContainsFunc(n.results, func(r *Node) bool { return !r.dropped })
}

// standsAlone reports whether the node counts even if nothing needs it.
func (n *Node) standsAlone() bool {
	return !n.explicit || n.kind == InvokeNode || n.def.Origin.IsInput() || n.Has(StartRole) || n.Has(RunRole) || n.Has(ListenerRole)
}

// hasLifecycle reports whether the options or the declared type give the bean one.
func (n *Node) hasLifecycle() bool {
	return n.Has(StartRole) || n.Has(RunRole) || n.Has(StopRole) || n.FindsHooks() && n.methods&(Start|Stop) == Start|Stop
}

// mayHaveLifecycle also counts what only the build can show.
func (n *Node) mayHaveLifecycle() bool {
	return n.hasLifecycle() || n.takesHooks || n.typ.Kind() == reflect.Interface && n.FindsHooks() ||
		slices.ContainsFunc(n.results, (*Node).mayHaveLifecycle)
}

func (n *Node) hasName(name string) bool { return name == n.id || slices.Contains(n.otherNames, name) }
