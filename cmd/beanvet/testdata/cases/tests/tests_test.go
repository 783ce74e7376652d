package tests

import (
	"errors"
	"fmt"
	"os"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

type provoked struct{}

var broken = bean.Provide(need[provoked])

func TestProvoked(t *testing.T) {
	if _, err := bean.New(broken); !errors.Is(err, bean.ErrNotFound) {
		t.Fatal(err)
	}
	if _, err := bean.New(broken); err == nil {
		t.Fatal("no error")
	}
	_, err := Build(broken)
	wantError(t, err)
	wantError(t, attempt(broken))

	c := beantest.New(t)
	if _, err := bean.Resolve[provoked](c); err == nil {
		t.Fatal("no error")
	}
	wantPanic(t, func() { bean.MustResolve[provoked](c) })
	beantest.New(&recorder{TB: t}, broken)
	beantest.Resolve[provoked](&recorder{TB: t}, c)
}

func TestRecovered(t *testing.T) {
	defer func() { _ = recover() }()
	bean.MustResolve[provoked](beantest.New(t))
}

func TestTable(t *testing.T) {
	for _, tt := range []struct {
		part  bean.Part
		fails bool
	}{{broken, true}, {bean.Parts(), false}} {
		t.Run("", func(t *testing.T) {
			_, err := bean.New(tt.part)
			if !tt.fails {
				must(t, err)
			}
			if _, err := bean.New(tt.part); (err != nil) != tt.fails {
				t.Fatal(err)
			}
		})
	}
	for _, try := range map[string]func() error{"a": func() error { _, err := bean.New(broken); return err }} {
		wantError(t, try())
	}
}

func TestSomeProfile(t *testing.T) {
	beantest.New(t, broken, bean.Profile("ci", bean.Supply(provoked{})), bean.ActiveProfiles(os.Getenv("PROFILE")))
}

func Example() {
	_, err := bean.New(broken)
	fmt.Println(err)
}

type recorder struct{ testing.TB }

func attempt(parts ...bean.Part) error {
	_, err := bean.New(parts...)
	return err
}

func wantError(t *testing.T, err error) {
	if err == nil {
		t.Fatal("no error")
	}
}

func wantPanic(t *testing.T, f func()) {
	defer func() { _ = recover() }()
	f()
	t.Fatal("no panic")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, parts ...bean.Part) *bean.Container {
	t.Helper()
	return beantest.Start(t, bean.Supply(1), bean.Parts(parts...))
}

func TestMade(t *testing.T) {
	beantest.New(t, bean.Provide(need[int8]))                      // want `no bean of type int8`
	if _, err := bean.New(bean.Provide(need[int16])); err != nil { // want `no bean of type int16`
		t.Fatal(err)
	}
	_, err := Build(bean.Provide(need[int32])) // want `no bean of type int32`
	must(t, err)
	must(t, attempt(bean.Provide(need[int64]))) // want `no bean of type int64`

	c := start(t, bean.Provide(need[int]))
	t.Run("", func(t *testing.T) {
		beantest.Resolve[int](t, c)
		beantest.Resolve[uint](t, c) // want `no bean of type uint`
		bean.MustResolve[uint8](c)   // want `no bean of type uint8`
	})
	start(t, bean.Override(bean.Supply(""))) // want `(?s)no bean of type string.*Override`
}

func wantFailure(t *testing.T, f func(testing.TB)) { f(&recorder{TB: t}) }

func makeBroken(tb testing.TB) { beantest.New(tb, broken) }

func TestStandIns(t *testing.T) {
	wantFailure(t, func(tb testing.TB) { beantest.New(tb, broken) })
	wantFailure(t, makeBroken)
	var tb testing.TB = &recorder{TB: t}
	beantest.New(tb, broken)
}

// A test may do on purpose what a program is warned of.
func TestNoWarnings(t *testing.T) {
	beantest.New(t, bean.Supply("", bean.WithName("url")), bean.Invoke(func(secret string) {}))
}
