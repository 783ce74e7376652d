package store

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
)

// A shelf keeps the beans of one lifetime: a container's singletons, or those of
// one open scope. It builds each at most once and destroys what it built.
type shelf struct {
	slots  []atomic.Pointer[instance] // written under mu
	sealed atomic.Bool                // nothing new is built; written under mu
	closed atomic.Bool                // everything is destroyed
	marks  stackmark.Mark             // the first of those that are its own: one for closing, and one for each slot

	drained  bool // built was taken for destruction, so a late build must destroy itself; guarded by mu
	mu       sync.Mutex
	building *instance             // a list, newest first
	built    *instance             // a list, newest first
	notes    atomic.Pointer[notes] // written under mu
}

// notes are what few shelves need. They are guarded by the shelf's mu.
type notes struct {
	loose    []*instance   // the built ones that are
	claims   []identity    // the objects among the values that were handed in
	reached  []use         // in a scope, which of its beans have looked up which
	parked   []delivery    // events that wait for their listener to be built
	finished chan struct{} // made by the first to wait for another's Close
}

// note returns the shelf's notes. Its mu is held.
func (s *shelf) note() *notes {
	if s.notes.Load() == nil {
		s.notes.Store(new(notes))
	}
	return s.notes.Load()
}

// get returns the bean, and builds it unless another goroutine has or does. The
// scope is the one that the shelf belongs to, or nil. If led, a start-up itself asks.
func (s *shelf) get(b *bean, scope *Scope, req request, led bool) (*instance, error) {
	if inst := s.slots[b.slot].Load(); inst.isReady() {
		return inst, nil
	}
	return s.claim(b, scope, req, led)
}

// made returns the instance in a slot if its build has succeeded, even if it has been destroyed since.
func (s *shelf) made(slot int32) *instance {
	// One that fails leaves the slot before it is gone.
	if inst := s.slots[slot].Load(); inst != nil && !inst.inFlight() && s.slots[slot].Load() == inst {
		return inst
	}
	return nil
}

func (s *shelf) claim(b *bean, scope *Scope, req request, led bool) (*instance, error) {
	inst := &instance{bean: b, mark: req.mark(), scope: scope, led: led}
	if inst.mark == 0 {
		inst.mark = s.marks.Plus(1 + int(b.slot))
	}
	if inst.begin(req); scope == nil {
		inst.startup = b.c.runner.StartupOf(req.ctx)
	}

	slot := &s.slots[b.slot]
	s.mu.Lock()
	for slot.Load() != nil || s.sealed.Load() {
		if other, err := s.join(slot.Load(), b, scope, req); other != nil || err != nil {
			return other, err
		}
		s.mu.Lock()
	}
	if s.notes.Load() != nil {
		s.unpark(inst)
	}
	inst.next, s.building = s.building, inst
	slot.Store(inst)
	s.mu.Unlock()

	if err := s.build(inst, req.mark() == 0); err != nil {
		return nil, err
	}
	// The bean is kept, but those that were waiting for it as an argument are not begun.
	if inst.startup != nil && req.mark() != 0 && req.from.bean.maker != b && inst.startup.Err() != nil {
		return nil, fmt.Errorf("bean: start-up was interrupted after %s: %w", b.node.Placed(), inst.startup.Err())
	}
	return inst, nil
}

// join is for a slot that cannot be claimed. It waits for another's build, and returns
// neither a bean nor an error if the asker should try again. The shelf's mu is held, and it unlocks it.
func (s *shelf) join(other *instance, b *bean, scope *Scope, req request) (*instance, error) {
	switch {
	case other.isReady():
		s.mu.Unlock()
		return other, nil
	case s.sealed.Load():
		s.mu.Unlock()
		return nil, b.c.errClosed(scope)
	}
	done := other.ended()
	s.mu.Unlock()
	if err := s.await(other, done, req); err != nil {
		return nil, err
	}
	if err := other.rare().err; err != nil && !other.wasCalledOff(err) {
		return nil, err
	}
	return nil, nil
}

