package bean_test

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bean/bean"
	"github.com/bean/bean/internal/blackbox/fixture"
)

func init() {
	fixture.SeedProperties()
	slog.SetDefault(slog.New(slog.DiscardHandler)) // many tests leave errors that only a log can have
}

var errBoom = errors.New("boom")

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantError checks the kind of err, and that its text has each of the fragments.
func wantError(t testing.TB, err, kind error, fragments ...string) {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Fatalf("got the error %v, want %v", err, kind)
	}
	for _, fragment := range fragments {
		if !strings.Contains(err.Error(), fragment) {
			t.Errorf("the error lacks %q:\n%v", fragment, err)
		}
	}
}

func wantEqual[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func errOf[T any](_ T, err error) error { return err }

// A trace records events from any goroutine.
type trace struct {
	mu     sync.Mutex
	events []string
}

func (l *trace) add(event string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.events = append(l.events, event)
}

// take returns the events since the last call.
func (l *trace) take() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	events := l.events
	l.events = nil
	return events
}

func (l *trace) want(t testing.TB, events ...string) {
	t.Helper()
	wantEqual(t, l.take(), events)
}

// A thing is a bean with no methods that the container would find.
type thing struct{ name string }

func (th *thing) String() string { return th.name }

// newThing defines a *thing with a name.
func newThing(name string, opts ...bean.Option[*thing]) bean.Part {
	return bean.Provide(bean.Func0(func() *thing { return &thing{name} }), append(opts, bean.WithName(name))...)
}

func getThing(r bean.Resolver, name string) (*thing, error) {
	return bean.Lookup[*thing](r, bean.Named(name))
}

// hook returns a hook that records what it is and the thing's name.
func (l *trace) hook(what string) bean.Hook[*thing] {
	return bean.Call(func(th *thing) { l.add(what + " " + th.name) })
}

// resource defines a thing that records its destruction, after any hooks in opts.
func (l *trace) resource(name string, opts ...bean.Option[*thing]) bean.Part {
	return newThing(name, append(opts, bean.WithDestroy(l.hook("destroy")))...)
}

// service defines a thing that records its start and its stop, before any hooks in opts.
func (l *trace) service(name string, opts ...bean.Option[*thing]) bean.Part {
	return newThing(name, append([]bean.Option[*thing]{bean.WithStart(l.hook("start")), bean.WithStop(l.hook("stop"))}, opts...)...)
}

// do makes a hook of a function that does not need the bean.
func do(f func(context.Context) error) bean.Hook[*thing] {
	return func(_ *thing, ctx context.Context) error { return f(ctx) }
}

func failing(context.Context) error { return errBoom }

// injected returns what a constructor that depends on a D is given.
func injected[D any](t testing.TB, parts []bean.Part, sel ...bean.Selector) (got D, err error) {
	type probe struct{}
	c, err := bean.New(append(slices.Clip(parts), bean.Provide(bean.Func1(func(d D) probe {
		got = d
		return probe{}
	}), bean.WithArg(0, sel...)))...)
	if err != nil {
		return got, err
	}
	t.Cleanup(func() { must(t, c.Close(context.Background())) })
	_, err = bean.Resolve[probe](c)
	return got, err
}
