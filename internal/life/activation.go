package life

import (
	"context"
	"errors"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/stackmark"
	"github.com/bean/bean/internal/store"
)

// An activation lasts from one start of a service to the stop that follows.
type activation struct {
	op        *operation         // who starts it: an operation,
	by        store.Build        // or else a build
	interrupt context.CancelFunc // cancels the start hooks that no operation runs
	mark      stackmark.Mark     // on the stack of the start hooks
	settled   chan struct{}      // closed when the start hooks have returned

	// Guarded by the container's mu. The rest is fixed once state leaves Starting.
	state     State
	owed      []*hook.Hook // the stop hooks that undo what the start hooks have done so far
	paid      int          // how many, the last of them, ran when the start was abandoned
	abandoned bool         // nobody waits for the start, so it must undo what else it does
	dismiss   context.CancelFunc
	workers   []*worker
}

// errOvertaken tells a build that an operation has begun, which starts the bean if it is to be started.
var errOvertaken = errors.New("bean: an operation has begun")

// start runs the start hooks and launches the workers, unless the service is
// running. It is for an operation or, with none, for a build: if own, the service's.
func (s *service) start(by store.Build, op *operation, own bool) (err error) {
	ctx, interrupt := by.Context(), context.CancelFunc(func() {})
	if op == nil {
		ctx, interrupt = context.WithCancel(ctx) // which a start that succeeds may keep
	}
	a, err := s.claim(&activation{op: op, by: by, interrupt: interrupt, state: Starting}, own)
	if a == nil {
		interrupt()
		return err
	}
	s.c.runner.Restart(s.node)
	started := false
	defer func() {
		if !started {
			if op == nil && hook.Excused(ctx, err) && s.c.State() == Closing {
				err = s.c.store.CalledOff(err)
			}
			interrupt()
		}
		err = s.c.runner.Also(err, s.settle(ctx, a, started))
	}()
	a.mark.Run(func() { err = s.callStartHooks(ctx, a) })
	started = err == nil
	return err
}

func (s *service) callStartHooks(ctx context.Context, a *activation) error {
	for _, h := range s.hooks.Start {
		if owed, added := s.hooks.Undo(h); added {
			s.c.mu.Lock()
			a.owed = owed
			s.c.mu.Unlock()
			if err := ctx.Err(); err != nil {
				return hook.Step{Node: s.node, Action: &h.Action}.Failed(err)
			}
		}
		if err := s.c.runner.Run(ctx, s.node, h, s.bean); err != nil {
			return err
		}
	}
	return nil
}

// claim makes mine the service's activation, or returns nil if it is not for this call to start it.
func (s *service) claim(mine *activation, own bool) (*activation, error) {
	c, op := s.c, mine.op
	for {
		c.mu.Lock()
		a := s.active
		switch {
		case op == nil && !c.isSteady():
			c.mu.Unlock()
			return nil, errOvertaken
		case !s.arrived && !own, op != nil && op.ctx.Err() != nil:
			c.mu.Unlock()
			return nil, nil
		case a == nil:
			mine.mark, mine.settled = stackmark.New(), make(chan struct{})
			s.active = mine
			c.mu.Unlock()
			return mine, nil
		}
		starting, other := a.state == Starting, a.by
		c.mu.Unlock()

		if !starting || hook.CallerOf(mine.by.Context()).Inside(a.mark) {
			return nil, nil
		}
		// The start hook may itself be waiting for a build, and that for this call.
		if err := mine.by.Await(other, a.settled, s.starting()); err != nil {
			return nil, err
		}
	}
}

func (s *service) starting() hook.Step { return hook.Step{Node: s.node, Action: hook.Starting} }

// settle ends the start of an activation. If that must be undone and no operation
// will see to it, it does so, and returns the errors of the stop hooks.
func (s *service) settle(ctx context.Context, a *activation, started bool) error {
	c := s.c
	defer close(a.settled)
	c.mu.Lock()
	defer c.mu.Unlock()
	if started {
		a.owed = s.hooks.Stop
	}
	if !a.abandoned && (started || a.op != nil && len(a.owed) > 0) {
		a.state, a.by = Running, store.Build{}
		if started && len(s.hooks.Run) > 0 {
			ctx, a.dismiss = context.WithCancel(hook.Detach(ctx))
			for _, h := range s.hooks.Run {
				a.workers = append(a.workers, s.launch(ctx, h))
			}
		}
		return nil
	}

	t, owed := c.runner.Teardown(context.WithoutCancel(ctx)), a.owed[:len(a.owed)-a.paid]
	a.owed = nil
	c.mu.Unlock()
	s.callStopHooks(t, owed)
	c.mu.Lock()
	a.state, a.by, s.active = Stopped, store.Build{}, nil
	return t.Result()
}

func (s *service) callStopHooks(t *hook.Teardown, hooks []*hook.Hook) {
	if len(hooks) > 0 {
		s.c.store.MarkStopped(s.node)
	}
	for _, h := range hooks {
		t.Call(s.c.runner, s.node, h, s.bean)
	}
}

// stop stops the service if it is active and, given an operation, was started by that.
func (s *service) stop(t *hook.Teardown, startedBy *operation) {
	c := s.c
	c.mu.Lock()
	a := s.active
	if a == nil || a.abandoned || startedBy != nil && a.op != startedBy {
		c.mu.Unlock()
		return
	}
	if a.state == Starting && (a.op == nil || !a.op.Abandoned()) {
		c.mu.Unlock()
		if !t.Await(a.settled) {
			t.Abandon(s.starting())
			c.store.Overdue()
		}
		c.mu.Lock()
	}
	owed := a.owed
	if a.state == Starting && !a.abandoned {
		a.abandoned, a.paid = true, len(owed)
		c.mu.Unlock()
		a.interrupt()
		s.callStopHooks(t, owed)
		return
	}
	if a.state != Running {
		c.mu.Unlock()
		return
	}
	a.state, s.stopped = Stopping, true
	c.mu.Unlock()

	if a.dismiss != nil {
		a.dismiss()
	}
	s.callStopHooks(t, owed)
	for _, w := range a.workers {
		w.await(t)
	}

	c.mu.Lock()
	a.state, s.active = Stopped, nil
	c.mu.Unlock()
}
