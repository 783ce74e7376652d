package main

import (
	"fmt"

	"github.com/bean/bean/benchmarks/internal/contender"
	"github.com/bean/bean/benchmarks/internal/graph"
	"github.com/bean/bean/benchmarks/internal/source"
)

// A row is one kind of work, with what bean aims for in it.
type row struct {
	id      string
	title   string
	work    work
	targets []target
}

// allRows returns the table's rows. Those that build programs do so in w.
func allRows(w *workspace) []row { return append(timedRows(), builtRows(w)...) }

func timedRows() []row {
	type C = contender.Contender
	var (
		alone    = graph.Shape{}
		tree     = graph.Shape{Modules: 1}
		trees1k  = graph.Shape{Modules: 10}
		trees10k = graph.Shape{Modules: 100}
		ports1k  = graph.Shape{Modules: 10, Panels: graph.MaxPanels / 10}
		ports10k = graph.Shape{Modules: 100, Panels: graph.MaxPanels / 10}
		diverse  = graph.Shape{Modules: 10, Panels: graph.MaxPanels}

		warm = []target{allocates(0), faster("do", 50)}
	)
	return []row{
		{"type", "singleton by type", on(C.ByType, alone), warm},
		{"interface", "by interface", on(C.ByInterface, alone), warm},
		{"type-crowd", "by type, among 10,000", on(C.ByType, diverse), warm},
		{"interface-crowd", "by interface, among 10,000", on(C.ByInterface, diverse), warm},
		{"parallel", "by type, on all cores", timed{prepare: on(C.ByType, alone).prepare, parallel: true}, nil},
		{"name", "by name", timed{prepare: C.ByName}, []target{allocates(0), near(byHand, 1.2)}},
		{"handle", "by `Provider`", timed{prepare: C.ByHandle}, []target{allocates(0)}},

		{"prototype", "prototype by type", timed{prepare: C.Prototype}, []target{allocates(1), near(byHand, 2)}},
		{"prototype-handle", "prototype by `Provider`", timed{prepare: C.PrototypeByHandle}, []target{allocates(1), near(byHand, 1.5)}},

		{"request", "request, no hook", timed{prepare: C.Request}, []target{allocates(4), faster("do", 50)}},
		{"request-close", "request with a `Close`", timed{prepare: C.RequestTx}, []target{
			allocates(4), nearRow("request", "time with no hook", timeOf, 1.3),
		}},
		{"request-parallel", "that request, on all cores", timed{prepare: C.RequestTx, parallel: true}, []target{
			nearRow("request-close", "time on one goroutine", timeOf, 0.8),
		}},
		{"middleware", "that request, through middleware", timed{prepare: C.Middleware}, []target{allocates(7)}},

		{"build", "build 100 beans", on(C.Build, tree), []target{faster("do", 2.5), faster("fx", 5)}},
		{"build-defined", "100, defined beforehand", on(C.BuildDefined, tree), nil},
		{"build-named", "100, wired by name", timed{prepare: C.BuildNamed}, []target{faster("do", 3)}},
		{"start-autowire", fmt.Sprintf("start %d, by `Autowire`", graph.AppSize), timed{prepare: C.StartApp}, []target{faster("fx", 3)}},
		largeRow("build-1k", trees1k),
		largeRow("build-10k", trees10k, scalesFrom("build-1k", 13)...),
		largeRow("interfaces-1k", ports1k),
		largeRow("interfaces-10k", ports10k, scalesFrom("interfaces-1k", 13)...),
		largeRow("diverse-10k", diverse, scalesFrom("interfaces-1k", 13)...),
	}
}

func on(prepare func(contender.Contender, graph.Shape) (contender.Op, error), s graph.Shape) timed {
	return timed{prepare: func(c contender.Contender) (contender.Op, error) { return prepare(c, s) }}
}

func largeRow(id string, s graph.Shape, targets ...target) row {
	title := fmt.Sprintf("%s of %s types", grouped(s.Beans()), grouped(s.Types()))
	if n := s.Interfaces(); n > 0 {
		title += fmt.Sprintf(", %s interfaces", grouped(n))
	}
	return row{id, title, on(contender.Contender.Build, s), targets}
}

// builtRows compiles fx's wiring beside each of bean's, since the targets name
// it. The other peers have one wiring too, and stand in the first row alone.
func builtRows(w *workspace) []row {
	besideFx := func(own source.Wiring) compiled { return compiled{w, wirings{subject: own, "fx": source.Fx}} }
	return []row{
		{"compile-func", fmt.Sprintf("compile %d beans, `FuncN`", graph.AppSize), compiled{w, wirings{
			byHand: source.ByHand, subject: source.FuncN, "do": source.Do, "dig": source.Dig, "fx": source.Fx,
		}}, []target{near("fx", 2.5)}},
		{"compile-beangen", "compile, beangen's output", besideFx(source.Beangen), []target{near("fx", 2.5)}},
		{"compile-in", "compile, `In` structs", besideFx(source.InStructs), []target{near("fx", 6)}},
		{"compile-autowire", "compile, `Autowire`", besideFx(source.Autowire), []target{near("fx", 1.2)}},

		{"size", "added to a binary", linked{w, ""}, nil},
		{"size-stripped", "added to a stripped one", linked{w, "-s -w"}, nil},
	}
}
