package life

import (
	"context"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/stackmark"
	"github.com/bean/bean/internal/store"
)

// A worker is the goroutine of a run hook.
type worker struct {
	c    *Container
	step hook.Step
	mark stackmark.Mark
	ctx  context.Context // ends when it is told to stop
	done chan struct{}
	err  error       // for the stop to return; fixed once done is closed
	left atomic.Bool // by the worker or by its stop; whoever is second has the error
}

func (s *service) launch(ctx context.Context, h *hook.Hook) *worker {
	c := s.c
	w := &worker{c: c, step: hook.Step{Node: s.node, Action: &h.Action}, mark: stackmark.New(), done: make(chan struct{})}
	w.ctx = hook.Caller{}.Context(ctx, w.mark)
	go w.mark.Run(func() {
		err := w.step.Failed(hook.ErrGoexit)
		defer func() { w.end(err) }()
		_, err = c.runner.Call(w.ctx, w.step, func(ctx context.Context, bean, node any) (any, error) {
			_, err := h.Run(ctx, bean, node)
			switch {
			case hook.IsNil(err):
				return nil, err
			case store.IsCalledOff(err) && c.isEnding():
				// Close cancels the lazy starts at once, and the workers only in their turn.
			case w.ctx.Err() == nil:
				return nil, err
			case hook.Excused(w.ctx, err):
			case len(s.hooks.Stop) > 0:
				// A function that a stop hook ends may say so in its own way, as with http.ErrServerClosed.
				c.runner.Lost("run returned an error as it was stopped", w.step.Failed(err))
			default:
				return nil, err
			}
			return nil, nil
		}, s.bean, s.node)
	})
	return w
}

// end makes the worker's error the cause of the exit or, failing that, keeps it for the stop.
func (w *worker) end(err error) {
	defer close(w.done)
	if err != nil && (w.ctx.Err() != nil || !w.c.exitForWorker(err)) {
		w.err = err
	}
	if w.left.Swap(true) {
		w.c.runner.Lost("a worker failed after it was abandoned", w.err)
	}
}

// await waits for a worker that has been told to stop, unless the stop is its own doing.
func (w *worker) await(t *hook.Teardown) {
	own := !hook.IsClosed(w.done) && hook.CallerOf(t.Context()).Inside(w.mark)
	if !own {
		stopWarning := w.c.runner.WarnWhile(t.Context(), "bean: run is still running after its stop", w.step.Attrs()...)
		t.Await(w.done)
		stopWarning()
	}
	switch {
	case w.left.Swap(true):
		t.Fail(w.err)
	case !own:
		t.Abandon(w.step)
		w.c.store.Overdue()
	}
}
