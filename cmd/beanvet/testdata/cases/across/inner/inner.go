// Package inner is not imported by the package that makes the container, and exports none of its types.
package inner

import "github.com/bean/bean"

type (
	conn        struct{}
	pool[T any] struct{}
	secret      struct{}
	sealed      interface{ seal() }
)

func (*conn) Query() error { return nil }
func (*conn) seal()        {}
func (pool[T]) Get() T     { panic(0) }

var Module = bean.Module("inner",
	bean.Supply(&conn{}),
	bean.Provide(func(sealed) (pool[string], error) { return pool[string]{}, nil }),
)

func Broken() bean.Part {
	return bean.Provide(func(secret) (int, error) { return 0, nil }) // want `no bean of type inner.secret\n  needed by int \(int\), argument 0, inner/inner.go:23`
}
