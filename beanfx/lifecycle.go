package beanfx

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"sync"
	"time"

	"go.uber.org/fx"
	"go.uber.org/fx/fxevent"
)

// lateStopTimeout is what each OnStop gets once fx's timeout has passed, as in the container.
const lateStopTimeout = time.Second

// A lifecycle is the [fx.Lifecycle] of an application. It runs the hooks with the
// order, the timeouts and the events of [fx.App.Run].
//
// App.Start cannot do the job. It undoes a failure with the context of the start,
// so once that has ended it stops nothing, then or later. It also runs hooks on a
// goroutine where a panic ends the process.
type lifecycle struct {
	// These do not change once the application is built.
	log                       *slog.Logger
	events                    fxevent.Logger
	startTimeout, stopTimeout time.Duration

	mu    sync.Mutex // guards the rest, and the fields of every run
	hooks []hook
	run   *run // nil while the application is stopped
}

// A run lasts from one start to the end of the stop that follows it.
type run struct {
	cancel   context.CancelFunc // ends the context of the start
	up       []hook             // those whose OnStop is due
	startErr error
	stopBy   time.Time // zero until the stop begins
	stopErr  error
}

// Append implements [fx.Lifecycle].
func (l *lifecycle) Append(appended fx.Hook) {
	h := hook{Hook: appended}
	var pc [1]uintptr
	runtime.Callers(2, pc[:])
	h.caller, _ = runtime.CallersFrames(pc[:]).Next()

	l.mu.Lock()
	l.hooks = append(l.hooks, h)
	missed := l.run != nil
	l.mu.Unlock()
	if missed {
		l.log.Warn("beanfx: a hook was appended after the start had begun, and runs only at the next one", "hook", h.String())
	}
}

// countStops returns how many of the hooks have an OnStop.
func (l *lifecycle) countStops() (n int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, h := range l.hooks {
		if h.OnStop != nil {
			n++
		}
	}
	return n
}

// start runs the start hooks until one fails. It undoes nothing: a stop follows in any case.
func (l *lifecycle) start(ctx context.Context) error {
	startBy := time.Now().Add(l.startTimeout)
	// Hooks hand their context to goroutines, and under fx it lasts until the timeout.
	hookCtx, detach, cancel := outlast(ctx, startBy)
	defer detach()
	r := &run{cancel: cancel}
	l.mu.Lock()
	l.run = r
	hooks := l.hooks
	l.mu.Unlock()

	ended := func() error { return cmp.Or(ctx.Err(), hookCtx.Err()) }
	err := ended()
	for i := 0; i < len(hooks) && err == nil; i++ {
		if err = l.startHook(hookCtx, r, hooks[i]); err == nil {
			err = ended()
		}
	}
	if err == nil {
		l.events.LogEvent(&fxevent.Started{})
		return nil
	}
	if !time.Now().Before(startBy) {
		err = fmt.Errorf("the fx.StartTimeout of %v has passed: %w", l.startTimeout, err)
	}
	l.mu.Lock()
	r.startErr = err
	l.mu.Unlock()
	l.events.LogEvent(&fxevent.RollingBack{StartErr: err})
	return err
}

func (l *lifecycle) startHook(ctx context.Context, r *run, h hook) error {
	if h.OnStart == nil {
		l.cameUp(ctx, r, h)
		return nil
	}
	done := h.starting(l.events)
	err := call(ctx, func(ctx context.Context) error {
		err := h.OnStart(ctx)
		if err == nil {
			l.cameUp(ctx, r, h) // on this goroutine, as it may have been abandoned
		}
		return err
	}, l.logLate(h))
	if done(err); err != nil {
		return fmt.Errorf("OnStart %v: %w", h, err)
	}
	return nil
}

// cameUp makes the hook's OnStop due. If the stop has gone on without it, it runs at once.
func (l *lifecycle) cameUp(ctx context.Context, r *run, h hook) {
	if h.OnStop == nil {
		return
	}
	l.mu.Lock()
	inTime := r.stopBy.IsZero()
	if inTime {
		r.up = append(r.up, h)
	}
	l.mu.Unlock()
	if !inTime {
		l.logLate(h)(l.stopHook(context.WithoutCancel(ctx), h, l.stopTimeout))
	}
}

// stopping begins the stop, unless it has begun. It returns nil if there was no start.
func (l *lifecycle) stopping() *run {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.run != nil && l.run.stopBy.IsZero() {
		l.run.stopBy = time.Now().Add(l.stopTimeout)
	}
	return l.run
}

// stopOne runs the next OnStop, if one is due.
func (l *lifecycle) stopOne(ctx context.Context) (err error) {
	if r := l.stopping(); r != nil {
		_, err = l.stopNext(ctx, r)
	}
	return err
}

// stop runs each OnStop that is still due, and ends the run.
func (l *lifecycle) stop(ctx context.Context) error {
	r := l.stopping()
	if r == nil {
		return nil
	}
	var errs []error
	for more := true; more; {
		if ctx.Err() != nil {
			ctx = context.WithoutCancel(ctx) // the container has gone on, and fx's timeout is all that is left
		}
		var err error
		more, err = l.stopNext(ctx, r)
		errs = append(errs, err)
	}
	r.cancel()
	l.mu.Lock()
	if l.run == r {
		l.run = nil
	}
	startErr, stopErr := r.startErr, r.stopErr
	l.mu.Unlock()
	if startErr == nil {
		l.events.LogEvent(&fxevent.Stopped{Err: stopErr})
	} else {
		l.events.LogEvent(&fxevent.RolledBack{Err: stopErr})
		l.events.LogEvent(&fxevent.Started{Err: errors.Join(startErr, stopErr)})
	}
	return errors.Join(errs...)
}

// stopNext stops the last hook that is up, and reports whether there was one.
func (l *lifecycle) stopNext(ctx context.Context, r *run) (bool, error) {
	l.mu.Lock()
	last := len(r.up) - 1
	if last < 0 {
		l.mu.Unlock()
		return false, nil
	}
	h, timeout := r.up[last], time.Until(r.stopBy)
	r.up = r.up[:last]
	l.mu.Unlock()

	if timeout <= 0 {
		timeout = lateStopTimeout
	}
	err := l.stopHook(ctx, h, timeout)

	l.mu.Lock()
	defer l.mu.Unlock()
	r.stopErr = errors.Join(r.stopErr, err)
	return true, err
}

func (l *lifecycle) stopHook(ctx context.Context, h hook, timeout time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	done := h.stopping(l.events)
	err := call(ctx, h.OnStop, l.logLate(h))
	if done(err); err != nil {
		return fmt.Errorf("OnStop %v: %w", h, err)
	}
	return nil
}

// logLate returns a function for an error that nobody waits for any more.
func (l *lifecycle) logLate(h hook) func(error) {
	return func(err error) {
		if err != nil {
			l.log.Error("beanfx: an abandoned hook failed", "hook", h.String(), "error", err)
		}
	}
}
