package grpcserver_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	testpb "google.golang.org/grpc/interop/grpc_testing"
	"google.golang.org/grpc/status"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/examples/integrations/grpcserver"
)

func check[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A tx is a request bean. They are numbered from 1.
type tx struct{ number byte }

// A service answers with the number of its call's tx.
type service struct {
	testpb.UnimplementedTestServiceServer
	begun, ended atomic.Int32
	sick         atomic.Bool
}

func (s *service) Register(r grpc.ServiceRegistrar) { testpb.RegisterTestServiceServer(r, s) }

func payload(ctx context.Context) *testpb.Payload {
	return &testpb.Payload{Body: []byte{bean.MustResolve[*tx](bean.From(ctx)).number}}
}

func (s *service) UnaryCall(ctx context.Context, _ *testpb.SimpleRequest) (*testpb.SimpleResponse, error) {
	return &testpb.SimpleResponse{Payload: payload(ctx)}, nil
}

func (s *service) FullDuplexCall(stream testpb.TestService_FullDuplexCallServer) error {
	for {
		if _, err := stream.Recv(); err != nil {
			return nil
		}
		if err := stream.Send(&testpb.StreamingOutputCallResponse{Payload: payload(stream.Context())}); err != nil {
			return err
		}
	}
}

func (s *service) checkHealth(context.Context) error {
	if s.sick.Load() {
		return errors.New("sick")
	}
	return nil
}

func start(t *testing.T, parts ...bean.Part) (*bean.Container, *service, *grpc.ClientConn) {
	s := new(service)
	c := beantest.Start(t, beanhttp.Module(), bean.Parts(parts...),
		bean.Supply("127.0.0.1:0"), bean.Provide(bean.Func3(grpcserver.New)),
		bean.Supply(s, bean.WithHealthCheck((*service).checkHealth)),
		bean.Provide(bean.Func0(func() *tx { return &tx{byte(s.begun.Add(1))} }),
			bean.WithScope(bean.Request), bean.WithDestroy(bean.Call(func(*tx) { s.ended.Add(1) }))))
	conn, err := grpc.NewClient("passthrough:///"+beantest.Resolve[*grpcserver.Server](t, c).Addr().String(),
		grpc.WithTransportCredentials(insecure.NewCredentials()), grpc.WithNoProxy())
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	return c, s, conn
}

func openStream(t *testing.T, conn *grpc.ClientConn) (_ testpb.TestService_FullDuplexCallClient, ask func() byte) {
	stream, err := testpb.NewTestServiceClient(conn).FullDuplexCall(t.Context())
	must(t, err)
	return stream, func() byte {
		must(t, stream.Send(new(testpb.StreamingOutputCallRequest)))
		resp, err := stream.Recv()
		must(t, err)
		return resp.GetPayload().GetBody()[0]
	}
}

func TestEachCallHasAScopeUntilItEnds(t *testing.T) {
	c, s, conn := start(t)
	for want := range byte(2) {
		resp, err := testpb.NewTestServiceClient(conn).UnaryCall(t.Context(), new(testpb.SimpleRequest))
		must(t, err)
		check(t, "tx of a unary call", resp.GetPayload().GetBody()[0], want+1)
	}
	stream, ask := openStream(t, conn)
	check(t, "tx of a stream", ask(), 3)

	closed := make(chan error)
	go func() { closed <- c.Close(t.Context()) }()
	<-c.Done()
	check(t, "tx of the stream during shutdown", ask(), 3)
	check(t, "ended while the stream is open", s.ended.Load(), 2)
	must(t, stream.CloseSend())
	must(t, <-closed)
	check(t, "ended", s.ended.Load(), 3)
}

func TestStreamIsCutOffAtTheDeadline(t *testing.T) {
	t.Parallel()
	c, s, conn := start(t, bean.StopTimeout(2*time.Second))
	stream, ask := openStream(t, conn)
	ask()
	if err := c.Close(t.Context()); !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "cut off") {
		t.Errorf("Close: got %v, want it to say that calls were cut off", err)
	}
	_, err := stream.Recv()
	check(t, "what the client gets", status.Code(err), codes.Unavailable)
	check(t, "ended", s.ended.Load(), 1)
}

func TestHealthFollowsTheContainer(t *testing.T) {
	t.Parallel()
	c, s, conn := start(t)
	client := healthpb.NewHealthClient(conn)
	watch, err := client.Watch(t.Context(), new(healthpb.HealthCheckRequest))
	must(t, err)
	next := func() string {
		resp, err := watch.Recv()
		must(t, err)
		return resp.GetStatus().String()
	}
	check(t, "first status", next(), "SERVING")
	for _, want := range []string{"NOT_SERVING", "SERVING"} {
		s.sick.Store(want != "SERVING")
		resp, err := client.Check(t.Context(), new(healthpb.HealthCheckRequest))
		must(t, err)
		check(t, "Check", resp.GetStatus().String(), want)
		check(t, "Watch", next(), want)
	}
	_, err = client.Check(t.Context(), &healthpb.HealthCheckRequest{Service: "other"})
	check(t, "another service", status.Code(err), codes.NotFound)

	must(t, c.Stop(t.Context())) // which leaves Done open
	check(t, "last status", next(), "NOT_SERVING")
	_, err = watch.Recv()
	check(t, "end of the watch", err, io.EOF)
}
