package main

import (
	"bufio"
	"context"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bean/bean"
)

func execute(ctx context.Context, out io.Writer, args ...string) (code int, stderr string) {
	var errs strings.Builder
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(out)
	root.SetErr(&errs)
	return exitCode(root.ExecuteContext(ctx)), errs.String()
}

func TestExitCodes(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	db, busy := "--db="+filepath.Join(t.TempDir(), "notes.db"), "--addr="+taken.Addr().String()
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	for _, test := range []struct {
		ctx  context.Context
		args []string
		code int
		says string
	}{
		{interrupted, []string{"migrate", db}, 1, "canceled"},
		{t.Context(), []string{"serve", db, busy}, 3, "run migrate first"},
		{t.Context(), []string{"migrate", db}, 0, ""}, // it would fail likewise if it built the server
		{t.Context(), []string{"serve", db, busy}, 1, taken.Addr().String()},
		{t.Context(), []string{"migrate", "--db", t.TempDir()}, 1, "is a directory"},
		{t.Context(), []string{"help", "--db", t.TempDir()}, 0, ""},
	} {
		if code, stderr := execute(test.ctx, io.Discard, test.args...); code != test.code || !strings.Contains(stderr, test.says) {
			t.Errorf("%q: exit code %d and %q, want %d and %q", test.args, code, stderr, test.code, test.says)
		}
	}
}

func TestCauseOfAnExitChoosesTheCode(t *testing.T) {
	for name, run := range map[string]func(*bean.Container, context.Context) error{"job": once, "service": (*bean.Container).Run} {
		c, err := bean.New(bean.Invoke(func(c *bean.Container) { c.Exit(notMigrated{}) }))
		if err != nil {
			t.Fatal(err)
		}
		if err := run(c, t.Context()); exitCode(err) != 3 {
			t.Errorf("%s: exit code %d for %v, want 3", name, exitCode(err), err)
		}
	}
}

func TestServe(t *testing.T) {
	db := "--db=" + filepath.Join(t.TempDir(), "notes.db")
	execute(t.Context(), io.Discard, "migrate", db)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	stdout, out := io.Pipe()
	exited := make(chan int, 1)
	go func() {
		defer out.Close()
		code, _ := execute(ctx, out, "serve", db, "--addr=127.0.0.1:0")
		exited <- code
	}()

	url, _, _ := bufio.NewReader(stdout).ReadLine()
	resp, err := http.Get(string(url))
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	if body, err := io.ReadAll(resp.Body); string(body) != "# Notes\n" {
		t.Errorf("got %q and %v, want the notes", body, err)
	}
	interrupt()
	if code := <-exited; code != 0 {
		t.Errorf("exit code %d after an interrupt, want 0", code)
	}
}
