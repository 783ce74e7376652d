package grpcserver

import (
	"context"
	"time"

	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/bean/bean"
)

// health answers for the server as a whole, which the protocol calls the service "".
type health struct {
	healthpb.UnimplementedHealthServer
	c        *bean.Container
	stopping <-chan struct{}
}

func (h health) status(ctx context.Context, service string) healthpb.HealthCheckResponse_ServingStatus {
	if service != "" {
		return healthpb.HealthCheckResponse_SERVICE_UNKNOWN
	}
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	if _, err := h.c.Health(ctx); err != nil || !h.c.Ready() {
		return healthpb.HealthCheckResponse_NOT_SERVING
	}
	return healthpb.HealthCheckResponse_SERVING
}

func (h health) Check(ctx context.Context, req *healthpb.HealthCheckRequest) (*healthpb.HealthCheckResponse, error) {
	if req.GetService() != "" {
		return nil, status.Error(codes.NotFound, "unknown service")
	}
	return &healthpb.HealthCheckResponse{Status: h.status(ctx, "")}, nil
}

// Watch ends when the server begins to stop, as any endless stream must, or GracefulStop would wait for it.
func (h health) Watch(req *healthpb.HealthCheckRequest, stream healthpb.Health_WatchServer) error {
	ctx, sent := stream.Context(), healthpb.HealthCheckResponse_UNKNOWN
	for {
		if now := h.status(ctx, req.GetService()); now != sent {
			if err := stream.Send(&healthpb.HealthCheckResponse{Status: now}); err != nil {
				return err
			}
			sent = now
		}
		select {
		case <-time.After(time.Second):
		case <-ctx.Done():
			return ctx.Err()
		case <-h.stopping:
			return stream.Send(&healthpb.HealthCheckResponse{Status: healthpb.HealthCheckResponse_NOT_SERVING})
		}
	}
}
