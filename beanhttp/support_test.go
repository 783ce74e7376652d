package beanhttp_test

import (
	"context"
	"crypto/tls"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

func check[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A journal records what happened, on any goroutine.
type journal[T any] struct {
	mu      sync.Mutex
	entries []T
}

func (j *journal[T]) add(entry T) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.entries = append(j.entries, entry)
}

func (j *journal[T]) list() []T {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.Clone(j.entries)
}

// recordErrors returns a function for OnError.
func recordErrors(j *journal[error]) func(context.Context, error) {
	return func(_ context.Context, err error) { j.add(err) }
}

// serve passes a GET to h, with no network.
func serve(h http.Handler, target string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(http.MethodGet, target, nil))
	return w
}

// server defines a Server on loopback.
func server(handler func(*bean.Container) http.Handler, opts ...bean.Option[*beanhttp.Server]) bean.Part {
	return bean.Provide(bean.Func1(func(c *bean.Container) *beanhttp.Server {
		return beanhttp.NewServer(c, "127.0.0.1:0", handler(c))
	}), opts...)
}

func addrOf(t *testing.T, c *bean.Container, sel ...bean.Selector) string {
	t.Helper()
	return beantest.Resolve[*beanhttp.Server](t, c, sel...).Addr().String()
}

// newClient returns a client with connections of its own, and no proxy.
func newClient(t *testing.T) *http.Client {
	client := &http.Client{Transport: &http.Transport{}}
	t.Cleanup(client.CloseIdleConnections)
	return client
}

func fetch(client *http.Client, url string) (string, error) {
	resp, err := client.Get(url)
	if err != nil {
		return "", err
	}
	defer resp.Body.Close()
	body, err := io.ReadAll(resp.Body)
	return string(body), err
}

// A pool is a singleton with a lifecycle, in phase 0.
type pool struct{ events *journal[string] }

func (p *pool) Start(context.Context) error { return nil }

func (p *pool) Stop(context.Context) error {
	p.events.add("pool stopped")
	return nil
}

func providePool(events *journal[string]) bean.Part {
	return bean.Provide(bean.Func0(func() *pool { return &pool{events} }))
}

// eventually waits for what happens on a real network, where synctest cannot.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(time.Millisecond) {
		if time.Since(began) > 10*time.Second {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// borrowTLS returns the certificate of httptest, and an HTTP/2 client that trusts it.
func borrowTLS(t *testing.T) (*tls.Config, *http.Client) {
	donor := httptest.NewUnstartedServer(nil)
	donor.EnableHTTP2 = true
	donor.StartTLS()
	t.Cleanup(donor.Close)
	return &tls.Config{Certificates: donor.TLS.Certificates}, donor.Client()
}
