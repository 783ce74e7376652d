package bean

import (
	"context"
	"time"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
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
func WithStart[T any](h Hook[T]) Option[T] {
	return withHook("WithStart", plan.StartRole, hook.KindStart, h)
}

// WithStop stops the bean with h, in place of its own Stop. If h is the bean's
// Close or Shutdown and has run, it is not run again at destruction.
func WithStop[T any](h Hook[T]) Option[T] {
	return withHook("WithStop", plan.StopRole, hook.KindStop, h)
}

// WithRun runs h in a goroutine from the bean's start to its stop. If h fails
// before that, the container calls [Container.Exit] with the error.
//
// To stop the bean, the container cancels h's context, calls the stop hook (by
// default the bean's Shutdown, if it has one) and waits for h to return.
//
// If h is the bean's own Start, that is not called as a start hook too. Inside a
// generic function the compiler hides which method h is, so there add
// [WithoutAutoHooks], and give the stop hook with [WithStop].
func WithRun[T any](h Hook[T]) Option[T] { return withHook("WithRun", plan.RunRole, hook.KindRun, h) }

// WithPhase sets the bean's phase, which is 0 by default. Lower phases start
// first and stop last, except that a bean's dependencies always start before it.
func WithPhase(phase int) AnyOption { return func(d *definition) { d.def.SetPhase(phase) } }

// WithStartup sets when the bean is started.
func WithStartup(s Startup) AnyOption {
	return func(d *definition) { d.def.SetStartup(plan.Startup(s)) }
}

// StopTimeout sets how long the stop hooks of one phase may take together, and
// how long the destroy hooks may. The default is 30 seconds. A hook that runs
// past it is abandoned, and each one left then gets a second.
func StopTimeout(d time.Duration) Part {
	return extension(callSite(), plan.TextIf(d <= 0, "StopTimeout(%v) is not positive", d), func(a *assembly) { a.hook.StopTimeout = d })
}

// ShutdownTimeout sets a deadline for all of [Container.Close], after which each
// hook left gets a second. Zero, the default, sets none.
func ShutdownTimeout(d time.Duration) Part {
	return extension(callSite(), plan.TextIf(d < 0, "ShutdownTimeout(%v) is negative", d), func(a *assembly) { a.life.ShutdownTimeout = d })
}

// Parallel lets up to limit independent beans be built side by side, and be
// started and stopped side by side within a phase. Dependencies and phases still
// hold, and the first failure cancels the rest. Beans are destroyed one at a time.
func Parallel(limit int) Part {
	return extension(callSite(), plan.TextIf(limit < 1, "Parallel(%d) is not positive", limit), func(a *assembly) { a.life.Parallel = limit })
}

// Refresh builds the singletons that are not lazy, calls each [Invoke], and starts
// the [Auto] beans. Once it has succeeded, further calls do nothing.
//
// If it fails, or ctx ends first, it stops what has started, destroys what was
// built and leaves the container closed.
func (c *Container) Refresh(ctx context.Context) error { return with(ctx, c.life.Refresh) }

// Start does what [Container.Refresh] does, unless that is done, and then starts
// every bean with a lifecycle that is built and not running. If one of those
// fails, Start stops all that this call started, and can be called again.
func (c *Container) Start(ctx context.Context) error { return with(ctx, c.life.Start) }

// Stop stops every running bean, in the reverse of the start order. It goes on
// past errors and returns them all. [Container.Start] works again afterwards.
//
// A deadline on ctx bounds the whole call; its cancellation is ignored.
func (c *Container) Stop(ctx context.Context) error { return with(ctx, c.life.Stop) }

// Close shuts the container down for good. It cancels every start under way, closes
// the children, stops the running beans, lets the open scopes finish, and destroys
// the singletons. It goes on past errors and returns them all. To destroy the
// beans of a scope that is still open is one, of the kind [context.DeadlineExceeded].
//
// Calls that overlap return together, and later ones return nil. A deadline on
// ctx acts like [ShutdownTimeout]; its cancellation is ignored.
//
// Called from a constructor or a hook, Close returns at once, and the container
// closes when that has returned. [Container.Exit] is the usual way to ask for that.
func (c *Container) Close(ctx context.Context) error { return with(ctx, c.life.Close) }

// Run refreshes the container, waits for SIGINT, SIGTERM, the end of ctx or
// [Container.Exit], and closes it. It returns the cause given to Exit and all that
// failed on the way up or down, so nil means that nothing did.
//
// A signal or a cancellation during start-up cuts that short, and excuses the
// errors that it causes. Run handles only the first signal, and none once shutdown
// has begun: the next one has its usual effect. Inside a [testing/synctest] bubble
// it leaves signals alone.
func (c *Container) Run(ctx context.Context) error { return with(ctx, c.life.Run) }

func with(ctx context.Context, f func(context.Context) error) error {
	if ctx == nil {
		return errNilContext()
	}
	return f(ctx)
}

// Exit asks for the application to end: [Container.Run] closes the container and
// returns cause, which may be nil. Exit does not wait and stops nothing itself,
// so any bean can call it at any time. The first call counts, also during a
// shutdown; the cause of a later one is logged.
func (c *Container) Exit(cause error) { c.life.Exit(cause) }

// Done returns a channel that is closed when [Container.Exit] is called or the
// container begins to close.
func (c *Container) Done() <-chan struct{} { return c.life.Done() }

// ExitCause returns the cause that was given to [Container.Exit], or nil. It is how a
// program that does not use Run learns why a [WithRun] function ended it.
func (c *Container) ExitCause() error { return c.life.ExitCause() }

// StartErr returns the error of the latest [Container.Refresh] or
// [Container.Start], counting the Refresh of [Container.Run]. It is nil if that
// succeeded, or if none has ended. A call that was refused or had nothing to do
// does not count, so a closed container still says why it failed to start.
func (c *Container) StartErr() error { return c.life.StartErr() }
