// Step2 has moved all but the mailer to bean. Links join the two sides.
package main

import (
	"context"
	"log"

	"github.com/bean/bean"
	"github.com/bean/bean/beanfx"
	"github.com/bean/bean/beanfx/example/internal/fxwiring"
	"github.com/bean/bean/beanfx/example/internal/reminders"
)

func main() {
	cfg := reminders.Config{DSN: "reminders.db", Relay: "mail.example.com"}
	app, err := bean.New(
		bean.Supply(cfg),
		bean.Provide(reminders.OpenStore), // its Close is found
		beanfx.Module("mail", fxwiring.Mail,
			beanfx.Import[reminders.Config](),
			beanfx.Export[*reminders.Mailer](), // fx still starts and stops it
		),
		bean.Provide(bean.Func2(reminders.NewJob)),
		bean.Invoke(runJob),
	)
	if err != nil {
		log.Fatal(err)
	}
	if err := app.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func runJob(hooks *bean.Hooks, app *bean.Container, j *reminders.Job) {
	hooks.OnStart(func(context.Context) error {
		j.Run()
		app.Exit(nil)
		return nil
	})
}
