package beanhttp

import (
	"container/list"
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/bean/bean"
)

// renewalGrace is how long a replaced id is recognised as that: time for the
// requests that a browser sent before it saw the new one to arrive.
const renewalGrace = time.Minute

// maxFormerIDs bounds what a client that renews without end can make a session hold.
const maxFormerIDs = 32

var (
	errSessionsStopped = &kindError{bean.ErrClosed, "the sessions have stopped"}
	errSessionEnded    = &kindError{bean.ErrClosed, "the session has ended"}
	errSessionRenewed  = &kindError{bean.ErrClosed, "another request has renewed the session"}
)

// A sessionKey is an id, for as long as it opens its session.
type sessionKey struct {
	id      string
	revoked chan struct{}
}

// A formerID is one that a renewal has replaced.
type formerID struct {
	id       string
	replaced time.Time
}

// A session is live from its first key until it ends. Whoever leaves it neither
// live nor in use disposes of it, so a request never has it closed under its feet.
type session struct {
	scope *bean.Scoped
	began time.Time

	// Guarded by the table's mu.
	key      *sessionKey // nil unless it is live
	former   []formerID  // the oldest first
	ended    bool
	users    int       // requests that have entered and not left
	lastUsed time.Time // when one last left
	queue    *list.List
	place    *list.Element
	expiry   *time.Timer
}

// A sessionTable decides which sessions live. It knows nothing of HTTP.
type sessionTable struct {
	idleTimeout time.Duration
	lifetime    time.Duration
	capacity    int
	dispose     func(*session) // runs destroy hooks, so it is never called under mu

	mu   sync.Mutex
	byID map[string]*session // under its id and its former ones
	// Each live session is in one queue, the longest unused in front.
	newcomers, regulars list.List
	started, stopped    bool
	users               int           // of all sessions, live or not
	vacated             chan struct{} // if someone waits for users to be 0
}

// begin returns a session that is not live yet, which the caller must leave.
func (t *sessionTable) begin(scope *bean.Scoped) *session {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.users++
	return &session{scope: scope, began: time.Now(), users: 1}
}

// enter returns the live session with that id, which the caller must leave.
// If there is none, it tells whether that is because of a recent renewal.
func (t *sessionTable) enter(id string) (_ *session, _ *sessionKey, justRenewed bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	s := t.byID[id]
	switch {
	case s == nil || t.timeLeft(s) <= 0: // its timer is about to end it
		return nil, nil, false
	case id != s.key.id:
		return nil, nil, slices.ContainsFunc(s.former, func(f formerID) bool { return f.id == id && time.Since(f.replaced) < renewalGrace })
	}
	s.users++
	t.users++
	if s.queue != &t.regulars {
		s.queue.Remove(s.place)
		s.queue, s.place = &t.regulars, t.regulars.PushBack(s)
	}
	return s, s.key, false
}

func (t *sessionTable) leave(s *session) {
	defer t.countOut() // only now, so that whoever waits finds s disposed of
	t.mu.Lock()
	s.users--
	live := s.key != nil
	if live {
		s.lastUsed = time.Now()
		s.queue.MoveToBack(s.place)
	}
	last := !live && s.users == 0
	s.ended = s.ended || last
	t.mu.Unlock()
	if last {
		t.dispose(s)
	}
}

func (t *sessionTable) countOut() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.users--; t.users == 0 && t.vacated != nil {
		close(t.vacated)
		t.vacated = nil
	}
}

// awaitVacant waits until every request has left its session.
func (t *sessionTable) awaitVacant(ctx context.Context) error {
	t.mu.Lock()
	if t.users > 0 && t.vacated == nil {
		t.vacated = make(chan struct{})
	}
	vacated := t.vacated
	t.mu.Unlock()
	if vacated == nil {
		return nil
	}
	select {
	case <-vacated:
		return nil
	case <-ctx.Done():
		return fmt.Errorf("beanhttp: a request is still in its session: %w", ctx.Err())
	}
}

// issueKey gives s a key in place of held, which is nil for its first.
func (t *sessionTable) issueKey(s *session, held *sessionKey) (*sessionKey, error) {
	key := &sessionKey{id: rand.Text(), revoked: make(chan struct{})}
	var evicted *session
	defer func() {
		if evicted != nil {
			t.dispose(evicted)
		}
	}()

	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.stopped:
		return nil, errSessionsStopped
	case s.ended:
		return nil, errSessionEnded
	case s.key != held:
		return nil, errSessionRenewed
	case held == nil:
		evicted = t.makeRoom()
		s.queue, s.place = &t.newcomers, t.newcomers.PushBack(s)
		s.expiry = time.AfterFunc(t.timeLeft(s), func() { t.expire(s) })
	default:
		close(held.revoked)
		if len(s.former) == maxFormerIDs {
			delete(t.byID, s.former[0].id)
			s.former = slices.Delete(s.former, 0, 1)
		}
		s.former = append(s.former, formerID{held.id, time.Now()})
	}
	s.key, t.byID[key.id] = key, s
	return key, nil
}

// makeRoom ends a session if the table is full, and returns it if it is for the
// caller to dispose of. t.mu is held.
func (t *sessionTable) makeRoom() *session {
	if t.newcomers.Len()+t.regulars.Len() < t.capacity {
		return nil
	}
	queue := &t.newcomers
	if queue.Len() == 0 {
		queue = &t.regulars
	}
	front := func() *session { return queue.Front().Value.(*session) }
	// One that is in use is not idle, however long ago its connection opened.
	for n := queue.Len(); n > 0 && front().users > 0; n-- {
		queue.MoveToBack(queue.Front())
	}
	if s := front(); t.remove(s) {
		return s
	}
	return nil
}

// timeLeft is the least time that s has before it expires. t.mu is held.
func (t *sessionTable) timeLeft(s *session) time.Duration {
	idle := t.idleTimeout
	if s.users == 0 {
		idle -= time.Since(s.lastUsed)
	}
	return min(idle, t.lifetime-time.Since(s.began))
}

// expire is called by the session's timer. Requests do not move the timer, so it is often early.
func (t *sessionTable) expire(s *session) {
	t.mu.Lock()
	unused := false
	if left := t.timeLeft(s); left <= 0 {
		unused = t.remove(s)
	} else if !s.ended {
		s.expiry.Reset(left)
	}
	t.mu.Unlock()
	if unused {
		t.dispose(s)
	}
}

// end ends a session that the caller has entered, and reports whether it was live.
func (t *sessionTable) end(s *session) (wasLive bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	wasLive = s.key != nil
	t.remove(s)
	return wasLive
}

// remove ends s, and reports whether it is for the caller to dispose of. t.mu is held.
func (t *sessionTable) remove(s *session) bool {
	s.ended = true
	if s.key == nil {
		return false
	}
	delete(t.byID, s.key.id)
	for _, f := range s.former {
		delete(t.byID, f.id)
	}
	close(s.key.revoked)
	s.key = nil
	s.queue.Remove(s.place)
	s.expiry.Stop()
	return s.users == 0
}

func (t *sessionTable) len() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.newcomers.Len() + t.regulars.Len()
}

func (t *sessionTable) start() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.started, t.stopped = true, false
}

func (t *sessionTable) isStarted() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.started
}

// stop ends every session, and returns those that are for the caller to dispose of.
func (t *sessionTable) stop() (unused []*session) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.started, t.stopped = false, true
	for _, queue := range []*list.List{&t.newcomers, &t.regulars} {
		for queue.Len() > 0 {
			if s := queue.Front().Value.(*session); t.remove(s) {
				unused = append(unused, s)
			}
		}
	}
	return unused
}
