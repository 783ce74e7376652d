package registry

import "github.com/bean/bean"

var (
	Empty  = []bean.Part{}
	Seeded = []bean.Part{bean.Parts()}
)

func Start() { bean.New(bean.Parts(Empty...), bean.Provide(func(bool) (int, error) { return 0, nil })) }
