package tracing_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"

	"github.com/bean/bean"
	"github.com/bean/bean/examples/integrations/tracing"
)

// A collector keeps the spans that are exported, which a batcher does only when it is flushed.
type collector struct{ spans []sdktrace.ReadOnlySpan }

func (c *collector) ExportSpans(_ context.Context, spans []sdktrace.ReadOnlySpan) error {
	c.spans = append(c.spans, spans...)
	return nil
}

func (c *collector) Shutdown(context.Context) error { return nil }

// lines has "parent > name: status" for each span, sorted.
func (c *collector) lines() (lines []string) {
	names := map[trace.SpanID]string{}
	for _, s := range c.spans {
		names[s.SpanContext().SpanID()] = s.Name() + " > "
	}
	for _, s := range c.spans {
		lines = append(lines, fmt.Sprint(names[s.Parent().SpanID()], s.Name(), ": ", s.Status().Code))
	}
	slices.Sort(lines)
	return lines
}

type queue struct {
	c      *bean.Container
	tracer trace.Tracer
}

var errFull = errors.New("disk full")

func newQueue(c *bean.Container, p trace.TracerProvider) *queue { return &queue{c, p.Tracer("queue")} }

func (q *queue) work(ctx context.Context) error {
	_, span := q.tracer.Start(ctx, "job")
	span.End()
	q.c.Exit(nil)
	return nil
}

func (q *queue) Shutdown(ctx context.Context) error {
	_, span := q.tracer.Start(ctx, "save")
	span.End()
	return errFull
}

func TestWorkerThatFailsEndsTheRun(t *testing.T) {
	exported := new(collector)
	err := tracing.Run(t.Context(), sdktrace.NewTracerProvider(sdktrace.WithBatcher(exported)),
		bean.Invoke(func(hooks *bean.Hooks) {
			hooks.OnRun(func(context.Context) error { return errFull })
		}, bean.WithName("jobs")))
	if !errors.Is(err, errFull) || strings.Count(err.Error(), errFull.Error()) != 1 {
		t.Errorf("got %v, want the worker's error once", err)
	}
	if got := exported.lines(); !slices.Contains(got, "start-up > invoke jobs: Unset") {
		t.Errorf("got %q, want a span for the Invoke", got)
	}
}

func TestSpans(t *testing.T) {
	for name, test := range map[string]struct {
		option bean.Option[*queue]
		want   []string
	}{
		"a whole run": {bean.WithRun((*queue).work), []string{
			"job: Unset", "shutdown > stop queue: Error", "shutdown: Error",
			"start-up > construct queue: Unset", "start-up: Unset", "stop queue > save: Unset",
		}},
		"a failed start-up": {bean.WithStart(func(*queue, context.Context) error { return errFull }), []string{
			"destroy queue > save: Unset", "start-up > construct queue: Unset",
			"start-up > destroy queue: Error", "start-up > start queue: Error", "start-up: Error",
		}},
	} {
		exported := new(collector)
		provider := sdktrace.NewTracerProvider(sdktrace.WithBatcher(exported))
		if err := tracing.Run(t.Context(), provider, bean.Provide(bean.Func2(newQueue), test.option)); !errors.Is(err, errFull) {
			t.Errorf("%s: got %v, want the hook's error", name, err)
		}
		if got := exported.lines(); !slices.Equal(got, test.want) {
			t.Errorf("%s:\n got %q\nwant %q", name, got, test.want)
		}
	}
}
