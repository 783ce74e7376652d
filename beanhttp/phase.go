package beanhttp

import (
	"context"
	"slices"
	"time"

	"github.com/bean/bean"
)

// ahead returns a time a little before a stop hook's deadline. The container
// abandons a hook at its deadline, and never hears what it returns then.
func ahead(deadline time.Time) time.Time {
	return deadline.Add(-min(time.Until(deadline)/4, 100*time.Millisecond))
}

// aheadOfDeadline returns ctx with its deadline, if it has one, moved [ahead].
func aheadOfDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	if deadline, ok := ctx.Deadline(); ok {
		return context.WithDeadline(ctx, ahead(deadline))
	}
	return ctx, func() {}
}

// A serverBean is a *Server, or a bean that embeds one.
type serverBean interface{ server() *Server }

func (s *Server) server() *Server { return s }

// serversInLine returns the running servers of the phase that c is stopping. It
// stops beans one at a time, so they would take new connections until their turn.
// One that a running bean depends on is left out, since that may still call it.
func serversInLine(c *bean.Container) (servers []*Server) {
	if state := c.State(); state != bean.StateStopping && state != bean.StateClosing {
		return nil
	}
	beans := c.Beans()
	current := slices.IndexFunc(beans, func(b bean.Info) bool { return b.State == bean.StateStopping })
	if current < 0 {
		return nil
	}
	needed := neededByRunning(beans)
	for _, b := range beans {
		if b.State != bean.StateRunning || b.Phase != beans[current].Phase || needed[b.Name] {
			continue
		}
		found, _ := bean.Lookup[any](c, bean.Named(b.Name)) // it fails for a private bean, which waits for its turn
		if b, ok := found.(serverBean); ok && b.server() != nil {
			servers = append(servers, b.server())
		}
	}
	return servers
}

// neededByRunning returns the names that the beans which have yet to stop depend on, at any depth.
func neededByRunning(beans []bean.Info) map[string]bool {
	edges := make(map[string][]bean.Edge, len(beans))
	var todo []bean.Edge
	for _, b := range beans {
		edges[b.Name] = b.Edges
		if b.State == bean.StateRunning || b.State == bean.StateStopping {
			todo = append(todo, b.Edges...)
		}
	}
	needed := map[string]bool{}
	for i := 0; i < len(todo); i++ {
		if e := todo[i]; !e.Parent && !needed[e.To] {
			needed[e.To] = true
			todo = append(todo, edges[e.To]...)
		}
	}
	return needed
}
