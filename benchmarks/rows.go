package main

import (
	"fmt"

	"github.com/bean/bean/benchmarks/internal/contender"
	"github.com/bean/bean/benchmarks/internal/graph"
)

// A row is one kind of work, with what bean aims for in it.
type row struct {
	id       string
	title    string
	prepare  func(contender.Contender) (contender.Op, error)
	parallel bool
	targets  []target
}

func allRows() []row {
	type C = contender.Contender
	var (
		alone    = graph.Shape{}
		tree     = graph.Shape{Modules: 1}
		trees1k  = graph.Shape{Modules: 10}
		trees10k = graph.Shape{Modules: 100}
		ports1k  = graph.Shape{Modules: 10, Panels: graph.MaxPanels / 10}
		ports10k = graph.Shape{Modules: 100, Panels: graph.MaxPanels / 10}
		diverse  = graph.Shape{Modules: 10, Panels: graph.MaxPanels}

		warm = []target{allocates(0), faster("do", 50), faster(sarulabs, 3)}
	)
	return []row{
		{id: "type", title: "warm singleton by type", prepare: on(C.ByType, alone), targets: warm},
		{id: "interface", title: "warm singleton by interface", prepare: on(C.ByInterface, alone), targets: warm},
		{id: "type-crowd", title: "by type, among 10,000 beans", prepare: on(C.ByType, diverse), targets: warm},
		{id: "interface-crowd", title: "by interface, among 10,000 beans", prepare: on(C.ByInterface, diverse), targets: warm},
		{id: "parallel", title: "by type, on all cores", prepare: on(C.ByType, alone), parallel: true},
		{
			id: "name", title: "warm singleton by name", prepare: C.ByName,
			targets: []target{allocates(0), faster(sarulabs, 1)},
		},
		{
			id: "handle", title: "warm singleton by handle", prepare: C.ByHandle,
			targets: []target{allocates(0), faster(sarulabs, 2)},
		},
		{
			id: "prototype", title: "prototype with two dependencies", prepare: C.Prototype,
			targets: []target{allocates(1), nearHand(2), faster(sarulabs, 1)},
		},
		{
			id: "request", title: "open a scope, build one bean, close", prepare: C.Request,
			targets: []target{allocates(4), faster(sarulabs, 3)},
		},
		{
			id: "build", title: "define, check and build 100 beans", prepare: on(C.Build, tree),
			targets: []target{faster("do", 2.5), faster("fx", 5)},
		},
		{
			id: "build-defined", title: "the 100 beans, defined beforehand", prepare: on(C.BuildDefined, tree),
			targets: []target{faster(sarulabs, 1)},
		},
		largeRow("build-1k", trees1k),
		largeRow("build-10k", trees10k, scalesFrom("build-1k", 13)...),
		largeRow("interfaces-1k", ports1k),
		largeRow("interfaces-10k", ports10k, scalesFrom("interfaces-1k", 13)...),
		largeRow("diverse-10k", diverse, scalesFrom("interfaces-1k", 13)...),
	}
}

func on(
	work func(contender.Contender, graph.Shape) (contender.Op, error), s graph.Shape,
) func(contender.Contender) (contender.Op, error) {
	return func(c contender.Contender) (contender.Op, error) { return work(c, s) }
}

func largeRow(id string, s graph.Shape, targets ...target) row {
	title := fmt.Sprintf("%s beans of %s types", grouped(s.Beans()), grouped(s.Types()))
	if n := s.Interfaces(); n > 0 {
		title += fmt.Sprintf(", through %s interfaces", grouped(n))
	}
	return row{id: id, title: title, prepare: on(contender.Contender.Build, s), targets: targets}
}
