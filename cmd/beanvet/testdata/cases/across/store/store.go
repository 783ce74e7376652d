package store

import (
	"example.com/cases/across/inner"
	"github.com/bean/bean"
)

type Repo[T any] struct {
	DB interface{ Query() error } `bean:""`
	Of interface{ Get() T }       `bean:""`
}

func Module(broken bool) bean.Part {
	if broken {
		return inner.Broken()
	}
	return inner.Module
}

func Repository[T any]() bean.Part {
	return bean.Provide(bean.Struct[Repo[T]]()) // want `no bean of type interface ?{ ?Get\(\) float64 ?}`
}
