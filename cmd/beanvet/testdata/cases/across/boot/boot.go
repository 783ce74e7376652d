package boot

import (
	_ "example.com/cases/across/plugin"
	"github.com/bean/bean"
)

func New(parts ...bean.Part) *bean.Container {
	c, err := bean.New(parts...)
	if err != nil {
		panic(err)
	}
	return c
}

// Its callers have the mistake too, and do not report it again.
func Broken() *bean.Container {
	return New(bean.Provide(func(complex64) (int, error) { return 0, nil })) // want `no bean of type complex64`
}
