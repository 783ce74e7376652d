package beanhttp

import (
	"context"
	"fmt"
	"maps"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/bean/bean"
)

// How long a draining server expects a request on a connection.
const (
	firstRequestWait = 5 * time.Second // after it was accepted; http.Server.Shutdown waits as long
	nextRequestWait  = 100 * time.Millisecond
)

// A serving lasts from one Start of a Server to its Stop. An http.Server cannot be used again.
type serving struct {
	server   *http.Server
	listener net.Listener
	returned chan struct{} // closed when no more connections are accepted

	draining chan struct{} // closed under mu
	drained  chan struct{}
	err      error // of the drain, once it is over

	mu             sync.Mutex
	conns          map[net.Conn]connStatus // those that are open and not hijacked
	cancelRequests context.CancelCauseFunc // nil if serving has failed before it began
	cancelDrain    context.CancelCauseFunc
}

// servingKey finds the serving in the context of each of its requests.
type servingKey struct{}

// drainOf returns a channel that is closed when the server of a request begins to
// stop. For a server that is not a [Server], c's end is the only sign of that.
func drainOf(ctx context.Context, c *bean.Container) <-chan struct{} {
	if s, ok := ctx.Value(servingKey{}).(*serving); ok {
		return s.draining
	}
	return c.Done()
}

type connStatus struct {
	state         http.ConnState
	expectedUntil time.Time // when to stop waiting for its next one
}

// serve takes over server and listener. It calls fail if serving ends before a drain.
func serve(server *http.Server, listener net.Listener, fail func(error)) *serving {
	s := &serving{
		server: server, listener: listener, conns: map[net.Conn]connStatus{},
		returned: make(chan struct{}), draining: make(chan struct{}), drained: make(chan struct{}),
	}
	handler, connState, baseContext := server.Handler, server.ConnState, server.BaseContext
	server.BaseContext = func(l net.Listener) context.Context {
		ctx := context.Background()
		if baseContext != nil {
			ctx = baseContext(l)
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		ctx, s.cancelRequests = context.WithCancelCause(ctx)
		return context.WithValue(ctx, servingKey{}, s)
	}
	server.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if isClosed(s.draining) {
			w.Header().Set("Connection", "close")
		}
		handler.ServeHTTP(w, r)
	})
	server.ConnState = func(conn net.Conn, state http.ConnState) {
		s.track(conn, state)
		if connState != nil {
			connState(conn, state)
		}
	}
	go func() {
		defer close(s.returned)
		defer listener.Close() // ServeTLS leaves it open if it refuses the configuration
		var err error
		if server.TLSConfig != nil {
			err = server.ServeTLS(listener, "", "")
		} else {
			err = server.Serve(listener)
		}
		if !isClosed(s.draining) {
			fail(fmt.Errorf("beanhttp: the server on %s failed: %w", listener.Addr(), err))
		}
	}()
	return s
}

func (s *serving) track(conn net.Conn, state http.ConnState) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch state {
	case http.StateNew:
		s.conns[conn] = connStatus{state, time.Now().Add(firstRequestWait)}
	case http.StateActive, http.StateIdle:
		s.conns[conn] = connStatus{state, time.Now().Add(nextRequestWait)}
	case http.StateHijacked, http.StateClosed:
		delete(s.conns, conn)
	}
}

func (s *serving) expectsRequest() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	for _, status := range s.conns {
		if now.Before(status.expectedUntil) {
			return true
		}
	}
	return false
}

// closeSilent closes the connections that Shutdown would wait for and never serve.
func (s *serving) closeSilent() {
	s.mu.Lock()
	conns := maps.Clone(s.conns)
	s.mu.Unlock()
	for conn, status := range conns {
		if status.state == http.StateNew {
			_ = conn.Close() // it has nothing to lose
		}
	}
}

// beginDrain stops listening, and drains in the background until just ahead of
// ctx's deadline. Only the first call counts.
func (s *serving) beginDrain(ctx context.Context) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if isClosed(s.draining) {
		return
	}
	close(s.draining)
	_ = s.listener.Close() // it fails if serving has, which is reported already

	// ctx may be that of another server's Stop, which is cancelled when that returns.
	deadline, hasDeadline := ctx.Deadline()
	ctx, s.cancelDrain = context.WithCancelCause(context.Background())
	go func() {
		defer close(s.drained)
		if hasDeadline {
			var cancel context.CancelFunc
			ctx, cancel = context.WithDeadline(ctx, ahead(deadline))
			defer cancel()
		}
		if s.drain(ctx) != nil && ctx.Err() != nil {
			s.err = s.cutOff(context.Cause(ctx))
		}
	}()
}

// awaitDrain returns the outcome of a drain that has begun, and cuts it short if ctx ends.
func (s *serving) awaitDrain(ctx context.Context) error {
	defer context.AfterFunc(ctx, func() { s.cancelDrain(ctx.Err()) })()
	<-s.drained
	return s.err
}

// cutOff closes the connections that are left, and fails if one has a request.
func (s *serving) cutOff(cause error) error {
	s.mu.Lock()
	busy, cancelRequests := false, s.cancelRequests
	for _, status := range s.conns {
		busy = busy || status.state == http.StateActive
	}
	s.mu.Unlock()

	_ = s.server.Close() // its error is that of the listener, which is closed already
	if !busy {
		return nil // Shutdown looks only now and then, and waits for idle HTTP/2 clients
	}
	// Until a request's body is read, net/http does not notice that its connection has closed.
	cancelRequests(errServerStopping)
	return fmt.Errorf("beanhttp: the server on %s cut off unfinished requests: %w", s.listener.Addr(), cause)
}

// drain returns when every connection is answered and closed, or ctx ends.
//
// Shutdown alone drops a request that it has not read yet, even the first on a
// connection that it has accepted. So the listener closes first, and the busy
// connections are served one last time, with a response that tells them so.
func (s *serving) drain(ctx context.Context) error {
	select {
	case <-s.returned:
	case <-ctx.Done():
	}

	// Half of the time at most, so that a silent client cannot use up all of it.
	patience := firstRequestWait
	if deadline, ok := ctx.Deadline(); ok {
		patience = min(patience, time.Until(deadline)/2)
	}
	for began := time.Now(); s.expectsRequest() && time.Since(began) < patience && ctx.Err() == nil; {
		time.Sleep(5 * time.Millisecond)
	}
	// Shutdown calls this once it has ruled out new requests, so none begins on such a connection.
	s.server.RegisterOnShutdown(s.closeSilent)
	return s.server.Shutdown(ctx)
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
