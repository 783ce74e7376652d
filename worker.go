package bean

import (
	"context"
	"errors"

	"github.com/bean/bean/internal/stackmark"
)

// A worker is the goroutine of a WithRun function.
type worker struct {
	step
	mark      stackmark.Mark
	dismissed <-chan struct{} // closed when it is told to stop
	done      chan struct{}
	err       error // for the stop to return; fixed once done is closed
}

func (s *service) launch(ctx context.Context, h *hook) *worker {
	c := s.node.c
	w := &worker{step: step{s.node, &h.action}, mark: stackmark.New(), dismissed: ctx.Done(), done: make(chan struct{})}
	ctx = caller{}.context(ctx, w.mark)
	stopped := ctx.Err
	go w.mark.Run(func() {
		defer close(w.done)
		var err error = &stepError{w.step, errGoexit}
		defer func() {
			// An error that cannot be the cause of the exit is kept for the stop.
			if err != nil && (stopped() != nil || !c.exit(err)) {
				w.err = err
			}
		}()
		err = c.call(ctx, w.step, func(ctx context.Context) error {
			err := h.run(ctx, s.node, s.bean)
			// A function that a stop hook ends may say so in its own way, as with http.ErrServerClosed.
			if stopped() != nil && (errors.Is(err, context.Canceled) || len(s.hooks.list(stopHooks)) > 0) {
				return nil
			}
			return err
		})
	})
	return w
}

// await waits for a worker that has been told to stop, unless the stop is its own doing.
func (w *worker) await(t *teardown) {
	if !isClosed(w.done) && callerOf(t.ctx, nil).inside(w.mark) {
		return
	}
	stopWarning := t.c.warnWhile(t.ctx, "bean: run is still running after its stop", w.export().attrs()...)
	ended := t.await(w.done)
	stopWarning()
	if ended {
		t.fail(w.err)
	} else {
		t.abandon(w.step)
	}
}
