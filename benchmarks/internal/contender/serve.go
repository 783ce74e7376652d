package contender

import (
	"context"
	"net/http"
	"net/http/httptest"

	"github.com/bean/bean/benchmarks/internal/graph"
)

// serve returns an Op that sends a request through middleware, to a handler
// that calls get and writes nothing.
func serve(middleware func(http.Handler) http.Handler, get func(context.Context) (*graph.Tx, error)) Op {
	var (
		tx  *graph.Tx
		err error
	)
	h := middleware(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { tx, err = get(r.Context()) }))
	// A server's requests can be cancelled, which may cost whoever derives a context.
	ctx, cancel := context.WithCancel(context.Background())
	w, r := httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil)
	return func() (any, error) {
		if h.ServeHTTP(w, r); err != nil {
			cancel()
		}
		return tx, err
	}
}

// requestKey is where the middleware of those who bring none keeps a request's value.
type requestKey struct{}

func withValue(r *http.Request, v any) *http.Request {
	return r.WithContext(context.WithValue(r.Context(), requestKey{}, v))
}
