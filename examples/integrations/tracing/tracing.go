// Package tracing shows a container's start-up and shutdown as OpenTelemetry traces.
package tracing

import (
	"context"
	"errors"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"

	"github.com/bean/bean"
)

// Run runs the parts until ctx ends or one calls Exit. The provider is a bean, but
// a supplied one, which the container leaves open: Run flushes it after the last span.
func Run(ctx context.Context, provider *sdktrace.TracerProvider, parts ...bean.Part) (err error) {
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
		defer cancel()
		err = errors.Join(err, provider.Shutdown(ctx))
	}()
	tracer := provider.Tracer("bean")
	c, err := bean.New(spans(tracer), bean.Supply[trace.TracerProvider](provider), bean.Parts(parts...))
	if err != nil {
		return err
	}

	if err := traced(ctx, tracer, "start-up", c.Refresh); err != nil {
		return err
	}
	select {
	case <-ctx.Done():
	case <-c.Done():
	}
	err = traced(context.WithoutCancel(ctx), tracer, "shutdown", c.Close)
	return errors.Join(c.ExitCause(), err)
}

// spans makes a span of each step in the life of a singleton.
func spans(tracer trace.Tracer) bean.Part {
	return bean.Observe(func(ctx context.Context, step bean.Step) (context.Context, func(error)) {
		switch {
		case step.Kind == bean.StepRun: // what a worker does is no part of the start-up
			return trace.ContextWithSpanContext(ctx, trace.SpanContext{}), nil
		case step.Scope != bean.Singleton, step.Kind == bean.StepCheck, step.Kind == bean.StepListen:
			return ctx, nil
		}
		ctx, span := tracer.Start(ctx, string(step.Kind)+" "+step.Bean,
			trace.WithAttributes(attribute.String("bean.hook", step.Hook), attribute.String("bean.source", step.Source)))
		return ctx, func(err error) { end(span, err) }
	})
}

func traced(ctx context.Context, tracer trace.Tracer, name string, call func(context.Context) error) error {
	ctx, span := tracer.Start(ctx, name)
	err := call(ctx)
	end(span, err)
	return err
}

func end(span trace.Span, err error) {
	if err != nil {
		span.SetStatus(codes.Error, err.Error())
	}
	span.End()
}
