package beanfx

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/bean/bean"
)

// grace is how long a hook has to notice that its deadline has passed. It is less
// than the container gives a start-up, whose error could not say which hook hung.
const grace = time.Second / 2

var (
	errGoexit    = errors.New("it called runtime.Goexit")
	errAbandoned = fmt.Errorf("abandoned, as it was still running at its deadline: %w", context.DeadlineExceeded)
)

// call calls f with ctx, which must have a deadline. If f ignores that, it is left
// behind, and late gets its error. A cancellation is no reason to give up: the
// container decides how long to wait after one.
func call(ctx context.Context, f func(context.Context) error, late func(error)) error {
	outcome, abandoned := make(chan error), make(chan struct{})
	go func() {
		err := errGoexit
		defer func() {
			if v := recover(); v != nil {
				err = &bean.PanicError{Value: v, Stack: debug.Stack()}
			}
			select {
			case outcome <- err:
			case <-abandoned:
				late(err)
			}
		}()
		err = f(ctx)
	}()
	deadline, _ := ctx.Deadline()
	select {
	case err := <-outcome:
		return err
	case <-time.After(time.Until(deadline.Add(grace))):
		close(abandoned)
		return errAbandoned
	}
}

// outlast returns a context with the values of ctx, which ends by the deadline or
// by that of ctx. It is cancelled along with ctx only until detach is called.
func outlast(ctx context.Context, deadline time.Time) (_ context.Context, detach func() bool, cancel context.CancelFunc) {
	if d, ok := ctx.Deadline(); ok && d.Before(deadline) {
		deadline = d
	}
	longer, cancel := context.WithDeadline(context.WithoutCancel(ctx), deadline)
	return longer, context.AfterFunc(ctx, func() {
		if errors.Is(ctx.Err(), context.Canceled) { // a deadline must end it as a deadline
			cancel()
		}
	}), cancel
}
