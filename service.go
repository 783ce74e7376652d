package bean

import (
	"context"
	"errors"
	"slices"

	"github.com/bean/bean/internal/stackmark"
)

// A service is a singleton that has a lifecycle.
type service struct {
	node    *node
	bean    any
	hooks   *hookSet
	phase   int
	startup Startup

	// Guarded by the container's mu.
	active  *activation // nil while it is stopped
	arrived bool        // operations may start it; until then its own build does
	stopped bool        // its stop hooks have run at some time
}

// An activation lasts from one start of a service to the stop that follows.
type activation struct {
	op      *operation     // who starts it: an operation,
	build   *instance      // or the build of a lazy bean
	mark    stackmark.Mark // on the stack of the start hooks
	settled chan struct{}  // closed when the start hooks have returned

	// Guarded by the container's mu. The rest is fixed once state leaves StateStarting.
	state     State
	abandoned bool // nobody waits for the start, so it must be undone if it succeeds
	cancel    context.CancelFunc
	workers   []*worker
}

// enlist makes a service of a singleton at the end of its build. An Auto bean
// that is built in a running container is started before anyone sees it.
func (c *Container) enlist(inst *instance, req request) (err error) {
	n := inst.node
	s := &service{node: n, bean: inst.raw, hooks: inst.hooks, phase: n.phase.value, startup: n.startup.value}
	enlisted := false
	defer func() {
		if enlisted {
			return
		}
		c.mu.Lock()
		c.services = slices.DeleteFunc(c.services, func(other *service) bool { return other == s })
		n.service.Store(nil)
		c.mu.Unlock()
		err = join(err, n.discard(req.ctx, s.bean, s.hooks.list(destroyHooks)))
		c.singletons.release(s.bean)
	}()
	for _, h := range s.hooks.list(phaseHooks) {
		if err := c.call(req.ctx, step{n, &h.action}, func(context.Context) error {
			s.phase = s.bean.(Phased).Phase()
			return nil
		}); err != nil {
			return err
		}
	}

	c.mu.Lock()
	c.services = append(c.services, s)
	n.service.Store(s)
	for s.startup == Auto && s.active == nil && c.isSteady() {
		c.mu.Unlock()
		if err := s.startWithDependencies(req); err != nil && !errors.Is(err, errOvertaken) {
			return err
		}
		c.mu.Lock()
	}
	c.admit(s)
	c.mu.Unlock()
	enlisted = true
	return nil
}

// isSteady reports whether the container is running and no operation is under way. c.mu is held.
func (c *Container) isSteady() bool { return c.state == StateRunning && c.op.Load() == nil }

// errOvertaken tells a build that an operation has begun, which starts the bean if it is to be started.
var errOvertaken = errors.New("bean: an operation has begun")

// startWithDependencies starts a service from its own build.
func (s *service) startWithDependencies(req request) error {
	c := s.node.c
	for _, v := range c.startOrder(func(root *service) bool { return root == s }).phases[0] {
		if dep := c.nodes[v].service.Load(); dep != nil && dep != s && dep.startup != Manual {
			if err := dep.start(req, nil); err != nil {
				return neededBy(s.node, err)
			}
		}
	}
	return s.start(req, nil)
}

// admit hands s over to the operations, and first to the one under way. c.mu is held.
func (c *Container) admit(s *service) {
	s.arrived = true
	if op := c.op.Load(); op != nil && s.startup == Auto {
		op.arrivals = true
	}
}

// start runs the start hooks and launches the workers, unless the service is running.
// It is called by an operation or, with none, by the build that makes the request.
func (s *service) start(req request, op *operation) (err error) {
	a, err := s.claim(req, op)
	if a == nil {
		return err
	}
	s.node.status.start.reset()
	started := false
	defer func() { s.settle(req.ctx, a, started) }()
	a.mark.Run(func() { err = s.node.callHooks(req, s.bean, s.hooks.list(startHooks)) })
	started = err == nil
	return err
}

// claim returns a new activation, or nil if it is not for this call to start the service.
func (s *service) claim(req request, op *operation) (*activation, error) {
	c := s.node.c
	for {
		c.mu.Lock()
		a := s.active
		switch {
		case op == nil && !c.isSteady():
			c.mu.Unlock()
			return nil, errOvertaken
		case !s.arrived && (op != nil || req.from.node != s.node), op != nil && op.ctx.Err() != nil:
			c.mu.Unlock()
			return nil, nil
		case a == nil:
			a = &activation{op: op, build: req.from, mark: stackmark.New(), settled: make(chan struct{}), state: StateStarting}
			s.active = a
			c.mu.Unlock()
			return a, nil
		}
		starting := a.state == StateStarting
		c.mu.Unlock()

		switch {
		case !starting || callerOf(req.ctx, nil).inside(a.mark):
			return nil, nil
		case a.build != nil:
			// The start hook may itself be waiting for a build, and that for this call.
			if err := c.singletons.await(a.build, a.settled, req); err != nil {
				return nil, err
			}
		case !await(req.ctx, a.settled):
			return nil, &stepError{s.starting(), req.ctx.Err()}
		}
	}
}

var startAction = action{kind: StepStart, label: "start"}

func (s *service) starting() step { return step{s.node, &startAction} }

// settle ends the start of an activation.
func (s *service) settle(ctx context.Context, a *activation, started bool) {
	c := s.node.c
	defer close(a.settled)
	c.mu.Lock()
	defer c.mu.Unlock()
	if started && a.abandoned {
		c.mu.Unlock()
		if err := s.node.discard(ctx, s.bean, s.hooks.list(stopHooks)); err != nil {
			c.warn("bean: stopping a bean whose start was abandoned failed", "error", err)
		}
		c.mu.Lock()
		started = false
	}
	if !started {
		a.state, s.active = StateStopped, nil
		return
	}
	a.state = StateRunning
	if hooks := s.hooks.list(runHooks); len(hooks) > 0 {
		ctx, a.cancel = context.WithCancel(detach(ctx))
		for _, h := range hooks {
			a.workers = append(a.workers, s.launch(ctx, h))
		}
	}
}

// stop stops the service if it is active and, given an operation, was started by that.
func (s *service) stop(t *teardown, startedBy *operation) {
	c := s.node.c
	c.mu.Lock()
	a := s.active
	if a == nil || a.abandoned || startedBy != nil && a.op != startedBy {
		c.mu.Unlock()
		return
	}
	if a.state == StateStarting && !a.op.wasAbandoned() {
		c.mu.Unlock()
		if !t.await(a.settled) {
			t.abandon(s.starting())
		}
		c.mu.Lock()
	}
	if a.state != StateRunning {
		a.abandoned = a.state == StateStarting
		c.mu.Unlock()
		return
	}
	a.state, s.stopped = StateStopping, true
	c.mu.Unlock()

	if a.cancel != nil {
		a.cancel()
	}
	for _, h := range s.hooks.list(stopHooks) {
		t.call(s.node, h, s.bean)
	}
	for _, w := range a.workers {
		w.await(t)
	}

	c.mu.Lock()
	a.state, s.active = StateStopped, nil
	c.mu.Unlock()
}

// wasShutDown reports whether the bean's Shutdown method has run as its stop hook.
func (s *service) wasShutDown() bool {
	if s == nil {
		return false
	}
	s.node.c.mu.Lock()
	defer s.node.c.mu.Unlock()
	return s.stopped && slices.ContainsFunc(s.hooks.list(stopHooks), func(h *hook) bool { return h.method == shutdownMethod })
}
