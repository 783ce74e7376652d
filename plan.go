package bean

import (
	"fmt"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/stackmark"
)

// A node is a bean in the plan of one container.
type node struct {
	// Fixed by New.
	*definition
	*traits    // those stated, or for an override also those inherited
	c          *Container
	id         string // the name, stated or generated
	otherNames []string
	index      int // in c.nodes, which is the registration order
	lifetime   *scopeDef
	slot       int     // in the stores of its scope
	inputIndex int     // among the inputs of its scope
	module     *module // where it stands, which decides who sees it
	sight      *module // what it sees, which for an override is more
	replaced   *definition

	needs     []*binding // every dependency, in the order in which creation asks for them
	params    []param
	injects   []injection // setters
	decorated []injection
	declared  *hookSet       // the hooks of the declared type; nil if there are none
	mark      stackmark.Mark // set for a prototype that is tracked: each of its builds has an instance, and runs under this
	bare      bool           // a prototype whose creation is its constructor and nothing else

	// Learnt while the container runs.
	dynamic atomic.Pointer[hookSet]  // the hooks of the last dynamic type seen
	handles atomic.Pointer[[]any]    // a *handle[T] for each T as which it was looked up by name
	reached atomic.Pointer[sync.Map] // *node to reach
	service atomic.Pointer[service]
	status  status
}

func (n *node) String() string { return fmt.Sprintf("%s (%s)", n.id, n.typ) }

// placed prints a bean with the place of its registration.
type placed struct{ *node }

func (n *node) placed() placed  { return placed{n} }
func (p placed) String() string { return fmt.Sprintf("%s, %s", p.node, p.source) }

// plan turns the collected definitions into nodes whose every dependency is resolved.
func (r *registry) plan() {
	c := r.c
	r.defineScopes()
	r.nameBeans()
	if len(r.overrides) > 0 {
		r.indexNames() // what is wrong with them shows again below
		c.indexTypes()
		r.applyOverrides()
	}
	r.problems = append(r.problems, r.indexNames()...)
	c.indexTypes()

	for _, n := range c.nodes {
		r.placeInScope(n)
		n.declared = n.findHooks(n.typ, loan{})
		r.checkOptions(n)
	}
	for _, n := range c.nodes {
		r.wire(n)
	}
	r.wireDecorators()
	r.reportUnresolved()

	r.checkCycles()
	r.checkScopes()

	c.orderListeners()
	if c.observers = c.observing; c.logger != nil {
		c.observers = append(slices.Clip(c.observers), c.logSteps)
	}
	c.singletons.slots = make([]atomic.Pointer[instance], c.layout(Singleton).slots)
	for _, n := range c.nodes {
		if n.origin == supplied {
			c.singletons.claim(n.value)
		}
		n.bare = n.lifetime == prototypeScope && n.origin == provided && n.typ.Kind() != reflect.Interface &&
			n.mark == 0 && n.declared == nil && len(n.dependsOn)+len(n.injects)+len(n.decorated) == 0
	}
}

// wire binds what the bean's own definition asks for.
func (r *registry) wire(n *node) {
	arity := 0
	if n.factory != nil {
		arity = len(n.factory.params)
		n.params, n.needs = make([]param, arity), make([]*binding, 0, len(n.dependsOn)+arity)
	}
	for _, name := range n.dependsOn {
		b := &binding{site: site{role: dependsOnSite}}
		r.bind(b, query{selection: selection{name: name}, holder: n, module: n.sight})
	}

	for _, arg := range n.args {
		if arg.index < 0 || arg.index >= arity {
			r.refuse(n, "WithArg(%d) is out of range: arguments count from 0, and there are %d", arg.index, arity)
		}
	}
	for i := range n.params {
		var selectors []Selector
		for _, arg := range n.args {
			if arg.index == i {
				selectors = append(selectors, arg.selectors...)
			}
		}
		r.wireParam(&n.params[i], site{argumentSite, int32(i)}, selectors,
			query{typ: n.factory.params[i], holder: n, module: n.sight})
	}

	for i, setter := range n.setters {
		inj := r.wireInjector(n, setter.injector, site{setterSite, int32(i)}, setter.selectors, n.sight)
		if inj.params[0].form != absent {
			n.injects = append(n.injects, inj)
		}
	}
}

// bind resolves q into b, and records it as a dependency of its holder.
func (r *registry) bind(b *binding, q query) {
	r.c.bind(b, q)
	n := q.holder
	n.needs = append(n.needs, b)
	looksUp := b.form == providerForm || b.form == funcForm || b.form == resolverForm
	r.c.order.dynamic = r.c.order.dynamic || looksUp

	// A prototype's build is tracked if it could recurse, or if it must know the
	// prototypes that it is handed, so as not to initialise them again.
	borrows := func(dep *node) bool {
		return dep.lifetime == prototypeScope && dep.mayHaveFoundHooks() && n.mayHaveFoundHooks()
	}
	if n.lifetime == prototypeScope && (looksUp || b.form == containerForm || slices.ContainsFunc(b.nodes, borrows)) {
		n.mark = stackmark.New()
	}
}
