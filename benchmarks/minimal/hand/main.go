// Hand is the minimal program with no container, against which the others'
// sizes are measured.
package main

import (
	"fmt"

	"github.com/bean/bean/benchmarks/internal/graph"
)

func main() {
	fmt.Println(graph.NewHandler(graph.NewDB()).DB.Size())
}
