// Package fxwiring holds the fx modules of package reminders, as they were
// before the move. Its main function was
//
//	fx.New(fx.Supply(cfg), fxwiring.Storage, fxwiring.Mail, fxwiring.Job).Run()
package fxwiring

import (
	"go.uber.org/fx"

	"github.com/bean/bean/beanfx/example/internal/reminders"
)

// Storage provides the store, and closes it.
var Storage = fx.Module("storage",
	fx.Provide(reminders.OpenStore),
	fx.Invoke(func(lc fx.Lifecycle, s *reminders.Store) { lc.Append(fx.StopHook(s.Close)) }),
)

// Mail provides the mailer, and starts and stops it.
var Mail = fx.Module("mail",
	fx.Provide(reminders.NewMailer),
	fx.Invoke(func(lc fx.Lifecycle, m *reminders.Mailer) { lc.Append(fx.StartStopHook(m.Start, m.Stop)) }),
)

// Job runs the job, and ends the application.
var Job = fx.Module("job",
	fx.Provide(reminders.NewJob),
	fx.Invoke(func(lc fx.Lifecycle, app fx.Shutdowner, j *reminders.Job) {
		lc.Append(fx.StartHook(func() error {
			j.Run()
			return app.Shutdown()
		}))
	}),
)
