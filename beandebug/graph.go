package beandebug

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/bean/bean"
)

// A Graph is a snapshot of some beans and their dependencies. It never changes,
// and is safe for concurrent use. Make one with [Of] or [Refused].
//
// Its DOT, Mermaid and JSON depend on the definitions alone: the same wiring gives
// the same bytes before, during and after a run. [Graph.WithLookups] relaxes that.
type Graph struct {
	beans     []bean.Info
	problems  []*bean.Problem
	state     bean.State // empty if the wiring was refused
	startErr  error
	exitCause error
	taken     time.Time
	lookups   bool
	err       error // a bad argument, kept for the first method that can return it
}

// Of returns the graph of c's beans as they are now. It builds nothing. Of a
// parent's beans, it has the names of those that c's depend on.
func Of(c *bean.Container) *Graph {
	if c == nil {
		return invalid("the container is nil")
	}
	return &Graph{state: c.State(), startErr: c.StartErr(), exitCause: c.ExitCause(), beans: c.Beans(), taken: time.Now()}
}

// Refused returns the graph of wiring that [bean.New] or [bean.Container.Child]
// did not accept, with each problem marked.
func Refused(err *bean.WiringError) *Graph {
	if err == nil {
		return invalid("the WiringError is nil")
	}
	return &Graph{beans: slices.Clone(err.Beans), problems: slices.Clone(err.Problems), taken: time.Now()}
}

func invalid(why string) *Graph {
	return &Graph{err: fmt.Errorf("%w: beandebug: %s", bean.ErrInvalid, why)}
}

// Only returns the part of g for whose beans keep is true. What they depend on
// outside that part is drawn by name alone. A problem stays unless all the beans
// that it names are left out.
func (g *Graph) Only(keep func(bean.Info) bool) *Graph {
	if keep == nil {
		return invalid("Only was given a nil function")
	}
	part := *g
	part.beans = nil
	kept := map[string]bool{}
	for _, b := range g.beans {
		if keep(b) {
			part.beans, kept[b.Name] = append(part.beans, b), true
		}
	}
	part.problems = slices.DeleteFunc(slices.Clone(g.problems), func(p *bean.Problem) bool {
		return len(p.Beans) > 0 && !slices.ContainsFunc(p.Beans, func(name string) bool { return kept[name] })
	})
	return &part
}

// WithLookups returns a graph whose DOT, Mermaid and JSON also have the lookups
// that beans had made through their [bean.Resolver] when the snapshot was taken.
// The order in which they were made does not show. The page always has them.
func (g *Graph) WithLookups() *Graph {
	with := *g
	with.lookups = true
	return &with
}

// edges returns b's dependencies in an order that no schedule can change.
func (g *Graph) edges(b *bean.Info) []bean.Edge {
	var declared, recorded []bean.Edge
	for _, e := range b.Edges {
		if e.Kind != bean.EdgeResolver {
			declared = append(declared, e)
		} else if g.lookups {
			recorded = append(recorded, e)
		}
	}
	slices.SortFunc(recorded, func(a, b bean.Edge) int {
		return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(owner(a), owner(b)), cmp.Compare(arrow{edge: a}.label(), arrow{edge: b}.label()))
	})
	return append(declared, recorded...)
}

func (g *Graph) write(w io.Writer, render func(*Graph) ([]byte, error)) error {
	switch {
	case g.err != nil:
		return g.err
	case w == nil:
		return invalid("the writer is nil").err
	}
	out, err := render(g)
	if err == nil {
		_, err = w.Write(out)
	}
	return err
}

// faultName is the word for a kind of error in every form, and so part of the JSON format.
func faultName(kind error) string {
	switch {
	case kind == nil:
		return ""
	case errors.Is(kind, bean.ErrNotFound):
		return "not-found"
	case errors.Is(kind, bean.ErrAmbiguous):
		return "ambiguous"
	case errors.Is(kind, bean.ErrWrongType):
		return "wrong-type"
	case errors.Is(kind, bean.ErrCycle):
		return "cycle"
	case errors.Is(kind, bean.ErrDuplicate):
		return "duplicate"
	case errors.Is(kind, bean.ErrScope):
		return "scope"
	default:
		return "invalid"
	}
}
