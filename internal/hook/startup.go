package hook

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
)

// A Startup is the record of one Refresh or Start: which steps are under way and
// which have failed. The first failure cancels the rest. Its context ends when it does.
type Startup struct {
	runner    *Runner
	ctx       context.Context
	cancel    context.CancelCauseFunc
	mark      stackmark.Mark // on the stack of its goroutines
	succeeded atomic.Bool
	abandoned atomic.Bool // its goroutine outlived its time

	mu       sync.Mutex
	steps    []Step // those under way, oldest first
	cutShort error  // the first error, if the cancellation caused it
	errs     []error
	causes   []error // of errs
	reported bool
}

var startupKey = NewInsideKey("start-up") // *Startup

// BeginStartup makes a start-up the Runner's current one, until [Runner.EndStartup].
func (r *Runner) BeginStartup(ctx context.Context, mark stackmark.Mark) *Startup {
	s := &Startup{runner: r, mark: mark}
	s.ctx, s.cancel = context.WithCancelCause(context.WithValue(ctx, startupKey, s))
	r.startup.Store(s)
	return s
}

// EndStartup leaves the Runner with no start-up.
func (r *Runner) EndStartup() { r.startup.Store(nil) }

// StartupOf returns the start-up under way, if ctx comes from it.
func (r *Runner) StartupOf(ctx context.Context) *Startup {
	if s := r.startup.Load(); s != nil && (ctx == s.ctx || ctx.Value(startupKey) == s) {
		return s
	}
	return nil
}

// Context returns the context of the start-up's steps.
func (s *Startup) Context() context.Context { return s.ctx }

// Succeed ends the start-up.
func (s *Startup) Succeed() {
	s.succeeded.Store(true)
	s.cancel(nil)
}

// Succeeded reports whether there is a start-up and it has ended well.
func (s *Startup) Succeeded() bool { return s != nil && s.succeeded.Load() }

// Interrupt cancels the start-up because its container closes.
func (s *Startup) Interrupt() { s.cancel(plan.ErrClosed) }

// Err returns the error of the context, if there is a start-up and it has been cut short.
func (s *Startup) Err() error {
	if s == nil {
		return nil
	}
	if err := s.ctx.Err(); err != nil && !s.succeeded.Load() {
		return err
	}
	return nil
}

// IsCaller reports whether there is a start-up and the calling goroutine is one of its own.
func (s *Startup) IsCaller() bool { return s != nil && slices.Contains(stackmark.Current(), s.mark) }

// stepFailed is the cause with which a start-up cancels itself. It says which
// one, since the context of one start-up may be handed to another.
type stepFailed struct{ startup *Startup }

func (stepFailed) Error() string { return "bean: another step of the start-up failed" }

// Fail records an error, if it is one and says something new, and cancels the start-up.
func (s *Startup) Fail(err error) {
	if err == nil {
		return
	}
	excused := func(err error) bool { return Excused(s.ctx, err, plan.ErrClosed) }
	news := slices.DeleteFunc(causes(err), excused)
	s.mu.Lock()
	news = slices.DeleteFunc(news, func(cause error) bool { return errors.Is(errors.Join(s.causes...), cause) })
	late := s.reported
	switch {
	case len(news) > 0:
		s.errs, s.causes = append(s.errs, err), append(s.causes, news...)
	case s.cutShort == nil && s.errs == nil:
		s.cutShort = err
	}
	s.mu.Unlock()
	if late && len(news) > 0 {
		s.runner.Lost("a step failed when its start-up was over", err)
	}
	s.cancel(stepFailed{s})
}

// Exited is Fail for one of its goroutines that is ending early. Most often the step
// that ended it has said so, but an observer or a parent's constructor cannot.
func (s *Startup) Exited(err error) {
	s.mu.Lock()
	known := Join(s.causes...)
	s.mu.Unlock()
	if !errors.Is(known, ErrGoexit) {
		s.Fail(err)
	}
}

// An Outcome keeps apart why a start-up ended early and what went wrong in it.
type Outcome struct {
	Interruption error // from outside: its context ended, or Close was called
	CutShort     error // of the step that the interruption ended
	Failure      error
}

// Outcome is for a start-up that did not succeed. What fails later is logged.
func (s *Startup) Outcome() Outcome {
	var interruption error
	switch cause := context.Cause(s.ctx); {
	case cause == stepFailed{s}: //nolint:errorlint // only this very value is the start-up's own
	case errors.Is(cause, plan.ErrClosed), errors.Is(cause, s.ctx.Err()):
		interruption = cause
	default:
		interruption = fmt.Errorf("%w: %w", s.ctx.Err(), cause)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reported = true
	return Outcome{interruption, s.cutShort, Join(s.errs...)}
}

// Abandon gives up on the start-up's goroutine, and returns the steps that it is in.
func (s *Startup) Abandon() []Step {
	s.abandoned.Store(true)
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, step := range s.steps {
		s.runner.spanOf(step).fail(step.Abandoned())
	}
	return slices.Clone(s.steps)
}

// Abandoned reports whether there is a start-up and nobody waits for it any more.
func (s *Startup) Abandoned() bool { return s != nil && s.abandoned.Load() }

// enter notes that a step is under way, so that it can be named if it hangs.
func (s *Startup) enter(step Step) {
	if s != nil {
		s.mu.Lock()
		s.steps = append(s.steps, step)
		s.mu.Unlock()
	}
}

func (s *Startup) leave(step Step) {
	if s == nil {
		return
	}
	s.mu.Lock()
	i := len(s.steps) - 1
	for s.steps[i] != step {
		i--
	}
	s.steps = append(s.steps[:i], s.steps[i+1:]...)
	s.mu.Unlock()
}
