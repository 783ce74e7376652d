package beanhttp_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

// A unit is a request bean.
type unit struct{ r *http.Request }

func provideUnit(destroy bean.Hook[*unit]) bean.Part {
	return bean.Provide(bean.Func1(func(r *http.Request) *unit { return &unit{r} }),
		bean.WithScope(bean.Request), bean.WithDestroy(destroy))
}

func unitOf(r *http.Request) *unit { return bean.MustResolve[*unit](bean.From(r.Context())) }

func buildUnit(_ http.ResponseWriter, r *http.Request) { unitOf(r) }

func TestInputIsTheHandlersRequest(t *testing.T) {
	c := beantest.New(t, beanhttp.Module(), provideUnit(bean.Call(func(*unit) {})))
	mux := http.NewServeMux()
	mux.HandleFunc("/orders/{id}", func(w http.ResponseWriter, r *http.Request) {
		u := unitOf(r)
		fmt.Fprint(w, u.r == r, unitOf(u.r) == u, " ", u.r.PathValue("id"))
	})
	check(t, "body", serve(beanhttp.Middleware(c)(mux), "/orders/7").Body.String(), "true true 7")
}

func TestMiddlewareWithoutModule(t *testing.T) {
	c := beantest.New(t, bean.Provide(bean.Func0(func() *unit { return new(unit) }), bean.WithScope(bean.Request)))
	check(t, "status", serve(beanhttp.Middleware(c)(http.HandlerFunc(buildUnit)), "/").Code, http.StatusOK)
}

func TestScopesOpenWithoutHTTP(t *testing.T) {
	c := beantest.New(t, beanhttp.Module(), provideUnit(bean.Call(func(*unit) {})))
	for _, s := range []bean.Scope{bean.Request, bean.WebSocket} {
		scope, err := c.Open(t.Context(), s)
		must(t, err)
		if _, err := bean.Resolve[*unit](scope); s == bean.Request && !errors.Is(err, bean.ErrNotFound) {
			t.Errorf("a bean that needs the request: got %v, want ErrNotFound", err)
		}
		must(t, scope.Close(t.Context()))
	}
}

func TestPanicClosesTheScopeAndGoesOn(t *testing.T) {
	destroyed := 0
	c := beantest.New(t, beanhttp.Module(), provideUnit(bean.Call(func(*unit) { destroyed++ })))
	defer func() {
		check(t, "panic", recover(), any("boom"))
		check(t, "destroyed", destroyed, 1)
	}()
	serve(beanhttp.Middleware(c)(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		unitOf(r)
		panic("boom")
	})), "/")
}

func TestScopeOutlivesTheRequestsContext(t *testing.T) {
	for _, handlerTakes := range []time.Duration{time.Second / 2, 2 * time.Second} {
		synctest.Test(t, func(t *testing.T) {
			var events []string
			c := beantest.New(t, beanhttp.Module(), provideUnit(func(_ *unit, ctx context.Context) error {
				time.Sleep(time.Second)
				events = append(events, fmt.Sprint("destroyed: ", ctx.Err()))
				return nil
			}))
			h := beanhttp.Middleware(c)(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
				first := unitOf(r)
				time.Sleep(handlerTakes)
				events = append(events, fmt.Sprint("same bean: ", unitOf(r) == first))
			}))
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			h.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil))
			check(t, "events", events, []string{"same bean: true", "destroyed: <nil>"})
		})
	}
}

func TestGoroutineThatOutlivesItsRequest(t *testing.T) {
	c := beantest.New(t, beanhttp.Module(), provideUnit(bean.Call(func(*unit) {})))
	units := bean.ProviderOf[*unit](c)
	var kept context.Context
	var err error
	h := beanhttp.Middleware(c)(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if unitOf(r); kept == nil {
			kept = r.Context()
			return
		}
		_, err = units.Get(kept)
	}))
	serve(h, "/first")
	serve(h, "/second")
	if !errors.Is(err, bean.ErrClosed) {
		t.Errorf("got %v, want ErrClosed", err)
	}
}

