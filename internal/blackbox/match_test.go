package bean_test

import (
	"fmt"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// Interfaces that differ only in their role, and one that has more to it.
type (
	Title     interface{ String() string }
	Subtitle  Title
	LongTitle interface {
		Title
		Send(string)
	}
	longThing struct {
		*thing
		Mailer
	}
)

func TestTheRoleThatIsAskedForWinsOverAnothersDefaultName(t *testing.T) {
	type deps struct {
		bean.In
		Title     Subtitle
		Heading   Subtitle                `bean:"optional"`
		Thing     Subtitle                `bean:"optional"`
		LongTitle Subtitle                `bean:"optional"`
		TITLE     bean.Provider[Subtitle] // in any letter case
	}
	other, exact := &thing{"other"}, bean.Supply[Subtitle](&thing{"exact"})
	for name, test := range map[string]struct {
		rival bean.Part
		want  string
	}{
		"by its default name":       {bean.Supply[Title](other), "exact exact exact exact exact"},
		"by a name that it states":  {bean.Supply[Title](other, bean.WithName("title")), "other exact exact exact other"},
		"by an alias":               {bean.Supply[Title](other, bean.WithAlias("heading")), "exact other exact exact exact"},
		"as the primary":            {bean.Supply[Title](other, bean.WithPrimary()), "other other other other other"},
		"a concrete type":           {bean.Supply(other), "exact exact other exact exact"},
		"an interface that is more": {bean.Supply[LongTitle](longThing{thing: other}), "exact exact exact other exact"},
		"an override of it":         {bean.Parts(bean.Supply[Title](other), bean.Override(bean.Supply[Title](&thing{"fake"}))), "exact exact exact exact exact"},
	} {
		t.Run(name, func(t *testing.T) {
			d := mustInject[deps](t, []bean.Part{test.rival, exact})
			provided, err := d.TITLE.Get(t.Context())
			must(t, err)
			wantEqual(t, fmt.Sprint(d.Title, d.Heading, d.Thing, d.LongTitle, provided), test.want)
		})
	}

	c := beantest.New(t, bean.Supply[Title](other), bean.Supply[Subtitle](&thing{"exact"}, bean.WithQualifier("title")))
	wantEqual(t, beantest.Resolve[Subtitle](t, c, bean.Qualified("title")).String(), "exact")
	wantEqual(t, beantest.Resolve[Subtitle](t, c, bean.Named("title")).String(), "other")
}

func TestADefaultNameStillDecidesWhereNoBeanHasTheExactRole(t *testing.T) {
	type deps struct {
		bean.In
		Title Subtitle
	}
	d := mustInject[deps](t, []bean.Part{bean.Supply[Title](&thing{"title"}), bean.Supply[fmt.Stringer](&thing{"stringer"})})
	wantEqual(t, d.Title.String(), "title")
}

func TestAnArgumentsNameBreaksATieAsAFieldsDoes(t *testing.T) {
	things := bean.Parts(newThing("a"), newThing("replica"), newThing("c", bean.WithAlias("cache")))
	ctor := func(x, y *thing) string { return fmt.Sprint(x, y) }
	for _, define := range []func(...bean.AnyOption) bean.Part{
		func(opts ...bean.AnyOption) bean.Part { return bean.Autowire(ctor, opts...) },
		func(opts ...bean.AnyOption) bean.Part { return bean.Provide(bean.Func2(ctor), bean.Options(opts...)) },
	} {
		wantBean[string](t, beantest.New(t, things, define(bean.WithArgNames("REPLICA", "cache"))), "replica c")
		wantBean[string](t, beantest.New(t, things, define(bean.WithArgNames("replica", "_"), bean.WithArg(1, bean.Named("a")))), "replica a")
		wantBean[string](t, beantest.New(t, things, newThing("main", bean.WithPrimary()), define(bean.WithArgNames("replica", ""))), "main main")
		wantError(t, refused(things, define(bean.WithArgNames("a", "other"))), bean.ErrAmbiguous, "argument 1 (other)")
		wantError(t, refused(things, define(bean.WithArgNames("a"))), bean.ErrInvalid, "WithArgNames")
		wantError(t, refused(things, define(bean.WithArgNames("a", "a", "a"))), bean.ErrInvalid, "WithArgNames")
	}

	roles := bean.Parts(bean.Supply[Title](&thing{"other"}), bean.Supply[Subtitle](&thing{"exact"}))
	wantBean[string](t, beantest.New(t, roles, bean.Autowire(Subtitle.String, bean.WithArgNames("title"))), "exact")
}

func TestTheInnermostPrivateBeanBreaksTheLastTie(t *testing.T) {
	// own defines a module's private thing, made from the one that it would get otherwise.
	own := func(name string) bean.Part {
		return bean.Autowire(func(outer *thing) *thing { return &thing{outer.name + "/" + name} }, bean.WithName(name), bean.WithPrivate())
	}
	sees := func(name string) bean.Part { return bean.Autowire((*thing).String, bean.WithName("in "+name)) }
	app := bean.Parts(sees("root"), bean.Module("outer", own("outer"), sees("outer"),
		bean.Module("plain", sees("plain")), bean.Module("inner", own("inner"), sees("inner"))))
	seen := func(shared bean.Part) map[string]string {
		all, err := bean.LookupMap[string](beantest.New(t, shared, app))
		must(t, err)
		return all
	}
	wantEqual(t, seen(newThing("log")), map[string]string{"in root": "log", "in outer": "log/outer", "in plain": "log/outer", "in inner": "log/outer/inner"})
	wantEqual(t, seen(newThing("log", bean.WithPrimary())), map[string]string{"in root": "log", "in outer": "log", "in plain": "log", "in inner": "log"})

	private := bean.WithPrivate()
	wantError(t, refused(bean.Module("m", newThing("a", private), newThing("b", private), sees("m"))), bean.ErrAmbiguous)

	type deps struct {
		bean.In
		Log   *thing
		Later bean.Provider[*thing]
	}
	d := beantest.Resolve[*deps](t, beantest.New(t, newThing("log"), bean.Module("m", newThing("own", private), bean.Provide(bean.Struct[deps]()))))
	got, err := d.Later.Get(t.Context())
	must(t, err)
	_, unique, err := d.Later.IfUnique(t.Context())
	must(t, err)
	wantEqual(t, fmt.Sprint(d.Log, got, unique), "log own false")
}
