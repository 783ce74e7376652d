package hook

import (
	"sync/atomic"
	"time"

	"github.com/bean/bean/internal/plan"
)

// A Span is when a stage of a singleton began, how long its steps took, and which failed.
type Span struct {
	Begin    time.Time
	Duration time.Duration
	Err      error
}

type stages struct{ construct, init, start span }

// A span is a Span that can be read while it is written. Times count from the
// Runner's creation, plus one so that zero means not begun.
type span struct {
	began, took atomic.Int64
	err         atomic.Pointer[error]
}

// Timeline returns the stages of a singleton.
func (r *Runner) Timeline(n *plan.Node) (construct, init, start Span) {
	s := &r.stages[n.Index()]
	return r.export(&s.construct), r.export(&s.init), r.export(&s.start)
}

// Restart forgets the last start of a singleton.
func (r *Runner) Restart(n *plan.Node) { r.stages[n.Index()].start.reset() }

// spanOf returns the span that the step counts in, or nil.
func (r *Runner) spanOf(s Step) *span {
	if s.Node == nil || s.Node.Scope() != plan.Singleton {
		return nil
	}
	switch stages := &r.stages[s.Node.Index()]; s.Kind {
	case KindConstruct, KindInvoke:
		return &stages.construct
	case KindInject, KindInit, KindDecorate:
		return &stages.init
	case KindStart:
		return &stages.start
	default:
		return nil
	}
}

func (r *Runner) beginSpan(s Step) (_ *span, now time.Duration) {
	span := r.spanOf(s)
	if span == nil {
		return nil, 0
	}
	if s.Kind == KindConstruct && span.began.Load() != 0 { // a second attempt
		span.reset()
		r.stages[s.Node.Index()].init.reset()
		for _, result := range s.Node.Results().All() {
			if !result.Dropped() {
				r.stages[result.Index()].init.reset()
			}
		}
	}
	now = time.Since(r.created)
	span.began.CompareAndSwap(0, int64(now)+1)
	return span, now
}

func (r *Runner) endSpan(s *span, began time.Duration, err error) {
	if s != nil {
		s.took.Add(int64(time.Since(r.created) - began))
		s.fail(err)
	}
}

// fail records the stage's first error.
func (s *span) fail(err error) {
	if s != nil && err != nil {
		first := err // so that a step that succeeds costs no allocation
		s.err.CompareAndSwap(nil, &first)
	}
}

func (s *span) reset() {
	s.began.Store(0)
	s.took.Store(0)
	s.err.Store(nil)
}

func (r *Runner) export(s *span) (out Span) {
	if began := s.began.Load(); began != 0 {
		out.Begin, out.Duration = r.created.Add(time.Duration(began-1)), time.Duration(s.took.Load())
	}
	if err := s.err.Load(); err != nil {
		out.Err = *err
	}
	return out
}