func TestSingletonKeepsNothingOfTheFirstRequest(t *testing.T) {
	type keeper struct{ ctx context.Context }
	c := beantest.New(t, beanhttp.Module(), bean.Provide(bean.Func1(func(ctx context.Context) *keeper { return &keeper{ctx} })))
	ctx, cancel := context.WithCancel(t.Context())
	var k *keeper
	beanhttp.Middleware(c)(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		k = bean.MustResolve[*keeper](bean.From(r.Context()))
	})).ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil))
	cancel()
	must(t, k.ctx.Err())
	if _, err := bean.Resolve[*http.Request](bean.From(k.ctx)); !errors.Is(err, bean.ErrScope) {
		t.Errorf("got %v, want ErrScope", err)
	}
}

func TestCloseErrorIsReported(t *testing.T) {
	errRollback := errors.New("rollback failed")
	c := beantest.New(t, beanhttp.Module(), provideUnit(func(*unit, context.Context) error { return errRollback }))

	var errs journal[error]
	w := serve(beanhttp.Middleware(c, beanhttp.OnError(recordErrors(&errs)))(http.HandlerFunc(buildUnit)), "/")
	if got := errs.list(); len(got) != 1 || !errors.Is(got[0], errRollback) {
		t.Errorf("reported %v, want the hook's error", got)
	}
	check(t, "body", w.Body.String(), "")

	var logged strings.Builder
	defer log.SetOutput(log.Writer())
	log.SetOutput(&logged)
	serve(beanhttp.Middleware(c)(http.HandlerFunc(buildUnit)), "/")
	if !strings.Contains(logged.String(), "rollback failed") {
		t.Errorf("logged %q, want the hook's error", &logged)
	}
}

func TestScopeThatCannotOpen(t *testing.T) {
	type tenant string
	closed := beantest.New(t, beanhttp.Module())
	must(t, closed.Close(t.Context()))
	for _, tc := range []struct {
		c      *bean.Container
		status int
		kind   error
	}{
		{closed, http.StatusServiceUnavailable, bean.ErrClosed},
		{beantest.New(t, bean.Input[tenant](bean.Request), bean.Input[tenant](bean.WebSocket)), http.StatusInternalServerError, bean.ErrNotFound},
	} {
		for _, middleware := range []func(*bean.Container, ...beanhttp.Option) func(http.Handler) http.Handler{beanhttp.Middleware, beanhttp.WebSocket} {
			var errs journal[error]
			w := serve(middleware(tc.c, beanhttp.OnError(recordErrors(&errs)))(http.NotFoundHandler()), "/")
			check(t, "status", w.Code, tc.status)
			check(t, "body", w.Body.String(), http.StatusText(tc.status)+"\n")
			if got := errs.list(); len(got) != 1 || !errors.Is(got[0], tc.kind) {
				t.Errorf("reported %v, want %v", got, tc.kind)
			}
		}
	}
}

func TestNilContainerPanicsAtOnce(t *testing.T) {
	for name, use := range map[string]func(){
		"Middleware": func() { beanhttp.Middleware(nil) },
		"WebSocket":  func() { beanhttp.WebSocket(nil) },
		"Stream":     func() { beanhttp.Stream(nil) },
		"Liveness":   func() { beanhttp.Liveness(nil) },
		"Readiness":  func() { beanhttp.Readiness(nil) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if err, _ := recover().(error); !errors.Is(err, bean.ErrInvalid) || !strings.Contains(err.Error(), name) {
					t.Errorf("panicked with %v, want an ErrInvalid that names the function", err)
				}
			}()
			use()
		})
	}
}

func eachMiddleware(t *testing.T) map[string]func(http.Handler) http.Handler {
	c := beantest.Start(t, beanhttp.Module(), provideSessions(beanhttp.SessionConfig{}))
	return map[string]func(http.Handler) http.Handler{
		"request":   beanhttp.Middleware(c),
		"session":   beantest.Resolve[*beanhttp.Sessions](t, c).Middleware,
		"websocket": beanhttp.WebSocket(c),
		"stream":    beanhttp.Stream(c),
	}
}
