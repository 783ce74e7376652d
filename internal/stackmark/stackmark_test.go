package stackmark_test

import (
	"slices"
	"testing"

	"github.com/bean/bean/internal/stackmark"
)

func wantMarks(t *testing.T, want ...stackmark.Mark) {
	t.Helper()
	if got := stackmark.Current(); !slices.Equal(got, want) {
		t.Errorf("got the marks %x, want %x", got, want)
	}
}

func TestEveryDigitReadsBack(t *testing.T) {
	for _, m := range []stackmark.Mark{1, 0x01234567, 0x89abcdef, 0x10000000, 0xffffffff, stackmark.New()} {
		calls := 0
		m.Run(func() {
			calls++
			wantMarks(t, m)
		})
		if calls != 1 {
			t.Errorf("%x: the function was called %d times", m, calls)
		}
		wantMarks(t)
	}
}

func TestMarksNestToAnyDepth(t *testing.T) {
	var nest func(outer []stackmark.Mark)
	nest = func(outer []stackmark.Mark) {
		if wantMarks(t, outer...); len(outer) < 100 {
			m := stackmark.New()
			m.Run(func() { nest(slices.Concat([]stackmark.Mark{m}, outer)) })
		}
	}
	nest(nil)
}

func TestANewGoroutineHasNoMarks(t *testing.T) {
	stackmark.New().Run(func() {
		done := make(chan struct{})
		go func() {
			defer close(done)
			wantMarks(t)
		}()
		<-done
	})
}

func TestADeferredCallSeesItsMarkDuringAPanic(t *testing.T) {
	m := stackmark.New()
	m.Run(func() {
		defer func() {
			wantMarks(t, m)
			_ = recover()
		}()
		panic("on purpose")
	})
}

func TestMarkingAllocatesNothing(t *testing.T) {
	calls := 0
	if allocs := testing.AllocsPerRun(100, func() { stackmark.New().Run(func() { calls++ }) }); allocs != 0 {
		t.Errorf("got %v allocations", allocs)
	}
}

func TestCountingOnNeverGivesTheZeroMark(t *testing.T) {
	last := ^stackmark.Mark(0)
	if got := [...]stackmark.Mark{last.Plus(1), last.Plus(3), stackmark.Mark(7).Plus(2)}; got != [...]stackmark.Mark{1, 2, 9} {
		t.Errorf("got %v", got)
	}
}
