package bean

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// Run refreshes the container, waits for SIGINT, SIGTERM, the end of ctx or
// [Container.Exit], and closes it. It returns the cause given to Exit and any
// errors from closing; after a signal or the end of ctx there is no cause.
//
// A signal or a cancellation during start-up cuts that short. Run handles only
// the first signal, and none once shutdown has begun: the next one has its usual
// effect. Inside a [testing/synctest] bubble it leaves signals alone.
func (c *Container) Run(ctx context.Context) error {
	if ctx == nil {
		return errNilContext()
	}
	if who := callerOf(ctx, nil); c.encloses(who) || c.workerOf(who) != nil {
		return newProblem(ErrInvalid, "Run was called from a constructor or a hook, and would wait for it")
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
		if isClosed(c.done) {
			// A bean that has done its job may be early. The others get a moment to start.
			moment, cancel := context.WithTimeout(ctx, grace)
			defer cancel()
			await(moment, refreshed)
		}
	}()

	result := c.startUp(ctx, refreshing)
	close(refreshed)
	if result.err() != nil {
		interrupt()
	}
	<-watched
	if result.interruption != nil && !errors.Is(result.interruption, context.DeadlineExceeded) {
		result = outcome{} // it was asked to end, and has
	}

	// Run reports how closing went, even if another call has been told.
	_ = c.shutDown(context.WithoutCancel(ctx), time.Time{})
	c.mu.Lock()
	defer c.mu.Unlock()
	result.cleanUp = c.closing.err
	return join(c.cause, result.err())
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

// Exit asks for the application to end: [Container.Run] closes the container and
// returns cause, which may be nil. Exit does not wait and stops nothing itself,
// so any bean can call it at any time. Only the first call counts.
func (c *Container) Exit(cause error) { c.exit(cause) }

// exit reports whether this was the call that counts.
func (c *Container) exit(cause error) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.exitLocked(cause)
}

func (c *Container) exitLocked(cause error) bool {
	if isClosed(c.done) {
		return false
	}
	c.cause = cause
	close(c.done)
	return true
}

// Done returns a channel that is closed when [Container.Exit] is called or the
// container begins to close.
func (c *Container) Done() <-chan struct{} { return c.done }

// ExitCause returns the cause that was given to [Container.Exit], or nil. It is how a
// program that does not use Run learns why a [WithRun] function ended it.
func (c *Container) ExitCause() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.cause
}
