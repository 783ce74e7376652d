package bean

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/bean/bean/internal/stackmark"
)

// openScopes lists a container's open scopes, so that it can close them before
// its singletons. The links are in the scopes, so a closed one leaves nothing here.
type openScopes struct {
	mu     sync.Mutex
	newest *Scoped
	idle   chan struct{} // set when the container waits for them, and closed when none is left
	shut   bool          // the waiting is over
}

func (o *openScopes) add(s *Scoped) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	// Work that has begun may need inner scopes to finish.
	nested := s.outer != nil && s.outer.c == s.c && !s.outer.sealed.Load()
	if o.shut || o.idle != nil && !nested {
		return false
	}
	if s.next = o.newest; s.next != nil {
		s.next.prev = s
	}
	o.newest = s
	return true
}

func (o *openScopes) remove(s *Scoped) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if s.next != nil {
		s.next.prev = s.prev
	}
	if s.prev != nil {
		s.prev.next = s.next
	} else {
		o.newest = s.next
	}
	s.prev, s.next = nil, nil
	if o.newest == nil && o.idle != nil && !o.shut {
		o.shut = true
		close(o.idle)
	}
}

// list returns the scopes newest first, which puts inner ones before outer ones.
func (o *openScopes) list() (all []*Scoped) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for s := o.newest; s != nil; s = s.next {
		all = append(all, s)
	}
	return all
}

// closeScopes gives the open scopes a stage to finish in, and then closes them.
func (c *Container) closeScopes(t *teardown) {
	o := &c.open
	idle := make(chan struct{})
	o.mu.Lock()
	none := o.newest == nil
	o.idle, o.shut = idle, none
	o.mu.Unlock()
	if none {
		return
	}
	defer t.renew()
	stopWarning := c.warnWhile(t.ctx, "bean: still waiting for open scopes to close")
	finished := t.await(idle)
	stopWarning()
	if finished {
		return
	}

	o.mu.Lock()
	o.shut = true
	o.mu.Unlock()
	left := o.list()
	c.warn("bean: closing scopes that were still open at the deadline", "scopes", len(left))
	t.renew()
	moment, cancel := context.WithTimeout(t.ctx, grace)
	defer cancel()
	for _, s := range left {
		if s.seal() {
			t.fail(s.dispose(t.ctx, t))
		} else if !await(moment, s.whenFinished()) {
			t.fail(fmt.Errorf("bean: the Close of a %s scope: %w", s.def.name, errAbandoned))
		}
	}
}

// enter ties a new scope to the one that it lies within, and to its container.
func (s *Scoped) enter() error {
	for p := s.outer; p != nil; p = p.outer {
		if !s.def.within.liesWithin(p.def) || !s.c.descendsFrom(p.c) && !p.c.descendsFrom(s.c) {
			continue
		}
		p.mu.Lock()
		open := !p.released && !p.sealed.Load()
		if open {
			s.pinned = p
			p.inner++
		}
		p.mu.Unlock()
		if !open {
			return p.errClosed()
		}
		break
	}
	if !s.c.open.add(s) {
		return join(errClosed(), s.unpin(&s.ctx, nil))
	}
	return nil
}

// unpin lets the outer scope go, and closes it if that was waiting for this.
func (s *Scoped) unpin(ctx context.Context, t *teardown) error {
	p := s.pinned
	if p == nil {
		return nil
	}
	p.mu.Lock()
	p.inner--
	last := p.inner == 0 && p.released && !p.sealed.Swap(true)
	p.mu.Unlock()
	if !last {
		return nil
	}
	return p.dispose(ctx, t)
}

// dispose destroys the beans of a scope that the caller has sealed: as part of
// the container's teardown if there is one, and otherwise on this goroutine.
func (s *Scoped) dispose(ctx context.Context, container *teardown) (err error) {
	defer func() {
		s.c.open.remove(s)
		s.mu.Lock()
		if s.finished != nil {
			close(s.finished)
			s.finished = nil
		}
		s.mu.Unlock()
		if outerErr := s.unpin(ctx, container); outerErr != nil {
			err = join(err, outerErr)
		}
	}()
	if container != nil {
		s.destroy(s.c, container)
		return nil
	}

	mark := stackmark.New()
	s.mu.Lock()
	s.closer = mark
	s.mu.Unlock()
	handed, _ := ctx.Value(marksKey{}).([]stackmark.Mark)
	t := s.c.newTeardown(caller{handed: handed}.context(ctx, mark))
	t.inline = true
	mark.Run(func() { s.destroy(s.c, t) })
	return t.result()
}

// whenFinished returns a channel that is closed when the scope's beans are destroyed.
func (s *Scoped) whenFinished() <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed.Load() {
		finished := make(chan struct{})
		close(finished)
		return finished
	}
	if s.finished == nil {
		s.finished = make(chan struct{})
	}
	return s.finished
}

// waitsFor reports whether the scope cannot finish closing until the caller returns.
func (s *Scoped) waitsFor(who caller) bool {
	s.mu.Lock()
	closer := s.closer
	s.mu.Unlock()
	s.c.mu.Lock()
	closing := s.c.closing
	s.c.mu.Unlock()
	return who.inside(closer) || closing != nil && who.inside(closing.mark) || slices.ContainsFunc(s.underWay(), who.mayHold)
}
