// Scan is a small shop whose beans are defined by beangen, from the //bean:
// directives in this directory and those below it.
package main

//go:generate go run ../../cmd/beangen -gather . ./...

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/bean/bean"
	"github.com/bean/bean/examples/scan/shop"
)

func main() {
	app, err := bean.New(AllBeans)
	if err != nil {
		log.Fatal(err)
	}
	if err := trade(context.Background(), app); err != nil {
		log.Fatal(err)
	}
}

// announce is called once, while the shop opens.
//
//bean:invoke
func announce(discounts []shop.Discount) {
	fmt.Println(len(discounts), "discounts today")
}

// trade opens the shop, serves two customers and closes it.
func trade(ctx context.Context, app *bean.Container) (err error) {
	if err := app.Refresh(ctx); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, app.Close(ctx)) }()

	if err := serve(ctx, app, 1000, 2500); err != nil {
		return err
	}
	return serve(ctx, app, 400)
}

// serve handles one request. The till is a singleton, yet each request fills
// a cart of its own.
func serve(ctx context.Context, app *bean.Container, prices ...int) (err error) {
	request, err := app.Open(ctx, bean.Request)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, request.Close(ctx)) }()

	total, err := bean.MustResolve[*shop.Till](app).Sell(request.Context(), prices...)
	if err != nil {
		return err
	}
	fmt.Println("sold", prices, "for", total)
	return nil
}
