package bean_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// chain defines n things of which each needs the next, so that the first to be built needs them all.
func chain(n int, each bean.AnyOption, last ...bean.Option[*thing]) []bean.Part {
	parts := make([]bean.Part, n)
	for i := range n - 1 {
		parts[i] = bean.Provide(bean.Func1(func(*thing) *thing { return new(thing) }),
			bean.WithName(fmt.Sprint("b", i)), bean.WithArg(0, bean.Named(fmt.Sprint("b", i+1))), each)
	}
	parts[n-1] = newThing(fmt.Sprint("b", n-1), last...)
	return parts
}

func TestAChainOf100000Beans(t *testing.T) {
	calls := 0
	count := bean.Call(func(*thing) { calls++ })
	live(t, chain(100_000, bean.Options(bean.WithStart(count), bean.WithStop(count), bean.WithDestroy(count)))...)
	wantEqual(t, calls, 3*99_999)
}

func wantReadable(t *testing.T, err error) {
	t.Helper()
	if text := err.Error(); len(text) > 16_000 || strings.Count(text, "\n") > 250 {
		t.Errorf("the error has %d bytes in %d lines", len(text), strings.Count(text, "\n"))
	}
}

func TestErrorsAboutHugeGraphsStayReadable(t *testing.T) {
	const n = 10_000
	many := func(part func(i int) bean.Part) (parts []bean.Part) {
		for i := range n {
			parts = append(parts, part(i))
		}
		return parts
	}
	signup := func(int) bean.Part { return bean.Provide(bean.Func1(NewSignup)) }
	prototypes := chain(n, bean.WithScope(bean.Prototype), inRequest)
	closeErr := beantest.Start(t, many(func(i int) bean.Part { return newThing(fmt.Sprint(i), bean.WithDestroy(do(failing))) })...).Close(t.Context())

	for name, test := range map[string]struct {
		err, kind error
		problems  int
		fragments []string
	}{
		"long cycle":    {refused(chain(n, bean.Options(), bean.WithDependsOn("b0"))...), bean.ErrCycle, 1, []string{"b0 -> b1", "9976 more", "b9999 -> b0"}},
		"one missing":   {refused(many(signup)...), bean.ErrNotFound, 1, []string{"and 9992 more"}},
		"many missing":  {refused(many(func(i int) bean.Part { return bean.Supply(i, bean.WithDependsOn(fmt.Sprint("gone", i))) })...), bean.ErrNotFound, n, []string{"and 9960 more"}},
		"many rivals":   {refused(append(many(func(int) bean.Part { return bean.Supply(&LogMailer{}) }), signup(0))...), bean.ErrAmbiguous, 1, []string{"and 9992 more"}},
		"many twins":    {refused(many(func(int) bean.Part { return newThing("twin") })...), bean.ErrDuplicate, 1, []string{"more"}},
		"long captive":  {refused(append(prototypes, newThing("wide", bean.WithDependsOn("b0")))...), bean.ErrScope, 1, []string{"wide", "b9999"}},
		"deep failure":  {beantest.New(t, chain(n, bean.Options(), bean.WithInit(do(failing)))...).Refresh(t.Context()), errBoom, 0, []string{"b9999", "needed by b0 "}},
		"many failures": {closeErr, errBoom, 0, []string{"and 9960 more"}},
	} {
		t.Run(name, func(t *testing.T) {
			wantError(t, test.err, test.kind, test.fragments...)
			wantReadable(t, test.err)
			if wiring := (*bean.WiringError)(nil); errors.As(test.err, &wiring) {
				wantEqual(t, len(wiring.Problems), test.problems)
			}
		})
	}
}

// A walk along every path of this graph would take 2^200 steps.
func TestDiamondsAreCheckedOnce(t *testing.T) {
	for _, scope := range []bean.Scope{bean.Singleton, bean.Prototype} {
		parts := []bean.Part{newThing("l0"), newThing("r0")}
		for i := range 200 {
			below := bean.WithDependsOn(fmt.Sprint("l", i), fmt.Sprint("r", i))
			parts = append(parts, newThing(fmt.Sprint("l", i+1), below, bean.WithScope(scope)), newThing(fmt.Sprint("r", i+1), below, bean.WithScope(scope)))
		}
		wantEqual(t, len(beantest.Start(t, parts...).Beans()), 402)
	}
}
