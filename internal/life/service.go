package life

import (
	"context"
	"errors"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
	"github.com/bean/bean/internal/store"
)

// A service is a singleton that has a lifecycle.
type service struct {
	c     *Container
	node  *plan.Node
	bean  any
	hooks *hook.Set
	phase int

	// Guarded by the container's mu.
	active   *activation // nil while it is stopped
	arrived  bool        // operations may start it; until then its own build does
	demanded bool        // a child needs it, so it counts as Auto
	stopped  bool        // its stop hooks have run at some time
}

func (s *service) isAuto() bool { return s.node.Startup() == plan.Auto || s.demanded }

func (c *Container) service(n *plan.Node) *service {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.services[n.Index()]
}

// An activation lasts from one start of a service to the stop that follows.
type activation struct {
	op        *operation         // who starts it: an operation,
	by        store.Build        // or else a build
	interrupt context.CancelFunc // cancels the start hooks that no operation runs
	mark      stackmark.Mark     // on the stack of the start hooks
	settled   chan struct{}      // closed when the start hooks have returned

	// Guarded by the container's mu. The rest is fixed once state leaves Starting.
	state     State
	abandoned bool // nobody waits for the start, so it must be undone if it succeeds
	dismiss   context.CancelFunc
	workers   []*worker
}

// Enlist implements [store.Life]. An Auto bean that is built in a running
// container is started before anyone sees it.
func (c *Container) Enlist(by store.Build, n *plan.Node, bean any, hooks *hook.Set) error {
	if c.service(n) != nil {
		return nil
	}
	s := &service{c: c, node: n, bean: bean, hooks: hooks}
	s.phase, _ = n.Phase()
	if h := hooks.Phase; h != nil {
		phase, err := c.runner.Call(by.Context(), hook.Step{Node: n, Action: &h.Action}, h.Run, bean, n)
		if err != nil {
			return err
		}
		s.phase = phase.(int)
	}

	c.mu.Lock()
	if c.services[n.Index()] != nil { // it was asked for undecorated at the same time
		c.mu.Unlock()
		return nil
	}
	if c.services == nil {
		c.services = map[int]*service{}
	}
	c.services[n.Index()] = s
	c.mu.Unlock()
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if !s.arrived {
			delete(c.services, n.Index())
		}
	}()
	for !c.admit(s) {
		if err := c.startOutOfTurn(by, n, true); err != nil && !errors.Is(err, errOvertaken) {
			return err
		}
	}
	return nil
}

// admit hands s over to the operations, and first to the one under way. It
// reports false if the build has yet to start it.
func (c *Container) admit(s *service) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s.isAuto() && s.active == nil && c.isSteady() {
		return false
	}
	s.arrived = true
	if c.op != nil && s.isAuto() {
		c.op.arrivals = true
	}
	return true
}

// isSteady reports whether the container is running and no operation is under way. c.mu is held.
func (c *Container) isSteady() bool { return c.state == Running && c.op == nil }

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
	var last *hook.Hook // to have begun
	started := false
	defer func() {
		if !started {
			if op == nil && hook.Excused(ctx, err) && s.c.State() == Closing {
				err = s.c.store.CalledOff(err)
			}
			interrupt()
			err = hook.Join(err, s.stopAlone(ctx, s.hooks.Undo(last)))
		}
		s.settle(ctx, a, started)
	}()
	a.mark.Run(func() {
		for i := 0; i < len(s.hooks.Start) && err == nil; i++ {
			last = s.hooks.Start[i]
			err = s.c.runner.Run(ctx, s.node, last, s.bean)
		}
	})
	started = err == nil
	return err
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

// settle ends the start of an activation.
func (s *service) settle(ctx context.Context, a *activation, started bool) {
	c := s.c
	defer close(a.settled)
	c.mu.Lock()
	defer c.mu.Unlock()
	if started && a.abandoned {
		c.mu.Unlock()
		c.runner.Lost("a bean whose start was abandoned failed to stop", s.stopAlone(ctx, s.hooks.Stop))
		c.mu.Lock()
		started = false
	}
	a.by = store.Build{}
	if !started {
		a.state, s.active = Stopped, nil
		return
	}
	a.state = Running
	if len(s.hooks.Run) > 0 {
		ctx, a.dismiss = context.WithCancel(hook.Detach(ctx))
		for _, h := range s.hooks.Run {
			a.workers = append(a.workers, s.launch(ctx, h))
		}
	}
}

// stopAlone runs stop hooks that are part of no Stop or Close.
func (s *service) stopAlone(ctx context.Context, hooks []*hook.Hook) error {
	t := s.c.runner.Teardown(context.WithoutCancel(ctx))
	s.callStopHooks(t, hooks)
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
	if a.state != Running {
		a.abandoned = a.state == Starting
		c.mu.Unlock()
		return
	}
	a.state, s.stopped = Stopping, true
	c.mu.Unlock()

	if a.dismiss != nil {
		a.dismiss()
	}
	s.callStopHooks(t, s.hooks.Stop)
	for _, w := range a.workers {
		w.await(t)
	}

	c.mu.Lock()
	a.state, s.active = Stopped, nil
	c.mu.Unlock()
}
