// Package grpcserver makes a bean of a gRPC server. Each call has a request scope,
// and the health service answers for the container.
package grpcserver

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/health/grpc_health_v1"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// A Service is a bean that the server serves.
type Service interface{ Register(grpc.ServiceRegistrar) }

// A Server serves from the container's start to its end. Like a grpc.Server, it cannot start again.
type Server struct {
	c        *bean.Container
	addr     string
	grpc     *grpc.Server
	listener net.Listener
	stopping context.CancelFunc // ends the endless streams
}

// New returns a server for the TCP address addr.
func New(c *bean.Container, addr string, services []Service) *Server {
	server := grpc.NewServer(grpc.ChainUnaryInterceptor(unaryScope(c)), grpc.ChainStreamInterceptor(streamScope(c)))
	serving, stopping := context.WithCancel(context.Background())
	grpc_health_v1.RegisterHealthServer(server, health{c: c, stopping: serving.Done()})
	for _, s := range services {
		s.Register(server)
	}
	return &Server{c: c, addr: addr, grpc: server, stopping: stopping}
}

// Addr returns the address that Start has bound.
func (s *Server) Addr() net.Addr { return s.listener.Addr() }

// Phase has the server start after the other beans, and stop before them.
func (s *Server) Phase() int { return beanhttp.ServerPhase }

// Start binds the address, so that a busy port fails the start-up.
func (s *Server) Start(ctx context.Context) (err error) {
	if s.listener, err = new(net.ListenConfig).Listen(ctx, "tcp", s.addr); err != nil {
		return err
	}
	go func() {
		if err := s.grpc.Serve(s.listener); err != nil && !errors.Is(err, grpc.ErrServerStopped) {
			s.c.Exit(err)
		}
	}()
	return nil
}

// Stop lets the calls finish, and cuts them off when nine tenths of its time are
// over. At the deadline itself, the container would no longer hear its error.
func (s *Server) Stop(ctx context.Context) error {
	s.stopping()
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		s.grpc.GracefulStop()
	}()
	deadline, _ := ctx.Deadline() // the container always sets one
	select {
	case <-drained:
		return nil
	case <-time.After(time.Until(deadline) / 10 * 9):
		go s.grpc.Stop() // it can block, behind a GracefulStop that waits for a handler
		return fmt.Errorf("cut off unfinished gRPC calls: %w", context.DeadlineExceeded)
	}
}
