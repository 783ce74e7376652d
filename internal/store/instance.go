package store

import (
	"context"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
)

// A product is a bean that has been created.
type product struct {
	raw     any // what the constructor returned, on which hooks act
	hooks   *hook.Set
	more    *trimmings
	claimed bool // raw is among the family's objects, on this product's account
	loose   bool // it has a value with hooks to find that is no object: see ownership.go
}

// trimmings are what few products have.
type trimmings struct {
	value  any        // raw, decorated as its declared type
	views  []view     // value, decorated as other types
	claims []identity // the objects among those

	results []product  // of a call, in the order of its bean's makes
	cleanUp *hook.Hook // of a call
}

type view struct {
	typ   plan.Type
	value any
}

// as returns the bean for someone who asks for a t.
func (p *product) as(t plan.Type) any {
	if p.more == nil {
		return p.raw
	}
	for _, v := range p.more.views {
		if v.typ == t {
			return v.value
		}
	}
	return p.more.value
}

// pick returns the product for b, which p is or has among its results.
func (p *product) pick(b *bean) *product {
	if p.more == nil || p.more.results == nil || b.node.Call() == nil {
		return p
	}
	position, _, _ := b.node.Pick()
	return &p.more.results[position]
}

// An instance is one attempt to build a bean and, if it succeeds, the bean.
type instance struct {
	bean  *bean
	state atomic.Int32
	mark  stackmark.Mark // is on the stack of the goroutine that builds it
	product

	// These matter while it is being built.
	parent   atomic.Pointer[instance] // the build that asked for it
	scope    *Scope                   // the one that keeps it, if any
	startup  *hook.Startup            // that of its own container, if that asked for it
	patience context.Context          // only for the goroutine that builds it
	direct   bool                     // parent asked for it as a dependency, on the same goroutine
	led      bool                     // that goroutine is known to be the start-up's

	next  *instance // guarded by the shelf's mu
	extra atomic.Pointer[extra]
}

// extra is what few instances need.
type extra struct {
	loans    atomic.Pointer[loan]
	lookedUp atomic.Int64 // the family's clock at the last lookup by an unknown asker

	// Only for the goroutine that builds it.
	hooks any // the *Hooks of its constructor
	added *hook.Added

	// Guarded by the shelf's mu.
	done    chan struct{} // made by the first to wait
	err     error
	pending []delivery // events that were published during the build
	users   int        // of a maker
	cancellation
}

// The states of an instance. Its product may be read once it is ready.
const (
	building int32 = iota
	ready
	gone
)

func (inst *instance) inFlight() bool { return inst != nil && inst.state.Load() == building }
func (inst *instance) isReady() bool  { return inst != nil && inst.state.Load() == ready }

// rare returns the instance's extra, and makes it if need be.
func (inst *instance) rare() *extra {
	if inst.extra.Load() == nil {
		inst.extra.CompareAndSwap(nil, new(extra))
	}
	return inst.extra.Load()
}

// begin notes who has asked for the build.
func (inst *instance) begin(asked request) {
	if parent := asked.build(); parent != nil {
		inst.parent.Store(parent)
	}
	inst.patience, inst.direct = asked.patience(), asked.from != nil
	inst.led = inst.led || inst.direct && asked.from.led
}

// end lets go of them, and of what the build was lent.
func (inst *instance) end() {
	inst.patience = nil
	if inst.parent.Load() != nil {
		inst.parent.Store(nil)
	}
	if e := inst.extra.Load(); e != nil {
		e.loans.Store(nil)
	}
}

// served returns the start-up, of any container, that is waiting for the build as a dependency.
func (inst *instance) served() *hook.Startup {
	for ; inst != nil; inst = inst.parent.Load() {
		if inst.startup != nil || !inst.direct {
			return inst.startup
		}
	}
	return nil
}
