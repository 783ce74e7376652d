// Package unseen has one of each thing that the flag -unseen lists.
package unseen

import (
	"os"

	"github.com/bean/bean"
)

func All[T any](parent *bean.Container, part bean.Part, option bean.AnyOption, sel bean.Selector, f any, v T) {
	parent.Child( // unseen `cannot work out the parent container \[unseen\]` `cannot work out part 1`
		part,
		bean.Supply(1, option), // unseen `an option of Supply`
		bean.Supply(2, bean.WithName(os.Args[0])), // unseen `a name of WithName`
		bean.Supply(v),                  // unseen `the type of Supply`
		bean.Autowire(f),                // unseen `the function of Autowire`
		bean.Bind[any, int](sel),        // unseen `a selector of Bind`
		bean.If(len(os.Args) > 1),       // unseen `the condition of If`
		bean.ActiveProfiles(os.Args...), // unseen `the profiles of ActiveProfiles`
		bean.ActiveProfiles(os.Args...), //beanvet:ignore unseen
	)
	bean.New(bean.Supply(1), bean.If(true, bean.Supply("")))
}
