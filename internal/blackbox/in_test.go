package bean_test

import (
	"fmt"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

type (
	ThingDeps struct {
		bean.In
		Thing *thing
	}
	NumberDeps struct {
		bean.In
		Number int
	}
	// BothDeps has two of In at one depth, so Go promotes neither.
	BothDeps struct {
		ThingDeps
		NumberDeps
	}
)

func (d BothDeps) String() string { return fmt.Sprint(d.Thing, d.Number) }

func TestAStructThatEmbedsSeveralInStructsIsOne(t *testing.T) {
	type deeper struct {
		BothDeps
		Ratio float64
	}
	type asField struct {
		bean.In
		Both BothDeps
	}
	parts := []bean.Part{newThing("a"), bean.Supply(7), bean.Supply(1.5)}
	wantEqual(t, mustInject[BothDeps](t, parts).String(), "a 7")
	wantEqual(t, mustInject[asField](t, parts).Both.String(), "a 7")
	d := mustInject[deeper](t, parts)
	wantEqual(t, fmt.Sprint(d, d.Ratio), "a 7 1.5")

	c := beantest.New(t, append(parts, bean.Provide(bean.Struct[deeper]()),
		returning(new(Settings), bean.WithSetter(func(s *Settings, d BothDeps) { s.Port = d.Number })),
		bean.Supply("b"), bean.Decorate(func(s string, d BothDeps) (string, error) { return s + d.String(), nil }))...)
	built := beantest.Resolve[*deeper](t, c)
	wantEqual(t, fmt.Sprintln(built, built.Ratio, beantest.Resolve[*Settings](t, c).Port, beantest.Resolve[string](t, c)), "a 7 0 7 ba 7\n")

	wantError(t, errOf(injected[BothDeps](t, parts[:1])), bean.ErrNotFound, "field Number")
}

func TestALookupTakesAnInStruct(t *testing.T) {
	made := 0
	c := beantest.New(t, newThing("a", inRequest), bean.Provide(bean.Func0(func() int { made++; return made }), bean.WithScope(bean.Prototype)))
	s := open(t, c, t.Context(), bean.Request)
	wantEqual(t, []int{beantest.Resolve[NumberDeps](t, c).Number, beantest.Resolve[NumberDeps](t, c).Number}, []int{1, 2})
	wantEqual(t, beantest.Resolve[BothDeps](t, s).String(), "a 3")

	provided, err := bean.ProviderOf[BothDeps](c).Get(s.Context())
	must(t, err)
	wantEqual(t, provided.String(), "a 4")
	wantError(t, errOf(bean.Resolve[ThingDeps](c)), bean.ErrScope)
	wantError(t, errOf(bean.Resolve[ThingDeps](beantest.New(t))), bean.ErrNotFound, "thing")

	type badTag struct {
		bean.In
		N int `bean:"optinal"`
	}
	wantError(t, errOf(bean.Resolve[badTag](c)), bean.ErrInvalid, "optinal")
}

func TestAResolverRecordsTheFieldsOfAnInStruct(t *testing.T) {
	c := beantest.New(t, bean.Module("m", bean.Supply(7, bean.WithPrivate()),
		asking("asker", func(r bean.Resolver) error { return errOf(bean.Resolve[NumberDeps](r)) })))
	named(t, c, "asker")
	edges := infoOf(t, c, "asker").Edges
	wantEqual(t, fmt.Sprint(edges[len(edges)-1].Kind, " ", edges[len(edges)-1].To), "resolver int")
}

func TestAProviderOfAnInStruct(t *testing.T) {
	d, err := mustInject[bean.Provider[NumberDeps]](t, []bean.Part{bean.Supply(7)}).Get(t.Context())
	must(t, err)
	wantEqual(t, d.Number, 7)
	wantError(t, errOf(injected[bean.Provider[NumberDeps]](t, nil)), bean.ErrNotFound)
}

func TestABeanThatIsDeclaredAsAStructOfDependenciesIsStillFound(t *testing.T) {
	parts := []bean.Part{bean.Supply(1), newThing("a"), bean.Supply(NumberDeps{Number: 2}), bean.Supply(BothDeps{NumberDeps: NumberDeps{Number: 3}})}
	wantEqual(t, beantest.Resolve[NumberDeps](t, beantest.New(t, parts...)).Number, 2)
	wantEqual(t, mustInject[BothDeps](t, parts).Number, 3)
}
