package main

import (
	"context"
	"log"

	"github.com/bean/bean"
	"github.com/bean/bean/examples/scan/shop"
)

func Example() {
	main()
	// Output:
	// ledger opened
	// 2 discounts today
	// sold [1000 2500] for 3150
	// sold [400] for 360
	// ledger closed with 2 sales
}

type halfPrice struct{}

func (halfPrice) Apply(cents int) int { return cents / 2 }

func Example_override() {
	app, err := bean.New(AllBeans,
		bean.Override(bean.Supply[shop.Discount](halfPrice{}, bean.WithName("seasonal"))))
	if err != nil {
		log.Fatal(err)
	}
	if err := trade(context.Background(), app); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ledger opened
	// 2 discounts today
	// sold [1000 2500] for 1750
	// sold [400] for 200
	// ledger closed with 2 sales
}
