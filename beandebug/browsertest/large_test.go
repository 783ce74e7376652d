package browsertest_test

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/bean/bean/beandebug/internal/shop"
)

const graphBoxes = `[...document.querySelectorAll(".node rect, g.closed rect")].map((e) => e.getBoundingClientRect())`

// expectNoOverlap checks that the graph's boxes are all in sight, and clear of each other.
func (b *tab) expectNoOverlap() {
	b.t.Helper()
	b.settle()
	if n := eval[int](b, `{
		const [all, view] = [%s, document.getElementById("canvas").getBoundingClientRect()];
		const meet = (p, q) => p.left < q.right && q.left < p.right && p.top < q.bottom && q.top < p.bottom;
		const within = (r) => r.left >= view.left && r.right <= view.right && r.top >= view.top && r.bottom <= view.bottom;
		all.filter((r) => !within(r) || all.some((other) => other !== r && meet(r, other))).length;
	}`, graphBoxes); n > 0 {
		b.t.Errorf("%d boxes overlap or are out of sight", n)
	}
}

// expectLegibleLayout also checks that the text of the graph is large enough to read.
func (b *tab) expectLegibleLayout() {
	b.t.Helper()
	b.expectNoOverlap()
	if size := eval[float64](b, `13 * document.getElementById("scene").getCTM().a`); size < 9 {
		b.t.Errorf("the graph's text is %.1f pixels high", size)
	}
}

func TestFiveHundredBeansInModules(t *testing.T) {
	b := open(t, started(t, shop.Large(500, 25)...), "")
	b.expectCount(names, 500)
	b.click(names, "bean499")
	b.expect(selected, "bean499")
	b.press(kb.Escape)

	b.click(views, "Graph")
	b.expectCount("g.closed", 20)
	b.expectLegibleLayout()
	b.click("g.module text", "▸ module08")
	b.expectCount(nodes, 25)
	b.click(nodes, "bean210")
	b.expect(nodes, "bean207", "bean210", "bean219")
	b.expectLegibleLayout()

	b.press(kb.Escape)
	b.click("button", "Expand all")
	b.expectCount(nodes, 500)
	b.expectNoOverlap()
	b.expectClearArrows()
	b.click("button", "Collapse all")
	b.search("bean31")
	b.expect("g.match text", "▸ module12", "10 of 25 match")

	b.click(views, "Start-up")
	b.expectCount(".rows .row", 10)
	b.expect(".figure b", "5.34 s", "654 ms")
}

func TestFiveHundredBeansInNoModule(t *testing.T) {
	b := open(t, started(t, shop.Large(500, 0)...), "#view=graph")
	b.expectCount(nodes, 500)
	b.expectNoOverlap()
	b.expectClearArrows()

	b.search("bean040" + kb.Enter)
	b.expect(nodes, "bean003", "bean040", "bean066", "bean074", "bean083", "bean218", "bean230", "bean246", "bean301", "bean456")
	b.expectLegibleLayout()

	// Back in the whole graph, the view stays on the bean.
	b.click("button", "Neighbours only")
	b.expectCount(nodes, 500)
	if r := b.find(nodes, "bean040"); r.Height < 9 || r.X < 0 || r.X > 860 || r.Y < 0 || r.Y > 720 {
		t.Errorf("the selected bean is at %+v", r)
	}
}
