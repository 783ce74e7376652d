package bean

import (
	"log/slog"
	"time"
)

const (
	defaultStopTimeout = 30 * time.Second

	// grace is what a hook gets when its deadline has passed before its turn.
	grace = time.Second
)

// settings are what a child container inherits.
type settings struct {
	stopTimeout     time.Duration
	shutdownTimeout time.Duration
	parallel        int
	profiles        []string
	logger          *slog.Logger
	observing       []observer // those given to Observe
}

// extensions act on the beans of one container.
type extensions struct {
	defaults       hookList
	processors     hookList
	hasSharedHooks bool // there is a default or a post-processor

	decorators []*decorator
	listeners  []*listener
}

// StopTimeout sets how long the stop hooks of one phase may take together, and
// how long the destroy hooks may. The default is 30 seconds. A hook that runs
// past it is abandoned, and each one left then gets a second.
func StopTimeout(d time.Duration) Part {
	return newDirective(callSite(), textIf(d <= 0, "StopTimeout(%v) is not positive", d), func(r *registry, _ placement) {
		r.c.stopTimeout = d
	})
}

// ShutdownTimeout sets a deadline for all of [Container.Close], after which each
// hook left gets a second. Zero, the default, sets none.
func ShutdownTimeout(d time.Duration) Part {
	return newDirective(callSite(), textIf(d < 0, "ShutdownTimeout(%v) is negative", d), func(r *registry, _ placement) {
		r.c.shutdownTimeout = d
	})
}

// Parallel lets up to limit independent beans be built side by side, and be
// started and stopped side by side within a phase. Dependencies and phases still
// hold, and the first failure cancels the rest. Beans are destroyed one at a time.
func Parallel(limit int) Part {
	return newDirective(callSite(), textIf(limit < 1, "Parallel(%d) is not positive", limit), func(r *registry, _ placement) {
		r.c.parallel = limit
	})
}
