// Bean is the minimal program, wired, started and closed with bean.
package main

import (
	"context"
	"fmt"

	"github.com/bean/bean"
	"github.com/bean/bean/benchmarks/internal/graph"
)

func main() {
	c, err := bean.New(bean.Provide(bean.Func0(graph.NewDB)), bean.Provide(bean.Func1(graph.NewHandler)))
	if err != nil {
		panic(err)
	}
	if err := c.Refresh(context.Background()); err != nil {
		panic(err)
	}
	fmt.Println(bean.MustResolve[*graph.Handler](c).DB.Size())
	if err := c.Close(context.Background()); err != nil {
		panic(err)
	}
}
