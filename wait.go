package bean

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/bean/bean/internal/stackmark"
)

// A waitList holds the goroutines that wait for another's build.
type waitList struct {
	mu      sync.Mutex
	waiters map[*waiter]bool
}

type waiter struct {
	caller
	target *instance
	done   <-chan struct{} // closed when the target, or the part of it that is waited for, has ended
	store  *store
}

// await waits for another goroutine's build, unless that would never end.
func (s *store) await(inst *instance, done <-chan struct{}, req request) error {
	c := inst.node.c
	w := &waiter{callerOf(req.ctx, req.from), inst, done, s}
	if !w.isOutside() {
		c.waits.set(w, true)
		defer c.waits.set(w, false)
	}
	if cycle := c.waits.cycle(w, caller.holds); cycle != nil {
		return runTimeCycle(cycle)
	}
	// A cycle that passes from a constructor to a goroutine of its own is one
	// only if the constructor waits for that goroutine. Time will tell.
	var suspicion <-chan time.Time
	if c.waits.cycle(w, caller.mayHold) != nil {
		timer := time.NewTimer(grace)
		defer timer.Stop()
		suspicion = timer.C
	}

	for patience := req.patience(); ; {
		select {
		case <-done:
			return nil
		case <-suspicion:
			if cycle := c.waits.cycle(w, caller.mayHold); cycle != nil {
				return runTimeCycle(cycle)
			}
			continue
		case <-c.ctx.Done():
		case <-patience.Done():
		}
		switch {
		case !inst.inFlight():
			<-done
			return nil
		case c.ctx.Err() != nil:
			return errClosed()
		default:
			return &impatience{inst.node, patience.Err()}
		}
	}
}

// impatience is the error of a waiter whose context ended.
type impatience struct {
	node *node
	err  error
}

func (e *impatience) Error() string {
	return fmt.Sprintf("bean: gave up waiting for %s, which another goroutine is building: %v", e.node.placed(), e.err)
}

func (e *impatience) Unwrap() error { return e.err }

func runTimeCycle(cycle []*node) error {
	return cycleProblem(cycle).line("make one of these lookups later, when the bean that makes it has been built")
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
func (l *waitList) cycle(start *waiter, holds func(caller, *instance) bool) []*node {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.waiters[start] {
		return nil
	}
	seen := map[*waiter]bool{}
	var follow func(w *waiter) []*node
	follow = func(w *waiter) []*node {
		seen[w] = true
		if !w.target.inFlight() || isClosed(w.done) {
			return nil
		}
		for holder := range l.waiters {
			if !holds(holder.caller, w.target) {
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
func (w *waiter) pathTo(holder *waiter) []*node {
	// The chain of parents has the prototypes too, but a captured container breaks it.
	var path []*node
	for from := holder.from; from != nil; from = from.parent.Load() {
		if path = append(path, from.node); from == w.target {
			slices.Reverse(path)
			return path
		}
	}
	path = []*node{w.target.node}
	underWay := w.store.underWay()
	for _, inst := range underWay[slices.Index(underWay, w.target)+1:] {
		if holder.inside(inst.mark) {
			path = append(path, inst.node)
		}
	}
	return path
}

// maxRecursion is how deep a prototype may be built inside its own constructor.
const maxRecursion = 100

// runaway returns the cycle if inst is a prototype that keeps asking for itself.
// Prototypes are not waited for, so this is what ends such a cycle.
func (inst *instance) runaway() (cycle []*node) {
	n, depth := inst.node, 0
	for from := inst.parent.Load(); from != nil; from = from.parent.Load() {
		if depth == 0 {
			cycle = append(cycle, from.node)
		}
		if from.node == n {
			depth++
		}
	}
	if depth >= maxRecursion {
		slices.Reverse(cycle)
		return cycle
	}
	// A lookup on the container breaks the chain of parents, but is on the stack.
	if len(slices.DeleteFunc(stackmark.Current(), func(m stackmark.Mark) bool { return m != n.mark })) >= maxRecursion {
		return []*node{n}
	}
	return nil
}
