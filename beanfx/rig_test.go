package beanfx_test

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/google/go-cmp/cmp"
	"go.uber.org/fx"

	"github.com/bean/bean"
	"github.com/bean/bean/beanfx"
)

var errBroken = errors.New("broken")

// A trace lists what happened, on either side.
type trace struct {
	mu     sync.Mutex
	events []string
}

func (tr *trace) add(event string) {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	tr.events = append(tr.events, event)
}

// want checks the events since the last call.
func (tr *trace) want(t *testing.T, events ...string) {
	t.Helper()
	tr.mu.Lock()
	defer tr.mu.Unlock()
	wantEqual(t, tr.events, events)
	tr.events = nil
}

// step returns a hook that adds the event, and notes a context that has ended.
func (tr *trace) step(event string) func(context.Context) error {
	return func(ctx context.Context) error {
		if ctx.Err() != nil {
			tr.add(event + " too late")
		} else {
			tr.add(event)
		}
		return nil
	}
}

func (tr *trace) hook(name string) fx.Hook {
	return fx.Hook{OnStart: tr.step("start " + name), OnStop: tr.step("stop " + name)}
}

// traced runs a test in a bubble, which also fails it if a goroutine is left.
func traced(t *testing.T, test func(*testing.T, *trace)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(t, new(trace)) })
}

func appends(hooks ...fx.Hook) fx.Option {
	return fx.Invoke(func(lc fx.Lifecycle) {
		for _, h := range hooks {
			lc.Append(h)
		}
	})
}

// A service has every method that a container looks for.
type service struct {
	tr   *trace
	name string
}

func newService(tr *trace, name string) service {
	tr.add("build " + name)
	return service{tr, name}
}

func (s service) Start(ctx context.Context) error { return s.tr.step("start " + s.name)(ctx) }
func (s service) Stop(ctx context.Context) error  { return s.tr.step("stop " + s.name)(ctx) }
func (s service) Close() error                    { return s.tr.step("close " + s.name)(context.Background()) }

type (
	db    struct{ service } // a bean
	queue struct{ service } // fx's, which needs the db
	cache struct{ service } // fx's
	api   struct{ service } // a bean, which needs the queue
)

func provideDB(tr *trace, opts ...bean.Option[*db]) bean.Part {
	return bean.Provide(bean.Func0(func() *db { return &db{newService(tr, "db")} }), opts...)
}

func provideAPI(tr *trace, opts ...bean.Option[*api]) bean.Part {
	return bean.Provide(bean.Func1(func(*queue) *api { return &api{newService(tr, "api")} }), opts...)
}

func fxQueue(tr *trace) fx.Option {
	return fx.Provide(func(lc fx.Lifecycle, _ *db) *queue {
		q := &queue{newService(tr, "queue")}
		lc.Append(fx.StartStopHook(q.Start, q.Stop))
		return q
	})
}

// layers puts an fx application with the queue and more between the db and the api.
// It registers them in the reverse of the order that they need.
func layers(tr *trace, more ...fx.Option) bean.Part {
	app := fx.Options(fxQueue(tr), fx.Invoke(func(*queue) {}), fx.Options(more...))
	return bean.Parts(provideAPI(tr), beanfx.Module("mq", app, beanfx.Import[*db](), beanfx.Export[*queue]()), provideDB(tr))
}

// around returns the events of layers, with these after the queue's start and before its stop.
func around(events ...string) []string {
	return append(append([]string{"build db", "build queue", "build api", "start db", "start queue"}, events...),
		"stop queue", "stop db", "close api", "close db")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// wantError checks that err is of the kind, unless that is nil, and holds each text.
func wantError(t *testing.T, err, kind error, texts ...string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) {
		t.Fatalf("got the error %v, want %v", err, kind)
	}
	for _, text := range texts {
		if !strings.Contains(err.Error(), text) {
			t.Errorf("no %q in the error:\n%v", text, err)
		}
	}
}

func wantLogged(t *testing.T, log *strings.Builder, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(log.String(), text) {
			t.Errorf("no %q in the log:\n%s", text, log)
		}
	}
}
