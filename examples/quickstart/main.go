// Quickstart wires a small order service, places an order and shuts down,
// printing each step that the container takes.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/bean/bean"
)

var shop = bean.Module("shop",
	bean.Supply(Config{Warehouse: "warehouse.example"}),

	// Both are a Discount. Whoever asks for one gets the primary.
	bean.Provide(bean.Func0(NewFixDiscount)),
	bean.Provide(bean.Func0(NewRateDiscount), bean.WithPrimary()),

	bean.Provide(bean.Func1(NewNetworkClient),
		bean.WithInit((*NetworkClient).Connect),
		bean.WithDestroy(bean.Call((*NetworkClient).Disconnect))),

	// Each call of a prototype's Provider builds a new one.
	bean.Provide(bean.Func0(NewReceipt), bean.WithScope(bean.Prototype)),
	bean.Provide(bean.Func3(func(d Discount, c *NetworkClient, receipts bean.Provider[*Receipt]) *OrderService {
		return &OrderService{d, c, receipts.Get}
	})),
)

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) (err error) {
	app, err := bean.New(shop, bean.Observe(printStep))
	if err != nil {
		return err
	}
	if err := app.Refresh(ctx); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, app.Close(ctx)) }()

	orders, err := bean.Resolve[*OrderService](app)
	if err != nil {
		return err
	}
	fmt.Println("placing an order")
	return orders.Place(ctx, "coffee", 2500)
}

func printStep(ctx context.Context, step bean.Step) (context.Context, func(error)) {
	fmt.Println(step.Kind, step.Bean)
	return ctx, nil
}
