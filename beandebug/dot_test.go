package beandebug_test

import (
	"bytes"
	"encoding/xml"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
	"github.com/bean/bean/beandebug/internal/shop"
)

// A shape is a node, an edge or a cluster in the SVG that Graphviz makes.
type shape struct {
	Class string   `xml:"class,attr"`
	ID    string   `xml:"title"`
	Lines []string `xml:"text"`
	Path  struct {
		Stroke string `xml:"stroke,attr"`
	} `xml:"path"`
}

// graphviz renders g, and returns the shapes by class in the order of their IDs.
func graphviz(t *testing.T, g *beandebug.Graph) map[string][]shape {
	t.Helper()
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed: no dot in PATH")
	}
	var warnings bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "dot", "-Tsvg")
	cmd.Stdin, cmd.Stderr = strings.NewReader(text(t, g.WriteDOT)), &warnings
	out, err := cmd.Output()
	if err != nil || strings.Contains(warnings.String(), "Warning:") {
		t.Fatalf("dot: %v\n%s", err, &warnings)
	}
	var svg struct {
		Shapes []shape `xml:"g>g"`
	}
	must(t, xml.Unmarshal(out, &svg))
	slices.SortStableFunc(svg.Shapes, func(a, b shape) int {
		if len(a.ID) != len(b.ID) {
			return len(a.ID) - len(b.ID)
		}
		return strings.Compare(a.ID, b.ID)
	})
	shapes := map[string][]shape{}
	for _, s := range svg.Shapes {
		shapes[s.Class] = append(shapes[s.Class], s)
	}
	return shapes
}

const awkwardType = "*shop.Cache[map[string]<-chan *shop.Product]"

func TestGraphvizShowsTextAsText(t *testing.T) {
	texts := shop.AwkwardTexts()
	shapes := graphviz(t, beandebug.Of(container(t, shop.Awkward(texts...)...)))
	if n := len(texts); len(shapes["node"]) != n || len(shapes["cluster"]) != n || len(shapes["edge"]) != n-1 {
		t.Fatalf("%d beans in a chain were drawn as %v", n, shapes)
	}
	for i, text := range texts {
		lines := strings.Split(text, "\n")
		if diff := cmp.Diff(slices.Concat(lines, []string{awkwardType}, lines), shapes["node"][i].Lines); diff != "" {
			t.Errorf("bean: %s", diff)
		}
		if diff := cmp.Diff(lines, shapes["cluster"][i].Lines); diff != "" {
			t.Errorf("module: %s", diff)
		}
	}
}

func TestGraphvizShowsWhatCannotBePrinted(t *testing.T) {
	shapes := graphviz(t, beandebug.Of(container(t, bean.Supply(1, bean.WithName("a\x00\t\u202e\uffff\xff\r\nb")))))
	want := []string{`a\x00\t\u202e\uffff` + "\ufffd", "b", "int", "(supplied)"}
	if diff := cmp.Diff(want, shapes["node"][0].Lines); diff != "" {
		t.Error(diff)
	}
}

func TestGraphvizTakesLongText(t *testing.T) {
	long := strings.Repeat("&é", 10_000)
	shapes := graphviz(t, beandebug.Of(container(t, bean.Supply(1, bean.WithDescription(long)))))
	if got := strings.Join(shapes["node"][0].Lines[3:], ""); got != long {
		t.Errorf("%d of %d bytes were drawn", len(got), len(long))
	}
}

func TestGraphvizMarksFaults(t *testing.T) {
	shapes := graphviz(t, refused(t, shop.Broken()...))
	const red = "#dc2626"
	var sound, arrows []string
	for _, s := range shapes["node"] {
		if strings.HasPrefix(s.ID, "n") && s.Path.Stroke != red {
			sound = append(sound, s.Lines[0])
		}
	}
	for _, s := range shapes["edge"] {
		if strings.HasPrefix(s.ID, "n") && s.Path.Stroke == red {
			arrows = append(arrows, s.ID+" "+s.Lines[0])
		}
	}
	if diff := cmp.Diff([]string{"main", "replica"}, sound); diff != "" {
		t.Errorf("unmarked beans: %s", diff)
	}
	want := []string{"n0->n8 not-found", "n3->n1 ambiguous", "n3->n2 ambiguous", "n4->n5 cycle", "n5->n4 cycle", "n7->n6 scope"}
	if diff := cmp.Diff(want, arrows); diff != "" {
		t.Errorf("marked arrows: %s", diff)
	}
}

func TestGraphvizTakesAwkwardProblems(t *testing.T) {
	texts := shop.AwkwardTexts()
	shapes := graphviz(t, refused(t, append(shop.Awkward(texts...), shop.Awkward(texts...)...)...))
	if got, want := len(shapes["node"]), 3*len(texts); got != want {
		t.Errorf("got %d nodes, want %d: each name twice, and its problem", got, want)
	}
}

func TestTypesLoseTheirImportPaths(t *testing.T) {
	shapes := graphviz(t, beandebug.Of(container(t,
		bean.Supply(shop.Cache[shop.Cache[func(...shop.Cart) (shop.Pool, []shop.Orders)]]{}),
		bean.Supply(struct {
			A int `path:"a/b"`
		}{}))))
	want := []string{"shop.Cache[shop.Cache[func(...shop.Cart) (shop.Pool, []shop.Orders)]]", `struct { A int "path:\"a/b\"" }`}
	if diff := cmp.Diff(want, []string{shapes["node"][0].Lines[1], shapes["node"][1].Lines[1]}); diff != "" {
		t.Error(diff)
	}
}
