package contender

import (
	"reflect"
	"strconv"

	"github.com/bean/bean/benchmarks/internal/graph"
)

//go:generate go run ../gen

// A definition is how each container is told of one bean. Its closures hold
// the calls that need type arguments, and stand for the lines of a program's
// wiring: they run inside the timed work.
type definition struct {
	bean beanDefinition
	do   doDefinition
	ctor any  // for dig and fx
	as   any  // for dig and fx, a pointer to the interface to offer it as, or nil
	root bool // nothing depends on it
}

// A block is a tree or a panel.
type block struct {
	definitions []definition // dependencies first
	byHand      func(roots []any) []any
	doRoots     doRoots
	collect     func(roots *[]any) any // makes a function for dig or fx to invoke
}

// A layout is a graph.Shape made ready to be wired.
type layout struct {
	graph.Shape
	modules []string
	blocks  []block // of each module
}

func layOut(s graph.Shape) layout {
	l := layout{Shape: s, blocks: []block{tree()}}
	if s.Panels > 0 {
		l.blocks = panels()[:s.Panels]
	}
	for i := range s.Modules {
		l.modules = append(l.modules, "module"+strconv.Itoa(i))
	}
	return l
}

// flat reports whether there is just one module, which then needs no wrapping
// and no hiding.
func (l layout) flat() bool { return l.Modules == 1 }

func tree() block {
	definitions := treeDefinitions()
	definitions[len(definitions)-1].root = true
	return block{
		definitions: definitions,
		byHand:      treeByHand,
		doRoots:     doTreeRoot,
		collect: func(roots *[]any) any {
			return func(root *graph.Root) { *roots = append(*roots, root) }
		},
	}
}

func shared[T any](ctor func() T) definition {
	return definition{bean: beanFunc0(ctor), do: doFunc0(ctor), ctor: ctor}
}

func branch[T, L, R any](ctor func(L, R) T) definition {
	return definition{bean: beanFunc2(ctor), do: doFunc2(ctor), ctor: ctor}
}

func panel[P any]() block {
	plugs := []definition{
		plug[*[0]P](), plug[*[1]P](), plug[*[2]P](), plug[*[3]P](),
		plug[*[4]P](), plug[*[5]P](), plug[*[6]P](), plug[*[7]P](),
	}
	first, second := hub(graph.NewHub[*[0]P, P], plugs), hub(graph.NewHub[*[1]P, P], plugs)
	return block{
		definitions: append(plugs, first, second),
		byHand: func(roots []any) []any {
			a, b, c, d := graph.NewPlug[*[0]P](), graph.NewPlug[*[1]P](), graph.NewPlug[*[2]P](), graph.NewPlug[*[3]P]()
			e, f, g, h := graph.NewPlug[*[4]P](), graph.NewPlug[*[5]P](), graph.NewPlug[*[6]P](), graph.NewPlug[*[7]P]()
			return append(roots, graph.NewHub[*[0]P, P](a, b, c, d, e, f, g, h), graph.NewHub[*[1]P, P](a, b, c, d, e, f, g, h))
		},
		doRoots: doNamedRoots(productOf(first.ctor), productOf(second.ctor)),
		collect: func(roots *[]any) any {
			return func(a *graph.Hub[*[0]P], b *graph.Hub[*[1]P]) { *roots = append(*roots, a, b) }
		},
	}
}

func plug[K any]() definition {
	ctor := graph.NewPlug[K]
	return definition{
		bean: beanFunc0(ctor),
		do:   doNamed(productOf(ctor), nil, func(graph.Ports) any { return ctor() }),
		ctor: ctor,
		as:   new(graph.Port[K]),
	}
}

func hub[T, A, B, C, D, E, F, G, H any](ctor func(A, B, C, D, E, F, G, H) T, plugs []definition) definition {
	return definition{
		bean: beanFunc8(ctor),
		do: doNamed(productOf(ctor), productsOf(plugs), func(p graph.Ports) any {
			return ctor(p[0].(A), p[1].(B), p[2].(C), p[3].(D), p[4].(E), p[5].(F), p[6].(G), p[7].(H))
		}),
		ctor: ctor,
		root: true,
	}
}

// productOf returns the name of the type that a constructor makes.
func productOf(ctor any) string { return reflect.TypeOf(ctor).Out(0).String() }

func productsOf(definitions []definition) []string {
	var names []string
	for _, d := range definitions {
		names = append(names, productOf(d.ctor))
	}
	return names
}

// A namedNode is a bean of the tree that is wired by name.
type namedNode struct{ name, left, right string }

const rootName = "node0"

func (n namedNode) leaf() bool { return n.left == "" }

// namedTree returns the beans of a tree, dependencies first.
func namedTree() []namedNode {
	name := func(i int) string { return "node" + strconv.Itoa(i) }
	var nodes []namedNode
	for i := graph.TreeSize - 1; i >= 0; i-- {
		n := namedNode{name: name(i)}
		if left, right, ok := graph.Needs(i); ok {
			n.left, n.right = name(left), name(right)
		}
		nodes = append(nodes, n)
	}
	return nodes
}
