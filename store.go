package bean

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/stackmark"
)

// A store keeps the beans of one lifetime: a container's singletons, or those of
// one open scope. It builds each at most once and destroys what it built.
type store struct {
	slots  []atomic.Pointer[instance] // written under mu
	sealed atomic.Bool                // nothing new is built; written under mu
	closed atomic.Bool                // everything is destroyed

	mu       sync.Mutex
	building *instance // a list, newest first
	built    *instance // a list, newest first
	drained  bool      // built was taken for destruction, so a late build must destroy itself
	owned    map[identity][]any
	reached  []use      // in a scope, which of its beans have looked up which
	parked   []delivery // events that wait for their listener to be built
}

// An instance is one attempt to build a bean and, if it succeeds, the bean.
type instance struct {
	node  *node
	state atomic.Int32
	product

	// These matter while it is being built.
	mark     stackmark.Mark            // is on the stack of the goroutine that builds it
	parent   atomic.Pointer[instance]  // the build that asked for it
	op       *operation                // the start-up that asked for it
	serves   atomic.Pointer[operation] // op or, for a parent's bean, the child's start-up that needs it
	patience context.Context           // ends when whoever asked no longer wants to wait
	loans    atomic.Pointer[lent]

	// Guarded by the store's mu.
	next    *instance
	done    chan struct{} // made by the first to wait
	err     error
	pending []delivery // events that were published during the build
}

// The states of an instance. Its product may be read once it is ready.
const (
	building int32 = iota
	ready
	gone
)

func (inst *instance) inFlight() bool { return inst != nil && inst.state.Load() == building }
func (inst *instance) isReady() bool  { return inst != nil && inst.state.Load() == ready }

// get returns the bean, and builds it unless another goroutine has or does.
// The scope is the one that the store belongs to, or nil.
func (s *store) get(n *node, scope *Scoped, req request) (*instance, error) {
	slot := &s.slots[n.slot]
	for {
		s.mu.Lock()
		inst := slot.Load()
		switch {
		case inst.isReady():
			s.mu.Unlock()
			return inst, nil
		case s.sealed.Load():
			s.mu.Unlock()
			return nil, scope.errClosed()
		case inst == nil:
			inst = &instance{node: n, mark: req.mark(), next: s.building}
			if inst.mark == 0 {
				inst.mark = n.c.marks.Next()
			}
			if scope == nil {
				inst.op = n.c.operationOf(req.ctx)
				inst.serves.Store(cmp.Or(inst.op, req.served()))
			}
			inst.pending = s.unpark(n)
			s.building = inst
			slot.Store(inst)
			s.mu.Unlock()
			if err := s.build(inst, scope, req); err != nil {
				return nil, err
			}
			// The bean is kept, but those that were waiting for it as an argument are not begun.
			if op := inst.op; op != nil && req.mark() != 0 && op.ctx.Err() != nil {
				return nil, fmt.Errorf("bean: start-up was interrupted after %s: %w", n.placed(), op.ctx.Err())
			}
			return inst, nil
		}
		done := inst.ended()
		s.mu.Unlock()

		if err := s.await(inst, done, req); err != nil {
			return nil, err
		}
		if inst.err != nil && !inst.wasCalledOff() {
			return nil, inst.err
		}
	}
}

// wasCalledOff reports whether a build failed because whoever asked for it lost
// patience or was cancelled, which is no reason for another asker to fail.
func (inst *instance) wasCalledOff() bool {
	gaveUp := (*impatience)(nil)
	return errors.As(inst.err, &gaveUp) || inst.op != nil && errors.Is(inst.err, inst.op.ctx.Err())
}

// served returns the start-up, of any container, whose goroutine makes the request for a dependency.
func (req request) served() *operation {
	for from := req.from; req.mark() != 0 && from != nil; from = from.parent.Load() {
		if from.node.lifetime != prototypeScope {
			return from.serves.Load()
		}
	}
	return nil
}

// ended returns a channel that is closed when the build ends. The store's mu is held.
func (inst *instance) ended() <-chan struct{} {
	if inst.done == nil {
		inst.done = make(chan struct{})
	}
	return inst.done
}

func (s *store) build(inst *instance, scope *Scoped, asked request) (err error) {
	n := inst.node
	set(&inst.parent, asked.build())
	inst.patience = asked.patience()

	// The bean outlives whoever asked first, so it gets nothing of their context.
	req := request{ctx: n.c.ctx, scope: scope, from: inst}
	if scope != nil {
		req.ctx = scope.Context()
	} else if inst.op != nil {
		req.ctx = inst.op.ctx
	}

	returned := false
	defer func() {
		if !returned {
			err = &stepError{n.creation(), errGoexit}
			inst.serves.Load().failUnlessOver(err)
		}
		err = s.finish(inst, scope, req.ctx, err)
	}()
	create := func() {
		if inst.product, err = n.create(req); err == nil && inst.hooks.hasLifecycle() && scope == nil {
			err = n.c.enlist(inst, req)
		}
	}
	switch {
	case inst.op != nil && req.ctx.Err() != nil:
		err = &stepError{n.creation(), req.ctx.Err()}
	case asked.mark() == 0:
		inst.mark.Run(create)
	default:
		create()
	}
	returned = true
	return err
}

