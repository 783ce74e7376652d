package beandebug_test

import (
	"context"
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
	"github.com/bean/bean/beandebug/internal/shop"
)

// document is the part of the format that a user's parser might declare.
type document struct {
	Version int
	Beans   []struct {
		Name, Type, Package, Module, Description, Overrides string
		Aliases, Qualifiers, Flags                          []string
		Order                                               *int
	}
	Problems []struct{ Kind string }
}

func decode(t *testing.T, g *beandebug.Graph) (doc document) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text(t, g.WriteJSON)), &doc))
	return doc
}

func TestJSONKeepsText(t *testing.T) {
	const path = "github.com/bean/bean/beandebug/internal/shop"
	texts := append(shop.AwkwardTexts(), "nul\x00 bell\a \u2028")
	doc := decode(t, beandebug.Of(container(t, shop.Awkward(texts...)...)))
	for i, text := range texts {
		b := doc.Beans[i]
		want := []string{text, text, text, "*shop.Cache[map[string]<-chan *" + path + ".Product]", path}
		if diff := cmp.Diff(want, []string{b.Name, b.Description, b.Module, b.Type, b.Package}); diff != "" {
			t.Error(diff)
		}
	}
}

func TestJSONOfNoBeansHasLists(t *testing.T) {
	want := "{\n  \"version\": 1,\n  \"beans\": [],\n  \"problems\": []\n}\n"
	if diff := cmp.Diff(want, text(t, beandebug.Of(container(t)).WriteJSON)); diff != "" {
		t.Error(diff)
	}
}

func TestJSONHasTheOptions(t *testing.T) {
	doc := decode(t, beandebug.Of(container(t,
		bean.Supply(1, bean.WithAlias("one"), bean.WithQualifier("odd"), bean.WithOrder(0), bean.WithPrimary()),
		bean.Input[string](bean.Request, bean.WithFallback()),
		bean.Provide(shop.New[shop.Server, context.Context](0), bean.WithName("server"), bean.WithByNameOnly(),
			bean.WithStart(shop.Takes[shop.Server](0)), bean.WithStartup(bean.Manual)),
		bean.Override(bean.Supply(2)))))
	first := doc.Beans[0]
	want := [][]string{{"one"}, {"odd"}, {"primary", "supplied"}, {"fallback", "input"}, {"by-name-only", "manual"}}
	if diff := cmp.Diff(want, [][]string{first.Aliases, first.Qualifiers, first.Flags, doc.Beans[1].Flags, doc.Beans[2].Flags}); diff != "" {
		t.Error(diff)
	}
	if first.Order == nil || *first.Order != 0 || doc.Beans[1].Order != nil {
		t.Error("an order of 0 cannot be told from none")
	}
	if first.Overrides == "" {
		t.Error("the override does not show")
	}
}
