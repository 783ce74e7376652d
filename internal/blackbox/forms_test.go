package bean_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// A form is one way to define a *thing that is made from a Settings, and released in the end.
type form func(construct func(Settings) *thing, release func(*thing), opts ...bean.AnyOption) bean.Part

var forms = map[string]form{
	"Autowire": func(construct func(Settings) *thing, release func(*thing), opts ...bean.AnyOption) bean.Part {
		return bean.Autowire(construct, append(opts, bean.WithDestroy(bean.Call(release)))...)
	},
	"a clean-up": func(construct func(Settings) *thing, release func(*thing), opts ...bean.AnyOption) bean.Part {
		return bean.Autowire(func(s Settings) (*thing, func()) { th := construct(s); return th, func() { release(th) } }, opts...)
	},
	"several results": func(construct func(Settings) *thing, release func(*thing), opts ...bean.AnyOption) bean.Part {
		return bean.Autowire(func(s Settings) (int, *thing, func()) { th := construct(s); return 7, th, func() { release(th) } }, opts...)
	},
	"Out": func(construct func(Settings) *thing, release func(*thing), opts ...bean.AnyOption) bean.Part {
		return bean.Provide(func(s Settings) (twoOuts, error) { return twoOuts{Thing: construct(s)}, nil },
			bean.Options(append(opts, bean.WithDestroy(bean.Call(release)))...))
	},
	"Hooks": func(construct func(Settings) *thing, release func(*thing), opts ...bean.AnyOption) bean.Part {
		return bean.Provide(bean.Func2(func(s Settings, h *bean.Hooks) *thing {
			th := construct(s)
			h.OnDestroy(func(context.Context) error { release(th); return nil })
			return th
		}), bean.Options(opts...))
	},
	"Explicit": func(construct func(Settings) *thing, release func(*thing), opts ...bean.AnyOption) bean.Part {
		return bean.Explicit(bean.Autowire(construct, append(opts, bean.WithDestroy(bean.Call(release)))...), bean.Bind[fmt.Stringer, *thing]())
	},
}

// forEachForm runs test with a function that defines the thing in that form.
func forEachForm(t *testing.T, test func(t *testing.T, log *trace, define func(...bean.AnyOption) bean.Part)) {
	for name, form := range forms {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				log := new(trace)
				construct := func(s Settings) *thing {
					log.add(fmt.Sprint("construct ", s.Port))
					time.Sleep(beat)
					return &thing{fmt.Sprint(s.Port)}
				}
				test(t, log, func(opts ...bean.AnyOption) bean.Part {
					return form(construct, func(th *thing) { log.add("release " + th.name) }, opts...)
				})
			})
		})
	}
}

var port80 = bean.Supply(Settings{80})

func TestEachFormInAScope(t *testing.T) {
	forEachForm(t, func(t *testing.T, log *trace, define func(...bean.AnyOption) bean.Part) {
		c := beantest.Start(t, bean.Input[Settings](bean.Request), define(inRequest))
		one, two := open(t, c, t.Context(), bean.Request, bean.Value(Settings{1})), open(t, c, t.Context(), bean.Request, bean.Value(Settings{2}))
		for range 2 {
			wantBean[*thing](t, one, "1")
			wantBean[fmt.Stringer](t, two, "2")
		}
		must(t, errors.Join(one.Close(t.Context()), two.Close(t.Context())))
		log.want(t, "construct 1", "construct 2", "release 1", "release 2")
		wantError(t, refused(port80, define(inRequest), bean.Provide(needing[*thing]())), bean.ErrScope)
	})
}

func TestEachFormInAParentAndInAChild(t *testing.T) {
	forEachForm(t, func(t *testing.T, log *trace, define func(...bean.AnyOption) bean.Part) {
		part := define()
		parent := beantest.New(t, port80, part)
		wantBean[fmt.Stringer](t, childOf(t, parent, bean.Supply(Settings{1})), "80")
		child := childOf(t, parent, bean.Supply(Settings{2}), part)
		wantBean[fmt.Stringer](t, child, "2")
		must(t, child.Close(t.Context()))
		log.want(t, "construct 80", "construct 2", "release 2")
		must(t, parent.Close(t.Context()))
		log.want(t, "release 80")
	})
}

func TestEachFormIsOverriddenAndOverrides(t *testing.T) {
	forEachForm(t, func(t *testing.T, log *trace, define func(...bean.AnyOption) bean.Part) {
		c := beantest.New(t, port80, define(), bean.Override(bean.Supply(&thing{"fake"})))
		wantBean[fmt.Stringer](t, c, "fake")
		log.want(t)

		c = beantest.New(t, port80, bean.Supply(0), newThing("real"), bean.Override(define()))
		wantBean[*thing](t, c, "80", bean.Named("real"))
		must(t, c.Close(t.Context()))
		log.want(t, "construct 80", "release 80")
	})
}

func TestEachFormIsDecorated(t *testing.T) {
	forEachForm(t, func(t *testing.T, log *trace, define func(...bean.AnyOption) bean.Part) {
		c := beantest.Start(t, port80, define(), wrapIn("x"), bean.Wrap(func(th *thing) *thing { return &thing{th.name + "'"} }))
		wantBean[fmt.Stringer](t, c, "x(80')")
		wantBean[fmt.Stringer](t, c, "80", bean.Undecorated())
		must(t, c.Close(t.Context()))
		log.want(t, "construct 80", "release 80")
	})
}

func TestEachFormUnderAProfile(t *testing.T) {
	forEachForm(t, func(t *testing.T, _ *trace, define func(...bean.AnyOption) bean.Part) {
		app := bean.Parts(port80, bean.Profile("prod", define()), bean.Provide(needing[*thing]()))
		wantBean[*thing](t, beantest.Start(t, app, bean.ActiveProfiles("prod")), "80")
		wantError(t, refused(app), bean.ErrNotFound, "prod")
	})
}

func TestEachFormInParallel(t *testing.T) {
	forEachForm(t, func(t *testing.T, log *trace, define func(...bean.AnyOption) bean.Part) {
		c := beantest.New(t, bean.Parallel(4), port80, define(), bean.Provide(needing[*thing]()), bean.Provide(needing[fmt.Stringer]()),
			bean.Autowire(func() bool { time.Sleep(beat); return true }))
		wantEqual(t, timeOf(t, c.Refresh), beat)
		must(t, c.Close(t.Context()))
		log.want(t, "construct 80", "release 80")
	})
}

func TestEachFormShowsInBeans(t *testing.T) {
	forEachForm(t, func(t *testing.T, _ *trace, define func(...bean.AnyOption) bean.Part) {
		c := beantest.Start(t, port80, bean.Module("m", define()), bean.Provide(needing[*thing]()))
		info := infoOf(t, c, "thing")
		file, _, _ := strings.Cut(info.Source, ":")
		wantEqual(t, []any{info.Type.String(), info.Module, file, info.State, info.Edges[0].To, info.Edges[0].Site, info.Construct.Duration},
			[]any{"*bean_test.thing", "m", "forms_test.go", bean.StateBuilt, "settings", "argument 0", beat})
		wantEqual(t, infoOf(t, c, "signup").Edges[0].To, "thing")
		wantEqual(t, slices.ContainsFunc(info.Hooks, func(s bean.Step) bool { return s.Kind == bean.StepDestroy }), true)
	})
}
