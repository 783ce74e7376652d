package app

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/examples/shop/internal/config"
	"github.com/bean/bean/examples/shop/internal/web"
)

func newPublicServer(c *bean.Container, cfg config.Server, sessions *beanhttp.Sessions, api *web.API, live *web.Live) *beanhttp.Server {
	// The deadline goes outside the request scope, whose context the transaction is begun with.
	request := func(h http.HandlerFunc) http.Handler {
		return withDeadline(cfg.RequestTimeout, beanhttp.Middleware(c)(h))
	}
	// Only the routes that use the cart have a session, so probes and crawlers make none.
	visit := func(h http.HandlerFunc) http.Handler { return sessions.Middleware(request(h)) }

	mux := http.NewServeMux()
	mux.Handle("GET /products", request(api.Products))
	mux.Handle("GET /cart", visit(api.Cart))
	mux.Handle("PUT /cart/{sku}", visit(api.SetQuantity))
	mux.Handle("POST /orders", visit(api.PlaceOrder))
	mux.Handle("GET /orders/{id}", request(api.Order))
	mux.Handle("GET /orders/{id}/live", beanhttp.WebSocket(c)(live))
	mux.Handle("GET /livez", beanhttp.Liveness(c))
	mux.Handle("GET /readyz", beanhttp.Readiness(c))
	return beanhttp.NewServer(c, cfg.Addr, http.NewCrossOriginProtection().Handler(mux))
}

// newAdminServer serves what strangers must not see. Package config allows it only a loopback address.
func newAdminServer(c *bean.Container, cfg config.Admin) *beanhttp.Server {
	mux := http.NewServeMux()
	mux.Handle("GET /debug/beans", beandebug.Handler(c))
	mux.Handle("GET /readyz", beanhttp.Readiness(c, beanhttp.ShowDetails()))
	return beanhttp.NewServer(c, cfg.Addr, mux)
}

// withDeadline leaves the reply to the handler. An http.TimeoutHandler could report
// a failure for an order that is being committed.
func withDeadline(timeout time.Duration, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), timeout)
		defer cancel()
		next.ServeHTTP(w, r.WithContext(ctx))
	})
}

func logAddr(log *slog.Logger, name string) func(*beanhttp.Server, context.Context, bean.Refreshed) error {
	return func(s *beanhttp.Server, ctx context.Context, _ bean.Refreshed) error {
		log.InfoContext(ctx, "listening", "server", name, "addr", s.Addr().String())
		return nil
	}
}
