package contender

import (
	"context"
	"net/http"
	"strconv"
	"sync/atomic"

	"github.com/samber/do/v2"

	"github.com/bean/bean/benchmarks/internal/graph"
)

type withDo struct{}

func (withDo) Name() string { return "do" }

func doDB(do.Injector) (*graph.DB, error) { return graph.NewDB(), nil }

func doSmall(crowd graph.Shape) do.Injector {
	i := do.New()
	do.Provide(i, doDB)
	do.Provide(i, func(do.Injector) (*graph.Cache, error) { return graph.NewCache(), nil })
	doBuild(i, layOut(crowd))
	return i
}

func (withDo) ByType(crowd graph.Shape) (Op, error) {
	i := doSmall(crowd)
	return func() (any, error) { return do.Invoke[*graph.DB](i) }, nil
}

// ByInterface uses InvokeAs, which needs no alias. In a scope this small it is
// also quicker than Invoke of an alias made by As, which is two lookups.
func (withDo) ByInterface(crowd graph.Shape) (Op, error) {
	i := doSmall(crowd)
	return func() (any, error) { return do.InvokeAs[graph.Store](i) }, nil
}

func (withDo) ByName() (Op, error) {
	i := do.New()
	do.ProvideNamed(i, "db", doDB)
	return func() (any, error) { return do.InvokeNamed[*graph.DB](i, "db") }, nil
}

func (withDo) ByHandle() (Op, error) { return nil, Unsupported("has no handle to a service") }

func (withDo) Prototype() (Op, error) {
	i := doSmall(graph.Shape{})
	do.ProvideTransient(i, doProvider(graph.NewJob))
	return func() (any, error) { return do.Invoke[*graph.Job](i) }, nil
}

func (d withDo) PrototypeByHandle() (Op, error) { return d.ByHandle() }

// doScopes returns a function that opens a request's scope. It numbers them,
// because a parent refuses a name that it has seen, even after that scope has
// shut down.
func doScopes[T any](ctor func(*graph.DB) T) func() *do.Scope {
	root := doSmall(graph.Shape{})
	provider := func(i do.Injector) (T, error) { return ctor(do.MustInvoke[*graph.DB](i)), nil }
	var requests atomic.Int64
	return func() *do.Scope {
		scope := root.Scope(strconv.FormatInt(requests.Add(1), 10))
		do.Provide(scope, provider)
		return scope
	}
}

func doRequest[T any](open func() *do.Scope) (T, error) {
	scope := open()
	v, err := do.Invoke[T](scope)
	if report := scope.Shutdown(); !report.Succeed {
		return v, report
	}
	return v, err
}

func (withDo) Request() (Op, error) {
	open := doScopes(graph.NewHandler)
	return func() (any, error) { return doRequest[*graph.Handler](open) }, nil
}

// A doTx is a Tx whose Close has the name that do looks for.
type doTx graph.Tx

func newDoTx(db *graph.DB) *doTx { return (*doTx)(graph.NewTx(db)) }

func (tx *doTx) Shutdown() error { return (*graph.Tx)(tx).Close() }

func (withDo) RequestTx() (Op, error) {
	open := doScopes(newDoTx)
	return func() (any, error) {
		tx, err := doRequest[*doTx](open)
		return (*graph.Tx)(tx), err
	}, nil
}

func (withDo) Middleware() (Op, error) {
	open := doScopes(newDoTx)
	return serve(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			scope := open()
			defer func() { _ = scope.Shutdown() }() // a Tx always closes
			next.ServeHTTP(w, withValue(r, scope))
		})
	}, func(ctx context.Context) (*graph.Tx, error) {
		tx, err := do.Invoke[*doTx](ctx.Value(requestKey{}).(*do.Scope))
		return (*graph.Tx)(tx), err
	}), nil
}

func (withDo) Build(s graph.Shape) (Op, error) {
	l := layOut(s)
	return func() (any, error) { return doBuild(do.New(), l), nil }, nil
}

// BuildDefined is Build, because what do can keep, a Package, is a list of
// functions that register anew with each injector, as a doDefinition does.
func (d withDo) BuildDefined(s graph.Shape) (Op, error) { return d.Build(s) }

func (withDo) BuildNamed() (Op, error) {
	tree := namedTree()
	return func() (any, error) {
		root := do.New()
		for _, n := range tree {
			do.ProvideNamed(root, n.name, func(i do.Injector) (*graph.Node, error) {
				if n.leaf() {
					return graph.NewLeaf(), nil
				}
				return graph.NewNode(do.MustInvokeNamed[*graph.Node](i, n.left), do.MustInvokeNamed[*graph.Node](i, n.right)), nil
			})
		}
		return do.InvokeNamed[*graph.Node](root, rootName)
	}, nil
}

func (withDo) StartApp() (Op, error) { return nil, Unsupported("takes no plain constructors") }

func doBuild(parent do.Injector, l layout) []any {
	var roots []any
	for _, module := range l.modules {
		i := parent
		if !l.flat() {
			i = parent.Scope(module)
		}
		for _, b := range l.blocks {
			for _, d := range b.definitions {
				d.do(i)
			}
			roots = b.doRoots(i, roots)
		}
	}
	return roots
}

type (
	doDefinition func(do.Injector)
	doRoots      func(i do.Injector, roots []any) []any // builds a block and appends its roots
)

func doProvider[T, A, B any](ctor func(A, B) T) do.Provider[T] {
	return func(i do.Injector) (T, error) { return ctor(do.MustInvoke[A](i), do.MustInvoke[B](i)), nil }
}

func doFunc0[T any](ctor func() T) doDefinition {
	return do.Lazy(func(do.Injector) (T, error) { return ctor(), nil })
}

func doFunc2[T, A, B any](ctor func(A, B) T) doDefinition { return do.Lazy(doProvider(ctor)) }

func doTreeRoot(i do.Injector, roots []any) []any {
	return append(roots, do.MustInvoke[*graph.Root](i))
}

// doNamed wires a bean of a panel by name and as an any, because do's typed
// functions take minutes to compile for a thousand types. That spares do the
// work of naming types and matching interfaces.
func doNamed(name string, needs []string, ctor func(graph.Ports) any) doDefinition {
	return do.LazyNamed(name, func(i do.Injector) (any, error) {
		var ports graph.Ports
		for n, need := range needs {
			ports[n] = do.MustInvokeNamed[any](i, need)
		}
		return ctor(ports), nil
	})
}

func doNamedRoots(names ...string) doRoots {
	return func(i do.Injector, roots []any) []any {
		for _, name := range names {
			roots = append(roots, do.MustInvokeNamed[any](i, name))
		}
		return roots
	}
}
