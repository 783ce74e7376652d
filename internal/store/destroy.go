package store

import (
	"slices"

	"github.com/bean/bean/internal/hook"
)

// destroy runs the destroy hooks of a product that b has constructed. It skips
// those that an earlier call has begun, before one of them ended it with Goexit.
func (b *bean) destroy(p *product, t *hook.Teardown, steps *progress) {
	hooks := p.hooks.Destroy
	if len(p.hooks.Stop) > 0 && b.c.beanOf(b.node).stopped.Swap(false) {
		hooks = p.hooks.AfterStop()
	}
	for _, h := range hooks {
		if steps.next() {
			t.Call(b.c.runner, b.node, h, p.raw)
		}
	}
	if p.more == nil {
		return
	}
	for i := range slices.Backward(p.more.results) {
		b.makes[i].destroy(&p.more.results[i], t, steps)
	}
	if h := p.more.cleanUp; h != nil && steps.next() {
		t.Call(b.c.runner, b.node, h, nil)
	}
}

// progress counts the destroy hooks of one product.
type progress struct{ reached, begun int }

// next reports whether the hook that has been reached is still to be run.
func (p *progress) next() bool {
	p.reached++
	if p.reached <= p.begun {
		return false
	}
	p.begun++
	return true
}

// destroy waits for the builds under way in a sealed shelf, and then destroys its
// beans. The shelf's mu is held, and it unlocks it.
func (s *shelf) destroy(c *Container, t *hook.Teardown) {
	if s.building != nil {
		s.mu.Unlock()
		s.awaitBuilds(t)
		s.mu.Lock()
	}
	if s.drained = true; c.reorders && s.built != nil && s.built.next != nil {
		s.built = c.reorder(s.built, s.note().reached)
	}
	s.mu.Unlock()
	s.destroyFrom(s.built, 0, t)
}

// destroyFrom destroys inst, some of whose hooks may have begun, and those after it.
// It does all that even if a hook ends the goroutine.
func (s *shelf) destroyFrom(inst *instance, begun int, t *hook.Teardown) {
	steps := progress{begun: begun}
	defer func() {
		if inst != nil {
			s.destroyFrom(inst, steps.begun, t)
			t.Log()
		}
	}()
	for ; inst != nil; inst, steps = inst.next, (progress{}) {
		b := inst.bean
		if b.maker != nil { // it goes with that
			continue
		}
		if steps.begun == 0 {
			if inst.state.Store(gone); inst.claimed || inst.more != nil {
				b.release(&inst.product)
			}
			if b.makes != nil {
				s.retireDerived(b)
			}
		}
		b.destroy(&inst.product, t, &steps)
	}
}

// retireDerived ends the lookups and the claims of the beans that are derived from a maker.
func (s *shelf) retireDerived(maker *bean) {
	for _, b := range maker.makes {
		if derived := s.slots[b.slot].Load(); !b.node.Dropped() && derived.isReady() {
			derived.state.Store(gone)
			b.release(&derived.product)
		}
	}
}

// finishClosing lets go of all that the destroyed beans held, and of those who wait for that.
func (s *shelf) finishClosing(c *Container) {
	for inst := s.built; inst != nil; inst = inst.next {
		inst.dropContext()
	}
	// Whoever makes the notes after this line sees that the shelf is closed.
	s.closed.Store(true)
	if notes := s.notes.Load(); notes != nil {
		for _, id := range notes.claims {
			c.family.objects.remove(id)
		}
		s.whenFinished()
	}
}

// whenFinished returns a channel that is closed when the shelf's beans are destroyed.
func (s *shelf) whenFinished() <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	notes := s.note()
	if notes.finished == nil {
		notes.finished = make(chan struct{})
	}
	if s.closed.Load() && !hook.IsClosed(notes.finished) {
		close(notes.finished)
	}
	return notes.finished
}

func (s *shelf) awaitBuilds(t *hook.Teardown) {
	defer t.Renew()
	who := CallerOf(t.Context())
	stage, cancel := t.Next()
	defer cancel()
	moment, cancel := t.Moment()
	defer cancel()

	type wait struct {
		inst    *instance
		done    <-chan struct{}
		overdue bool
	}
	var waits []wait
	s.mu.Lock()
	for _, inst := range oldestFirst(s.building) {
		if who.mayHold(inst) || inst.startup.Abandoned() {
			continue
		}
		e := inst.rare()
		if waits = append(waits, wait{inst, inst.ended(), e.overdue}); e.overdue && e.cancel != nil {
			e.cancel(errCalledOff)
		}
	}
	s.mu.Unlock()

	for _, w := range waits {
		s.review(w.inst)
	}
	var named hook.Step
	for _, w := range waits {
		ctx := stage
		if w.overdue {
			ctx = moment
		}
		if step := w.inst.bean.creation(); !hook.Await(ctx, w.done) && step != named {
			t.Abandon(step)
			named = step
		}
	}
}
