package graph

import "slices"

// Run calls work for each vertex of order, and returns when all calls have
// ended. A call begins once those for the vertex's dependencies that stand
// earlier in order have ended, however they ended.
//
// With a limit of 1 the calls are made in order on the caller's goroutine.
// Otherwise each has a goroutine of its own, and at most limit run at a time.
func (g Graph) Run(order []int, limit int, work func(v int)) {
	if limit <= 1 {
		for _, v := range order {
			work(v)
		}
		return
	}

	// The queue is kept sorted, so a free place goes to the earliest vertex.
	var (
		place      = make(map[int]int, len(order))
		waitingFor = make([]int, len(order))
		dependents = make([][]int, len(order))
		queue      []int
	)
	for i, v := range order {
		for _, to := range g[v] {
			if j, earlier := place[to]; earlier {
				waitingFor[i]++
				dependents[j] = append(dependents[j], i)
			}
		}
		place[v] = i
		if waitingFor[i] == 0 {
			queue = append(queue, i)
		}
	}

	ended := make(chan int)
	for running := 0; running > 0 || len(queue) > 0; running-- {
		for ; running < limit && len(queue) > 0; running++ {
			i := queue[0]
			queue = queue[1:]
			go func() {
				defer func() { ended <- i }()
				work(order[i])
			}()
		}
		for _, i := range dependents[<-ended] {
			if waitingFor[i]--; waitingFor[i] == 0 {
				at, _ := slices.BinarySearch(queue, i)
				queue = slices.Insert(queue, at, i)
			}
		}
	}
}
