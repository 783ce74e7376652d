package life

import (
	"context"
	"errors"

	"github.com/bean/bean/internal/hook"
)

// exit is why the application was asked to end. It is guarded by the container's mu.
type exit struct {
	asked bool
	cause error

	// These are failures of workers that nobody has been told of.
	unseen  bool  // the cause is one
	adopted error // those of the children that it has closed
}

// Exit asks for the application to end. Only the first call counts, and none once it is closed.
func (c *Container) Exit(cause error) {
	c.mu.Lock()
	counts := !c.exit.asked && c.state != Closed
	if counts {
		c.exit.asked, c.exit.cause = true, cause
		c.endLocked()
	}
	kept := c.exit.cause
	c.mu.Unlock()
	if !counts && !errors.Is(kept, cause) {
		c.runner.Lost("Exit was given a cause too late for it to be returned", cause)
	}
}

// exitForWorker reports whether the failure is what ends the application.
func (c *Container) exitForWorker(err error) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if hook.IsClosed(c.done) {
		return false
	}
	c.exit = exit{asked: true, cause: err, unseen: true}
	c.endLocked()
	return true
}

func (c *Container) endLocked() {
	if !hook.IsClosed(c.done) {
		close(c.done)
	}
}

// Done returns a channel that is closed by Exit, or when the container begins to close.
func (c *Container) Done() <-chan struct{} { return c.done }

// ExitCause returns the cause that was given to Exit.
func (c *Container) ExitCause() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.exit.unseen = false
	return c.exit.cause
}

// collect returns, once, the failures of workers that nobody has been told of.
func (c *Container) collect() (err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.exit.unseen {
		err = c.exit.cause
	}
	err = hook.Join(err, c.exit.adopted)
	c.exit.unseen, c.exit.adopted = false, nil
	return err
}

func (c *Container) adopt(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.exit.adopted = hook.Join(c.exit.adopted, err)
}

type collectKey struct{}

// Collecting returns a context with which Close also returns the failures of
// workers that neither Run nor ExitCause has given to anyone.
func Collecting(ctx context.Context) context.Context {
	return context.WithValue(ctx, collectKey{}, true)
}
