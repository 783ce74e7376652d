package life

import (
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

	by       store.Build    // the build that enlists it, until enlisted is closed; guarded by the container's mu
	mark     stackmark.Mark // on the stack while that starts it
	enlisted chan struct{}  // closed when it has arrived, or has failed to start and is forgotten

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

// Enlist implements [store.Life]. An Auto bean that is built in a running
// container is started before anyone sees it.
func (c *Container) Enlist(by store.Build, n *plan.Node, bean any, hooks *hook.Set) error {
	if known, err := c.isEnlisted(by, n); known || err != nil {
		return err
	}
	s := &service{c: c, node: n, bean: bean, hooks: hooks, by: by, mark: stackmark.New(), enlisted: make(chan struct{})}
	s.phase, _ = n.Phase()
	if h := hooks.Phase; h != nil {
		phase, err := c.runner.Call(by.Context(), hook.Step{Node: n, Action: &h.Action}, h.Run, bean, n)
		if err != nil {
			return err
		}
		s.phase = phase.(int)
	}

	for !c.register(s) {
		if known, err := c.isEnlisted(by, n); known || err != nil {
			return err
		}
	}
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if !s.arrived {
			delete(c.services, n.Index())
		}
		s.by = store.Build{}
		close(s.enlisted)
	}()
	for !c.admit(s) {
		var err error
		if s.mark.Run(func() { err = c.startOutOfTurn(by, n, true) }); err != nil && !errors.Is(err, errOvertaken) {
			return err
		}
	}
	return nil
}

// isEnlisted reports whether another build has enlisted n: that of another result of the
// same call, or one that wants it undecorated. If that is still starting it, it waits.
func (c *Container) isEnlisted(by store.Build, n *plan.Node) (bool, error) {
	for {
		c.mu.Lock()
		s := c.services[n.Index()]
		if s == nil || s.arrived {
			c.mu.Unlock()
			return s != nil, nil
		}
		other := s.by
		c.mu.Unlock()

		if hook.CallerOf(by.Context()).Inside(s.mark) {
			return true, nil
		}
		switch err := by.Await(other, s.enlisted, s.starting()); {
		case errors.Is(err, plan.ErrCycle): // the start is waiting for this build
			return true, nil
		case err != nil:
			return false, err
		}
	}
}

// register reports false if the bean has a service already.
func (c *Container) register(s *service) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.services[s.node.Index()] != nil {
		return false
	}
	if c.services == nil {
		c.services = map[int]*service{}
	}
	c.services[s.node.Index()] = s
	return true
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
