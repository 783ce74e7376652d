package beandebug_test

import (
	"html"
	"regexp"
	"strings"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
	"github.com/bean/bean/beandebug/internal/shop"
)

// The rules here are those by which Mermaid 11.17 reads and renders a flowchart.
func TestMermaidFindsNothingButText(t *testing.T) {
	var (
		label  = regexp.MustCompile(`(?m)^ *(?:subgraph m\d+\["(.*)"\]|n\d+\("(.*)"\))$`)
		entity = regexp.MustCompile(`#(\d+);`)
		// What has a meaning between quotes, and what has one even if it is written as entities.
		active        = regexp.MustCompile("[\"<>&#`*_~%:;\\[\\]\\\\]|direction\\s|^\\s*(\\d+[.)]|-)|www\\.")
		activeDecoded = regexp.MustCompile(`\\n|\$\$|fa[bklrs]?:fa-|ﬂ°|¶ß`)
	)
	texts := shop.AwkwardTexts()
	chart := text(t, beandebug.Of(container(t, shop.Awkward(texts...)...)).WriteMermaid)
	labels := label.FindAllStringSubmatch(chart, -1)
	if len(labels) != 2*len(texts) {
		t.Fatalf("got %d labels, want %d, in\n%s", len(labels), 2*len(texts), chart)
	}
	for i, match := range labels {
		var shown []string
		for line := range strings.SplitSeq(match[1]+match[2], "<br>") {
			decoded := html.UnescapeString(entity.ReplaceAllString(line, "&#$1;"))
			if found := active.FindString(entity.ReplaceAllString(line, "x")) + activeDecoded.FindString(decoded); found != "" {
				t.Errorf("Mermaid would act on %q in %s", found, line)
			}
			shown = append(shown, strings.ReplaceAll(decoded, "\u2060", ""))
		}
		want := texts[i/2]
		if match[2] != "" {
			want += "\n" + awkwardType + "\n" + want
		}
		if got := strings.Join(shown, "\n"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// Mermaid refuses a chart with too many arrows, so none is spent twice.
func TestMermaidDrawsEqualArrowsOnce(t *testing.T) {
	c := container(t, bean.Supply(1), bean.Provide(bean.Func2(func(int, int) string { return "" })))
	if chart := text(t, beandebug.Of(c).WriteMermaid); strings.Count(chart, "-->") != 1 {
		t.Errorf("want one arrow in\n%s", chart)
	}
}
