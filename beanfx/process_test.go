//go:build unix

package beanfx_test

import (
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"go.uber.org/fx"

	"github.com/bean/bean/beanfx"
	"github.com/bean/bean/beantest"
)

// The test runs itself as a process, which must print nothing and die of a signal.
func TestTheProcessKeepsItsOutputAndItsSignals(t *testing.T) {
	const role = "BEANFX_TEST_CHILD"
	if os.Getenv(role) != "" {
		// With a cycle fx cannot make the logger, and falls back on the one before it.
		cycle := fx.Options(fx.NopLogger, fx.Provide(func(int) string { return "" }, func(string) int { return 0 }))
		wantError(t, beantest.New(t, beanfx.Module("cycle", cycle)).Refresh(t.Context()), nil, "cycle detected")

		beantest.Start(t, layers(new(trace), fx.Invoke(func(fx.Shutdowner) {})))
		must(t, syscall.Kill(os.Getpid(), syscall.SIGTERM))
		time.Sleep(time.Minute)
		return
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), role+"=1")
	out, err := cmd.CombinedOutput()
	wantError(t, err, nil, "signal: terminated")
	wantEqual(t, string(out), "")
}
