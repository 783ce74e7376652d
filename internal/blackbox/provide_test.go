package bean_test

import (
	"context"
	"errors"
	"fmt"
	htmltemplate "html/template"
	"io"
	"net/http"
	"os"
	"reflect"
	"runtime"
	"strings"
	"testing"
	texttemplate "text/template"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func names(c *bean.Container) (all []string) {
	for _, info := range c.Beans() {
		all = append(all, info.Name)
	}
	return all
}

func infoOf(t testing.TB, c *bean.Container, name string) bean.Info {
	t.Helper()
	for _, info := range c.Beans() {
		if info.Name == name {
			return info
		}
	}
	t.Fatalf("no bean is called %q: %v", name, names(c))
	return bean.Info{}
}

func TestDefaultNames(t *testing.T) {
	type (
		SQLOrders int
		DB        int
		S3Client  int
		URLs      int
		Éclair    int
	)
	c := beantest.New(t,
		bean.Supply(new(SQLOrders)), bean.Supply(DB(0)), bean.Supply(S3Client(0)), bean.Supply(URLs(0)), bean.Supply(Éclair(0)),
		bean.Supply(&box[*http.Client]{}), bean.Supply([]string{}), bean.Supply(map[int]DB{}), bean.Supply(func() {}))
	wantEqual(t, names(c), []string{"sqlOrders", "db", "s3Client", "urls", "éclair", "box", "stringSlice", "dbMap", "func"})
}

type box[T any] struct{ v T }

func TestGeneratedNamesNeverClash(t *testing.T) {
	c := beantest.New(t,
		bean.Supply(1), bean.Supply(2), bean.Supply("", bean.WithName("int#1")),
		bean.Supply(&http.Server{}), bean.Supply(true, bean.WithAlias("server")),
		bean.Supply(texttemplate.New("")), bean.Supply(htmltemplate.New("")))
	wantEqual(t, names(c), []string{"int#2", "int#3", "int#1", "http.server", "bool", "template#1", "template#2"})
}

func TestTypesThatPrintAlikeAreDifferentBeans(t *testing.T) {
	c := beantest.New(t, bean.Supply(texttemplate.New("text")), bean.Supply(htmltemplate.New("html")))
	wantEqual(t, beantest.Resolve[*texttemplate.Template](t, c).Name(), "text")
	wantEqual(t, beantest.Resolve[*htmltemplate.Template](t, c).Name(), "html")
}

func TestTheDeclaredTypeCounts(t *testing.T) {
	c := beantest.New(t, bean.Supply[io.Reader](os.Stdin))
	beantest.Resolve[io.Reader](t, c)
	wantError(t, errOf(bean.Resolve[*os.File](c)), bean.ErrNotFound)
	wantError(t, errOf(bean.Resolve[io.Writer](c)), bean.ErrNotFound)
	wantError(t, errOf(bean.Lookup[*os.File](c, bean.Named("reader"))), bean.ErrWrongType)
}

func TestClosuresOfOneLiteralAreTwoBeans(t *testing.T) {
	var parts []bean.Part
	for i := range 2 {
		parts = append(parts, bean.Provide(bean.Func0(func() int { return i })))
	}
	got, err := bean.LookupAll[int](beantest.New(t, parts...))
	must(t, err)
	wantEqual(t, got, []int{0, 1})
}

func TestFuncAdapters(t *testing.T) {
	parts := []bean.Part{
		bean.Supply(int8(1)), bean.Supply(int16(2)), bean.Supply(int32(3)), bean.Supply(int64(4)),
		bean.Supply(uint8(5)), bean.Supply(uint16(6)), bean.Supply(uint32(7)), bean.Supply(uint64(8)),
		bean.Provide(bean.Func5(func(a int8, b int16, c int32, d int64, e uint8) string { return fmt.Sprint(a, b, c, d, e) })),
		bean.Provide(bean.Func8E(func(h uint64, g uint32, f uint16, e uint8, d int64, c int32, b int16, a int8) (string, error) {
			return fmt.Sprint(h, g, f, e, d, c, b, a), nil
		})),
	}
	got, err := bean.LookupAll[string](beantest.New(t, parts...))
	must(t, err)
	wantEqual(t, got, []string{"1 2 3 4 5", "8 7 6 5 4 3 2 1"})
}

type factory struct{ prefix string }

func (f *factory) Make(n int) string { return fmt.Sprint(f.prefix, n) }

func TestInstanceFactories(t *testing.T) {
	got, err := bean.LookupAll[string](beantest.New(t, bean.Supply(7), bean.Supply(&factory{"bean"}),
		bean.Provide(bean.Func2((*factory).Make)), bean.Provide(bean.Func1((&factory{"value"}).Make))))
	must(t, err)
	wantEqual(t, got, []string{"bean7", "value7"})
}

func TestNilResults(t *testing.T) {
	for name, err := range map[string]error{
		"pointer":              resolveFrom(t, func() *thing { return nil }),
		"interface":            resolveFrom(t, func() Mailer { return nil }),
		"pointer in interface": resolveFrom(t, func() Mailer { return (*SMTPMailer)(nil) }),
		"func":                 resolveFrom(t, func() func() { return nil }),
	} {
		t.Run(name, func(t *testing.T) { wantError(t, err, bean.ErrInvalid, "culprit", "nil") })
	}
	must(t, resolveFrom(t, func() []int { return nil }))
	must(t, resolveFrom(t, func() map[int]int { return nil }))
}

func TestANilPointerAsAnError(t *testing.T) {
	var none *os.PathError
	err := beantest.New(t, newThing("a", bean.WithInit(do(func(context.Context) error { return none })))).Refresh(t.Context())
	wantError(t, err, bean.ErrInvalid, "nil *fs.PathError")
	err = beantest.New(t, newThing("a", bean.WithInit(do(func(context.Context) error { panic(none) })))).Refresh(t.Context())
	wantEqual(t, []bool{err != nil, errors.Is(err, errBoom)}, []bool{true, false})
}

func resolveFrom[T any](t *testing.T, ctor func() T) error {
	return errOf(bean.Resolve[T](beantest.New(t, bean.Provide(bean.Func0(ctor), bean.WithName("culprit")))))
}

func TestInvalidParts(t *testing.T) {
	hook, proto, request := do(failing), bean.WithScope(bean.Prototype), bean.WithScope(bean.Request)
	for name, part := range map[string]bean.Part{
		"nil part":             nil,
		"nil constructor":      bean.Provide[int, int](nil),
		"nil adapted":          bean.Provide(bean.Func0[int](nil)),
		"nil option":           newThing("a", nil),
		"nil option in a list": newThing("a", bean.Options(nil)),
		"nil hook":             newThing("a", bean.WithInit[*thing](nil)),
		"nil Call":             newThing("a", bean.WithDestroy(bean.Call[*thing](nil))),
		"nil CallE":            newThing("a", bean.WithStart(bean.CallE[*thing](nil))),
		"nil setter":           newThing("a", bean.WithSetter[*thing, int](nil)),
		"nil listener":         newThing("a", bean.WithListener[*thing, int](nil)),
		"nil value":            bean.Supply[*thing](nil),
		"nil interface":        bean.Supply[Mailer](nil),
		"nil default":          bean.DefaultInit[Mailer](nil),
		"nil post-processor":   bean.AfterInit[Mailer](nil),
		"nil decorator":        bean.Decorate[Mailer, int](nil),
		"nil wrapper":          bean.Wrap[Mailer](nil),
		"nil Listen":           bean.Listen[int](nil),
		"nil observer":         bean.Observe(nil),
		"nil logger":           bean.Logger(nil),
		"empty name":           newThing(""),
		"blank alias":          newThing("a", bean.WithAlias(" ")),
		"empty qualifier":      newThing("a", bean.WithQualifier("")),
		"empty depends-on":     newThing("a", bean.WithDependsOn("")),
		"empty scope":          newThing("a", bean.WithScope("")),
		"empty Alias":          bean.Alias("a", ""),
		"empty module":         bean.Module(""),
		"empty selector":       bean.Provide(needing[int](), bean.WithArg(0, bean.Named(""))),
		"zero selector":        bean.Provide(needing[int](), bean.WithArg(0, bean.Selector{})),
		"two names":            bean.Provide(needing[int](), bean.WithArg(0, bean.Named("a"), bean.Named("b"))),
		"negative argument":    newThing("a", bean.WithArg(-1)),
		"argument of a value":  bean.Supply(1, bean.WithArg(0)),
		"selector for an In":   bean.Provide(needing[struct{ bean.In }](), bean.WithArg(0, bean.Optional())),
		"Struct of no struct":  bean.Provide(bean.Struct[int]()),
		"As no interface":      newThing("a", bean.WithAs[int]()),
		"As not implemented":   newThing("a", bean.WithAs[Mailer]()),
		"unknown scope":        newThing("a", bean.WithScope("tenant")),
		"unknown startup":      newThing("a", bean.WithStart(hook), bean.WithStartup(7)),
		"private at the top":   newThing("a", bean.WithPrivate()),
		"supplied prototype":   bean.Supply(1, proto),
		"destroyed prototype":  newThing("a", proto, bean.WithDestroy(hook)),
		"started prototype":    newThing("a", proto, bean.WithStart(hook)),
		"stopped prototype":    newThing("a", proto, bean.WithStop(hook)),
		"lazy prototype":       newThing("a", proto, bean.WithLazy()),
		"running request":      newThing("a", request, bean.WithRun(hook)),
		"phased request":       newThing("a", request, bean.WithPhase(1)),
		"checked request":      newThing("a", request, bean.WithHealthCheck(hook)),
		"startup, no start":    newThing("a", bean.WithStartup(bean.Manual)),
		"singleton input":      bean.Input[int](bean.Singleton),
		"input, other scope":   bean.Input[int](bean.Session, request),
		"zero stop timeout":    bean.StopTimeout(0),
		"negative timeout":     bean.ShutdownTimeout(-1),
		"no parallelism":       bean.Parallel(0),
	} {
		t.Run(name, func(t *testing.T) { wantError(t, refused(part), bean.ErrInvalid, "_test.go:") })
	}
}

func TestSourceIsTheCallersLine(t *testing.T) {
	_, _, line, _ := runtime.Caller(0)
	parts := []bean.Part{
		bean.Provide(bean.Func1(NewSignup)),
		bean.Supply[*thing](nil),
		bean.Input[int]("nowhere"),
		bean.Alias("nobody", "x"),
		bean.Module(""),
		bean.Wrap(func(s string) string { return s }),
		bean.Profile("|"),
		bean.DefineScope("a", "b"),
		bean.DefaultDestroy[int](nil),
	}
	for i, part := range parts {
		if err, at := refused(part), fmt.Sprint("provide_test.go:", line+2+i); !strings.Contains(fmt.Sprint(err), at) {
			t.Errorf("want %s in %v", at, err)
		}
	}
}

func TestNewReportsEverythingAndRunsNothing(t *testing.T) {
	log := new(trace)
	parts := []bean.Part{
		log.service("fine", bean.WithInit(log.hook("init"))),
		bean.Provide(bean.Func0(func() int { log.add("construct"); return 1 })),
		bean.Wrap(func(n int) int { log.add("wrap"); return n }),
		bean.Observe(func(context.Context, bean.Step) (context.Context, func(error)) { log.add("observe"); return nil, nil }),
	}
	beantest.New(t, parts...)

	err := refused(append(parts,
		bean.Provide(bean.Func1(NewSignup)),
		bean.Provide(bean.Func1(func(*thing) string { return "" })),
		newThing("twin"), newThing("twin"),
		newThing("egg", bean.WithDependsOn("hen")), newThing("hen", bean.WithDependsOn("egg")),
		newThing("short", bean.WithScope(bean.Request)), newThing("long", bean.WithDependsOn("short")),
		bean.Provide(bean.Func1(NewInvoices), bean.WithArg(0, bean.Named("fine"))),
		newThing("odd", nil),
	)...)
	log.want(t)

	var wiring *bean.WiringError
	if !errors.As(err, &wiring) {
		t.Fatalf("got %v, want a WiringError", err)
	}
	got := map[string][]string{}
	for _, p := range wiring.Problems {
		wantError(t, err, p.Kind)
		got[p.Kind.Error()] = p.Beans
	}
	wantEqual(t, got, map[string][]string{
		bean.ErrNotFound.Error(): {"signup"}, bean.ErrAmbiguous.Error(): {"string"}, bean.ErrDuplicate.Error(): {"twin"},
		bean.ErrCycle.Error(): {"egg", "hen"}, bean.ErrScope.Error(): {"long", "short"},
		bean.ErrWrongType.Error(): {"invoices"}, bean.ErrInvalid.Error(): {"odd"},
	})
	wantEqual(t, len(wiring.Beans), 12)
	if e := wiring.Beans[2].Edges[0]; !errors.Is(e.Err, bean.ErrNotFound) || e.Type != reflect.TypeFor[Mailer]() {
		t.Errorf("the edge of signup is %+v", e)
	}
}

func TestPartsAreReusableAndImmutable(t *testing.T) {
	aliases, inner := []string{"first"}, []bean.Part{nil}
	inner[0] = newThing("a", bean.WithAlias(aliases...))
	module := bean.Module("m", inner...)
	aliases[0], inner[0] = "changed", nil

	beantest.New(t, module, bean.Alias("a", "extra"), bean.Override(newThing("a", bean.WithPrimary())))
	one, two := beantest.New(t, module), beantest.New(t, module)
	if beantest.Resolve[*thing](t, one) == beantest.Resolve[*thing](t, two) {
		t.Error("two containers share a singleton")
	}
	info := infoOf(t, one, "a")
	wantEqual(t, info.Aliases, []string{"first"})
	wantEqual(t, info.Primary, false)
}

func TestAliases(t *testing.T) {
	c := beantest.New(t, bean.Alias("c", "d"), bean.Alias("b", "c"), newThing("a", bean.WithAlias("b", "a")), newThing("other"))
	for _, name := range []string{"a", "b", "c", "d"} {
		wantEqual(t, beantest.Resolve[*thing](t, c, bean.Named(name)).name, "a")
		wantEqual(t, beantest.Resolve[*thing](t, c, bean.Qualified(name)).name, "a")
	}
	wantError(t, refused(newThing("a"), newThing("b"), bean.Alias("a", "b")), bean.ErrDuplicate)
	wantError(t, refused(bean.Alias("a", "b"), bean.Alias("b", "a")), bean.ErrNotFound)
}
