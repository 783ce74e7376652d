package bean

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"time"
)

// Logger makes the container log its steps. A step that fails is logged as an
// error. One that is still running after a second is logged as a warning, and
// again at growing intervals, so that the log names a bean while it is stuck.
// The end of a start or a stop is logged at the info level, all else at debug.
func Logger(logger *slog.Logger) Part {
	return newDirective(callSite(), textIf(logger == nil, "Logger was given a nil logger"), func(r *registry, _ placement) {
		r.c.logger = logger
	})
}

const (
	firstWarning   = time.Second
	longestSilence = time.Minute
)

// logSteps is the observer behind Logger.
func (c *Container) logSteps(ctx context.Context, s Step) (context.Context, func(error)) {
	log := func(level slog.Level, message string, attrs ...slog.Attr) {
		if c.logger.Enabled(ctx, level) {
			c.logger.LogAttrs(ctx, level, "bean: "+string(s.Kind)+" "+message, append(s.attrs(), attrs...)...)
		}
	}

	began := time.Now()
	log(slog.LevelDebug, "begins")
	stopWarning := func() {}
	if s.Kind != StepRun {
		stopWarning = repeat(func() {
			c.shielded(func() { log(slog.LevelWarn, "is still running", slog.Duration("after", time.Since(began))) })
		})
	}
	return ctx, func(err error) {
		stopWarning()
		took := slog.Duration("took", time.Since(began))
		switch {
		case err != nil:
			attrs := []slog.Attr{took, slog.Any("error", err)}
			if p := (*PanicError)(nil); errors.As(err, &p) {
				attrs = append(attrs, slog.String("stack", string(p.Stack)))
			}
			log(slog.LevelError, "failed", attrs...)
		case s.Kind == StepStart || s.Kind == StepStop || s.Kind == StepRun || time.Since(began) >= firstWarning:
			log(slog.LevelInfo, "done", took)
		default:
			log(slog.LevelDebug, "done", took)
		}
	}
}

func (s Step) attrs() []slog.Attr {
	attrs := make([]slog.Attr, 0, 6)
	if s.Bean != "" {
		attrs = append(attrs, slog.String("bean", s.Bean))
	}
	if s.Hook != "" {
		attrs = append(attrs, slog.String("hook", s.Hook))
	}
	return append(attrs, slog.String("at", s.Source))
}

// warnWhile logs a wait that is no step, as a slow step is logged, until stop is called.
func (c *Container) warnWhile(ctx context.Context, message string, attrs ...slog.Attr) (stop func()) {
	if c.logger == nil {
		return func() {}
	}
	began := time.Now()
	return repeat(func() {
		after := slog.Duration("after", time.Since(began))
		c.shielded(func() { c.logger.LogAttrs(ctx, slog.LevelWarn, message, append(slices.Clip(attrs), after)...) })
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

// warn logs what has no caller to be returned to.
func (c *Container) warn(message string, args ...any) {
	if c.logger != nil {
		defer func() { _ = recover() }() // the panic to report may be the logger's own
		c.logger.Warn(message, args...)
	}
}
