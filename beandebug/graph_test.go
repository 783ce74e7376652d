package beandebug_test

import (
	"context"
	"errors"
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
	"github.com/bean/bean/beandebug/internal/shop"
)

var update = flag.Bool("update", false, "rewrite the golden files")

type form = func(*beandebug.Graph, io.Writer) error

// stableForms returns the forms that depend on the wiring alone, by file extension.
func stableForms() map[string]form {
	return map[string]form{
		"dot":  (*beandebug.Graph).WriteDOT,
		"mmd":  (*beandebug.Graph).WriteMermaid,
		"json": (*beandebug.Graph).WriteJSON,
	}
}

func allForms() map[string]form {
	forms := stableForms()
	forms["html"] = (*beandebug.Graph).WriteHTML
	return forms
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func text(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var b strings.Builder
	must(t, write(&b))
	return b.String()
}

func textIn(t *testing.T, f form, g *beandebug.Graph) string {
	t.Helper()
	return text(t, func(w io.Writer) error { return f(g, w) })
}

func container(t *testing.T, parts ...bean.Part) *bean.Container {
	t.Helper()
	c, err := bean.New(parts...)
	must(t, err)
	t.Cleanup(func() { must(t, c.Close(context.Background())) })
	return c
}

func refused(t *testing.T, parts ...bean.Part) *beandebug.Graph {
	t.Helper()
	return beandebug.Refused(wiringError(t, parts...))
}

func wiringError(t *testing.T, parts ...bean.Part) *bean.WiringError {
	t.Helper()
	_, err := bean.New(parts...)
	var wiring *bean.WiringError
	if !errors.As(err, &wiring) {
		t.Fatalf("New returned %v, want a WiringError", err)
	}
	return wiring
}

func TestGolden(t *testing.T) {
	broken := wiringError(t, shop.Broken()...)
	for i, p := range broken.Problems {
		broken.Problems[i] = &bean.Problem{Kind: p.Kind, Beans: p.Beans} // the wording is for the core's tests
	}
	graphs := map[string]*beandebug.Graph{
		"shop":   beandebug.Of(container(t, shop.Parts()...)),
		"ported": beandebug.Of(container(t, shop.Ported()...)),
		"broken": beandebug.Refused(broken),
	}
	for name, g := range graphs {
		for extension, write := range stableForms() {
			file, got := filepath.Join("testdata", name+"."+extension), textIn(t, write, g)
			if *update {
				must(t, os.WriteFile(file, []byte(got), 0o644))
			}
			want, err := os.ReadFile(file)
			must(t, err)
			if diff := cmp.Diff(string(want), got); diff != "" {
				t.Errorf("%s (-want +got; -update rewrites it):\n%s", file, diff)
			}
		}
	}
}

// hidden has hooks and a phase that show only once it is built.
type hidden struct{ lookUp bean.Resolver }

func (*hidden) Start(context.Context) error { return nil }
func (*hidden) Stop(context.Context) error  { return nil }
func (*hidden) Phase() int                  { return 7 }

func withLookups() []bean.Part {
	return append(shop.Parts(), bean.Parallel(4),
		bean.Provide(bean.Func1(func(r bean.Resolver) any { return &hidden{r} }), bean.WithName("hidden")))
}

func lookUp(t *testing.T, c *bean.Container, names ...string) {
	t.Helper()
	holder, err := bean.Lookup[any](c, bean.Named("hidden"))
	must(t, err)
	for _, name := range names {
		_, err := bean.Lookup[any](holder.(*hidden).lookUp, bean.Named(name))
		must(t, err)
	}
}

func TestRunningChangesNoByte(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		before := beandebug.Of(container(t, withLookups()...))
		c := container(t, withLookups()...)
		must(t, c.Refresh(t.Context()))
		lookUp(t, c, "reports")
		running := beandebug.Of(c)
		must(t, c.Close(t.Context()))
		for name, write := range stableForms() {
			for _, g := range []*beandebug.Graph{running, beandebug.Of(c)} {
				if diff := cmp.Diff(textIn(t, write, before), textIn(t, write, g)); diff != "" {
					t.Errorf("%s (-before +after):\n%s", name, diff)
				}
			}
		}
	})
}

func TestLookupsShowInAFixedOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		one, other := container(t, withLookups()...), container(t, withLookups()...)
		lookUp(t, one, "pool", "cache")
		lookUp(t, other, "cache", "pool")
		for name, write := range stableForms() {
			got := textIn(t, write, beandebug.Of(one).WithLookups())
			if n := strings.Count(got, `"resolver"`); n != 2 {
				t.Errorf("%s has %d lookups, want 2", name, n)
			}
			if diff := cmp.Diff(got, textIn(t, write, beandebug.Of(other).WithLookups())); diff != "" {
				t.Errorf("%s depends on the order of the lookups:\n%s", name, diff)
			}
		}
	})
}

