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
	slot := &s.slots[b.slot]
	for {
		s.mu.Lock()
		inst := slot.Load()
		switch {
		case inst.isReady():
			s.mu.Unlock()
			return inst, nil
		case s.sealed.Load():
			s.mu.Unlock()
			return nil, b.c.errClosed(scope)
		case inst == nil:
			inst = &instance{bean: b, mark: req.mark(), scope: scope, led: led, next: s.building}
			if inst.mark == 0 {
				inst.mark = s.marks.Plus(1 + int(b.slot))
			}
			if scope == nil {
				inst.startup = b.c.runner.StartupOf(req.ctx)
			}
			inst.begin(req)
			if s.notes.Load() != nil {
				s.unpark(inst)
			}
			s.building = inst
			slot.Store(inst)
			s.mu.Unlock()
			if err := s.build(inst, req.mark() == 0); err != nil {
				return nil, err
			}
			// The bean is kept, but those that were waiting for it as an argument are not begun.
			if err := inst.startup.Err(); err != nil && req.mark() != 0 && req.from.bean.maker != b {
				return nil, fmt.Errorf("bean: start-up was interrupted after %s: %w", b.node.Placed(), err)
			}
			return inst, nil
		}
		done := inst.ended()
		s.mu.Unlock()

		if err := s.await(inst, done, req); err != nil {
			return nil, err
		}
		if err := inst.rare().err; err != nil && !inst.wasCalledOff(err) {
			return nil, err
		}
	}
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
				startup.FailUnlessOver(err)
			}
		}
		err = s.finish(inst, req, err)
	}()
	switch {
	case inst.startup.Err() != nil:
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
func (s *shelf) finish(inst *instance, req request, err error) error {
	b := inst.bean
	inst.end()

	s.mu.Lock()
	unlink(&s.building, inst)
	e := inst.extra.Load()
	if e != nil {
		err = e.conclude(b.c, err)
	}
	late := err == nil && s.drained
	if late {
		err = b.c.errClosed(req.scope)
	}
	if err == nil {
		inst.next, s.built = s.built, inst
		if inst.loose {
			s.note().loose = append(s.note().loose, inst)
		}
		inst.state.Store(ready)
	} else {
		s.slots[b.slot].Store(nil)
		inst.state.Store(gone)
	}
	var pending []delivery
	if e != nil {
		pending, e.pending, e.err = e.pending, nil, err
		if e.done != nil {
			close(e.done)
		}
	}
	s.mu.Unlock()

	if failed := err != nil && !late; b.scope == plan.Singleton && b.failed.Load() != failed {
		b.failed.Store(failed)
	}
	if late {
		err = hook.Join(err, b.discard(req.ctx, &inst.product))
	}
	if err != nil {
		inst.dropContext()
	}
	if len(pending) > 0 {
		err = hook.Join(err, redeliver(pending, err != nil))
	}
	return err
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
