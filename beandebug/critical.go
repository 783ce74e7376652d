package beandebug

import (
	"cmp"
	"slices"
	"time"

	"github.com/bean/bean"
)

// criticalPath returns the stages that would still run one after another if
// everything independent ran side by side: the longest chain of eager builds, then each
// Invoke with the builds that only it asks for, then the longest chain of starts in each phase.
//
// It also takes out of each bar's Own the builds that ran inside it.
func criticalPath(d *drawing, byBox []stages) []*bar {
	waits := make([][]int, len(byBox)) // for what a bean's build had to wait
	needs := make([][]int, len(byBox)) // what starts before it
	lookedUp := make([][]int, len(byBox))
	for _, a := range d.orderingArrows() {
		needs[a.from] = append(needs[a.from], a.to)
		switch {
		case !deferred(a.edge):
			waits[a.from] = append(waits[a.from], a.to)
		case usedInBuild(a.edge.Kind, byBox[a.from].build, byBox[a.to].build):
			waits[a.from] = append(waits[a.from], a.to)
			lookedUp[a.from] = append(lookedUp[a.from], a.to)
		}
	}
	for holder, beans := range lookedUp {
		if len(beans) == 0 {
			continue
		}
		var nested []*bar
		seen := map[int]bool{holder: true}
		for _, v := range beans {
			visit(waits, v, seen, func(v int) { nested = append(nested, byBox[v].build...) })
		}
		for _, b := range byBox[holder].build {
			b.Own = min(b.Own, b.Took-covered(nested, b.begin, b.end()))
		}
	}

	return append(buildPath(d, byBox, waits), startPath(d, byBox, needs)...)
}

// orderingArrows returns the arrows as the container orders beans by them. If a decorator needs
// a bean that has its own undecorated, the decorator's arrow passes to those who hold the result.
func (d *drawing) orderingArrows() (arrows []arrow) {
	uses := make([][]int, len(d.boxes))
	for _, a := range d.arrows {
		if !deferred(a.edge) || a.edge.Undecorated {
			uses[a.from] = append(uses[a.from], a.to)
		}
	}
	for _, a := range d.arrows {
		below := map[int]bool{}
		if a.edge.Kind == bean.EdgeDecorator {
			visit(uses, a.to, below, func(int) {})
		}
		if !below[a.from] {
			arrows = append(arrows, a)
			continue
		}
		for _, holder := range d.arrows {
			if holder.to == a.from && !holder.edge.Undecorated && !below[holder.from] {
				arrows = append(arrows, arrow{from: holder.from, to: a.to, edge: holder.edge})
			}
		}
	}
	return arrows
}

func buildPath(d *drawing, byBox []stages, waits [][]int) []*bar {
	seen := map[int]bool{}
	for v, b := range d.boxes {
		if b.isEager() {
			visit(waits, v, seen, func(int) {})
		}
	}
	inTurn := map[int]bool{} // what is built one at a time, whatever Parallel says
	var invoked []*bar
	for v, b := range d.boxes {
		if b.isInvoke() {
			visit(waits, v, seen, func(v int) { inTurn[v], invoked = true, append(invoked, byBox[v].build...) })
		}
	}
	var others []int
	for v := range d.boxes {
		if !inTurn[v] {
			others = append(others, v)
		}
	}
	path := longestChain(waits, others, func(v int) []*bar { return byBox[v].build })
	for _, b := range invoked {
		if b.counts() && !slices.Contains(path, b) {
			path = append(path, b)
		}
	}
	return path
}

func startPath(d *drawing, byBox []stages, needs [][]int) (path []*bar) {
	var started []int
	for v, s := range byBox {
		if len(s.start) > 0 && !s.start[0].Later {
			started = append(started, v)
		}
	}
	// A dependency starts in the phase of the first bean that needs it.
	phase := func(v int) int { return d.boxes[v].info.Phase }
	slices.SortStableFunc(started, func(a, b int) int { return cmp.Compare(phase(a), phase(b)) })
	seen := map[int]bool{}
	var members []int
	for i, v := range started {
		visit(needs, v, seen, func(v int) { members = append(members, v) })
		if i+1 == len(started) || phase(started[i+1]) != phase(v) {
			path = append(path, longestChain(needs, members, func(v int) []*bar { return byBox[v].start })...)
			members = nil
		}
	}
	return path
}

// usedInBuild judges from the times whether a bean looked a dependency up while it
// was being built. A resolver's edge says that it did so at some time. A provider
// may never have been called, so the dependency must have been built inside the holder.
func usedInBuild(kind bean.EdgeKind, holder, dependency []*bar) bool {
	if len(holder) == 0 {
		return false
	}
	if len(dependency) == 0 {
		return kind == bean.EdgeResolver // a prototype, say, which has no times
	}
	inTime := !dependency[len(dependency)-1].end().After(holder[len(holder)-1].end())
	return inTime && (kind == bean.EdgeResolver || !dependency[0].begin.Before(holder[0].begin))
}

// visit calls f for v and all that it leads to, dependencies first, unless they were seen.
func visit(edges [][]int, v int, seen map[int]bool, f func(int)) {
	if seen[v] {
		return
	}
	seen[v] = true
	for _, to := range edges[v] {
		visit(edges, to, seen, f)
	}
	f(v)
}

// counts reports whether b took any of the start-up's time.
func (b *bar) counts() bool { return !b.Later && b.Own > 0 }

// A chain is the bars of one bean, and the chain of the dependency that it waited for longest.
type chain struct {
	bars []*bar
	time time.Duration // of the whole
	rest *chain
}

// has can be true only of a bar that several results share.
func (c *chain) has(b *bar) bool {
	return c != nil && b.Shared != nil && (slices.Contains(c.bars, b) || c.rest.has(b))
}

// longestChain returns the bars along the path among the members that has the most
// time, dependencies first. An edge that would close a cycle does not count.
func longestChain(edges [][]int, members []int, bars func(int) []*bar) []*bar {
	member := make(map[int]bool, len(members))
	for _, v := range members {
		member[v] = true
	}
	chains, seen, longest := map[int]*chain{}, map[int]bool{}, new(chain)
	extend := func(v int) {
		if !member[v] {
			return
		}
		c := new(chain)
		for _, to := range edges[v] {
			if rest := chains[to]; rest != nil && rest.time > c.time {
				c.rest, c.time = rest, rest.time
			}
		}
		for _, b := range bars(v) {
			if b.counts() && !c.rest.has(b) {
				c.bars, c.time = append(c.bars, b), c.time+b.Own
			}
		}
		if chains[v] = c; c.time > longest.time {
			longest = c
		}
	}
	for _, v := range members {
		visit(edges, v, seen, extend)
	}

	var path []*bar
	for c := longest; c != nil; c = c.rest {
		path = slices.Insert(path, 0, c.bars...)
	}
	return path
}