func TestNothingIsBuiltAndNoValueShows(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		steps := 0
		c := container(t, append(shop.Parts(), bean.Observe(func(context.Context, bean.Step) (context.Context, func(error)) {
			steps++
			return nil, nil
		}))...)
		for _, write := range allForms() {
			textIn(t, write, beandebug.Of(c))
		}
		if steps != 0 {
			t.Errorf("drawing ran %d steps", steps)
		}
		must(t, c.Refresh(t.Context()))
		for name, write := range allForms() {
			if strings.Contains(textIn(t, write, beandebug.Of(c)), shop.Secret) {
				t.Errorf("%s shows the value of a bean", name)
			}
		}
	})
}

func TestEachFormHasTheMessages(t *testing.T) {
	g := refused(t, bean.Provide(shop.New[shop.Pool, int](0)))
	for name, write := range allForms() {
		if !strings.Contains(textIn(t, write, g), "no bean of type int") {
			t.Errorf("%s does not say what is wrong", name)
		}
	}
}

func TestOnlyKeepsTheProblemsOfItsBeans(t *testing.T) {
	all := refused(t, append(shop.Broken(), bean.StopTimeout(-1))...)
	part := all.Only(func(b bean.Info) bool { return b.Name == "payments" })
	var kinds []string
	for _, p := range decode(t, part).Problems {
		kinds = append(kinds, p.Kind)
	}
	if diff := cmp.Diff([]string{"invalid", "cycle"}, kinds); diff != "" {
		t.Error(diff)
	}
	if doc := decode(t, all); len(doc.Beans) != 8 || len(doc.Problems) != 5 {
		t.Errorf("Only changed its receiver to %+v", doc)
	}
}

func TestParentsBeanIsNotTakenForTheChilds(t *testing.T) {
	parent := container(t, bean.Supply(shop.Config{}, bean.WithName("x")))
	child, err := parent.Child(bean.Provide(shop.New[shop.Pool, shop.Config](0)), bean.Supply(1, bean.WithName("y")))
	must(t, err)
	got := text(t, beandebug.Of(child).WriteMermaid)
	for _, want := range []string{`n2("x<br>(in a parent container)")`, "n0 --> n2"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in\n%s", want, got)
		}
	}
}

func TestEveryRefusalCanBeDrawn(t *testing.T) {
	pool := func(opts ...bean.Option[*shop.Pool]) bean.Part {
		return bean.Provide(shop.New[shop.Pool, context.Context](0), opts...)
	}
	for _, test := range []struct {
		parts []bean.Part
		want  string // in the Mermaid
	}{
		{[]bean.Part{nil}, "class p0 fault"},
		{[]bean.Part{pool(bean.WithName("a")), pool(bean.WithName("a"))}, "class n0,n1,p0 fault"},
		{[]bean.Part{pool(bean.WithDependsOn("nobody"))}, `n0 -->|"depends-on, not-found"| n1`},
		{[]bean.Part{pool(bean.WithDependsOn("pool"))}, `n0 -->|"depends-on, cycle"| n0`},
		{[]bean.Part{pool(bean.WithScope("unknown"))}, "class n0,p0 fault"},
		{[]bean.Part{bean.Provide[*shop.Pool, int](nil)}, "p0 -.- n0"},
		{[]bean.Part{bean.Provide(shop.New[shop.Cart, bean.Provider[int]](0))}, `n0 -.->|"provider, not-found"| n1`},
		{[]bean.Part{pool(), bean.Provide(shop.New[shop.Cart, int](0), bean.WithArg(0, bean.Named("pool")))}, `n1 -->|"wrong-type"| n0`},
	} {
		g := refused(t, test.parts...)
		for _, write := range allForms() {
			textIn(t, write, g)
		}
		if got := text(t, g.WriteMermaid); !strings.Contains(got, test.want) {
			t.Errorf("no %s in\n%s", test.want, got)
		}
	}
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestBadArguments(t *testing.T) {
	good := beandebug.Of(container(t))
	for name, write := range allForms() {
		for want, err := range map[string]error{
			"container is nil":   write(beandebug.Of(nil).WithLookups(), io.Discard),
			"WiringError is nil": write(beandebug.Refused(nil).Only(func(bean.Info) bool { return true }), io.Discard),
			"nil function":       write(good.Only(nil), io.Discard),
			"writer is nil":      write(good, nil),
		} {
			if !errors.Is(err, bean.ErrInvalid) || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want ErrInvalid with %q", name, err, want)
			}
		}
		if err := write(good, failingWriter{}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v, want the writer's error", name, err)
		}
	}
}
