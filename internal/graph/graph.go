// Package graph walks directed graphs whose vertices are the numbers 0 to n-1.
//
// No walk recurses, so a long chain costs heap and not stack.
package graph

import "slices"

// A Graph lists, for each vertex, the vertices that it depends on.
type Graph [][]int

// A frame is a vertex on the current path and the next of its edges to follow.
type frame struct{ v, next int }

// A Walker visits each vertex at most once over any number of walks.
type Walker struct {
	g    Graph
	seen []bool
	path []frame
}

// Walker returns a Walker that has visited nothing.
func (g Graph) Walker() *Walker {
	return &Walker{g: g, seen: make([]bool, len(g))}
}

// Walk visits root and what it depends on, dependencies first and in the order
// of their edges. An edge that closes a cycle is ignored.
func (w *Walker) Walk(root int, visit func(v int)) {
	w.push(root)
	for len(w.path) > 0 {
		top := &w.path[len(w.path)-1]
		if edges := w.g[top.v]; top.next < len(edges) {
			top.next++
			w.push(edges[top.next-1])
			continue
		}
		w.path = w.path[:len(w.path)-1]
		visit(top.v)
	}
}

func (w *Walker) push(v int) {
	if !w.seen[v] {
		w.seen[v] = true
		w.path = append(w.path, frame{v: v})
	}
}

// Reverse returns the graph with every edge turned around.
func (g Graph) Reverse() Graph {
	r := make(Graph, len(g))
	for v, edges := range g {
		for _, to := range edges {
			r[to] = append(r[to], v)
		}
	}
	return r
}

// Components labels each vertex with its strongly connected component. An edge
// lies on a cycle exactly if both its ends have the same label.
func (g Graph) Components() []int {
	// Tarjan's algorithm. Ranks and labels count from 1, so that 0 means none yet.
	var (
		label = make([]int, len(g))
		rank  = make([]int, len(g))
		low   = make([]int, len(g))
		open  []int
		path  []frame
		count int
	)
	enter := func(v int) {
		count++
		rank[v], low[v] = count, count
		open = append(open, v)
		path = append(path, frame{v: v})
	}
	for root := range g {
		if rank[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			v := top.v
			if top.next < len(g[v]) {
				to := g[v][top.next]
				if rank[to] == 0 {
					enter(to) // this edge is looked at again when to is done
					continue
				}
				if label[to] == 0 {
					low[v] = min(low[v], low[to])
				}
				top.next++
				continue
			}
			path = path[:len(path)-1]
			for low[v] == rank[v] && label[v] == 0 {
				label[open[len(open)-1]] = rank[v]
				open = open[:len(open)-1]
			}
		}
	}
	return label
}

// Cycles returns, for each vertex that is on a cycle and on none returned so
// far, a shortest cycle that starts at it. It gives at most limit cycles for
// one component, which keeps the work linear.
func (g Graph) Cycles(limit int) [][]int {
	var (
		cycles  [][]int
		label   = g.Components()
		found   = map[int]int{}
		covered = map[int]bool{}
	)
	for v, edges := range g {
		onCycle := slices.ContainsFunc(edges, func(to int) bool { return label[to] == label[v] })
		if !onCycle || covered[v] || found[label[v]] == limit {
			continue
		}
		cycle := g.shortestCycle(v, label)
		for _, u := range cycle {
			covered[u] = true
		}
		found[label[v]]++
		cycles = append(cycles, cycle)
	}
	return cycles
}

// shortestCycle searches breadth first from start, which must be on a cycle.
func (g Graph) shortestCycle(start int, label []int) []int {
	from := map[int]int{start: start}
	queue := []int{start}
	for ; !slices.Contains(g[queue[0]], start); queue = queue[1:] {
		for _, to := range g[queue[0]] {
			if _, seen := from[to]; !seen && label[to] == label[start] {
				from[to] = queue[0]
				queue = append(queue, to)
			}
		}
	}
	var cycle []int
	for v := queue[0]; v != start; v = from[v] {
		cycle = append(cycle, v)
	}
	cycle = append(cycle, start)
	slices.Reverse(cycle)
	return cycle
}
