package beanhttp

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"

	"github.com/bean/bean"
)

// A Handshake is the input of the WebSocket scope. It is a type of its own
// because the *http.Request belongs to the request scope.
type Handshake struct {
	Request *http.Request // the one that asked for the connection
}

// WebSocket returns middleware that runs a handler in a [bean.WebSocket] scope.
// The handler upgrades the connection, with any library, and must not return
// until it is done with it: then the scope closes.
//
// The request's context is cancelled when the container stops, and when the
// connection's session ends or is renewed; its [context.Cause] is then a
// [bean.ErrClosed]. If the handler has not returned a second later, the network
// connection is closed, which ends a read that knows nothing of contexts.
//
// With [Module], the container does that after its servers have stopped, and waits
// for the handlers before it stops the beans of earlier phases. In a container that
// has no Module of its own, or is not running, it happens at [bean.Container.Done].
// A handler that has not hijacked its connection ends sooner, as in a [Stream].
func WebSocket(c *bean.Container, opts ...Option) func(http.Handler) http.Handler {
	mustHave(c, "WebSocket")
	o := configured(opts)
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			ctx, conn := newConnection(r.Context(), w)
			defer conn.finish()

			sockets, err := bean.Lookup[*webSockets](c, bean.Optional())
			if err != nil {
				o.onError.refuse(w, r, fmt.Errorf("beanhttp: opening the websocket scope: %w", err))
				return
			}
			if sockets == nil {
				sockets = newWebSockets(c)
			}
			stopping, err := sockets.add(conn)
			if err != nil {
				o.onError.refuse(w, r, err)
				return
			}
			defer sockets.remove(conn)
			go sockets.watch(ctx, c, conn, stopping, sessionRevoked(ctx))

			inner := r.WithContext(ctx)
			defer handBack(r, inner, o.onError)
			watched := &watchedWriter{ResponseWriter: w, afterHijack: conn.keep}
			serveInScope(c, bean.WebSocket, bean.Value(Handshake{inner}, bean.Optional()), o.onError, next, watched.forHandler(), inner)
		})
	}
}

var (
	errSocketsStopped = &kindError{bean.ErrClosed, "the container is stopping"}
	errSessionRevoked = &kindError{bean.ErrClosed, "the session has ended or was renewed"}
)

// webSockets is the bean that ends connections when its container stops. An
// http.Server forgets a connection once it is hijacked.
type webSockets struct {
	c *bean.Container

	mu               sync.Mutex
	open             map[*connection]struct{}
	stopping         chan struct{} // closed by Stop, and replaced by the next Start
	started, stopped bool
}

func newWebSockets(c *bean.Container) *webSockets {
	return &webSockets{c: c, open: map[*connection]struct{}{}, stopping: make(chan struct{})}
}

func (s *webSockets) add(conn *connection) (stopping <-chan struct{}, _ error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped {
		return nil, errSocketsStopped
	}
	s.open[conn] = struct{}{}
	return s.stopping, nil
}

func (s *webSockets) remove(conn *connection) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.open, conn)
}

// watch ends conn, a connection of c, when it has to go. It returns no later than the handler.
func (s *webSockets) watch(ctx context.Context, c *bean.Container, conn *connection, stopping, revoked <-chan struct{}) {
	var draining <-chan struct{}
	if isServed(ctx) {
		draining = drainOf(ctx, c)
	}
	var cause error
	for done := c.Done(); cause == nil; {
		select {
		case <-conn.finished:
			return
		case <-revoked:
			cause = errSessionRevoked
		case <-stopping:
			cause = errSocketsStopped
		case <-draining:
			if draining = nil; !conn.isHijacked() { // so its server waits for it
				cause = errSocketsStopped
			}
		case <-done:
			if done = nil; !s.willStopWith(c) {
				cause = errSocketsStopped
			}
		}
	}
	conn.end(cause)
}

// willStopWith reports whether closing c calls Stop.
func (s *webSockets) willStopWith(c *bean.Container) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.c == c && s.started
}

func (s *webSockets) Start(context.Context) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped {
		s.stopping = make(chan struct{})
	}
	s.started, s.stopped = true, false
	return nil
}

func (s *webSockets) Stop(ctx context.Context) error {
	s.mu.Lock()
	if !s.stopped {
		close(s.stopping)
	}
	s.started, s.stopped = false, true
	open := slices.Collect(maps.Keys(s.open))
	s.mu.Unlock()

	ctx, cancel := aheadOfDeadline(ctx)
	defer cancel()
	for _, conn := range open {
		select {
		case <-conn.finished:
		case <-ctx.Done():
			return fmt.Errorf("beanhttp: a WebSocket handler has not returned: %w", ctx.Err())
		}
	}
	return nil
}
