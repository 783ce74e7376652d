package grpcserver

import (
	"context"
	"log/slog"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/bean/bean"
)

// inScope runs a call in a request scope of its own.
func inScope(ctx context.Context, c *bean.Container, call func(context.Context) error) error {
	scope, err := c.Open(ctx, bean.Request)
	if err != nil {
		slog.ErrorContext(ctx, "opening the request scope", "error", err)
		return status.Error(codes.Unavailable, "the server cannot take calls")
	}
	defer func() {
		// The call's deadline is not to cut the destroy hooks short.
		if err := scope.Close(context.WithoutCancel(ctx)); err != nil {
			slog.ErrorContext(ctx, "closing the request scope", "error", err)
		}
	}()
	return call(scope.Context())
}

func unaryScope(c *bean.Container) grpc.UnaryServerInterceptor {
	return func(ctx context.Context, req any, _ *grpc.UnaryServerInfo, next grpc.UnaryHandler) (resp any, err error) {
		err = inScope(ctx, c, func(ctx context.Context) error {
			resp, err = next(ctx, req)
			return err
		})
		return resp, err
	}
}

func streamScope(c *bean.Container) grpc.StreamServerInterceptor {
	return func(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, next grpc.StreamHandler) error {
		return inScope(stream.Context(), c, func(ctx context.Context) error { return next(service, scopedStream{stream, ctx}) })
	}
}

type scopedStream struct {
	grpc.ServerStream
	ctx context.Context
}

func (s scopedStream) Context() context.Context { return s.ctx }
