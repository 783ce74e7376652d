package beanhttp

import (
	"context"
	"fmt"
	"maps"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/bean/bean"
)

// ServerPhase is the phase of a [Server] that has no [bean.WithPhase]. It is late,
// so that a server starts after the other beans and stops before them.
const ServerPhase = 1 << 30

// What outlives a request ends once no more can come, the narrower scope first.
const (
	webSocketPhase = ServerPhase - 1
	sessionPhase   = ServerPhase - 2
)

// A Server is a bean that serves HTTP while its container runs. A container can
// have any number, told apart by [bean.WithName].
type Server struct {
	c       *bean.Container
	addr    string
	handler http.Handler
	opts    []ServerOption

	mu      sync.Mutex
	bound   net.Addr
	serving *serving // nil unless it is started
}

// NewServer returns a server for the TCP address addr. Return it from a
// constructor, and the container starts and stops it. If serving fails in
// between, the server calls [bean.Container.Exit] with the error.
//
// Each start makes an [http.Server], which [Configure] can change. It allows 10
// seconds for a request's header, a minute for the whole request, and two for an
// idle connection. It has no WriteTimeout, which would cut streams short.
func NewServer(c *bean.Container, addr string, handler http.Handler, opts ...ServerOption) *Server {
	return &Server{c: c, addr: addr, handler: handler, opts: slices.Clone(opts)}
}

// A ServerOption configures a [Server].
type ServerOption struct {
	configure func(*http.Server)
}

// Configure has f called with the [http.Server] before each start. If f sets a
// TLSConfig, the server serves HTTPS, with a copy of it.
func Configure(f func(*http.Server)) ServerOption { return ServerOption{f} }

// Addr returns the address that the last Start bound, with the real port in place
// of 0. Before the first it returns nil.
func (s *Server) Addr() net.Addr {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.bound
}

// Phase returns [ServerPhase]. The container calls it.
func (s *Server) Phase() int { return ServerPhase }

// Start binds the address, so that a busy port fails the start-up, and serves in
// the background. The container calls it.
func (s *Server) Start(ctx context.Context) error {
	server, err := s.newHTTPServer()
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.serving != nil {
		return invalid("the server on %s is started already", s.bound)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", server.Addr)
	if err != nil {
		return fmt.Errorf("beanhttp: %w", err)
	}
	s.bound = listener.Addr()
	s.serving = serve(server, listener, s.c.Exit)
	return nil
}

func (s *Server) newHTTPServer() (*http.Server, error) {
	server := &http.Server{
		Addr:              s.addr,
		Handler:           s.handler,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       time.Minute,
		IdleTimeout:       2 * time.Minute,
	}
	for _, opt := range s.opts {
		if opt.configure == nil {
			return nil, invalid("NewServer was given a nil function")
		}
		opt.configure(server)
	}
	switch tls := server.TLSConfig; {
	case s.c == nil:
		return nil, invalid("NewServer was given a nil container")
	case server.Handler == nil:
		return nil, invalid("NewServer was given a nil handler")
	case server.Addr == "":
		return nil, invalid(`NewServer was given an empty address; for any free port, use "localhost:0"`)
	case tls != nil && len(tls.Certificates) == 0 && tls.GetCertificate == nil && tls.GetConfigForClient == nil:
		return nil, invalid("the TLSConfig of the server on %s has no certificate", server.Addr)
	}

	// net/http writes to these when it sets up HTTP/2, and they are the caller's.
	server.TLSNextProto = maps.Clone(server.TLSNextProto)
	if server.TLSConfig = server.TLSConfig.Clone(); server.TLSConfig != nil {
		server.TLSConfig.NextProtos = slices.Clone(server.TLSConfig.NextProtos)
	}
	return server, nil
}

// Stop stops listening and waits until the connections it has accepted are
// answered. If ctx ends first, it closes them and says so; it does that just ahead
// of a deadline. The container calls it, and the first call in a phase has the
// other servers of that phase stop listening too, unless a running bean needs them.
//
// A response that never ends belongs in [Stream]. Hijacked connections are left to [WebSocket].
func (s *Server) Stop(ctx context.Context) error {
	s.mu.Lock()
	serving := s.serving
	s.serving = nil
	s.mu.Unlock()
	if serving == nil {
		return nil
	}
	serving.beginDrain(ctx)
	for _, next := range serversInLine(s.c) {
		next.beginDrain(ctx)
	}
	return serving.awaitDrain(ctx)
}

// beginDrain does not wait. The outcome is kept for Stop.
func (s *Server) beginDrain(ctx context.Context) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.serving != nil {
		s.serving.beginDrain(ctx)
	}
}
