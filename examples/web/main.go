// Web is a small shop that shows the request and session scopes. A singleton logs
// through a logger that belongs to the request, and each visitor has a cart.
//
//	go run ./examples/web
//	curl -b jar -c jar -d item=tea localhost:8080/cart
//	curl -b jar -c jar localhost:8080/cart
//	curl -b jar -c jar -X POST localhost:8080/logout
package main

import (
	"context"
	"flag"
	"log"
	"log/slog"
	"net/http"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

func main() {
	addr := flag.String("addr", "localhost:8080", "the `address` to listen on")
	flag.Parse()

	c, err := bean.New(app(*addr, slog.Default()))
	if err != nil {
		log.Fatal(err)
	}
	if err := c.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func app(addr string, logger *slog.Logger) bean.Part {
	newServer := func(c *bean.Container, routes http.Handler) *beanhttp.Server {
		return beanhttp.NewServer(c, addr, routes)
	}
	announce := func(s *beanhttp.Server, ctx context.Context, _ bean.Refreshed) error {
		logger.InfoContext(ctx, "listening", "addr", s.Addr())
		return nil
	}
	return bean.Module("web",
		beanhttp.Module(),
		bean.Supply(logger),
		bean.Supply(beanhttp.SessionConfig{Insecure: true}), // the example has no TLS
		bean.Provide(bean.Func2E(beanhttp.NewSessions)),

		bean.Provide(bean.Func2(NewRequestLogger), bean.WithScope(bean.Request)),
		bean.Provide(bean.Func0(NewCart), bean.WithScope(bean.Session)),
		bean.Provide(bean.Func2(NewShop)),

		bean.Provide(bean.Func3(NewRoutes)),
		bean.Provide(bean.Func2(newServer), bean.WithListener(announce)),
	)
}
