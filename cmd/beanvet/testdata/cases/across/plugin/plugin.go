package plugin

import (
	"example.com/cases/across/registry"
	"github.com/bean/bean"
)

func init() {
	registry.Empty = append(registry.Empty, bean.Supply(true))
	registry.Seeded = append(registry.Seeded, bean.Supply(true))
}