// wasCalledOff reports whether a build failed because whoever asked for it lost
// patience or was cancelled, which is no reason for another asker to fail.
func (inst *instance) wasCalledOff(err error) bool {
	return errors.As(err, new(*impatience)) || errors.As(err, new(*calledOff)) || errors.Is(err, inst.startup.Err())
}

// ended returns a channel that is closed when the build ends. The shelf's mu is held.
func (inst *instance) ended() <-chan struct{} {
	e := inst.rare()
	if e.done == nil {
		e.done = make(chan struct{})
	}
	return e.done
}

// build creates the bean. If it is the outermost build on this goroutine, it puts its mark on the stack.
func (s *shelf) build(inst *instance, outermost bool) (err error) {
	b := inst.bean
	// The bean outlives whoever asked first, so it gets nothing of their context.
	_, ctx := inst.home()
	req := request{ctx, inst.scope, inst}

	returned := false
	defer func() {
		if !returned {
			err = b.creation().Failed(hook.ErrGoexit)
			if startup := inst.served(); startup.IsCaller() {
				startup.Exited(err)
			}
		}
		err = s.finish(inst, err)
	}()
	switch {
	case inst.startup != nil && inst.startup.Err() != nil:
		err = b.creation().Failed(inst.startup.Err())
	case outermost:
		inst.mark.Run(func() { err = b.create(&inst.product, req) })
	default:
		err = b.create(&inst.product, req)
	}
	returned = true
	return err
}

// creation stands for whichever step of the bean's creation is under way.
func (b *bean) creation() hook.Step { return hook.Step{Node: b.node, Action: hook.Creation} }

// finish publishes the outcome of a build and releases those who wait for it.
func (s *shelf) finish(inst *instance, err error) error {
	inst.end()
	s.mu.Lock()
	unlink(&s.building, inst)
	if err != nil || s.drained || inst.extra.Load() != nil {
		return s.finishWithCare(inst, err)
	}
	s.keep(inst)
	s.mu.Unlock()
	return nil
}

// keep makes a bean ready. The shelf's mu is held.
func (s *shelf) keep(inst *instance) {
	inst.next, s.built = s.built, inst
	if inst.loose {
		s.note().loose = append(s.note().loose, inst)
	}
	inst.state.Store(ready)
}

// finishWithCare is for a build that has failed, is late or is watched. The shelf's mu is held, and it unlocks it.
func (s *shelf) finishWithCare(inst *instance, err error) error {
	b, e := inst.bean, inst.rare()
	err = e.conclude(b.c, err)
	late := err == nil && s.drained
	if late {
		err = b.c.errClosed(inst.scope)
	}
	if err == nil {
		s.keep(inst)
	} else {
		if b.scope == plan.Singleton {
			b.failed.Store(!late)
		}
		s.slots[b.slot].Store(nil)
		inst.state.Store(gone)
	}
	pending := e.pending
	if e.pending, e.err = nil, err; e.done != nil {
		close(e.done)
	}
	s.mu.Unlock()

	if late {
		_, ctx := inst.home()
		err = hook.Join(err, b.discard(ctx, &inst.product))
	}
	if err != nil {
		inst.dropContext()
	}
	return hook.Join(err, redeliver(pending, err != nil))
}

func unlink(list **instance, inst *instance) {
	for *list != inst {
		list = &(*list).next
	}
	*list = inst.next
}

// underWay returns the builds that have not ended, oldest first.
func (s *shelf) underWay() []*instance {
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

// errClosed is the error of a closed scope or, for nil, of the container.
func (c *Container) errClosed(s *Scope) error {
	if s == nil {
		return c.runner.Closed()
	}
	return c.runner.Refuse(plan.ErrClosed, "the %s scope is closed", s.def.Name())
}
