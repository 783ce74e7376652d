package bean_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/bean/bean"
)

// stateCalls has the rows of the table in docs/lifecycle.md.
var stateCalls = map[string]func(*bean.Container, context.Context) error{
	"Refresh": (*bean.Container).Refresh,
	"Start":   (*bean.Container).Start,
	"Stop":    (*bean.Container).Stop,
	"Close":   (*bean.Container).Close,
	"Run, until Exit": func(c *bean.Container, ctx context.Context) error {
		c.Exit(nil)
		return c.Run(ctx)
	},
	"Exit": func(c *bean.Container, _ context.Context) error {
		c.Exit(nil)
		<-c.Done()
		return c.ExitCause()
	},
	"lookup of a built bean": func(c *bean.Container, _ context.Context) error { return errOf(getThing(c, "built")) },
	"lookup that builds":     func(c *bean.Container, _ context.Context) error { return errOf(getThing(c, "lazy")) },
	"Open": func(c *bean.Container, ctx context.Context) error {
		s, err := c.Open(ctx, bean.Request)
		if err != nil {
			return err
		}
		return s.Close(ctx)
	},
	"Child":   func(c *bean.Container, _ context.Context) error { return errOf(c.Child()) },
	"Publish": func(c *bean.Container, ctx context.Context) error { return c.Publish(ctx, "news") },
	"Health":  func(c *bean.Container, ctx context.Context) error { return errOf(c.Health(ctx)) },
	"Ready":   func(c *bean.Container, _ context.Context) error { return errors.New(fmt.Sprint(c.Ready())) },
}

// A stateRoute is the calls that lead to a state. The last is held up in a hook, if one is named.
type stateRoute struct {
	calls  []string
	heldIn string
	then   bean.State // where that call ends
}

// stateRoutes has the columns.
var stateRoutes = map[string]stateRoute{
	"new":                    {nil, "", bean.StateNew},
	"starting":               {[]string{"Refresh"}, "start", bean.StateRunning},
	"running":                {[]string{"Refresh"}, "", bean.StateRunning},
	"stopping":               {[]string{"Refresh", "Stop"}, "stop", bean.StateStopped},
	"stopped":                {[]string{"Refresh", "Stop"}, "", bean.StateStopped},
	"closing: stop hooks":    {[]string{"Refresh", "Close"}, "stop", bean.StateClosed},
	"closing: destroy hooks": {[]string{"Refresh", "Close"}, "destroy", bean.StateClosed},
	"closed":                 {[]string{"Refresh", "Close"}, "", bean.StateClosed},
}

func readStateTable(t *testing.T) (table [][]string) {
	page, err := os.ReadFile("../../docs/lifecycle.md")
	must(t, err)
	_, section, _ := strings.Cut(string(page), "## States")
	section, _, _ = strings.Cut(section, "\n## ")
	for line := range strings.Lines(strings.ReplaceAll(section, "`", "")) {
		if strings.HasPrefix(line, "| ") && !strings.HasPrefix(line, "| ---") {
			table = append(table, strings.Split(strings.Trim(line, "| \r\n"), " | "))
		}
	}
	return table
}

func TestStatesAreAsDocumented(t *testing.T) {
	table := readStateTable(t)
	states := table[0][1:]
	wantEqual(t, slices.Sorted(slices.Values(states)), slices.Sorted(maps.Keys(stateRoutes)))
	wantEqual(t, len(table)-1, len(stateCalls))
	for _, row := range table[1:] {
		for i, state := range states {
			t.Run(row[0]+" when "+state, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) { wantEqual(t, describeCall(t, row[0], state), row[i+1]) })
			})
		}
	}
}

// describeCall makes a call in a state, and says what happened in the words of the table.
func describeCall(t *testing.T, call, state string) (cell string) {
	route, release := stateRoutes[state], make(chan struct{})
	hook := func(name string) bean.Hook[*thing] {
		return bean.Call(func(*thing) {
			if name == route.heldIn {
				<-release
			}
		})
	}
	c := containerOf(t, newThing("built"), newThing("lazy", bean.WithLazy()),
		newThing("gate", bean.WithStart(hook("start")), bean.WithStop(hook("stop")), bean.WithDestroy(hook("destroy"))))
	must(t, errOf(getThing(c, "built")))
	for _, name := range route.calls {
		inFlight(func() error { return stateCalls[name](c, t.Context()) })
	}
	name, _, _ := strings.Cut(state, ":")
	wantEqual(t, c.State(), bean.State(name))

	result := inFlight(func() error { return stateCalls[call](c, t.Context()) })
	if len(result) == 0 {
		cell = "waits, "
	}
	close(release)
	switch err := <-result; {
	case err == nil:
		cell += "ok"
	case errors.Is(err, bean.ErrClosed):
		cell += "ErrClosed"
	default:
		cell += err.Error()
	}
	synctest.Wait()
	if c.State() != route.then {
		cell += " → " + string(c.State())
	}
	return cell
}
