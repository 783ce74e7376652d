//go:build !race

package beanhttp_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

type closer struct{ r *http.Request }

func (*closer) Close() error { return nil }

func TestAllocationsOfARequest(t *testing.T) {
	c := beantest.Start(t, beanhttp.Module(),
		bean.Provide(bean.Func1(func(r *http.Request) *closer { return &closer{r} }), bean.WithScope(bean.Request)))
	closers := bean.ProviderOf[*closer](c)
	h := beanhttp.Middleware(c)(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, err := closers.Get(r.Context())
		must(t, err)
	}))
	withDeadline, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	for _, ctx := range []context.Context{t.Context(), withDeadline} {
		w, r := httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil)
		if got := testing.AllocsPerRun(100, func() { h.ServeHTTP(w, r) }); got > 7 {
			t.Errorf("with %v: %v allocations, want at most 7", ctx, got)
		}
	}
}
