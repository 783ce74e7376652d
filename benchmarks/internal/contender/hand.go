package contender

import "github.com/bean/bean/benchmarks/internal/graph"

// byHand calls the constructors itself and keeps singletons in variables. Its
// warm rows are the cost of calling an Op, which every contender pays.
type byHand struct{}

func (byHand) Name() string { return "by hand" }

func (h byHand) ByType(graph.Shape) (Op, error) { return h.ByHandle() }

func (byHand) ByInterface(graph.Shape) (Op, error) {
	var store graph.Store = graph.NewDB()
	return func() (any, error) { return store, nil }, nil
}

func (h byHand) ByName() (Op, error) { return h.ByHandle() }

func (byHand) ByHandle() (Op, error) {
	db := graph.NewDB()
	return func() (any, error) { return db, nil }, nil
}

func (byHand) Prototype() (Op, error) {
	db, cache := graph.NewDB(), graph.NewCache()
	return func() (any, error) { return graph.NewJob(db, cache), nil }, nil
}

func (byHand) Request() (Op, error) {
	db := graph.NewDB()
	return func() (any, error) { return graph.NewHandler(db), nil }, nil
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
