// Fx is the minimal program, wired, started and stopped with fx.
package main

import (
	"context"
	"fmt"

	"go.uber.org/fx"

	"github.com/bean/bean/benchmarks/internal/graph"
)

func main() {
	var h *graph.Handler
	app := fx.New(fx.NopLogger, fx.Provide(graph.NewDB, graph.NewHandler), fx.Populate(&h))
	if err := app.Start(context.Background()); err != nil {
		panic(err)
	}
	fmt.Println(h.DB.Size())
	if err := app.Stop(context.Background()); err != nil {
		panic(err)
	}
}
