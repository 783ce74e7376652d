// Cli is a cobra program whose subcommands each build only what they need.
//
//	go run ./cli migrate --db notes.db
//	go run ./cli serve --db notes.db
package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal kills
	os.Exit(exitCode(newRoot().ExecuteContext(ctx)))
}

// exitCode lets the cause choose, be it a constructor's error or one given to Exit.
func exitCode(err error) int {
	var coded interface{ ExitCode() int }
	switch {
	case err == nil:
		return 0
	case errors.As(err, &coded):
		return coded.ExitCode()
	default:
		return 1
	}
}

// app is all that any subcommand can have. Inside Explicit, a bean is built only if it is needed.
var app = bean.Explicit(bean.Autowire(OpenNotes), bean.Autowire(NewServer, bean.WithPhase(beanhttp.ServerPhase)))

func newRoot() *cobra.Command {
	var flags Flags
	root := &cobra.Command{Use: "cli"}
	root.PersistentFlags().StringVar(&flags.DB, "db", "notes.db", "the file of notes")

	// command makes the container only once cobra has parsed the flags.
	command := func(use, short string, needs bean.Part, run func(*bean.Container, context.Context) error) *cobra.Command {
		return &cobra.Command{Use: use, Short: short, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.SilenceUsage = true // the command line was right
			c, err := bean.New(app, bean.Supply(flags), bean.Supply(cmd.OutOrStdout()), needs)
			if err != nil {
				return err
			}
			return run(c, cmd.Context())
		}}
	}
	migrate := command("migrate", "Create the file of notes", bean.Invoke((*Notes).Migrate), once)
	serve := command("serve", "Serve the notes", bean.Invoke(announce, bean.WithPhase(beanhttp.ServerPhase)), (*bean.Container).Run)
	serve.Flags().StringVar(&flags.Addr, "addr", "localhost:8080", "the address to listen on")
	root.AddCommand(migrate, serve)
	return root
}

// once is for a job. Unlike Run, it fails if a signal cuts the work short.
func once(c *bean.Container, ctx context.Context) error {
	return errors.Join(c.Refresh(ctx), c.Close(ctx), c.ExitCause())
}
