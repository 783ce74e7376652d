package beandebug

import (
	"errors"
	"slices"
	"strings"

	"github.com/bean/bean"
)

// A drawing is a Graph as boxes and arrows, which DOT, Mermaid and the page share.
// Boxes are known by their index: in refused wiring, names need not be unique.
type drawing struct {
	boxes  []box // the Graph's beans in their order, and then the stand-ins
	arrows []arrow
	notes  []note
}

type box struct {
	info    *bean.Info // nil for a stand-in
	name    string
	standIn standIn
	faulty  bool
}

// A standIn says why the end of an arrow is not one of the Graph's beans.
type standIn string

const (
	inParent standIn = "in a parent container"
	leftOut  standIn = "not shown"
	missing  standIn = "not found"
)

type arrow struct {
	from, to int
	edge     bean.Edge
	fault    string
}

// A note is a problem and the boxes that it is about.
type note struct {
	problem *bean.Problem
	boxes   []int
}

func (g *Graph) draw() *drawing {
	d := new(drawing)
	named := map[string][]int{}
	for i := range g.beans {
		b := &g.beans[i]
		d.boxes = append(d.boxes, box{info: b, name: b.Name})
		named[b.Name] = append(named[b.Name], i)
	}

	// A cycle and a captive scope are faults of a path, not of any one edge.
	onPath := map[[2]string]string{}
	for _, p := range g.problems {
		n := note{problem: p}
		for _, name := range p.Beans {
			for _, i := range named[name] {
				if !slices.Contains(n.boxes, i) {
					n.boxes, d.boxes[i].faulty = append(n.boxes, i), true
				}
			}
		}
		d.notes = append(d.notes, n)
		for _, hop := range hops(p) {
			onPath[hop] = faultName(p.Kind)
		}
	}

	standIns := map[box]int{}
	standInFor := func(b box) int {
		if _, ok := standIns[b]; !ok {
			standIns[b] = len(d.boxes)
			d.boxes = append(d.boxes, b)
		}
		return standIns[b]
	}
	for from := range g.beans {
		for _, e := range g.edges(&g.beans[from]) {
			a := arrow{from: from, edge: e, fault: faultName(e.Err)}
			switch {
			case e.To == "" && e.Err == nil:
				continue // the container's own, an empty list, or optional and absent
			case e.To == "":
				a.to = standInFor(box{name: wanted(e), standIn: missing, faulty: true})
			case owner(e) == leftOut && named[e.To] != nil:
				a.to = named[e.To][0]
			default:
				a.to = standInFor(box{name: e.To, standIn: owner(e)})
			}
			if a.fault == "" && e.Kind != bean.EdgeProvider {
				a.fault = onPath[[2]string{g.beans[from].Name, e.To}]
			}
			d.arrows = append(d.arrows, a)
		}
	}
	return d
}

// owner says where e leads if it leads to none of the Graph's beans.
func owner(e bean.Edge) standIn {
	if e.Parent {
		return inParent
	}
	return leftOut
}

func wanted(e bean.Edge) string {
	if e.Type == nil {
		return "a bean named in WithDependsOn"
	}
	return shortType(e.Type)
}

// hops returns the pairs of beans between which p lies.
func hops(p *bean.Problem) (pairs [][2]string) {
	path := p.Beans
	switch {
	case len(path) > 0 && errors.Is(p.Kind, bean.ErrCycle):
		path = append(slices.Clip(path), path[0])
	case !errors.Is(p.Kind, bean.ErrScope):
		return nil
	}
	for i := 1; i < len(path); i++ {
		pairs = append(pairs, [2]string{path[i-1], path[i]})
	}
	return pairs
}

// A module is the boxes of one bean.Module. The one with no name has all the rest.
type module struct {
	name  string
	boxes []int
}

func (d *drawing) modules() (modules []module) {
	index := map[string]int{}
	for i, b := range d.boxes {
		var name string
		if b.info != nil {
			name = b.info.Module
		}
		if _, ok := index[name]; !ok {
			index[name] = len(modules)
			modules = append(modules, module{name: name})
		}
		m := &modules[index[name]]
		m.boxes = append(m.boxes, i)
	}
	return modules
}

// distinctArrows leaves out an arrow that would look like an earlier one.
func (d *drawing) distinctArrows() []arrow {
	type look struct {
		from, to int
		label    string
	}
	seen := map[look]bool{}
	return slices.DeleteFunc(slices.Clone(d.arrows), func(a arrow) bool {
		l := look{a.from, a.to, a.label()}
		repeated := seen[l]
		seen[l] = true
		return repeated
	})
}

func (b box) isInvoke() bool { return b.info != nil && b.info.Invoke }

func (b box) label() []string {
	label := lines(b.name)
	if b.info == nil {
		return append(label, "("+string(b.standIn)+")")
	}
	label = append(label, lines(shortType(b.info.Type))...)
	traits := flags(b.info)
	if b.info.Scope != bean.Singleton {
		traits = slices.Insert(traits, 0, string(b.info.Scope))
	}
	if len(traits) > 0 {
		label = append(label, lines("("+strings.Join(traits, ", ")+")")...)
	}
	if b.info.Call != "" {
		label = append(label, lines("a result of "+b.info.Call)...)
	}
	return append(label, wrap(lines(b.info.Description), descriptionWidth)...)
}

// label is empty for the usual arrow, a constructor's argument.
func (a arrow) label() string {
	var words []string
	if a.edge.Kind != bean.EdgeArgument {
		words = append(words, string(a.edge.Kind))
	}
	if a.edge.Optional {
		words = append(words, "optional")
	}
	if a.edge.Undecorated {
		words = append(words, "undecorated")
	}
	if a.fault != "" {
		words = append(words, a.fault)
	}
	return strings.Join(words, ", ")
}

// deferred reports whether the bean looks the dependency up itself.
func deferred(e bean.Edge) bool {
	return e.Kind == bean.EdgeProvider || e.Kind == bean.EdgeResolver
}

func (n note) label() []string { return wrap(lines(n.problem.Error()), problemWidth) }
