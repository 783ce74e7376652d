package bean_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/internal/blackbox/testdata/badtag"
)

func mustInject[D any](t *testing.T, parts []bean.Part, sel ...bean.Selector) D {
	t.Helper()
	got, err := injected[D](t, parts, sel...)
	must(t, err)
	return got
}

func TestInStructs(t *testing.T) {
	type common struct {
		bean.In
		Primary *thing
	}
	type deps struct {
		common
		ByName  *thing `json:"x" bean:"name=b"`
		ByLabel *thing `bean:" qualifier = fast , optional "`
		Absent  Mailer `bean:"optional"`
		Skipped *thing `bean:"-"`
		_       int
		Info    bean.Info
	}
	parts := []bean.Part{newThing("a", bean.WithPrimary()), newThing("b"), newThing("c", bean.WithQualifier("fast"))}
	d := mustInject[deps](t, parts)
	wantEqual(t, fmt.Sprint(d.Primary, d.ByName, d.ByLabel, d.Absent, d.Skipped == nil, " ", d.Info.Name), "a b c <nil> true probe")

	c := beantest.New(t, append(parts, bean.Supply(2), bean.Provide(bean.Func2(func(n int, d common) string {
		return fmt.Sprint(n, d.Primary)
	})))...)
	wantEqual(t, beantest.Resolve[string](t, c), "2 a")
}

func TestStruct(t *testing.T) {
	type base struct {
		Embedded *thing `bean:"name=b"`
	}
	type service struct {
		base
		A        *thing `bean:""`
		Untagged *thing
		count    int
	}
	c := beantest.New(t, newThing("a"), newThing("b"), bean.Provide(bean.Struct[service](), bean.WithScope(bean.Prototype)))
	s := beantest.Resolve[*service](t, c)
	s.count++
	wantEqual(t, fmt.Sprint(s.A, s.Embedded, s.Untagged == nil), "a b true")
	wantEqual(t, beantest.Resolve[*service](t, c).count, 0)

	type unexported struct {
		a *thing `bean:""` //nolint:unused // that is the mistake
	}
	wantError(t, refused(newThing("a"), bean.Provide(bean.Struct[unexported]())), bean.ErrInvalid, "unexported")
	wantError(t, refused(bean.Provide(bean.Struct[badtag.Fields]())), bean.ErrInvalid, "malformed")
}

func TestListsAndMaps(t *testing.T) {
	parts := []bean.Part{
		newThing("last"), newThing("second", bean.WithOrder(5), bean.WithQualifier("q")), newThing("hidden", bean.WithByNameOnly()),
		newThing("first", bean.WithOrder(-1), bean.WithFallback()), newThing("third", bean.WithOrder(5), bean.WithQualifier("q")),
	}
	wantEqual(t, fmt.Sprint(mustInject[[]*thing](t, parts)), "[first second third last]")
	wantEqual(t, fmt.Sprint(mustInject[[]fmt.Stringer](t, parts, bean.Qualified("q"))), "[second third]")
	wantEqual(t, fmt.Sprint(mustInject[[]*thing](t, parts, bean.Named("hidden"))), "[hidden]")
	wantEqual(t, fmt.Sprint(mustInject[map[string]*thing](t, parts, bean.Qualified("q"))), "map[second:second third:third]")

	wantEqual(t, len(mustInject[[]*Settings](t, nil))+len(mustInject[[]func()](t, nil))+len(mustInject[map[string]Mailer](t, nil)), 0)
	wantEqual(t, mustInject[[]Settings](t, []bean.Part{bean.Supply(Settings{1})}), []Settings{{1}})
	wantEqual(t, mustInject[[]Settings](t, nil, bean.Optional()), nil)

	type things []*thing
	data := []bean.Part{newThing("a"), bean.Supply("text"), bean.Supply([]string{"x"}, bean.WithByNameOnly())}
	for name, err := range map[string]error{
		"structs":     errOf(injected[[]Settings](t, data)),
		"strings":     errOf(injected[[]string](t, data)),
		"any":         errOf(injected[map[string]any](t, data)),
		"named map":   errOf(injected[http.Header](t, data)),
		"named slice": errOf(injected[things](t, data)),
		"other keys":  errOf(injected[map[int]*thing](t, data)),
	} {
		t.Run(name, func(t *testing.T) { wantError(t, err, bean.ErrNotFound) })
	}
}

func TestAnExactBeanWinsOverOtherReadings(t *testing.T) {
	type getter = func(context.Context) (*thing, error)
	parts := []bean.Part{
		newThing("element"),
		bean.Supply([]*thing{{"slice"}}),
		bean.Supply(map[string]*thing{"k": {"map"}}),
		bean.Supply(func(context.Context) (*thing, error) { return &thing{"func"}, nil }),
	}
	th, err := mustInject[getter](t, parts)(t.Context())
	must(t, err)
	wantEqual(t, fmt.Sprint(mustInject[[]*thing](t, parts), mustInject[map[string]*thing](t, parts), th), "[slice] map[k:map] func")
}

type composite struct{ parts []fmt.Stringer }

func (c *composite) String() string { return fmt.Sprint(c.parts) }

func TestNoBeanIsItsOwnCandidate(t *testing.T) {
	c := beantest.New(t, newThing("a"), newThing("b"),
		bean.Provide(bean.Func1(func(all []fmt.Stringer) *composite { return &composite{all} }), bean.WithPrimary()))
	wantEqual(t, beantest.Resolve[fmt.Stringer](t, c).String(), "[a b]")

	c = beantest.New(t, bean.Provide(bean.Func1(func(one fmt.Stringer) *composite { return &composite{[]fmt.Stringer{one}} }), bean.WithPrimary()),
		newThing("a"), newThing("b", bean.WithFallback()))
	wantEqual(t, beantest.Resolve[fmt.Stringer](t, c).String(), "[a]")
}

