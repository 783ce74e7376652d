package silenced

import (
	"context"

	"github.com/bean/bean"
)

func sign(secret string) {}

var url = bean.Supply("", bean.WithName("url"))

func Lines(ctx context.Context) {
	bean.New(url, bean.Invoke(sign)) //beanvet:ignore misnamed it is the same text
	bean.New(url, bean.Invoke(sign)) // want `\[misnamed\]`

	//beanvet:ignore context,misnamed
	// Other lines may follow.
	bean.New(url, bean.Invoke(sign), bean.Supply(ctx))
	bean.New(url, bean.Invoke(sign)) // want `\[misnamed\]`

	//beanvet:ignore context
	bean.New(url, bean.Invoke(sign)) // want `\[misnamed\]`

	c, _ := bean.New( //beanvet:ignore wiring for all of its parts
		bean.Invoke(sign),
	)
	c.Open(ctx, bean.Request) //beanvet:ignore unclosed

	//beanvet:ignore misnamd // want `no report is called "misnamd"; the names are wiring, `
}
