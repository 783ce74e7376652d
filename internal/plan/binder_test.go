package plan_test

import (
	"context"
	"testing"

	"github.com/bean/bean/internal/plan"
)

type (
	StoreDeps struct {
		In
		Store Store
	}
	ConfigDeps struct {
		In
		Config *Config `bean:"optional"`
	}
	// BothDeps has two of In at one depth.
	BothDeps struct {
		StoreDeps
		ConfigDeps
	}
)

func TestFormsOfDependency(t *testing.T) {
	type Many []Store
	disk := provide[*Disk]()
	check(t, argsOf("app"), []row{
		{"a list and a map", parts{disk, app[map[string]Store](takes[[]*Disk])}, "[disk] map[disk]"},
		{"a named slice is neither", parts{disk, app[Many]()}, "not found(app)"},
		{"nor is plain data", parts{provide[string](), app[[]string]()}, "not found(app)"},
		{"an empty list of structs", parts{app[[]Config]()}, "not found(app)"},
		{"unless it is optional", parts{app[[]Config](arg(0, optional))}, "<absent>"},
		{"a variadic argument", parts{disk, autowire[func(...Store) *App]()}, "[disk]"},
		{"which is optional", parts{autowire[func(...string) *App]()}, "<absent>"},
		{"a provider and a function", parts{disk, app[func(context.Context) ([]Store, error)](takes[Provider[Store]])}, "later(disk) later([disk])"},
		{"a provider of nothing", parts{app[Provider[Store]]()}, "not found(app)"},
		{"an optional provider may be ambiguous", parts{disk, provide[*Fake](), app[Provider[Store]](arg(0, optional))}, "later(disk fake)"},
		{"a provider of the holder", parts{app[Provider[*App]]()}, "later(app)"},
		{"what the container supplies", parts{supply[context.Context](), app[*Hooks](takes[context.Context], takes[Resolver])}, "<context> <resolver> <hooks>"},
		{"unless a bean is named", parts{supply[context.Context](), app[context.Context](arg(0, named("context")))}, "context"},
	})
}

type bus struct{}

func (bus) Publish(any) {}

func TestWhoPublishes(t *testing.T) {
	type Own interface{ Publish(any) }
	check(t, argsOf("app"), []row{
		{"the container", parts{app[Publisher](takes[Own])}, "<container> <container>"},
		{"a bean that fits, only for a package's own interface", parts{provide[bus](), app[Publisher](takes[Own])}, "bus <container>"},
		{"a bean that is declared as one", parts{provide[Publisher](), app[Publisher]()}, "publisher"},
		{"or bound", parts{provide[bus](), bind[Publisher, bus](), app[Publisher]()}, "bus"},
		{"not one of several, though it is private", parts{provide[Publisher](), module("m", provide[Publisher](private), app[Publisher]())}, "<container>"},
	})
}

func TestStructsOfDependencies(t *testing.T) {
	type (
		tags struct {
			In
			ByName  Store `bean:"name=disk"`
			ByLabel Store `bean:" qualifier = q , optional "`
			Skipped Store `bean:"-"`
			Memory  Store
			_       Store
		}
		plain struct {
			Store   Store `bean:""`
			Ignored *Config
		}
		fromBoth struct {
			BothDeps
			Ignored *Config
		}
		Endless struct {
			In
			Again Provider[Endless]
		}
	)
	disk := provide[*Disk]()
	check(t, argsOf("app"), []row{
		{"tags and names", parts{disk, provide[*Memory](), app[tags]()}, "{disk <absent> memory}"},
		{"several of In", parts{disk, app[BothDeps]()}, "{{disk} {<absent>}}"},
		{"which gives way to a bean of its type", parts{supply[BothDeps](), app[BothDeps]()}, "bothDeps"},
		{"behind a provider", parts{disk, app[Provider[StoreDeps]]()}, "later({disk})"},
		{"but not without end", parts{app[Endless]()}, "not found(app)"},
		{"Struct fills what is tagged", parts{disk, app[Tagged[plain]]()}, "{{disk}}"},
		{"or all, with an In", parts{disk, app[Tagged[StoreDeps]]()}, "{{disk}}"},
		{"with several, what lies in them", parts{disk, app[Tagged[fromBoth]]()}, "{{{{disk} {<absent>}}}}"},
	})
	check(t, ask[BothDeps](), []row{
		{"a lookup takes one", parts{disk}, "{{disk} {<absent>}}"},
		{"and says what a field lacks", nil, "lookup: not found()"},
	})
}

func TestDependenciesThatMakeNoSense(t *testing.T) {
	type (
		misspelt struct {
			In
			N int `bean:"optinal"`
		}
		unexported struct {
			In
			_ int `bean:""`
		}
		tagsNested struct {
			In
			Deps ConfigDeps `bean:"optional"`
		}
	)
	checkMessages(t, plan.ErrInvalid, []row{
		{"an unknown word", parts{app[misspelt]()}, `unknown tag word "optinal"`},
		{"an unexported field", parts{app[unexported]()}, "it is unexported"},
		{"a tag on a struct", parts{app[tagsNested]()}, "its tag cannot apply"},
		{"a selector on one", parts{app[ConfigDeps](arg(0, optional))}, "a selector cannot apply"},
		{"two names", parts{app[int](arg(0, named("a")), arg(0, named("b")))}, `both "a" and "b"`},
		{"a zero selector", parts{app[int](arg(0, plan.Selector{}))}, "the zero value"},
		{"Struct of no struct", parts{app[Tagged[int]]()}, "Struct needs a struct type"},
		{"*Hooks in a setter", parts{provide[int](setter[int, *Hooks]())}, "only a constructor or an Invoke"},
		{"in a decorator", parts{provide[int](), decorate[int, *Hooks]()}, "only a constructor or an Invoke"},
		{"behind a provider", parts{app[Provider[*Hooks]]()}, "only directly"},
	})
	check(t, ask[*Hooks](), []row{{"in a lookup", nil, "lookup: invalid()"}})
}
