package plan_test

import (
	"bytes"
	"strings"
	"testing"
)

func TestDefaultNames(t *testing.T) {
	type (
		SQLOrders struct{}
		URLs      struct{}
		DB        struct{}
		Ärger     struct{}
	)
	check(t, names, []row{
		{"the first word is in lower case", parts{provide[*SQLOrders](), provide[URLs](), provide[**DB](), provide[Ärger]()}, "sqlOrders urls db ärger"},
		{"type arguments are left out", parts{provide[*Tagged[map[string]Disk]]()}, "tagged"},
		{"collections", parts{provide[[]*Disk](), provide[map[string]Store](), provide[chan int](), provide[[2]bool]()}, "diskSlice storeMap intChan boolArray"},
		{"types with no package", parts{provide[string](), provide[func()](), provide[struct{ D Disk }](), provide[any]()}, "string func struct interface"},
	})
}

func TestBeansThatWouldShareAName(t *testing.T) {
	check(t, names, []row{
		{"get numbers", parts{provide[*Disk](), provide[Disk]()}, "disk#1 disk#2"},
		{"or their packages", parts{provide[*bytes.Reader](), provide[*strings.Reader]()}, "bytes.reader strings.reader"},
		{"a stated name wins", parts{provide[*Disk](), provide[*Memory](name("disk"))}, "plan_test.disk disk"},
		{"so does an alias", parts{provide[*Disk](), provide[*Memory](alias("disk"))}, "plan_test.disk memory"},
		{"and an Alias", parts{provide[*Disk](), provide[*Memory](), farAlias("memory", "disk")}, "plan_test.disk memory"},
		{"a number skips a stated name", parts{provide[int](), provide[int](), provide[bool](name("int#1"))}, "int#2 int#3 int#1"},
		{"and a parent's", parts{provide[int](), provide[int](), child, provide[int](), provide[int]()}, "int#3 int#4"},
		{"a child may shadow a name", parts{provide[*Disk](), child, provide[*Disk]()}, "disk"},
		{"two stated names", parts{provide[*Disk](name("x")), provide[*Memory](name("x"))}, "duplicate name(x)"},
		{"a name and an alias", parts{provide[*Disk](name("x")), provide[*Memory](alias("x"))}, "duplicate name(x memory)"},
	})
}

func TestCallsAreNamedAfterTheBeans(t *testing.T) {
	check(t, names, []row{
		{"by their function", parts{autowire[func() (*Disk, int)](), invoke[func()](), invoke[func()]()}, "f disk int f#2 f#3"},
		{"by the struct of results", parts{provide[Stores]()}, "stores disk backup"},
		{"a bean keeps its name", parts{invoke[func()](name("disk")), provide[*Disk]()}, "disk#2 disk"},
		{"nothing finds one", parts{invoke[func()](name("routes")), step("a", "routes")}, "not found(a)"},
	})
}

func TestAliases(t *testing.T) {
	check(t, ask[Store](named("x")), []row{
		{"as an option", parts{provide[*Disk](alias("x"))}, "disk"},
		{"in any order", parts{farAlias("y", "x"), farAlias("disk", "y"), provide[*Disk]()}, "disk"},
		{"of a parent's bean", parts{provide[*Disk](), child, farAlias("disk", "x")}, "^disk"},
		{"of nothing", parts{farAlias("disk", "x")}, "not found()"},
		{"in a ring", parts{farAlias("x", "y"), farAlias("y", "x")}, "not found() not found()"},
		{"an empty one", parts{provide[*Disk](), farAlias("disk", " ")}, "invalid()"},
	})
}
