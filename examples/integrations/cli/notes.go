package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// Flags are what the command line says.
type Flags struct{ DB, Addr string }

// Notes stands for a database.
type Notes struct{ file *os.File }

// OpenNotes also returns the function that closes them.
func OpenNotes(flags Flags) (*Notes, func() error, error) {
	file, err := os.OpenFile(flags.DB, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, nil, err
	}
	return &Notes{file}, file.Close, nil
}

// Migrate writes the heading, if there is none.
func (n *Notes) Migrate() error {
	err := n.check()
	if errors.Is(err, notMigrated{}) {
		_, err = fmt.Fprintln(n.file, "# Notes")
	}
	return err
}

func (n *Notes) check() error {
	info, err := n.file.Stat()
	if err == nil && info.Size() == 0 {
		return notMigrated{}
	}
	return err
}

// notMigrated is an error with an exit code of its own.
type notMigrated struct{}

func (notMigrated) Error() string { return "the notes are empty; run migrate first" }
func (notMigrated) ExitCode() int { return 3 }

// NewServer adds its hooks itself, as none are found from methods inside Explicit.
func NewServer(c *bean.Container, hooks *bean.Hooks, flags Flags, notes *Notes) (*beanhttp.Server, error) {
	if err := notes.check(); err != nil {
		return nil, err
	}
	server := beanhttp.NewServer(c, flags.Addr, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.ServeFile(w, r, notes.file.Name())
	}))
	hooks.OnStart(server.Start)
	hooks.OnStop(server.Stop)
	return server, nil
}

func announce(hooks *bean.Hooks, server *beanhttp.Server, out io.Writer) {
	hooks.OnStart(func(context.Context) error {
		_, err := fmt.Fprintf(out, "http://%s\n", server.Addr())
		return err
	})
}
