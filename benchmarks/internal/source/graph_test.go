package source_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/benchmarks/internal/graph"
	"github.com/bean/bean/benchmarks/internal/source"
)

func TestGraphHasOneRootAndEveryArity(t *testing.T) {
	needed, arities := map[int]bool{}, map[int]int{}
	for i, needs := range source.NewGraph(graph.AppSize) {
		if i > 0 && !needed[i] {
			t.Errorf("no earlier bean needs bean %d", i)
		}
		arities[len(needs)]++
		for _, need := range needs {
			needed[need] = true
		}
	}
	if diff := cmp.Diff(map[int]int{0: 29, 1: 29, 2: 29, 3: 29, 4: 28, 5: 28, 6: 28}, arities); diff != "" {
		t.Errorf("beans by number of arguments (-want +got):\n%s", diff)
	}
}
