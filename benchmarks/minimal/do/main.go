// Do is the minimal program, wired and shut down with samber/do.
package main

import (
	"fmt"

	"github.com/samber/do/v2"

	"github.com/bean/bean/benchmarks/internal/graph"
)

func main() {
	i := do.New()
	do.Provide(i, func(do.Injector) (*graph.DB, error) { return graph.NewDB(), nil })
	do.Provide(i, func(i do.Injector) (*graph.Handler, error) {
		return graph.NewHandler(do.MustInvoke[*graph.DB](i)), nil
	})
	fmt.Println(do.MustInvoke[*graph.Handler](i).DB.Size())
	if report := i.Shutdown(); !report.Succeed {
		panic(report)
	}
}