func TestMatchingSteps(t *testing.T) {
	exact := func(name string, opts ...bean.Option[fmt.Stringer]) bean.Part {
		return bean.Supply[fmt.Stringer](&thing{name}, append(opts, bean.WithName(name))...)
	}
	primary, fallback, q := bean.WithPrimary(), bean.WithFallback(), bean.WithQualifier("q")
	type deps struct {
		bean.In
		Field fmt.Stringer
	}
	for _, test := range []struct {
		name      string
		parts     []bean.Part
		qualified bool
	}{
		{"qualifier over primary", []bean.Part{newThing("no", primary), newThing("yes", q)}, true},
		{"primary among the qualified", []bean.Part{newThing("q"), newThing("yes", q, primary), newThing("no", primary)}, true},
		{"name among the qualified", []bean.Part{newThing("no", q), newThing("yes", bean.WithAlias("q"))}, true},
		{"primary over field", []bean.Part{newThing("field"), newThing("yes", primary)}, false},
		{"fallback dropped before field", []bean.Part{newThing("field", fallback), newThing("yes")}, false},
		{"a lone fallback", []bean.Part{newThing("yes", fallback)}, false},
		{"field among fallbacks", []bean.Part{newThing("no", fallback), newThing("yes", fallback, bean.WithAlias("FIELD"))}, false},
		{"field over exact type", []bean.Part{exact("no"), newThing("yes", bean.WithAlias("field"))}, false},
		{"exact type", []bean.Part{newThing("no"), exact("yes"), exact("nor", fallback)}, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			if test.qualified {
				wantEqual(t, mustInject[fmt.Stringer](t, test.parts, bean.Qualified("q")).String(), "yes")
			} else {
				wantEqual(t, mustInject[deps](t, test.parts).Field.String(), "yes")
			}
		})
	}
}

func TestWithAs(t *testing.T) {
	c := beantest.New(t, bean.Supply(os.Stdout, bean.WithAs[io.Closer](), bean.WithAs[io.Seeker]()), bean.Supply(new(strings.Builder)))
	beantest.Resolve[*os.File](t, c)
	beantest.Resolve[io.Closer](t, c)
	beantest.Resolve[io.Seeker](t, c)
	wantEqual(t, fmt.Sprintf("%T", beantest.Resolve[io.Writer](t, c)), "*strings.Builder")
	beantest.Resolve[io.Writer](t, c, bean.Named("file"))
}

func TestOptionalForgivesOnlyAbsence(t *testing.T) {
	optional := bean.Optional()
	wantEqual(t, mustInject[*thing](t, nil, optional) == nil, true)
	wantEqual(t, mustInject[int](t, []bean.Part{bean.Supply(1)}, optional, bean.Named("other")), 0)
	wantError(t, errOf(injected[*thing](t, []bean.Part{newThing("a"), newThing("b")}, optional)), bean.ErrAmbiguous)
	wantError(t, errOf(injected[int](t, []bean.Part{newThing("a")}, optional, bean.Named("a"))), bean.ErrWrongType)
	wantError(t, errOf(injected[*Signup](t, []bean.Part{bean.Provide(bean.Func1(NewSignup))}, optional)), bean.ErrNotFound)

	c := beantest.New(t, bean.Provide(func(r bean.Resolver) (string, error) { return "", errOf(bean.Resolve[int](r)) }))
	wantError(t, errOf(bean.Lookup[string](c, optional)), bean.ErrNotFound)
	_, ok, err := bean.ProviderOf[string](c, optional).IfAvailable(t.Context())
	wantError(t, err, bean.ErrNotFound)
	wantEqual(t, ok, false)
}

func TestWhatTheContainerSupplies(t *testing.T) {
	type key struct{}
	type deps struct {
		bean.In
		Ctx       context.Context
		Info      bean.Info
		Container *bean.Container
		Publisher bean.Publisher
		Resolver  bean.Resolver
	}
	c := beantest.New(t, bean.Supply(7), bean.Provide(bean.Func1(func(d deps) *deps { return &d }), bean.WithName("aware")))
	must(t, c.Refresh(context.WithValue(t.Context(), key{}, "value")))
	d := beantest.Resolve[*deps](t, c)
	wantEqual(t, []any{d.Ctx.Value(key{}), d.Info.Name, d.Container == c, d.Publisher == bean.Publisher(c), bean.MustResolve[int](d.Resolver)},
		[]any{"value", "aware", true, true, 7})
}

func TestStructFillsWhatEmbedsIn(t *testing.T) {
	type deps struct {
		bean.In
		Number int
	}
	type service struct {
		deps
		count int
	}
	s := beantest.Resolve[*service](t, beantest.New(t, bean.Supply(7), bean.Provide(bean.Struct[service]())))
	wantEqual(t, []int{s.Number, s.count}, []int{7, 0})
}

func TestAStructThatEmbedsAProviderIsNoProvider(t *testing.T) {
	parts := []bean.Part{bean.Supply(7)}
	wantError(t, errOf(injected[struct{ *bean.Provider[int] }](t, parts)), bean.ErrNotFound)
	wantError(t, errOf(injected[struct{ bean.Provider[int] }](t, parts)), bean.ErrNotFound)
}
