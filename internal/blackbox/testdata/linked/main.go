// Linked has a method that nothing calls, which the linker must be able to drop.
package main

import (
	"context"
	"log"

	"github.com/bean/bean"
)

type widget struct{ name string }

//go:noinline
func (w *widget) Close() { log.Print(w.name) }

//go:noinline
func (w *widget) NeverCalled() { log.Fatal(w.name) }

func main() {
	c, err := bean.New(bean.Provide(bean.Struct[widget]()))
	if err != nil {
		log.Fatal(err)
	}
	log.Print(c.Beans(), c.Run(context.Background()))
}
