package beanfx_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"go.uber.org/fx"

	"github.com/bean/bean"
	"github.com/bean/bean/beanfx"
	"github.com/bean/bean/beantest"
)

func TestNewChecksTheLinks(t *testing.T) {
	app := fx.Options()
	for name, test := range map[string]struct {
		part bean.Part
		kind error
		text string
	}{
		"a missing import": {beanfx.Module("m", app, beanfx.Import[*db]()), bean.ErrNotFound, "*beanfx_test.db"},
		"a wrong name":     {beanfx.Module("m", app, beanfx.Import[int](bean.Named("port"))), bean.ErrNotFound, `"port"`},
		"a cycle": {bean.Parts(provideAPI(nil), beanfx.Module("m", app, beanfx.Import[*api](), beanfx.Export[*queue]())),
			bean.ErrCycle, "fx:m"},
		"a narrower import": {bean.Parts(bean.Input[int](bean.Request), beanfx.Module("m", app, beanfx.Import[int]())),
			bean.ErrScope, "fx:m"},
		"one name twice": {bean.Parts(beanfx.Module("m", app), beanfx.Module("m", app)), bean.ErrDuplicate, "fx:m"},
		"an import twice": {bean.Parts(bean.Supply(1), beanfx.Module("m", app, beanfx.Import[int](), beanfx.Import[int]())),
			bean.ErrInvalid, "imports int twice"},
		"an export twice": {beanfx.Module("m", app, beanfx.Export[int](bean.WithName("a")), beanfx.Export[int](bean.WithName("b"))),
			bean.ErrInvalid, "exports int twice"},
		"a nil link":   {beanfx.Module("m", app, beanfx.Export[int](), nil), bean.ErrInvalid, "link 1 is nil"},
		"a nil option": {beanfx.Module("m", nil), bean.ErrInvalid, "fx.Option is nil"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := bean.New(test.part)
			wantError(t, err, test.kind, test.text, "link_test.go:")
			if strings.Contains(err.Error(), "beanfx/") {
				t.Errorf("the error points into beanfx:\n%v", err)
			}
		})
	}
}

func TestAnExportThatFxLacks(t *testing.T) {
	c := beantest.New(t, beanfx.Module("m", fx.Options(), beanfx.Export[*queue]()))
	wantError(t, c.Refresh(t.Context()), nil, "link_test.go:", "missing type: *beanfx_test.queue")
}

type route string

func (r route) String() string { return string(r) }

func TestImportsAreDependenciesLikeAnyOther(t *testing.T) {
	type both struct {
		bean.In
		Low, High int
	}
	var got string
	beantest.Start(t, bean.Supply(1, bean.WithName("low")), bean.Supply(2, bean.WithName("high")),
		bean.Module("outer",
			bean.Supply(route("/private"), bean.WithPrivate()),
			beanfx.Module("m",
				fx.Invoke(func(n int, b both, s fmt.Stringer, all []fmt.Stringer, absent io.Reader) {
					got = fmt.Sprintln(n, b.Low, b.High, s, all, absent)
				}),
				beanfx.Import[int](bean.Named("high")), beanfx.Import[both](), beanfx.Import[fmt.Stringer](),
				beanfx.Import[[]fmt.Stringer](), beanfx.Import[io.Reader](bean.Optional()))))
	wantEqual(t, got, "2 1 2 /private [/private] <nil>\n")
}

func TestGroupsNamesDecoratorsAndAnnotatedHooks(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		type replica struct{ dsn string }
		type routes struct {
			fx.In
			All []fmt.Stringer `group:"routes"`
		}
		storage := fx.Module("storage",
			fx.Supply("primary", fx.Annotated{Name: "replica", Target: "replica"}),
			fx.Provide(fx.Annotate(func(dsn string) replica { return replica{dsn} }, fx.ParamTags(`name:"replica"`),
				fx.OnStart(func(r replica) { tr.add("start " + r.dsn) }), fx.OnStop(func(r replica) { tr.add("stop " + r.dsn) }))))
		web := fx.Module("web",
			fx.Decorate(func(dsn string) string { return dsn + " for the web" }),
			fx.Provide(
				fx.Annotate(func(dsn string) fmt.Stringer { return route("/" + dsn) }, fx.ResultTags(`group:"routes"`)),
				fx.Annotate(func(beans []fmt.Stringer) []fmt.Stringer { return beans }, fx.ResultTags(`group:"routes,flatten"`))))
		c := beantest.Start(t, bean.Supply(route("/bean")),
			beanfx.Module("m", fx.Options(storage, web, fx.Decorate(strings.ToUpper)),
				beanfx.Import[[]fmt.Stringer](), beanfx.Export[string](), beanfx.Export[replica](), beanfx.Export[routes]()))

		wantEqual(t, beantest.Resolve[string](t, c), "PRIMARY")
		var got []string
		for _, r := range beantest.Resolve[routes](t, c).All {
			got = append(got, r.String())
		}
		slices.Sort(got) // fx shuffles a group
		wantEqual(t, got, []string{"/PRIMARY for the web", "/bean"})
		must(t, c.Close(t.Context()))
		tr.want(t, "start replica", "stop replica")
	})
}

