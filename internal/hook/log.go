package hook

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	firstWarning   = time.Second
	longestSilence = time.Minute
)

// logSteps is the observer that a logger adds.
func (r *Runner) logSteps(ctx context.Context, s Step) (context.Context, func(error)) {
	log := func(level slog.Level, message string, attrs ...slog.Attr) {
		if r.settings.Logger.Enabled(ctx, level) {
			r.settings.Logger.LogAttrs(ctx, level, "bean: "+string(s.Kind)+" "+message, append(s.Attrs(), attrs...)...)
		}
	}

	began := time.Now()
	log(slog.LevelDebug, "begins")
	stopWarning := func() {}
	if s.Kind != KindRun {
		stopWarning = repeat(func() {
			r.shielded(func() { log(slog.LevelWarn, "is still running", slog.Duration("after", time.Since(began))) })
		})
	}
	return ctx, func(err error) {
		stopWarning()
		took := slog.Duration("took", time.Since(began))
		switch {
		case err != nil:
			if stack := r.StackOf(err); stack != nil { // which says where, so the error need not
				brief := Reason(err, strings.Replace(err.Error(), PanicSite(stack), "", 1))
				log(slog.LevelError, "failed", took, slog.Any("error", brief), slog.String("stack", string(stack)))
			} else {
				log(slog.LevelError, "failed", took, slog.Any("error", err))
			}
		case s.Kind == KindStart || s.Kind == KindStop || s.Kind == KindRun || time.Since(began) >= firstWarning:
			log(slog.LevelInfo, "done", took)
		default:
			log(slog.LevelDebug, "done", took)
		}
	}
}

// Attrs describes the step for a log.
func (s Step) Attrs() []slog.Attr {
	attrs := make([]slog.Attr, 0, 6)
	if s.Node != nil {
		attrs = append(attrs, slog.String("bean", s.Node.Name()))
	}
	if s.Label != "" {
		attrs = append(attrs, slog.String("hook", s.Label))
	}
	return append(attrs, slog.String("at", s.Where()))
}

// WarnWhile logs a wait that is no step, as a slow step is logged, until stop is called.
func (r *Runner) WarnWhile(ctx context.Context, message string, attrs ...slog.Attr) (stop func()) {
	if r.settings.Logger == nil {
		return func() {}
	}
	began := time.Now()
	return repeat(func() {
		after := slog.Duration("after", time.Since(began))
		r.shielded(func() { r.settings.Logger.LogAttrs(ctx, slog.LevelWarn, message, append(slices.Clip(attrs), after)...) })
	})
}

// repeat calls f at growing intervals until stop is called.
func repeat(f func()) (stop func()) {
	var (
		mu      sync.Mutex
		timer   *time.Timer
		wait    = firstWarning
		stopped bool
	)
	mu.Lock()
	defer mu.Unlock()
	timer = time.AfterFunc(wait, func() {
		f()
		mu.Lock()
		defer mu.Unlock()
		if wait = min(2*wait, longestSilence); !stopped {
			timer.Reset(wait)
		}
	})
	return func() {
		mu.Lock()
		defer mu.Unlock()
		stopped = true
		timer.Stop()
	}
}

// Warn logs a warning, if there is a logger.
func (r *Runner) Warn(message string, args ...any) {
	if r.settings.Logger != nil {
		r.alert(message, args...)
	}
}

// Lost logs an error that has no caller to be returned to.
func (r *Runner) Lost(message string, err error) {
	if err != nil {
		r.alert("bean: "+message, "error", err)
	}
}

// Also returns the error of a step with that of the clean-up after it. If the step has
// none, since it has ended its goroutine or was abandoned, it logs the other.
func (r *Runner) Also(err, cleanUp error) error {
	if err == nil {
		r.Lost(lostCleanUp, cleanUp)
		return nil
	}
	return Join(err, cleanUp)
}

const lostCleanUp = "a clean-up failed, and has no caller to tell"

// alert logs a failure that would otherwise vanish, so a container with no logger uses the default one.
func (r *Runner) alert(message string, args ...any) {
	defer func() { _ = recover() }() // the panic to report may be the logger's own
	cmp.Or(r.settings.Logger, slog.Default()).Warn(message, args...)
}
