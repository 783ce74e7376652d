//go:build unix

package bean_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/bean/bean"
)

const runRoleVariable = "BEAN_TEST_RUN_ROLE"

// playRole is the program that gets the signals. It prints a line wherever one is due.
func playRole(t *testing.T, role string) {
	say := func(line string) bean.Hook[*thing] { return bean.Call(func(*thing) { fmt.Println(line) }) }
	forEver := func() { _, _ = io.Copy(io.Discard, os.Stdin) } // or until the test is gone
	c := containerOf(t, bean.StopTimeout(time.Hour),
		newThing("a", bean.WithStart(say("started")), bean.WithStop(say("stopped")), bean.WithDestroy(say("destroyed"))),
		bean.If(role == "slow start", newThing("b", bean.WithStart(say("starting")), bean.WithStart(do(untilDone)))),
		bean.If(role == "slow stop", newThing("b", bean.WithStart(say("stoppable")),
			bean.WithStop(say("stopping")), bean.WithStop(bean.Call(func(*thing) { forEver() })))))
	if role == "no Run" {
		must(t, c.Start(context.Background()))
		forEver()
	}
	fmt.Println("returned", c.Run(context.Background()))
	if role == "lingers" {
		forEver()
	}
}

func TestRunInAProcess(t *testing.T) {
	if role := os.Getenv(runRoleVariable); role != "" {
		playRole(t, role)
		return
	}
	const clean, killed = "exit status 0", "signal: terminated"
	for name, test := range map[string]struct {
		role   string
		script []any // lines to read and signals to send
		end    string
	}{
		"SIGINT":          {"plain", []any{"started", syscall.SIGINT, "stopped", "destroyed", "returned <nil>"}, clean},
		"SIGTERM":         {"plain", []any{"started", syscall.SIGTERM, "stopped", "destroyed", "returned <nil>"}, clean},
		"during start-up": {"slow start", []any{"started", "starting", syscall.SIGTERM, "stopped", "destroyed", "returned <nil>"}, clean},
		"without Run":     {"no Run", []any{"started", syscall.SIGTERM}, killed},
		"after Run":       {"lingers", []any{"started", syscall.SIGTERM, "stopped", "destroyed", "returned <nil>", syscall.SIGTERM}, killed},
		"a second signal": {"slow stop", []any{"started", "stoppable", syscall.SIGINT, "stopping", syscall.SIGTERM}, killed},
	} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			self, err := os.Executable()
			must(t, err)
			cmd := exec.CommandContext(ctx, self, "-test.run=^TestRunInAProcess$")
			cmd.Env = append(os.Environ(), runRoleVariable+"="+test.role, "GORACE=atexit_sleep_ms=0")
			must(t, errOf(cmd.StdinPipe()))
			out, err := cmd.StdoutPipe()
			must(t, err)
			must(t, cmd.Start())

			lines := bufio.NewReader(out)
			for _, cue := range test.script {
				if sig, ok := cue.(syscall.Signal); ok {
					must(t, cmd.Process.Signal(sig))
					continue
				}
				line, _ := lines.ReadString('\n')
				wantEqual[any](t, strings.TrimSpace(line), cue)
			}
			_, _ = io.Copy(io.Discard, lines)
			_ = cmd.Wait() // the state says it all
			wantEqual(t, cmd.ProcessState.String(), test.end)
		})
	}
}
