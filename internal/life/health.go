package life

import (
	"context"
	"time"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

// A Check is the outcome of one bean's health check.
type Check struct {
	Bean     string
	Err      error
	Duration time.Duration
}

const defaultHealthTimeout = 5 * time.Second

// Health runs the checks of the singletons that are built, side by side.
func (c *Container) Health(ctx context.Context) []Check {
	deadline, ok := ctx.Deadline()
	if !ok {
		deadline = time.Now().Add(defaultHealthTimeout)
	}
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()

	var runs []*checkRun
	for _, n := range c.plan.Nodes().All() {
		if stage, hooks, bean := c.store.Peek(n); stage == store.Built && len(hooks.Check) > 0 {
			runs = append(runs, c.check(ctx, deadline, n, bean, hooks.Check))
		}
	}
	checks := make([]Check, len(runs))
	for i, run := range runs {
		if hook.Await(ctx, run.done) {
			checks[i] = run.outcome
		} else {
			checks[i] = Check{run.step.Node.Name(), run.step.Failed(ctx.Err()), time.Since(run.began)}
		}
	}
	return checks
}

type checkRun struct {
	step    hook.Step
	began   time.Time
	done    chan struct{}
	outcome Check // fixed once done is closed
}

// check returns the bean's check that is under way, or begins one.
func (c *Container) check(ctx context.Context, deadline time.Time, n *plan.Node, bean any, hooks []*hook.Hook) *checkRun {
	c.mu.Lock()
	defer c.mu.Unlock()
	if run := c.checks[n.Index()]; run != nil {
		return run
	}
	run := &checkRun{step: hook.Step{Node: n, Action: &hooks[0].Action}, began: time.Now(), done: make(chan struct{})}
	if c.checks == nil {
		c.checks = map[int]*checkRun{}
	}
	c.checks[n.Index()] = run
	go func() {
		// Others may join the run, so it does not end just because this caller leaves.
		ctx, cancel := context.WithDeadline(hook.Detach(ctx), deadline)
		defer cancel()
		err := run.step.Failed(hook.ErrGoexit)
		defer func() {
			run.outcome = Check{n.Name(), err, time.Since(run.began)}
			c.mu.Lock()
			delete(c.checks, n.Index())
			c.mu.Unlock()
			close(run.done)
		}()
		err = c.runner.RunAll(ctx, n, hooks, bean)
	}()
	return run
}
