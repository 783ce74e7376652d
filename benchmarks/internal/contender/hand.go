package contender

import (
	"context"
	"net/http"

	"github.com/bean/bean/benchmarks/internal/app"
	"github.com/bean/bean/benchmarks/internal/graph"
)

// byHand calls the constructors itself and keeps singletons in variables. Its
// warm rows are the cost of calling an Op, which every contender pays.
type byHand struct{}

func (byHand) Name() string { return "by hand" }

func (h byHand) ByType(graph.Shape) (Op, error) { return h.ByHandle() }

func (byHand) ByInterface(graph.Shape) (Op, error) {
	var store graph.Store = graph.NewDB()
	return func() (any, error) { return store, nil }, nil
}

func (byHand) ByName() (Op, error) {
	beans := map[string]any{"db": graph.NewDB(), "cache": graph.NewCache()}
	return func() (any, error) { return beans["db"].(*graph.DB), nil }, nil
}

func (byHand) ByHandle() (Op, error) {
	db := graph.NewDB()
	return func() (any, error) { return db, nil }, nil
}

func (byHand) Prototype() (Op, error) {
	db, cache := graph.NewDB(), graph.NewCache()
	return func() (any, error) { return graph.NewJob(db, cache), nil }, nil
}

func (h byHand) PrototypeByHandle() (Op, error) { return h.Prototype() }

func (byHand) Request() (Op, error) {
	db := graph.NewDB()
	return func() (any, error) { return graph.NewHandler(db), nil }, nil
}

func (byHand) RequestTx() (Op, error) {
	db := graph.NewDB()
	return func() (any, error) {
		tx := graph.NewTx(db)
		return tx, tx.Close()
	}, nil
}

func (byHand) Middleware() (Op, error) {
	db := graph.NewDB()
	return serve(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			tx := graph.NewTx(db)
			defer tx.Close()
			next.ServeHTTP(w, withValue(r, tx))
		})
	}, func(ctx context.Context) (*graph.Tx, error) { return ctx.Value(requestKey{}).(*graph.Tx), nil }), nil
}

func (byHand) Build(s graph.Shape) (Op, error) {
	l := layOut(s)
	return func() (any, error) {
		var roots []any
		for range l.modules {
			for _, b := range l.blocks {
				roots = b.byHand(roots)
			}
		}
		return roots, nil
	}, nil
}

func (byHand) BuildDefined(graph.Shape) (Op, error) {
	return nil, Unsupported("there are no definitions to keep")
}

func (byHand) BuildNamed() (Op, error) {
	tree := namedTree()
	return func() (any, error) {
		nodes := make(map[string]*graph.Node, len(tree))
		for _, n := range tree {
			nodes[n.name] = graph.NewNode(nodes[n.left], nodes[n.right])
		}
		return nodes[rootName], nil
	}, nil
}

func (byHand) StartApp() (Op, error) {
	return func() (any, error) { return app.ByHand(), nil }, nil
}
