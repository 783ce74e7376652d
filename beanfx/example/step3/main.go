// Step3 has nothing of fx left.
package main

import (
	"context"
	"log"

	"github.com/bean/bean"
	"github.com/bean/bean/beanfx/example/internal/reminders"
)

func main() {
	cfg := reminders.Config{DSN: "reminders.db", Relay: "mail.example.com"}
	app, err := bean.New(
		bean.Supply(cfg),
		bean.Provide(reminders.OpenStore),
		bean.Provide(bean.Func1(reminders.NewMailer)), // its Start and Stop are found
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
