// Linked has methods that nothing calls, which the linker must be able to drop.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/bean/bean"
)

type widget struct{ name string }

//go:noinline
func (w *widget) Close() { log.Print(w.name) }

//go:noinline
func (w *widget) NeverCalled() { log.Fatal(w.name) }

// A gadget is known to the container only by reflection.
type gadget struct{ name string }

func (g *gadget) String() string { return g.name }

//go:noinline
func (g *gadget) NeverCalled() { log.Fatal(g.name) }

type parts struct {
	bean.Out
	Gadget *gadget
}

func main() {
	c, err := bean.New(
		bean.Provide(bean.Struct[widget]()),
		bean.Autowire(func(w *widget, _ *bean.Hooks) (parts, func()) { return parts{Gadget: &gadget{w.name}}, nil }),
		bean.Explicit(bean.Bind[fmt.Stringer, *gadget](), bean.Invoke(func(s fmt.Stringer) { log.Print(s.String()) })),
	)
	if err != nil {
		log.Fatal(err)
	}
	log.Print(c.Beans(), c.Run(context.Background()))
}