// finish publishes the outcome of a build and releases those who wait for it.
func (s *store) finish(inst *instance, scope *Scoped, ctx context.Context, err error) error {
	n := inst.node
	set(&inst.parent, nil)
	inst.patience = nil
	set(&inst.loans, nil)
	if scope == nil {
		inst.serves.Store(nil) // a parent must not keep a child alive
	}
	if err != nil && ctx == n.c.ctx && errors.Is(err, ctx.Err()) && !errors.Is(err, ErrClosed) {
		err = join(errClosed(), err) // it was Close that cancelled the build
	}

	s.mu.Lock()
	link := &s.building
	for *link != inst {
		link = &(*link).next
	}
	*link = inst.next
	late := err == nil && s.drained
	if late {
		err = scope.errClosed()
	}
	if inst.err = err; err == nil {
		inst.next, s.built = s.built, inst
		inst.state.Store(ready)
	} else {
		s.slots[n.slot].Store(nil)
		inst.state.Store(gone)
	}
	if inst.done != nil {
		close(inst.done)
	}
	pending := inst.pending
	inst.pending = nil
	s.mu.Unlock()

	if scope == nil {
		n.status.failed.Store(err != nil && !late)
	}
	if late {
		err = join(err, n.discard(ctx, inst.raw, inst.hooks.list(destroyHooks)))
	}
	if len(pending) > 0 {
		err = join(err, redeliver(pending, err != nil))
	}
	return err
}

// set skips a store that would change nothing, which is most of them, and not cheap.
func set[T any](p *atomic.Pointer[T], v *T) {
	if p.Load() != v {
		p.Store(v)
	}
}

// seal ends the building of new beans, and reports whether this call did that.
func (s *store) seal() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return !s.sealed.Swap(true)
}

// underWay returns the builds that have not ended, oldest first.
func (s *store) underWay() []*instance {
	s.mu.Lock()
	defer s.mu.Unlock()
	return oldestFirst(s.building)
}

func oldestFirst(list *instance) (all []*instance) {
	for ; list != nil; list = list.next {
		all = append(all, list)
	}
	slices.Reverse(all)
	return all
}

// closeIfTrivial closes a sealed store that has nothing to wait for and no hook to run. Its mu is held.
func (s *store) closeIfTrivial() bool {
	for inst := s.built; inst != nil; inst = inst.next {
		if len(inst.hooks.list(destroyHooks)) > 0 {
			return false
		}
	}
	if s.building != nil {
		return false
	}
	for inst := s.built; inst != nil; inst = inst.next {
		inst.state.Store(gone)
	}
	s.closed.Store(true)
	return true
}

// destroy waits for the builds under way in a sealed store, and then destroys its beans.
func (s *store) destroy(c *Container, t *teardown) {
	defer s.closed.Store(true)
	s.awaitBuilds(t)

	s.mu.Lock()
	s.drained = true
	built, reached := oldestFirst(s.built), s.reached
	s.mu.Unlock()

	var steps []func()
	for _, inst := range c.destroyOrder(built, reached) {
		steps = append(steps, func() { inst.state.Store(gone) })
		for _, h := range inst.hooks.list(destroyHooks) {
			// A Shutdown that served as the stop hook has done its work.
			if svc := inst.node.service.Load(); h.method != shutdownMethod || !h.found || !svc.wasShutDown() {
				steps = append(steps, func() { t.call(inst.node, h, inst.raw) })
			}
		}
	}
	runEach(steps)
}

func (s *store) awaitBuilds(t *teardown) {
	underWay := s.underWay()
	if len(underWay) == 0 {
		return
	}
	defer t.renew()
	who := callerOf(t.ctx, nil)
	ctx, cancel := t.next()
	defer cancel()
	for _, inst := range underWay {
		if who.mayHold(inst) || inst.op.wasAbandoned() {
			continue
		}
		var done <-chan struct{}
		s.mu.Lock()
		if inst.inFlight() {
			done = inst.ended()
		}
		s.mu.Unlock()
		if done != nil && !await(ctx, done) {
			t.abandon(inst.node.creation())
		}
	}
}

// runEach runs all the steps, even if one of them ends the goroutine.
func runEach(steps []func()) {
	defer func() {
		if len(steps) > 0 {
			runEach(steps)
		}
	}()
	for len(steps) > 0 {
		step := steps[0]
		steps = steps[1:]
		step()
	}
}
