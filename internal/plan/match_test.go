package plan_test

import (
	"testing"

	"github.com/bean/bean/internal/plan"
)

func TestMatchingByType(t *testing.T) {
	check(t, argsOf("app"), []row{
		{"the type itself", parts{provide[*Disk](), app[*Disk]()}, "disk"},
		{"an interface that it has", parts{provide[*Disk](), app[Store]()}, "disk"},
		{"only the declared type counts", parts{provide[Store](), app[*Disk]()}, "not found(app)"},
		{"a value is not its pointer", parts{provide[Disk](), app[*Disk]()}, "not found(app)"},
		{"WithAs limits the interfaces", parts{provide[*Disk](as[Flusher]), provide[*Memory](), app[Store]()}, "memory"},
		{"but not the type", parts{provide[*Disk](as[Flusher]), app[*Disk]()}, "disk"},
		{"by name only", parts{provide[*Disk](byNameOnly), app[*Disk]()}, "not found(app)"},
		{"a bean is no candidate for itself", parts{provide[*Disk](), provide[Store](name("app"), takes[Store], primary)}, "disk"},
		{"a name outweighs all else", parts{provide[*Disk](byNameOnly, as[Flusher]), provide[*Memory](primary), app[Store](arg(0, named("disk")))}, "disk"},
		{"a name of another type", parts{provide[*Config](), app[Store](arg(0, named("config"), optional))}, "wrong type(app)"},
		{"a qualifier", parts{provide[*Disk](qualifier("q")), provide[*Memory](primary), app[Store](arg(0, qualified("q")))}, "disk"},
		{"a name as a qualifier", parts{provide[*Disk](), provide[*Memory](primary), app[Store](arg(0, qualified("disk")))}, "disk"},
		{"optional and missing", parts{app[Store](arg(0, optional))}, "<absent>"},
		{"optional and ambiguous", parts{provide[*Disk](), provide[*Memory](), app[Store](arg(0, optional))}, "ambiguous(app)"},
	})
}

func TestTieBreaksInTheirOrder(t *testing.T) {
	asMemory := app[Store](argNames("MEMORY"))
	check(t, argsOf("app"), []row{
		{"none", parts{provide[*Disk](), provide[*Memory](), app[Store]()}, "ambiguous(app)"},
		{"primary, even as a fallback", parts{provide[*Disk](primary, fallback), provide[*Memory](), asMemory}, "disk"},
		{"two primaries end the search", parts{provide[Store](primary), provide[*Memory](primary), asMemory}, "ambiguous(app)"},
		{"regular before the name", parts{provide[*Disk](), provide[*Memory](fallback), asMemory}, "disk"},
		{"all are fallbacks", parts{provide[*Disk](fallback), provide[*Memory](fallback), asMemory}, "memory"},
		{"the qualifier's name before the field's", parts{provide[*Disk](), provide[*Memory](qualifier("disk")), app[Store](argNames("memory"), arg(0, qualified("disk")))}, "disk"},
		{"the name before the exact type", parts{provide[Store](), provide[*Memory](), asMemory}, "memory"},
		{"an alias as the name", parts{provide[Store](), provide[*Disk](alias("memory")), asMemory}, "disk"},
		{"the exact type", parts{provide[Store](), provide[*Memory](), app[Store]()}, "store"},
		{"privacy comes last", parts{provide[Store](), module("m", provide[*Memory](private), app[Store]())}, "store"},
	})
}

func TestARoleDoesNotWinAnotherByItsDefaultName(t *testing.T) {
	asArchive := app[Store](argNames("archive"))
	check(t, argsOf("app"), []row{
		{"as a field's name", parts{provide[Archive](), provide[Store](), asArchive}, "store"},
		{"as a qualifier", parts{provide[Archive](), provide[Store](qualifier("archive")), app[Store](arg(0, qualified("archive")))}, "store"},
		{"after an override", parts{provide[Archive](), provide[Store](), override(supply[Archive]()), asArchive}, "store"},
		{"a stated name wins", parts{provide[Archive](name("archive")), provide[Store](), asArchive}, "archive"},
		{"so does an alias", parts{provide[Archive](alias("old")), provide[Store](), app[Store](argNames("old"))}, "archive"},
		{"and a primary", parts{provide[Archive](primary), provide[Store](), asArchive}, "archive"},
		{"it wins over a bean that only fits", parts{provide[Archive](), provide[*Disk](), asArchive}, "archive"},
		{"and over a fallback", parts{provide[Archive](), provide[Store](fallback), asArchive}, "archive"},
	})
}

func TestMatchingInAChild(t *testing.T) {
	check(t, argsOf("app"), []row{
		{"sees every ancestor", parts{provide[*Disk](), child, child, app[Store]()}, "^^disk"},
		{"its own wins over a primary", parts{provide[*Disk](primary), child, provide[*Memory](), app[Store]()}, "memory"},
		{"its fallback gives way", parts{provide[*Disk](), child, provide[*Memory](fallback), app[Store]()}, "^disk"},
		{"but not to another", parts{provide[*Disk](fallback), child, provide[*Memory](fallback), app[Store]()}, "memory"},
		{"its own tie stays one", parts{provide[*Fake](), child, provide[*Disk](), provide[*Memory](), app[Store]()}, "ambiguous(app)"},
		{"its own type means the parent's", parts{provide[*App](), child, app[*App]()}, "^app"},
		{"so does its own name", parts{provide[*App](), child, app[*App](arg(0, named("app")))}, "^app"},
		{"a parent does not see it", parts{app[Store](), child, provide[*Disk]()}, "not found(app)"},
	})
}

func TestLists(t *testing.T) {
	check(t, ask[[]Store](), []row{
		{"may be empty", nil, "[]"},
		{"by order, then registration", parts{provide[*Fake](), provide[Store](fallback), provide[*Disk](order(2)), provide[*Memory](order(-1))}, "[memory disk fake store]"},
		{"only what is offered", parts{provide[*Disk](byNameOnly), provide[*Memory](as[Flusher]), module("m", provide[Store](private)), provide[*Fake]()}, "[fake]"},
		{"a parent's first", parts{provide[*Disk](), child, provide[*Memory](), provide[*Fake](order(1))}, "[fake ^disk memory]"},
		{"less what is shadowed", parts{provide[*Disk](), provide[*Fake](), child, provide[*Disk]()}, "[^fake disk]"},
		{"by a match", parts{provide[*Disk](), child, provide[int](name("disk"))}, "[^disk]"},
		{"a declared slice comes first", parts{provide[*Disk](), supply[[]Store]()}, "storeSlice"},
	})
}

func TestWhatALookupSaysOfItsMatch(t *testing.T) {
	p := mustBuild(t, provide[*Disk](), module("m", provide[*Memory](private), app[Resolver]()))
	inside := node(p, "app").Args().At(0)
	for _, test := range []struct {
		name                   string
		from                   *plan.Binding
		typ                    plan.Type
		ok, missing, contested bool
	}{
		{"the only one", nil, of[Store](), true, false, false},
		{"none", nil, of[*Memory](), false, true, false},
		{"several", nil, of[any](), false, false, true},
		{"one that only privacy decides", inside, of[Store](), true, false, true},
		{"the asker as a last resort", inside, of[*App](), true, false, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := p.Lookup(test.typ, plan.Selection{}, false, test.from)
			wantEqual(t, []bool{b.OK(), b.Missing(), b.Contested()}, []bool{test.ok, test.missing, test.contested})
		})
	}
	wantEqual(t, answer(p, p.Lookup(of[Store](), plan.Selection{}, false, inside).All()), "[disk memory]")
}