// Among a constructor's results, these could be taken for clean-ups.
func TestExportsOfFunctionTypes(t *testing.T) {
	calls := 0
	c := beantest.Start(t, beanfx.Module("m",
		fx.Supply(func() { calls++ }, func() error { return errBroken }),
		beanfx.Export[func()](bean.WithName("count")), beanfx.Export[func() error](bean.WithName("fail"))))
	beantest.Resolve[func()](t, c)()
	wantError(t, beantest.Resolve[func() error](t, c)(), errBroken)
	must(t, c.Close(t.Context()))
	wantEqual(t, calls, 1)
}

func TestAnExportTakesTypedOptions(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		c := beantest.Start(t, beanfx.Module("m", fx.Options(fx.Supply(&queue{service{tr, "queue"}}), appends(tr.hook("app"))),
			beanfx.Export(bean.WithStart((*queue).Start), bean.WithDestroy(bean.CallE((*queue).Close)))))
		must(t, c.Close(t.Context()))
		tr.want(t, "start app", "start queue", "stop app", "close queue")
	})
}

func TestAnExportIsNeverStartedOrClosedByBean(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		type wrapper struct{ *queue }
		c := beantest.Start(t,
			bean.DefaultDestroy(bean.CallE((*queue).Close)),
			beanfx.Module("m", fx.Supply(&queue{service{tr, "pointer"}}, cache{service{tr, "struct"}}),
				beanfx.Export[*queue](), beanfx.Export[cache]()),
			bean.Provide(bean.Func1(func(q *queue) bean.Lifecycle { return q })),
			bean.Provide(bean.Func1(func(c cache) io.Closer { return c })),
			bean.Provide(bean.Func1(func(q *queue) *wrapper { return &wrapper{q} })),
			bean.Provide(bean.Func1(func(q *queue) any { return q }), bean.WithScope(bean.Request), bean.WithName("perRequest")))
		scope, err := c.Open(t.Context(), bean.Request)
		must(t, err)
		beantest.Resolve[any](t, scope, bean.Named("perRequest"))
		must(t, scope.Close(t.Context()))
		must(t, c.Close(t.Context()))
		tr.want(t)
	})
}

func TestAnImportThatComesBackIsClosedOnce(t *testing.T) {
	traced(t, func(t *testing.T, tr *trace) {
		back := fx.Provide(func(d *db) io.Closer { return d })
		must(t, beantest.Start(t, beanfx.Module("m", back, beanfx.Import[*db](), beanfx.Export[io.Closer]()), provideDB(tr)).Close(t.Context()))
		tr.want(t, "build db", "start db", "stop db", "close db")
	})
}

func TestOverridingExports(t *testing.T) {
	fakeQueue := bean.Override(bean.Supply(&queue{service{name: "fake queue"}}))
	fakeCache := bean.Override(bean.Supply(&cache{service{name: "fake cache"}}))
	for name, test := range map[string]struct {
		overrides bean.Part
		needs     any // what the fx side itself asks for
		want      []string
	}{
		"none":             {bean.Parts(), func() {}, []string{"build queue", "build cache", "start app", "queue, cache", "stop app"}},
		"some":             {fakeQueue, func() {}, []string{"build cache", "start app", "fake queue, cache", "stop app"}},
		"all":              {bean.Parts(fakeQueue, fakeCache), func() {}, []string{"start app", "fake queue, fake cache", "stop app"}},
		"one that fx uses": {fakeCache, func(*cache) {}, []string{"build cache", "build queue", "start app", "queue, fake cache", "stop app"}},
	} {
		t.Run(name, func(t *testing.T) {
			traced(t, func(t *testing.T, tr *trace) {
				app := fx.Options(appends(tr.hook("app")), fx.Invoke(test.needs), fx.Provide(
					func() *queue { return &queue{newService(tr, "queue")} },
					func() *cache { return &cache{newService(tr, "cache")} }))
				c := beantest.Start(t, beanfx.Module("m", app, beanfx.Export[*queue](), beanfx.Export[*cache]()), test.overrides)
				tr.add(beantest.Resolve[*queue](t, c).name + ", " + beantest.Resolve[*cache](t, c).name)
				must(t, c.Close(t.Context()))
				tr.want(t, test.want...)
			})
		})
	}
}

func TestFxGetsAnImportAsOverriddenAndDecorated(t *testing.T) {
	var got string
	beantest.Start(t, bean.Supply("real"), bean.Override(bean.Supply("fake")), bean.Wrap(strings.ToUpper),
		beanfx.Module("m", fx.Populate(&got), beanfx.Import[string]()))
	wantEqual(t, got, "FAKE")
}

func TestAnExportThatNothingNeedsInsideExplicit(t *testing.T) {
	c := beantest.Start(t, bean.Explicit(beanfx.Module("m", fx.Supply(7), beanfx.Export[int]())))
	wantEqual(t, beantest.Resolve[int](t, c), 7)
}
