package bean

import (
	"cmp"
	"context"
	"log/slog"
	"reflect"
	"slices"
	"time"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// A Step is one call from the container into the program's code.
type Step struct {
	Kind   StepKind
	Bean   string       // empty for a function given to Listen
	Type   reflect.Type // the bean's declared type
	Scope  Scope
	Hook   string // as "PostConstruct" or "WithInit(Warm)"; empty for a constructor
	Source string // where the bean, or the part that adds the hook, was registered
}

// A StepKind says what a [Step] is for.
type StepKind string

// The kinds of step.
const (
	StepConstruct StepKind = "construct"
	StepInject    StepKind = "inject" // a setter
	StepInit      StepKind = "init"   // an init hook or a post-processor
	StepDecorate  StepKind = "decorate"
	StepInvoke    StepKind = "invoke"
	StepStart     StepKind = "start"
	StepRun       StepKind = "run" // lasts as long as the WithRun function
	StepStop      StepKind = "stop"
	StepDestroy   StepKind = "destroy"
	StepListen    StepKind = "listen"
	StepCheck     StepKind = "check"
)

// Observe has begin called before each step, and the function that it returns
// after, with the step's error. The step runs with the context that begin
// returns, which must derive from the one it was given; a constructor does not,
// as it has its arguments by then. Either result may be nil.
//
// Both functions run on the step's goroutine and must be safe for concurrent
// use. They cannot change the outcome: a panic in one is logged.
func Observe(begin func(ctx context.Context, step Step) (_ context.Context, end func(error))) Part {
	observer := func(ctx context.Context, s hook.Step) (context.Context, func(error)) {
		return begin(ctx, exportStep(s))
	}
	return extension(callSite(), ifNil(begin == nil, "Observe"), func(a *assembly) {
		a.hook.Observers = append(slices.Clip(a.hook.Observers), observer)
	})
}

func exportStep(s hook.Step) Step {
	out := Step{Kind: StepKind(s.Kind), Hook: s.Label, Source: s.Where()}
	if n := s.Node; n != nil {
		out.Bean, out.Type, out.Scope = n.Name(), n.Type().(reflect.Type), Scope(n.Scope().Name())
	}
	return out
}

// Logger makes the container log its steps. A step that fails is logged as an
// error. One that is still running after a second is logged as a warning, and
// again at growing intervals, so that the log names a bean while it is stuck.
// The end of a start or a stop is logged at the info level, all else at debug.
//
// A failure that no call is left to return is logged too. It is the one thing that
// a container with no Logger logs, to [slog.Default].
func Logger(logger *slog.Logger) Part {
	return extension(callSite(), plan.TextIf(logger == nil, "Logger was given a nil logger"), func(a *assembly) { a.hook.Logger = logger })
}

// Logger returns the logger that was given to [Logger], or one that discards everything.
//
//go:noinline
func (c *Container) Logger() *slog.Logger {
	return cmp.Or(coreOf(c).settings.hook.Logger, slog.New(slog.DiscardHandler))
}

// A HealthChecker is a singleton that can tell whether it is fit for work.
type HealthChecker interface {
	CheckHealth(context.Context) error
}

// WithHealthCheck checks the bean with h, in place of its own CheckHealth.
func WithHealthCheck[T any](h Hook[T]) Option[T] {
	return withHook("WithHealthCheck", plan.CheckRole, hook.KindCheck, h)
}

// A Check is the outcome of one bean's health check.
type Check struct {
	Bean     string
	Err      error // nil if the bean is healthy
	Duration time.Duration
}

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
	case c.sealed.Load():
		return nil, coreOf(c).runner.Closed()
	}
	outcomes := coreOf(c).life.Health(ctx)
	checks, errs := make([]Check, len(outcomes)), make([]error, len(outcomes))
	for i, outcome := range outcomes {
		checks[i], errs[i] = Check(outcome), outcome.Err
	}
	return checks, hook.Join(errs...)
}

// Ready reports whether the application should be given work: it has started,
// and nothing has asked it to stop, close or exit.
func (c *Container) Ready() bool { return c.life.Ready() }
