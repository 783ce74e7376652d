package contender

import (
	"context"

	"go.uber.org/fx"

	"github.com/bean/bean/benchmarks/internal/app"
	"github.com/bean/bean/benchmarks/internal/graph"
)

type withFx struct{}

const errFxLookup = Unsupported("has no lookup once the application is built")

func (withFx) Name() string { return "fx" }

func (withFx) ByType(graph.Shape) (Op, error)      { return nil, errFxLookup }
func (withFx) ByInterface(graph.Shape) (Op, error) { return nil, errFxLookup }
func (withFx) ByName() (Op, error)                 { return nil, errFxLookup }
func (withFx) ByHandle() (Op, error)               { return nil, errFxLookup }

func (withFx) Prototype() (Op, error) { return nil, Unsupported("calls a constructor only once") }

func (f withFx) PrototypeByHandle() (Op, error) { return f.Prototype() }

func (withFx) Request() (Op, error) { return nil, Unsupported("has no scope to open at run time") }

func (f withFx) RequestTx() (Op, error)  { return f.Request() }
func (f withFx) Middleware() (Op, error) { return f.Request() }

func (withFx) Build(s graph.Shape) (Op, error) {
	l := layOut(s)
	return func() (any, error) {
		var roots []any
		err := fx.New(fxOptions(l, &roots)...).Err()
		return roots, err
	}, nil
}

func (withFx) BuildDefined(s graph.Shape) (Op, error) {
	var roots []any
	options := fxOptions(layOut(s), &roots)
	return func() (any, error) {
		roots = nil
		err := fx.New(options...).Err()
		return roots, err
	}, nil
}

func (withFx) BuildNamed() (Op, error) {
	tree, tags := namedTree(), map[string]string{}
	for _, n := range tree {
		tags[n.name] = `name:"` + n.name + `"` // in a program they are constants
	}
	return func() (any, error) {
		ctors := make([]any, len(tree))
		for i, n := range tree {
			if n.leaf() {
				ctors[i] = fx.Annotate(graph.NewLeaf, fx.ResultTags(tags[n.name]))
			} else {
				ctors[i] = fx.Annotate(graph.NewNode, fx.ParamTags(tags[n.left], tags[n.right]), fx.ResultTags(tags[n.name]))
			}
		}
		var root *graph.Node
		err := fx.New(fx.NopLogger, fx.Provide(ctors...), fx.Populate(fx.Annotate(&root, fx.ParamTags(tags[rootName])))).Err()
		return root, err
	}, nil
}

func (withFx) StartApp() (Op, error) {
	ctors := app.Constructors()
	return func() (any, error) {
		var root *app.S0
		err := fx.New(fx.NopLogger, fx.Provide(ctors...), fx.Populate(&root)).Start(context.Background())
		return root, err
	}, nil
}

// fxOptions turns logging off, and gives all of a module's constructors to one
// Provide, because each call of it records a stack.
func fxOptions(l layout, roots *[]any) []fx.Option {
	options := []fx.Option{fx.NopLogger}
	for _, module := range l.modules {
		ctors := make([]any, 0, l.Types()+1)
		var invokes []any
		for _, b := range l.blocks {
			for _, d := range b.definitions {
				if d.as == nil {
					ctors = append(ctors, d.ctor)
				} else {
					ctors = append(ctors, fx.Annotate(d.ctor, fx.As(d.as)))
				}
			}
			invokes = append(invokes, b.collect(roots))
		}
		if l.flat() {
			return append(options, fx.Provide(ctors...), fx.Invoke(invokes...))
		}
		options = append(options, fx.Module(module, fx.Provide(append(ctors, fx.Private)...), fx.Invoke(invokes...)))
	}
	return options
}
