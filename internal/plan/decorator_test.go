package plan_test

import (
	"strings"
	"testing"

	"github.com/bean/bean/internal/plan"
)

func TestWhichBeansAreDecorated(t *testing.T) {
	disk, memory, all := provide[*Disk](qualifier("q")), provide[*Memory](), wrap[Store]()
	check(t, func(p *plan.Plan) string {
		return join(p.Nodes().Clone(), func(n *plan.Node) string { return n.Name() + strings.Repeat("'", len(n.Decorators())) })
	}, []row{
		{"all that match, once", parts{all, disk, memory, provide[int](), wrap[*Disk](), all}, "disk'' memory' int"},
		{"by selector", parts{disk, memory, wrap[Store](qualified("q")), wrap[Store](named("memory"))}, "disk' memory'"},
		{"results", parts{provide[Stores](), all}, "stores disk' backup'"},
		{"an override", parts{disk, override(supply[Store]()), all}, "disk'"},
		{"which may have another type", parts{disk, override(supply[Store]()), wrap[*Disk]()}, "disk"},
		{"inside Explicit, what is offered", parts{explicit(disk, memory), bind[Store, *Disk](), all}, "disk' memory"},
		{"a private one from inside", parts{module("m", provide[*Disk](private), all), module("n", provide[*Memory](private))}, "disk' memory"},
		{"none is a mistake", parts{provide[*Disk](byNameOnly), all}, "not found()"},
		{"unless it is optional", parts{provide[int](), wrap[Store](optional)}, "int"},
		{"never a parent's", parts{disk, child, wrap[Store](named("disk"))}, "not found()"},
		{"a name of another type", parts{provide[int](), wrap[Store](named("int"), optional)}, "wrong type()"},
		{"its needs are each bean's", parts{disk, memory, decorate[Store, *Config]()}, "not found(disk memory)"},
		{"it takes no Undecorated", parts{disk, wrap[Store](undecorated)}, "invalid()"},
	})
}
