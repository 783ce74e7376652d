package beanhttp

import (
	"context"
	"fmt"
	"maps"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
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
	draining atomic.Bool
	returned chan struct{} // closed when no more connections are accepted

	mu    sync.Mutex
	conns map[net.Conn]connStatus // those that are open and not hijacked
}

type connStatus struct {
	silent        bool      // it has yet to send a request
	expectedUntil time.Time // when to stop waiting for its next one
}

// serve takes over server and listener. It calls fail if serving ends before a drain.
func serve(server *http.Server, listener net.Listener, fail func(error)) *serving {
	s := &serving{server: server, listener: listener, returned: make(chan struct{}), conns: map[net.Conn]connStatus{}}
	handler, connState := server.Handler, server.ConnState
	server.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.draining.Load() {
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
		if !s.draining.Load() {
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
		s.conns[conn] = connStatus{true, time.Now().Add(firstRequestWait)}
	case http.StateActive, http.StateIdle:
		s.conns[conn] = connStatus{false, time.Now().Add(nextRequestWait)}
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
		if status.silent {
			_ = conn.Close() // it has nothing to lose
		}
	}
}

// drain returns when every connection is answered and closed, or ctx ends.
//
// Shutdown alone drops a request that it has not read yet, even the first on a
// connection that it has accepted. So the listener closes first, and the busy
// connections are served one last time, with a response that tells them so.
func (s *serving) drain(ctx context.Context) error {
	s.draining.Store(true)
	_ = s.listener.Close() // it fails if serving has, which is reported already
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
