package plan_test

import "testing"

func TestBindChoosesTheBean(t *testing.T) {
	disk, memory, toDisk, toMemory := provide[*Disk](), provide[*Memory](primary), bind[Store, *Disk](), bind[Store, *Memory]()
	check(t, ask[Store](), []row{
		{"against a primary", parts{disk, memory, toDisk}, "disk"},
		{"by its selectors", parts{provide[*Disk](name("a")), provide[*Disk](name("b")), bind[Store, *Disk](named("b"))}, "b"},
		{"among beans of the interface", parts{provide[Store](name("a")), provide[Store](name("b")), bind[Store, Store](named("b"))}, "b"},
		{"through another Bind", parts{bind[Store, Archive](), disk, memory, bind[Archive, *Disk]()}, "disk"},
		{"equal ones count once", parts{disk, memory, toDisk, toDisk, bind[Store, *Disk](named("disk"))}, "disk"},
		{"others are ambiguous", parts{disk, memory, toDisk, toMemory}, "ambiguous(disk memory)"},
		{"unless they are left out", parts{disk, memory, toDisk, never(toMemory)}, "disk"},
		{"a child's wins", parts{disk, memory, toMemory, child, toDisk}, "^disk"},
		{"a child inherits it", parts{disk, memory, toDisk, child}, "^disk"},
		{"but a child's own bean wins", parts{disk, toDisk, child, provide[*Fake]()}, "fake"},
		{"it adds no bean", parts{memory, toDisk}, "not found()"},
		{"an optional one may find none", parts{memory, bind[Store, *Disk](optional)}, "memory"},
		{"its own choice can be ambiguous", parts{disk, provide[*Disk](), toDisk}, "ambiguous()"},
		{"the type must have the interface", parts{provide[*Config](), bind[Store, *Config]()}, "invalid()"},
		{"it takes no Undecorated", parts{disk, bind[Store, *Disk](undecorated)}, "invalid()"},
	})
}

func TestBindDecidesOnlyForOneOfItsInterface(t *testing.T) {
	wiring := func(user parts) parts {
		return append(user, provide[*Disk](), provide[*Memory](primary, qualifier("q")), bind[Store, *Disk]())
	}
	check(t, argsOf("app"), []row{
		{"a field's name does not count", wiring(parts{app[Store](argNames("memory"))}), "disk"},
		{"a provider follows it", wiring(parts{app[Provider[Store]]()}), "later(disk)"},
		{"another interface", wiring(parts{app[Archive]()}), "memory"},
		{"a name", wiring(parts{app[Store](arg(0, named("memory")))}), "memory"},
		{"a qualifier", wiring(parts{app[Store](arg(0, qualified("q")))}), "memory"},
		{"a list", wiring(parts{app[[]Store]()}), "[disk memory]"},
		{"the bound bean's own need", parts{provide[*Disk](name("app"), takes[Store]), provide[*Memory](), bind[Store, *Disk]()}, "memory"},
	})
}

func TestBindOffersABean(t *testing.T) {
	hidden, toDisk := explicit(provide[*Disk](qualifier("q"))), bind[Store, *Disk]()
	byQualifier := app[Store](arg(0, qualified("q")))
	check(t, argsOf("app"), []row{
		{"inside Explicit", parts{hidden, toDisk, app[[]Store]()}, "[disk]"},
		{"against WithAs", parts{provide[*Disk](as[Flusher]), toDisk, app[[]Store]()}, "[disk]"},
		{"as nothing else", parts{hidden, toDisk, app[[]Flusher]()}, "[]"},
		{"by its qualifier", parts{hidden, toDisk, byQualifier}, "disk"},
		{"a parent's, in its place in a list", parts{hidden, provide[*Memory](), child, toDisk, app[[]Store]()}, "[^disk ^memory]"},
		{"a parent's, by its qualifier", parts{hidden, child, toDisk, byQualifier}, "^disk"},
		{"a grandparent's", parts{hidden, child, toDisk, child, byQualifier}, "^^disk"},
	})
}

func TestBindShowsNoPrivateBean(t *testing.T) {
	secret, toDisk, user := provide[*Disk](private), bind[Store, *Disk](), app[Store]()
	check(t, argsOf("app"), []row{
		{"inside it holds", parts{provide[*Memory](primary), module("m", secret, toDisk, user)}, "disk"},
		{"outside it does not", parts{provide[*Memory](), module("m", secret, toDisk), user}, "memory"},
		{"from outside it finds none", parts{module("m", secret), toDisk}, "not found()"},
		{"each module binds its own", parts{module("m", secret, toDisk), module("n", provide[*Disk](private, name("n")), bind[Store, *Disk](), user)}, "n"},
	})
}
