package contender

import (
	"errors"

	"go.uber.org/dig"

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

func digGet[T any](c *dig.Container) (T, error) {
	var got T
	err := c.Invoke(func(v T) { got = v })
	return got, err
}

func (withDig) ByType(crowd graph.Shape) (Op, error) {
	c, err := digSmall(crowd)
	return func() (any, error) { return digGet[*graph.DB](c) }, err
}

func (withDig) ByInterface(crowd graph.Shape) (Op, error) {
	c, err := digSmall(crowd, dig.As(new(graph.Store)))
	return func() (any, error) { return digGet[graph.Store](c) }, err
}

func (withDig) ByName() (Op, error) {
	type named struct {
		dig.In
		DB *graph.DB `name:"db"`
	}
	c, err := digSmall(graph.Shape{}, dig.Name("db"))
	return func() (any, error) {
		got, err := digGet[named](c)
		return got.DB, err
	}, err
}

func (withDig) ByHandle() (Op, error) { return nil, Unsupported("has no handle to a value") }

func (withDig) Prototype() (Op, error) { return nil, Unsupported("calls a constructor only once") }

func (withDig) Request() (Op, error) { return nil, Unsupported("cannot close a scope") }

func (withDig) Build(s graph.Shape) (Op, error) {
	l := layOut(s)
	return func() (any, error) { return digBuild(digNew(), l) }, nil
}

func (withDig) BuildDefined(graph.Shape) (Op, error) {
	return nil, Unsupported("has no definitions apart from a container")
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
