package store

import (
	"slices"

	"github.com/bean/bean/internal/hook"
)

// A destroyStep is one destroy hook with the value to call it on.
type destroyStep struct {
	bean  *bean
	hook  *hook.Hook
	value any
}

func (s destroyStep) run(t *hook.Teardown) { t.Call(s.bean.c.runner, s.bean.node, s.hook, s.value) }

// destruction appends the steps that destroy a product that b has constructed.
func (b *bean) destruction(steps []destroyStep, p *product) []destroyStep {
	hooks := p.hooks.Destroy
	if len(p.hooks.Stop) > 0 && b.c.beanOf(b.node).stopped.Swap(false) {
		hooks = p.hooks.AfterStop()
	}
	for _, h := range hooks {
		steps = append(steps, destroyStep{b, h, p.raw})
	}
	if p.more != nil {
		for i := range slices.Backward(p.more.results) {
			steps = b.makes[i].destruction(steps, &p.more.results[i])
		}
		if h := p.more.cleanUp; h != nil {
			steps = append(steps, destroyStep{b, h, nil})
		}
	}
	return steps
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
	s.destroyFrom(s.built, nil, t)
}

// destroyFrom runs the steps that are left of one bean, and destroys inst and those after it.
// It does all that even if a hook ends the goroutine.
func (s *shelf) destroyFrom(inst *instance, left []destroyStep, t *hook.Teardown) {
	defer func() {
		if inst != nil || len(left) > 0 {
			s.destroyFrom(inst, left, t)
		}
	}()
	var room [2]destroyStep
	for inst != nil || len(left) > 0 {
		if len(left) > 0 {
			step := left[0]
			left = left[1:]
			step.run(t)
			continue
		}
		if b := inst.bean; b.maker == nil { // or else it goes with its maker
			s.retire(inst)
			left = b.destruction(room[:0], &inst.product)
		}
		inst = inst.next
	}
}

// retire ends the lookups of a bean, and of those that are derived from it.
func (s *shelf) retire(inst *instance) {
	inst.state.Store(gone)
	for _, b := range inst.bean.makes {
		if derived := s.slots[b.slot].Load(); !b.node.Dropped() && derived.isReady() {
			derived.state.Store(gone)
		}
	}
}

// finishClosing lets go of all that the destroyed beans held, and of those who wait for that.
func (s *shelf) finishClosing(c *Container) {
	for inst := s.built; inst != nil; inst = inst.next {
		inst.bean.release(&inst.product)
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
