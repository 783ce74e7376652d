package beanhttp_test

import (
	"net/http"
	"net/http/httptest"
	"runtime"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

// A headerOnly is a ResponseWriter that keeps nothing from one request to the next.
type headerOnly struct {
	http.ResponseWriter
	header http.Header
}

func (w headerOnly) Header() http.Header { return w.header }

// requester returns a function that makes n requests with no cookie. Each builds
// and destroys a request bean and, with sessions, a session bean.
func requester(tb testing.TB, sessions bool) func(n int) {
	c := beantest.Start(tb, beanhttp.Module(), provideSessions(beanhttp.SessionConfig{MaxSessions: 1000}),
		provideUnit(bean.Call(func(*unit) {})), provideBasket(bean.Call(func(*basket) {})))
	h := beanhttp.Middleware(c)(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if unitOf(r); sessions {
			basketOf(r)
		}
	}))
	if sessions {
		h = beantest.Resolve[*beanhttp.Sessions](tb, c).Middleware(h)
	}
	var w http.ResponseWriter = headerOnly{header: http.Header{}}
	r := httptest.NewRequest(http.MethodGet, "/", nil)
	return func(n int) {
		for range n {
			h.ServeHTTP(w, r)
			clear(w.Header())
		}
	}
}

// heapGrowth is how much more memory is live after n further requests.
func heapGrowth(request func(int), n int) int64 {
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	request(5000)
	before := live()
	request(n)
	return live() - before
}

// flat allows for the sessions whose stopped timers the runtime has yet to sweep.
const flat = 1 << 20

func TestMemoryIsFlat(t *testing.T) {
	for _, sessions := range []bool{false, true} {
		if growth := heapGrowth(requester(t, sessions), 30_000); growth > flat {
			t.Errorf("with sessions %v, the heap grew by %d bytes", sessions, growth)
		}
	}
}

func BenchmarkMillionScopes(b *testing.B) {
	for _, kind := range []string{"requests", "crawler"} {
		b.Run(kind, func(b *testing.B) {
			request := requester(b, kind == "crawler")
			var growth int64
			for b.Loop() {
				if growth = heapGrowth(request, 1_000_000); growth > flat {
					b.Errorf("the heap grew by %d bytes", growth)
				}
			}
			b.ReportMetric(float64(growth), "B-heap-growth")
		})
	}
}

func BenchmarkMiddleware(b *testing.B) {
	request := requester(b, false)
	b.ReportAllocs()
	for b.Loop() {
		request(1)
	}
}
