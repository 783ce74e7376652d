package bean

import (
	"context"
	"time"
)

// A HealthChecker is a singleton that can tell whether it is fit for work.
type HealthChecker interface {
	CheckHealth(context.Context) error
}

// WithHealthCheck checks the bean with h, in place of its own CheckHealth.
func WithHealthCheck[T any](h Hook[T]) Option[T] {
	return withHook("WithHealthCheck", checkHooks, StepCheck, h)
}

// A Check is the outcome of one bean's health check.
type Check struct {
	Bean     string
	Err      error // nil if the bean is healthy
	Duration time.Duration
}

const defaultHealthTimeout = 5 * time.Second

// Health runs the checks of the singletons that are built, side by side, and
// returns their outcomes in registration order with the errors joined. It builds
// nothing and leaves out the parent's beans.
//
// A check fails if it has not returned when ctx ends or, if ctx has no deadline,
// after five seconds. Calls share a check that is still running, so one that
// hangs costs one goroutine however often it is asked for.
func (c *Container) Health(ctx context.Context) ([]Check, error) {
	switch {
	case ctx == nil:
		return nil, errNilContext()
	case c.singletons.sealed.Load():
		return nil, errClosed()
	}
	deadline, ok := ctx.Deadline()
	if !ok {
		deadline = time.Now().Add(defaultHealthTimeout)
	}
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()

	var runs []*checkRun
	for _, n := range c.nodes {
		if n.lifetime != singletonScope {
			continue
		}
		if inst, _ := n.peek(request{}); inst != nil && len(inst.hooks.list(checkHooks)) > 0 {
			runs = append(runs, inst.check(ctx, deadline))
		}
	}
	checks, errs := make([]Check, len(runs)), make([]error, len(runs))
	for i, run := range runs {
		if await(ctx, run.done) {
			checks[i] = run.outcome
		} else {
			checks[i] = Check{run.node.id, &stepError{run.step, ctx.Err()}, time.Since(run.began)}
		}
		errs[i] = checks[i].Err
	}
	return checks, join(errs...)
}

// Ready reports whether the application should be given work: it has started,
// and nothing has asked it to stop, close or exit.
func (c *Container) Ready() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.state == StateRunning && !isClosed(c.done)
}

type checkRun struct {
	step
	began   time.Time
	done    chan struct{}
	outcome Check // fixed once done is closed
}

// check returns the bean's check that is under way, or begins one.
func (inst *instance) check(ctx context.Context, deadline time.Time) *checkRun {
	n, hooks := inst.node, inst.hooks.list(checkHooks)
	run := &checkRun{step: step{n, &hooks[0].action}, began: time.Now(), done: make(chan struct{})}
	for !n.status.check.CompareAndSwap(nil, run) {
		if other := n.status.check.Load(); other != nil {
			return other
		}
	}
	go func() {
		// Others may join the run, so it does not end just because this caller leaves.
		ctx, cancel := context.WithDeadline(detach(ctx), deadline)
		defer cancel()
		var err error = &stepError{run.step, errGoexit}
		defer func() {
			run.outcome = Check{n.id, err, time.Since(run.began)}
			n.status.check.Store(nil)
			close(run.done)
		}()
		err = n.callHooks(request{ctx: ctx}, inst.raw, hooks)
	}()
	return run
}
