package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
)

// A waitList holds the goroutines that wait for another's build.
type waitList struct {
	mu      sync.Mutex
	waiters map[*waiter]bool
}

type waiter struct {
	Caller
	target *instance
	done   <-chan struct{} // closed when the target, or the part of it that is waited for, has ended
	shelf  *shelf
}

// await waits for another goroutine's build, unless that would never end.
func (s *shelf) await(inst *instance, done <-chan struct{}, req request) error {
	c := inst.bean.c
	w := &waiter{callerOf(req), inst, done, s}
	if !w.IsOutside() {
		c.family.waits.set(w, true)
		defer c.family.waits.set(w, false)
	}
	if cycle := c.family.waits.cycle(w, Caller.holds); cycle != nil {
		return c.errCycle(cycle)
	}
	// A cycle that passes from a constructor to a goroutine of its own is one
	// only if the constructor waits for that goroutine. Time will tell.
	var suspicion <-chan time.Time
	if c.family.waits.cycle(w, Caller.mayHold) != nil {
		timer := time.NewTimer(hook.Grace)
		defer timer.Stop()
		suspicion = timer.C
	}

	want := c.want(req)
	s.mu.Lock()
	if inst.inFlight() {
		inst.rare().wants = append(slices.DeleteFunc(inst.rare().wants, func(ctx context.Context) bool { return ctx.Err() != nil }), want)
	}
	s.mu.Unlock()

	for patience := c.onBehalfOfWorker(req.patience()); ; {
		select {
		case <-done:
			return nil
		case <-suspicion:
			if cycle := c.family.waits.cycle(w, Caller.mayHold); cycle != nil {
				return c.errCycle(cycle)
			}
			continue
		case <-c.ctx.Done():
		case <-patience.Done():
		case <-want.Done():
		}
		switch {
		case !inst.inFlight():
			<-done
			return nil
		case c.ctx.Err() != nil:
			return c.runner.Closed()
		default:
			return &impatience{inst.bean.node, cmp.Or(patience.Err(), want.Err())}
		}
	}
}

// impatience is the error of a waiter whose context ended.
type impatience struct {
	node *plan.Node
	err  error
}

func (e *impatience) Error() string {
	return fmt.Sprintf("bean: gave up waiting for %s, which another goroutine is building: %v", e.node.Placed(), e.err)
}

func (e *impatience) Unwrap() error { return e.err }

func (c *Container) errCycle(cycle []*plan.Node) error {
	return c.runner.Problem(plan.RunTimeCycle(slices.Compact(cycle))) // a bean and its maker have one node
}

func (l *waitList) set(w *waiter, waiting bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case !waiting:
		delete(l.waiters, w)
	case l.waiters == nil:
		l.waiters = map[*waiter]bool{w: true}
	default:
		l.waiters[w] = true
	}
}

// cycle follows who waits for whom from start, and returns the beans on the way
// if it leads back there.
func (l *waitList) cycle(start *waiter, holds func(Caller, *instance) bool) []*plan.Node {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.waiters[start] {
		return nil
	}
	seen := map[*waiter]bool{}
	var follow func(w *waiter) []*plan.Node
	follow = func(w *waiter) []*plan.Node {
		seen[w] = true
		if !w.target.inFlight() || hook.IsClosed(w.done) {
			return nil
		}
		for holder := range l.waiters {
			if !holds(holder.Caller, w.target) {
				continue
			}
			if holder == start {
				return w.pathTo(holder)
			}
			if !seen[holder] {
				if rest := follow(holder); rest != nil {
					return append(w.pathTo(holder), rest...)
				}
			}
		}
		return nil
	}
	return follow(start)
}

// pathTo returns w's target and the builds that holder has begun inside it.
func (w *waiter) pathTo(holder *waiter) []*plan.Node {
	// The chain of parents has the prototypes too, but a captured container breaks it.
	var path []*plan.Node
	for from := holder.from; from != nil; from = from.parent.Load() {
		if path = append(path, from.bean.node); from == w.target {
			slices.Reverse(path)
			return path
		}
	}
	path = []*plan.Node{w.target.bean.node}
	underWay := w.shelf.underWay()
	for _, inst := range underWay[slices.Index(underWay, w.target)+1:] {
		if holder.Inside(inst.mark) {
			path = append(path, inst.bean.node)
		}
	}
	return path
}

// maxRecursion is how deep a prototype may be built inside its own constructor.
const maxRecursion = 100

// runaway returns the cycle if inst is a prototype that keeps asking for itself.
// Prototypes are not waited for, so this is what ends such a cycle.
func (inst *instance) runaway() (cycle []*plan.Node) {
	b, depth := inst.bean, 0
	for from := inst.parent.Load(); from != nil; from = from.parent.Load() {
		if depth == 0 {
			cycle = append(cycle, from.bean.node)
		}
		if from.bean == b {
			depth++
		}
	}
	if depth >= maxRecursion {
		slices.Reverse(cycle)
		return cycle
	}
	// A lookup on the container breaks the chain of parents, but is on the stack.
	if len(slices.DeleteFunc(stackmark.Current(), func(m stackmark.Mark) bool { return m != b.mark })) >= maxRecursion {
		return []*plan.Node{b.node}
	}
	return nil
}
