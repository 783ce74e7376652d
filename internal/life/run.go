package life

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

// Run refreshes the container, waits for a signal, the end of ctx or Exit, and closes it.
func (c *Container) Run(ctx context.Context) error {
	if who := store.CallerOf(ctx); c.encloses(who) || c.workerOf(who.Caller) != nil {
		return c.runner.Refuse(plan.ErrInvalid, "Run was called from a constructor or a hook, and would wait for it")
	}
	ctx, interrupt := context.WithCancel(ctx)
	defer interrupt()
	signals, release := catchSignals()
	refreshed, watched := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(watched)
		defer interrupt()
		select {
		case <-signals:
		case <-ctx.Done():
		case <-c.done:
		}
		release()
		if hook.IsClosed(c.done) {
			// A bean that has done its job may be early. The others get a moment to start.
			moment, cancel := context.WithTimeout(ctx, hook.Grace)
			defer cancel()
			hook.Await(moment, refreshed)
		}
	}()

	result := c.startUp(ctx, refreshing)
	close(refreshed)
	if result.err() != nil {
		interrupt()
	}
	<-watched
	if result.Interruption != nil && !errors.Is(result.Interruption, context.DeadlineExceeded) {
		result.Interruption, result.CutShort = nil, nil // it was asked to end, and has
	}

	// Run reports how closing went, even if another call has been told.
	_ = c.shutDown(context.WithoutCancel(ctx), time.Time{})
	c.mu.Lock()
	result.cleanUp = c.closing.err
	c.mu.Unlock()
	return hook.Join(c.ExitCause(), result.err(), c.collect())
}

func catchSignals() (_ <-chan os.Signal, release func()) {
	// The runtime ends the process if os/signal is used from a synctest bubble.
	// A bubble's clock is the only one with no monotonic reading.
	if now := time.Now(); now == now.Round(0) { //nolint:staticcheck // == is what sees that reading
		return nil, func() {}
	}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	return signals, func() { signal.Stop(signals) }
}
