package graph

// A Shape describes a large graph: modules that each hold their own instances
// of the same types, hidden from one another.
type Shape struct {
	Modules int
	Panels  int // in each module, at most MaxPanels; with none, a module is one tree
}

// Beans returns the number of beans in the graph.
func (s Shape) Beans() int { return s.Modules * s.Types() }

// Types returns the number of distinct types that the beans have.
func (s Shape) Types() int {
	if s.Panels == 0 {
		return TreeSize
	}
	return s.Panels * PanelSize
}

// Interfaces returns the number of distinct interfaces that beans ask for.
func (s Shape) Interfaces() int { return s.Panels * len(Ports{}) }

// TreeSize is the number of beans in a tree.
const TreeSize = 100

// Needs returns the two beans that bean i of a tree depends on, or false if it
// depends on none. The tree is binary with bean 0 at its root, and its leaves
// all share the last two beans.
func Needs(i int) (left, right int, ok bool) {
	const sharedLeft, sharedRight = TreeSize - 2, TreeSize - 1
	return min(2*i+1, sharedLeft), min(2*i+2, sharedRight), i < sharedLeft
}

// A Node is what every bean of a tree holds: its dependencies.
type Node struct{ Left, Right *Node }

// NewLeaf makes a bean of the named tree that has no dependencies.
func NewLeaf() *Node { return new(Node) }

// NewNode makes a bean of the named tree, in which all beans have one type.
func NewNode(left, right *Node) *Node { return &Node{left, right} }

// A Bean is a member of a tree. Each K makes it a distinct type. Every K in
// this package is a pointer type, for which the compiler shares generic code.
type Bean[K any] struct{ Node Node }

// Root is the type of bean 0 of a tree.
type Root = Bean[*[0]byte]

// NewShared makes a bean that has no dependencies.
func NewShared[K any]() *Bean[K] { return new(Bean[K]) }

// NewBean makes a bean that asks for two others by their own types.
func NewBean[K, L, R any](left *Bean[L], right *Bean[R]) *Bean[K] {
	return &Bean[K]{Node{&left.Node, &right.Node}}
}

const (
	// PanelSize is the number of beans in a panel: eight plugs, and two hubs
	// that each ask for all eight as interfaces.
	PanelSize = 10
	// MaxPanels is the number of panels that have types of their own. It is
	// bounded by the time that they take to compile.
	MaxPanels = 100
)

// A Port is an interface that *Plug[K] implements, and no other type does.
type Port[K any] interface{ Connect(K) }

// A Plug has no dependencies. It has a size, so that each has its own address.
type Plug[K any] struct{ _ int }

// NewPlug makes a Plug.
func NewPlug[K any]() *Plug[K] { return new(Plug[K]) }

// Connect makes a *Plug[K] a Port[K].
func (*Plug[K]) Connect(K) {}

// Ports are the dependencies of a hub.
type Ports [8]any

// A Hub is a bean that is wired through interfaces.
type Hub[K any] struct{ ports Ports }

// AnyHub is what every *Hub implements.
type AnyHub interface{ Ports() Ports }

// NewHub makes a hub of the panel P.
func NewHub[K, P any](
	a Port[*[0]P], b Port[*[1]P], c Port[*[2]P], d Port[*[3]P],
	e Port[*[4]P], f Port[*[5]P], g Port[*[6]P], h Port[*[7]P],
) *Hub[K] {
	return &Hub[K]{Ports{a, b, c, d, e, f, g, h}}
}

// Ports returns the hub's dependencies.
func (h *Hub[K]) Ports() Ports { return h.ports }

// AppSize is the number of beans in the application that package source writes.
const AppSize = 200
