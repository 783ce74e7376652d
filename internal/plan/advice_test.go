package plan_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/bean/bean/internal/plan"
)

func TestAdviceForWhatIsMissing(t *testing.T) {
	checkMessages(t, plan.ErrNotFound, []row{
		{"nothing comes close", parts{app[Store]()}, "add one with Provide or Supply"},
		{"a value for a pointer", parts{provide[Disk](), app[*Disk]()}, "not a pointer"},
		{"methods on the pointer", parts{provide[Disk](), app[Store]()}, "only *Disk implements it"},
		{"declared as an interface", parts{provide[Store](), app[*Disk]()}, "only the declared type counts"},
		{"private", parts{module("m", provide[*Disk](private)), app[Store]()}, `private to the module "m"`},
		{"not offered", parts{provide[*Disk](as[Flusher]), app[Store]()}, "add WithAs[Store]()"},
		{"inside Explicit", parts{explicit(provide[*Disk]()), app[Store]()}, "add Bind[Store, *Disk]()"},
		{"left out", parts{profile("dev", provide[Stores]()), app[*Memory]()}, `its profile "dev" is not active`},
		{"overridden", parts{provide[*Disk](), override(supply[Store]()), app[*Disk]()}, "until the Override"},
		{"a misspelt name", parts{provide[*Memory](), step("a", "memroy")}, `did you mean "memory"?`},
		{"a shared name", parts{provide[*Disk](), provide[Disk](), step("a", "disk")}, "had to share that default name"},
		{"an Invoke's name", parts{invoke[func()](name("routes")), step("a", "routes")}, "is an Invoke"},
		{"a function that was to be called", parts{supply[func() *Disk](), app[Store]()}, "to have it called"},
		{"a pointer to a struct of results", parts{provide[*Stores](), app[Store]()}, "must return it by value"},
		{"an empty list of structs", parts{app[[]Config]()}, "ask for it as optional"},
		{"an override beside an Invoke", parts{invoke[func()](), override(supply[*Fake]())}, "main.go:1\n  declare it as an interface"},
	})
}

func TestALongListIsShortened(t *testing.T) {
	many := parts{app[int]()}
	for range 20 {
		many = append(many, provide[int]())
	}
	_, problems := build(many)
	text := messages(problems)
	wantEqual(t, []int{strings.Count(text, "it could be"), strings.Count(text, "... and 12 more")}, []int{8, 1})
}

func TestTagFromFx(t *testing.T) {
	for tag, want := range map[reflect.StructTag]string{
		`json:"x"`:                  "",
		`name:"ro" optional:"true"`: `bean:"name=ro,optional"`,
		`group:"routes,soft"`:       `bean:"qualifier=routes"`,
		`optional:"false"`:          `bean:""`,
	} {
		wantEqual(t, plan.TagFromFx(tag), want)
	}
}
