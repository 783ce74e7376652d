// Hello is the program in the README.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/bean/bean"
)

type Config struct{ DSN string }

type Store struct{ dsn string }

func OpenStore(cfg Config) (*Store, error) { return &Store{cfg.DSN}, nil }
func (s *Store) Close()                    { fmt.Println("closed", s.dsn) }

type Job struct {
	store *Store
	app   *bean.Container
}

func NewJob(s *Store, app *bean.Container) *Job { return &Job{s, app} }

func (j *Job) Run(context.Context) error {
	fmt.Println("working with", j.store.dsn)
	j.app.Exit(nil) // a server would go on until its context ends
	return nil
}

func main() {
	app, err := bean.New(
		bean.Supply(Config{DSN: "shop.db"}),
		bean.Provide(OpenStore), // its Close is found
		bean.Provide(bean.Func2(NewJob), bean.WithRun((*Job).Run)),
	)
	if err != nil {
		log.Fatal(err) // all that is wrong with the wiring; nothing has run
	}
	if err := app.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
}
