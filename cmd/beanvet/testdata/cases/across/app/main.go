package main

import (
	"example.com/cases/across/boot"
	"example.com/cases/across/registry"
	"example.com/cases/across/store"
	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

func main() {
	c := boot.New(store.Module(false), store.Module(false), store.Repository[string](), beanhttp.Module(), beanhttp.Module())
	bean.MustResolve[*store.Repo[string]](c)
	bean.MustResolve[*store.Repo[int]](c) // want `no bean of type \*store.Repo\[int\]`

	boot.New(store.Module(true))
	boot.New(store.Module(false), store.Repository[float64]())
	boot.New(bean.Parts(registry.Seeded...), bean.Provide(func(bool) (int, error) { return 0, nil }))
	boot.Broken()
}
