// Step1 runs the whole fx application, unchanged, inside a container.
package main

import (
	"context"
	"log"

	"go.uber.org/fx"

	"github.com/bean/bean"
	"github.com/bean/bean/beanfx"
	"github.com/bean/bean/beanfx/example/internal/fxwiring"
	"github.com/bean/bean/beanfx/example/internal/reminders"
)

func main() {
	cfg := reminders.Config{DSN: "reminders.db", Relay: "mail.example.com"}
	app, err := bean.New(
		beanfx.Module("reminders", fx.Options(fx.Supply(cfg), fxwiring.Storage, fxwiring.Mail, fxwiring.Job)),
	)
	if err != nil {
		log.Fatal(err)
	}
	if err := app.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
}
