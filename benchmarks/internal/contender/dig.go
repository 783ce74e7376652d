package contender

import (
	"errors"
	"sync/atomic"

	"go.uber.org/dig"

	"github.com/bean/bean/benchmarks/internal/app"
	"github.com/bean/bean/benchmarks/internal/graph"
)

type withDig struct{}

func (withDig) Name() string { return "dig" }

// digNew checks for cycles once, not after each Provide, as dig's documentation
// advises for many providers.
func digNew() *dig.Container { return dig.New(dig.DeferAcyclicVerification()) }

func digSmall(crowd graph.Shape, opts ...dig.ProvideOption) (*dig.Container, error) {
	c := digNew()
	if err := errors.Join(c.Provide(graph.NewDB, opts...), c.Provide(graph.NewCache)); err != nil {
		return nil, err
	}
	_, err := digBuild(c, layOut(crowd))
	return c, err
}

// A digResult carries the DB out of Invoke, which returns no value. It lets one
// function serve every call, so that dig is not charged for a closure, and it
// is written only once, so that parallel calls do not contend for it.
type digResult struct{ db atomic.Pointer[graph.DB] }

func (r *digResult) set(db *graph.DB) {
	if r.db.Load() != db {
		r.db.Store(db)
	}
}

func (r *digResult) op(c *dig.Container, function any) Op {
	return func() (any, error) {
		err := c.Invoke(function)
		return r.db.Load(), err
	}
}

func (withDig) ByType(crowd graph.Shape) (Op, error) {
	var r digResult
	c, err := digSmall(crowd)
	return r.op(c, func(db *graph.DB) { r.set(db) }), err
}

func (withDig) ByInterface(crowd graph.Shape) (Op, error) {
	var r digResult
	c, err := digSmall(crowd, dig.As(new(graph.Store)))
	return r.op(c, func(s graph.Store) { r.set(s.(*graph.DB)) }), err
}

func (withDig) ByName() (Op, error) {
	type named struct {
		dig.In
		DB *graph.DB `name:"db"`
	}
	var r digResult
	c, err := digSmall(graph.Shape{}, dig.Name("db"))
	return r.op(c, func(in named) { r.set(in.DB) }), err
}

func (withDig) ByHandle() (Op, error) { return nil, Unsupported("has no handle to a value") }

func (withDig) Prototype() (Op, error) { return nil, Unsupported("calls a constructor only once") }

func (d withDig) PrototypeByHandle() (Op, error) { return d.Prototype() }

func (withDig) Request() (Op, error) { return nil, Unsupported("cannot close a scope") }

func (d withDig) RequestTx() (Op, error)  { return d.Request() }
func (d withDig) Middleware() (Op, error) { return d.Request() }

func (withDig) Build(s graph.Shape) (Op, error) {
	l := layOut(s)
	return func() (any, error) { return digBuild(digNew(), l) }, nil
}

func (withDig) BuildDefined(graph.Shape) (Op, error) {
	return nil, Unsupported("has no definitions apart from a container")
}

func (withDig) BuildNamed() (Op, error) {
	return nil, Unsupported("takes the names of arguments only from struct tags")
}

func (withDig) StartApp() (Op, error) {
	ctors := app.Constructors()
	return func() (any, error) {
		c := digNew()
		for _, ctor := range ctors {
			if err := c.Provide(ctor); err != nil {
				return nil, err
			}
		}
		var root *app.S0
		err := c.Invoke(func(s *app.S0) { root = s })
		return root, err
	}, nil
}

// A digScope is a *dig.Container or a *dig.Scope.
type digScope interface {
	Provide(any, ...dig.ProvideOption) error
	Invoke(any, ...dig.InvokeOption) error
}

func digBuild(c *dig.Container, l layout) ([]any, error) {
	var roots []any
	for _, module := range l.modules {
		var scope digScope = c
		if !l.flat() {
			scope = c.Scope(module)
		}
		for _, b := range l.blocks {
			if err := digProvide(scope, b); err != nil {
				return nil, err
			}
		}
		// An Invoke between two blocks would make dig check for cycles again.
		for _, b := range l.blocks {
			if err := scope.Invoke(b.collect(&roots)); err != nil {
				return nil, err
			}
		}
	}
	return roots, nil
}

func digProvide(scope digScope, b block) error {
	for _, d := range b.definitions {
		var opts []dig.ProvideOption
		if d.as != nil {
			opts = append(opts, dig.As(d.as))
		}
		if err := scope.Provide(d.ctor, opts...); err != nil {
			return err
		}
	}
	return nil
}
