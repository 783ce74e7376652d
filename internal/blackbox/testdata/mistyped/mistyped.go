// Package mistyped must not compile. Each marked line is a mistake, and no other is.
package mistyped

import (
	"context"

	"github.com/bean/bean"
)

type (
	cat struct{}
	dog struct{}
)

func (*cat) Wake(context.Context) error { return nil }
func (*dog) Wake(context.Context) error { return nil }
func (*dog) Bark()                      {}

var (
	newCat = bean.Func0(func() *cat { return new(cat) })
	forDog = bean.WithInit((*dog).Wake)
)

var _ = []bean.Part{
	bean.Provide(newCat, bean.WithName("tom"), bean.WithInit((*cat).Wake), bean.WithSetter(func(*cat, int) {})),
	bean.Provide(newCat, bean.WithInit((*dog).Wake)),                                               // refused
	bean.Provide(newCat, bean.WithDestroy(bean.Call((*dog).Bark))),                                 // refused
	bean.Provide(newCat, bean.WithStart((*dog).Wake)),                                              // refused
	bean.Provide(newCat, bean.WithStop((*dog).Wake)),                                               // refused
	bean.Provide(newCat, bean.WithRun((*dog).Wake)),                                                // refused
	bean.Provide(newCat, bean.WithHealthCheck((*dog).Wake)),                                        // refused
	bean.Provide(newCat, bean.WithSetter(func(*dog, int) {})),                                      // refused
	bean.Provide(newCat, bean.WithListener(func(*dog, context.Context, int) error { return nil })), // refused
	bean.Provide(newCat, forDog),                                                                   // refused
	bean.Supply(cat{}, bean.WithInit((*cat).Wake)),                                                 // refused
	bean.Input[*cat](bean.Request, forDog),                                                         // refused
	bean.Provide(func() *cat { return nil }),                                                       // refused
}
