package hook

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/bean/bean/internal/plan"
)

// Settings say how user code is run. A child container inherits them.
type Settings struct {
	StopTimeout time.Duration
	Logger      *slog.Logger // nil if there is none
	Observers   []Observer
}

// An Observer is told that a step begins, and may ask to be told that it has ended.
type Observer func(context.Context, Step) (_ context.Context, end func(error))

// A Runner makes the calls into user code for one container.
type Runner struct {
	Errors
	settings Settings
	observed bool
	created  time.Time
	stages   []stages // by the index of the node
	startup  atomic.Pointer[Startup]
}

// NewRunner returns a Runner for the beans of p.
func NewRunner(p *plan.Plan, s Settings, errs Errors) *Runner {
	r := &Runner{Errors: errs, settings: s, created: time.Now(), stages: make([]stages, p.Nodes().Len())}
	if s.Logger != nil {
		r.settings.Observers = append(slices.Clip(s.Observers), r.logSteps)
	}
	r.observed = len(r.settings.Observers) > 0
	return r
}

// Refuse returns a problem as an error.
func (r *Runner) Refuse(kind error, format string, args ...any) error {
	return r.Problem(plan.NewProblem(kind, format, args...))
}

// Closed returns the error of a container that is closed.
func (r *Runner) Closed() error { return r.Refuse(plan.ErrClosed, "the container is closed") }

// A Func is a function of the user's in the one shape that a Runner calls. A
// constructor has no bean, and a hook no result.
type Func func(ctx context.Context, bean, arg any) (result any, err error)

// Call is the one way into user code. It turns a panic into an error, names the
// step in an error, and lets those who watch know.
func (r *Runner) Call(ctx context.Context, s Step, f Func, bean, arg any) (result any, err error) {
	var w *watch
	if r.observed || r.startup.Load() != nil || s.Node != nil && s.Node.Scope() == plan.Singleton {
		w = new(watch)
		ctx = w.begin(r, ctx, s)
	}
	returned, concluded := false, false
	defer func() {
		if !concluded {
			if err = r.conclude(s, w, err, returned, recover()); err != nil {
				result = nil
			}
		}
	}()
	result, err = f(ctx, bean, arg)
	if err == nil && s.Yields && IsNil(result) && !s.Node.Explicit() {
		err = ErrNilResult
	}
	returned, concluded = true, err == nil && w == nil
	return result, err
}

// Run calls a hook on a bean.
func (r *Runner) Run(ctx context.Context, n *plan.Node, h *Hook, bean any) error {
	_, err := r.Call(ctx, Step{n, &h.Action}, h.Run, bean, n)
	return err
}

// RunAll calls hooks on a bean until one fails.
func (r *Runner) RunAll(ctx context.Context, n *plan.Node, hooks []*Hook, bean any) error {
	for _, h := range hooks {
		if err := r.Run(ctx, n, h, bean); err != nil {
			return err
		}
	}
	return nil
}

// conclude returns the outcome of a step that has failed or is watched.
func (r *Runner) conclude(s Step, w *watch, err error, returned bool, panicked any) (failure error) {
	switch {
	case panicked != nil:
		err = r.Panic(panicked, stack())
		failure = &stepError{s, err, true}
	case !returned:
		err = ErrGoexit
		failure = s.Failed(err)
	case err == nil:
	case IsNil(err): // its methods would panic later, in whoever looks at it
		err = Reason(plan.ErrInvalid, fmt.Sprintf("it returned a nil %T as its error, which is not a nil error", err))
		failure = s.Failed(err)
	case s.Kind == KindConstruct && r.isOwn(err):
		failure = NeededBy(s.Node, err) // the constructor passed on the failure of its own lookup
	default:
		failure = s.Failed(err)
	}
	if w != nil {
		w.end(r, s, err, failure)
	}
	return failure
}

// isOwn reports whether err is one of the container's that has come back untouched.
func (r *Runner) isOwn(err error) bool {
	switch err.(type) { //nolint:errorlint // a wrapped one is the user's
	case *neededError, *stepError:
		return true
	}
	return r.IsProblem(err)
}

// A watch tells the timeline, the start-up and the observers of one step.
type watch struct {
	startup *Startup
	span    *span
	began   time.Duration
	ends    []func(error)
}

func (w *watch) begin(r *Runner, ctx context.Context, s Step) context.Context {
	w.startup = r.StartupOf(ctx)
	w.startup.enter(s)
	w.span, w.began = r.beginSpan(s)
	for _, begin := range r.settings.Observers {
		r.shielded(func() {
			inner, end := begin(ctx, s)
			if inner != nil {
				ctx = inner
			}
			if end != nil {
				w.ends = append(w.ends, end)
			}
		})
	}
	return ctx
}

// end gives the observers the step's own error, and the others the failure that names the step.
func (w *watch) end(r *Runner, s Step, err, failure error) {
	r.endSpan(w.span, w.began, failure)
	for _, end := range slices.Backward(w.ends) {
		r.shielded(func() { end(err) })
	}
	w.startup.leave(s)
	// No error will come up the stack of a goroutine that is ending. A clean-up
	// hook has a goroutine of its own, and whoever started that reports it.
	if err == ErrGoexit && s.Kind != KindDestroy && s.Kind != KindStop && w.startup.IsCaller() { //nolint:errorlint // a wrapped one was returned
		w.startup.Fail(failure)
	}
}

// shielded keeps an observer's panic from the step that it watches.
func (r *Runner) shielded(f func()) {
	defer func() {
		if v := recover(); v != nil {
			r.alert("bean: an observer panicked", "panic", v, "stack", string(stack()))
		}
	}()
	f()
}

// NilContext returns the error for a context that is nil.
func (r *Runner) NilContext() error { return r.Refuse(plan.ErrInvalid, "the context is nil") }
