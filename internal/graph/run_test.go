package graph_test

import (
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean/internal/graph"
)

func TestRunSchedule(t *testing.T) {
	diamond := graph.Graph{{}, {0}, {0}, {1, 2}, {}}
	for name, test := range map[string]struct {
		order []int
		limit int
		want  []time.Duration // when each vertex begins, counted from 1; 0 for never
	}{
		"one at a time":                     {[]int{4, 0, 2, 1, 3}, 1, []time.Duration{2, 4, 3, 5, 1}},
		"as early as can be":                {[]int{0, 1, 2, 3, 4}, 9, []time.Duration{1, 2, 2, 3, 1}},
		"dependencies outside do not count": {[]int{1, 3}, 2, []time.Duration{0, 1, 0, 2, 0}},
		"nor do those that stand later":     {[]int{3, 2, 0}, 2, []time.Duration{2, 0, 1, 1, 0}},
		"nothing":                           {nil, 2, make([]time.Duration, 5)},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				began, got := time.Now(), make([]time.Duration, len(diamond))
				diamond.Run(test.order, test.limit, func(v int) {
					got[v] = time.Since(began) + 1
					time.Sleep(time.Nanosecond)
				})
				wantEqual(t, got, test.want)
			})
		})
	}
}

func TestRunGivesAFreePlaceToTheEarliestVertex(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began, got := time.Now(), make([]time.Duration, 4)
		takes := []time.Duration{1, 1, 9, 1}
		graph.Graph{{}, {0}, {}, {}}.Run([]int{0, 1, 2, 3}, 2, func(v int) {
			got[v] = time.Since(began)
			time.Sleep(takes[v])
		})
		wantEqual(t, got, []time.Duration{0, 1, 0, 2})
	})
}

func TestRunGoesOnAfterAGoexit(t *testing.T) {
	var got []int
	graph.Graph{{}, {0}}.Run([]int{0, 1}, 2, func(v int) {
		got = append(got, v)
		runtime.Goexit()
	})
	wantEqual(t, got, []int{0, 1})
}
