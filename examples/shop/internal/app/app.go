// Package app wires the shop. Beside main, it is the only package that imports bean.
package app

import (
	"log/slog"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/examples/shop/internal/config"
	"github.com/bean/bean/examples/shop/internal/order"
	"github.com/bean/bean/examples/shop/internal/store"
	"github.com/bean/bean/examples/shop/internal/web"
)

// Module is the whole shop.
//
// It shuts down in this order: the public server finishes its requests, the
// WebSockets and then the sessions end, the shipper finishes the order in hand,
// the admin server stops, and the database closes.
func Module(cfg config.Config, log *slog.Logger) bean.Part {
	return bean.Parts(
		bean.Supply(log),
		bean.Profile("dev", bean.Logger(log)),
		storeModule(cfg),
		orderModule(cfg),
		webModule(cfg, log),
	)
}

func storeModule(cfg config.Config) bean.Part {
	return bean.Module("store",
		bean.Supply(store.Path(cfg.Database.Path)),
		bean.Provide(store.Open, bean.WithInit((*store.DB).Migrate)), // Close and CheckHealth are found
		bean.Profile("!prod", bean.Invoke((*store.DB).AddSamples)),

		// A request's transaction begins when it is first asked for, so one that only reads has none.
		bean.Provide(bean.Func2E((*store.DB).Begin),
			bean.WithScope(bean.Request),
			bean.WithDestroy(bean.CallE((*store.Tx).Rollback))),
	)
}

func orderModule(cfg config.Config) bean.Part {
	return bean.Module("order",
		bean.Supply(order.ListPrices{}),
		bean.Wrap(order.Discount(cfg.Discount).Apply),
		bean.Provide(bean.Func0(order.NewCart), bean.WithScope(bean.Session)),
		bean.Provide(bean.Func4(order.NewCheckout)), // its order.Publisher is the container

		bean.Supply(order.ShippingDelay(cfg.Shipping.Delay)),
		bean.Provide(bean.Func1(order.NewLogWarehouse)),
		bean.Provide(bean.Func5(order.NewShipper),
			bean.WithRun((*order.Shipper).Run),
			bean.WithListener((*order.Shipper).OnChange)),
	)
}

func webModule(cfg config.Config, log *slog.Logger) bean.Part {
	return bean.Module("web",
		beanhttp.Module(),
		bean.Supply(beanhttp.SessionConfig{Insecure: !cfg.Server.SecureCookies}),
		bean.Provide(bean.Func2E(beanhttp.NewSessions)),

		bean.Supply(web.Locales(), bean.WithName("locales")),
		bean.Provide(bean.Func2E(web.NewMessages)),
		bean.Provide(bean.Func4(web.NewAPI)),
		bean.Provide(bean.Func2(web.NewLive), bean.WithListener((*web.Live).OnChange)),

		bean.Supply(cfg.Server, bean.WithName("serverConfig")),
		bean.Supply(cfg.Admin, bean.WithName("adminConfig")),
		bean.Provide(bean.Func5(newPublicServer), bean.WithName("public"), bean.WithListener(logAddr(log, "public"))),
		// It starts first and stops last, so that its page can show what is stuck.
		bean.Provide(bean.Func2(newAdminServer), bean.WithName("admin"), bean.WithListener(logAddr(log, "admin")),
			bean.WithPhase(-1)),
	)
}
