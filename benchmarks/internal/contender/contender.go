// Package contender wires the graphs of package graph with each container, in
// one file for each.
package contender

import "github.com/bean/bean/benchmarks/internal/graph"

// An Op is the work that is timed. It returns what it got from the container,
// so that the compiler cannot drop the work and a test can inspect it.
type Op func() (any, error)

// Unsupported is the error of a contender that has no way to do some work.
// Its text says why.
type Unsupported string

func (u Unsupported) Error() string { return string(u) }

// A Contender prepares each kind of work. Preparing is not timed.
type Contender interface {
	Name() string

	// ByType, ByInterface, ByName and ByHandle get the *graph.DB, and are safe
	// for concurrent use. The container also holds crowd, all of it built.
	ByType(crowd graph.Shape) (Op, error)
	ByInterface(crowd graph.Shape) (Op, error)
	ByName() (Op, error)
	ByHandle() (Op, error)

	// Prototype and PrototypeByHandle get a new *graph.Job.
	Prototype() (Op, error)
	PrototypeByHandle() (Op, error)

	// Request opens a scope, gets its *graph.Handler and closes it. RequestTx
	// does so with a *graph.Tx. Both are safe for concurrent use.
	Request() (Op, error)
	RequestTx() (Op, error)
	// Middleware is RequestTx as middleware around an http.Handler, which finds
	// the *graph.Tx through its request's context.
	Middleware() (Op, error)

	// Build defines, checks and builds a graph in a new container, and returns
	// the beans that nothing depends on, as a []any.
	Build(graph.Shape) (Op, error)
	// BuildDefined is Build with the definitions made beforehand.
	BuildDefined(graph.Shape) (Op, error)
	// BuildNamed is Build for a tree of *graph.Node, wired by name. It returns the root.
	BuildNamed() (Op, error)
	// StartApp defines, checks, builds and starts package app from its plain
	// constructors, and returns its *app.S0.
	StartApp() (Op, error)
}

// All returns the contenders in the order of the table's columns.
func All() []Contender {
	return []Contender{byHand{}, withBean{}, withDo{}, withDig{}, withFx{}}
}
