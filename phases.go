package bean

import (
	"context"
	"slices"
)

// A Lifecycle is a singleton that the container starts and stops. Start must
// return once the bean is running; for a function that blocks, use [WithRun].
type Lifecycle interface {
	Start(context.Context) error
	Stop(context.Context) error
}

// A Phased bean chooses its own phase, unless it has [WithPhase].
type Phased interface {
	Phase() int
}

// Startup says when a bean with a lifecycle is started.
type Startup int

const (
	// Auto beans are built and started by Refresh, even if they are lazy.
	Auto Startup = iota
	// OnDemand beans are started by Refresh only if an Auto bean depends on
	// them, and otherwise by Start. They can be lazy.
	OnDemand
	// Manual beans are built by Refresh, and started only by Start.
	Manual
)

// String returns "auto", "on-demand" or "manual".
func (s Startup) String() string {
	if s < Auto || s > Manual {
		return "invalid"
	}
	return [...]string{"auto", "on-demand", "manual"}[s]
}

// WithStart starts the bean with h, in place of its own Start.
func WithStart[T any](h Hook[T]) Option[T] { return withHook("WithStart", startHooks, StepStart, h) }

// WithStop stops the bean with h, in place of its own Stop.
func WithStop[T any](h Hook[T]) Option[T] { return withHook("WithStop", stopHooks, StepStop, h) }

// WithRun runs h in a goroutine from the bean's start to its stop. If h fails
// before that, the container calls [Container.Exit] with the error.
//
// To stop the bean, the container cancels h's context, calls the stop hook (by
// default the bean's Shutdown, if it has one) and waits for h to return.
func WithRun[T any](h Hook[T]) Option[T] { return withHook("WithRun", runHooks, StepRun, h) }

// WithPhase sets the bean's phase, which is 0 by default. Lower phases start
// first and stop last, except that a bean's dependencies always start before it.
func WithPhase(phase int) AnyOption {
	return func(d *definition) { d.stated.phase = stated(phase) }
}

// WithStartup sets when the bean is started.
func WithStartup(s Startup) AnyOption {
	return func(d *definition) {
		if s < Auto || s > Manual {
			d.refuse("WithStartup was given %d, which is none of Auto, OnDemand and Manual", int(s))
		}
		d.stated.startup = stated(s)
	}
}

// Refresh builds the singletons that are not lazy, and starts the [Auto] ones.
// Once it has succeeded, further calls do nothing.
//
// If it fails, or ctx ends first, it stops what has started, destroys what was
// built and leaves the container closed.
func (c *Container) Refresh(ctx context.Context) error {
	return c.startUp(ctx, refreshing).err()
}

// Start does what [Container.Refresh] does, unless that is done, and then starts
// every bean with a lifecycle that is built and not running. If one of those
// fails, Start stops all that this call started, and can be called again.
func (c *Container) Start(ctx context.Context) error {
	return c.startUp(ctx, starting).err()
}

// Stop stops every running bean, in the reverse of the start order. It goes on
// past errors and returns them all. [Container.Start] works again afterwards.
//
// A deadline on ctx bounds the whole call; its cancellation is ignored.
func (c *Container) Stop(ctx context.Context) error {
	if ctx == nil {
		return errNilContext()
	}
	op, err := c.beginStop(ctx)
	if op == nil {
		return err
	}
	t := c.newTeardown(op.ctx)
	c.stopServices(t, nil)
	if op.before == StateRunning {
		t.announce(Stopped{}, false)
	}
	op.end(StateStopped)
	return t.result()
}

// stopServices walks the start order backward. Given an operation, it stops only what that started.
func (c *Container) stopServices(t *teardown, startedBy *operation) {
	order := c.startOrder(func(s *service) bool { return s.active != nil })
	dependents := order.graph
	if c.parallel > 1 {
		dependents = dependents.Reverse()
	}
	for _, phase := range slices.Backward(order.phases) {
		t.renew()
		slices.Reverse(phase)
		dependents.Run(phase, c.parallel, func(v int) {
			if s := c.nodes[v].service.Load(); s != nil {
				s.stop(t, startedBy)
			}
		})
	}
	t.renew()
}
