package store

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/stackmark"
	"github.com/bean/bean/internal/word"
)

// openScopes lists a container's open scopes, so that it can close them before
// its singletons. The links are in the scopes, so a closed one leaves nothing here.
type openScopes struct {
	shards [shards]scopeShard
	stage  atomic.Int32  // written with every shard's mu held
	fewer  chan struct{} // made before stage leaves admitting, and signalled when a scope closes
}

type scopeShard struct {
	mu     sync.Mutex
	newest *Scope
	marks  stackmark.Mark // the next to hand out
	_      [44]byte       // so that no two share a cache line
}

// The stages of the open scopes.
const (
	admitting int32 = iota
	awaited         // only the work that has begun may open more
	shut
)

func (o *openScopes) shardOf(s *Scope) *scopeShard {
	return &o.shards[shardOf(word.Data(s))]
}

func (o *openScopes) add(s *Scope, slots int) bool {
	shard := o.shardOf(s)
	shard.mu.Lock()
	// Work that has begun may need inner scopes to finish.
	if stage, outer := o.stage.Load(), s.link.next; stage != admitting && (stage == shut || outer == nil || outer.scope.c != s.c || outer.scope.sealed.Load()) {
		shard.mu.Unlock()
		return false
	}
	if shard.marks == 0 {
		shard.marks = stackmark.New()
	}
	s.marks, shard.marks = shard.marks, shard.marks.Plus(1+slots)
	if next := shard.newest; next != nil {
		s.next, next.prev = next, s
	}
	shard.newest = s
	shard.mu.Unlock()
	return true
}

func (o *openScopes) remove(s *Scope) {
	shard := o.shardOf(s)
	shard.mu.Lock()
	if s.next != nil {
		s.next.prev = s.prev
	}
	if s.prev != nil {
		s.prev.next = s.next
	} else {
		shard.newest = s.next
	}
	s.prev, s.next = nil, nil
	shard.mu.Unlock()
	if o.stage.Load() != admitting {
		select {
		case o.fewer <- struct{}{}:
		default:
		}
	}
}

// locked calls f while no scope can be added or removed.
func (o *openScopes) locked(f func()) {
	for i := range o.shards {
		o.shards[i].mu.Lock()
		defer o.shards[i].mu.Unlock()
	}
	f()
}

// list returns the scopes, each before those around it.
func (o *openScopes) list() (all []*Scope) {
	o.locked(func() {
		for i := range o.shards {
			for s := o.shards[i].newest; s != nil; s = s.next {
				all = append(all, s)
			}
		}
	})
	depth := func(s *Scope) (n int) {
		for l := s.chain(); l != nil; l = l.next {
			n++
		}
		return n
	}
	slices.SortStableFunc(all, func(a, b *Scope) int { return depth(b) - depth(a) })
	return all
}

// shutIfEmpty moves on to the stage or, if no scope is open, to the last one, and then reports true.
func (o *openScopes) shutIfEmpty(stage int32) (empty bool) {
	o.locked(func() {
		empty = true
		for i := range o.shards {
			empty = empty && o.shards[i].newest == nil
		}
		if empty {
			stage = shut
		}
		o.stage.Store(stage)
	})
	return empty
}

// CloseScopes gives the open scopes a stage to finish in, and then closes them.
func (c *Container) CloseScopes(t *hook.Teardown) {
	o := &c.open
	o.fewer = make(chan struct{}, 1)
	if o.shutIfEmpty(awaited) {
		return
	}
	defer t.Renew()
	if c.awaitScopes(t) || o.shutIfEmpty(shut) {
		return
	}

	left := o.list()
	c.runner.Warn("bean: closing scopes that were still open at the deadline", "scopes", len(left))
	c.Overdue()
	t.Renew()
	moment, cancel := context.WithTimeout(t.Context(), hook.Grace)
	defer cancel()
	cutOff := map[string]int{}
	for _, s := range left {
		s.mu.Lock()
		if !s.sealed.Load() {
			if s.built != nil || s.building != nil {
				cutOff[s.def.Name()]++
			}
			t.Fail(s.dispose(t.Context(), t))
			continue
		}
		s.mu.Unlock()
		if !hook.Await(moment, s.whenFinished()) {
			t.Fail(fmt.Errorf("bean: the Close of a %s scope: %w", s.def.Name(), hook.ErrAbandoned))
		}
	}
	if len(cutOff) > 0 {
		var counts []string
		for _, name := range slices.Sorted(maps.Keys(cutOff)) {
			counts = append(counts, fmt.Sprintf("%d %s", cutOff[name], name))
		}
		t.Fail(hook.Reason(context.DeadlineExceeded,
			"bean: scopes that were still open at the deadline were cut off, and their beans destroyed: "+strings.Join(counts, ", ")))
	}
}

func (c *Container) awaitScopes(t *hook.Teardown) bool {
	defer c.runner.WarnWhile(t.Context(), "bean: still waiting for open scopes to close")()
	ctx, cancel := t.Next()
	defer cancel()
	for {
		select {
		case <-ctx.Done():
			return false
		case <-c.open.fewer:
			if c.open.shutIfEmpty(awaited) {
				return true
			}
		}
	}
}
