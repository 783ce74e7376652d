package browsertest_test

import (
	"context"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
	"github.com/bean/bean/beandebug/internal/shop"
)

// expectClearArrows follows each arrow as it is drawn. It must begin and end at the edge
// of a box, and come within two pixels of none on the way, not even of those two.
func (b *tab) expectClearArrows() {
	b.t.Helper()
	if len(b.texts(".arrow")) == 0 {
		b.t.Fatal("there are no arrows")
	}
	for _, fault := range eval[[]string](b, `{
		const boxes = [...document.querySelectorAll(".node, g.closed")].map((g) => {
			const [{ e: x, f: y }, { width, height }] = [g.transform.baseVal[0].matrix, g.firstChild.getBBox()];
			return { x, y, width, height, name: g.querySelector("text").textContent };
		});
		const near = (p, by) => boxes.find((r) => p.x > r.x - by && p.x < r.x + r.width + by && p.y > r.y - by && p.y < r.y + r.height + by);
		// Asking the browser for each point of a thousand arrows takes minutes.
		function* points(path) {
			let at;
			for (const [, command, text] of path.matchAll(/([A-Z])([^A-Z]*)/g)) {
				const n = text.split(" ").map(Number);
				if (command === "C") {
					for (let t = 0, step = 2 / (Math.hypot(n[4] - at.x, n[5] - at.y) + 50); t < 1; t += step) {
						const mix = (a, i) => (1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * n[i] + 3 * (1 - t) * t * t * n[i + 2] + t ** 3 * n[i + 4];
						yield { x: mix(at.x, 0), y: mix(at.y, 1) };
					}
				}
				at = { M: { x: n[0], y: n[1] }, V: { x: at?.x, y: n[0] }, C: { x: n[4], y: n[5] } }[command];
				yield at;
			}
		}
		[...document.querySelectorAll(".arrow")].flatMap((arrow) => {
			const all = [...points(arrow.getAttribute("d"))];
			const [from, to] = [all.shift(), all.pop()].map((p) => !near(p, -1) && near(p, 1));
			if (!from || !to) return ["an arrow has a loose end: " + arrow.getAttribute("d")];
			const hit = all.find((p) => near(p, 2));
			return hit ? ["the arrow from " + from.name + " to " + to.name + " touches " + near(hit, 2).name] : [];
		}).slice(0, 10);
	}`) {
		b.t.Error(fault)
	}
}

func TestArrowsGoAroundBoxes(t *testing.T) {
	for name, g := range map[string]*beandebug.Graph{
		"shop":    started(t, shop.Parts()...),
		"ported":  started(t, shop.Ported()...),
		"modules": started(t, shop.Large(60, 7)...),
		"cycles": refused(t, append(shop.Broken(),
			bean.Module("mail", bean.Provide(shop.New[shop.Router, context.Context](0), bean.WithDependsOn("router", "server"))),
			bean.Module("web", bean.Provide(shop.New[shop.Server, *shop.Router](0))))...),
	} {
		t.Run(name, func(t *testing.T) {
			b := open(t, g, "#view=graph")
			b.expectClearArrows()
			b.click("g.module text", b.texts("g.module text")[1])
			b.expectClearArrows()
			b.click("button", "Collapse all")
			b.expectClearArrows()
			b.click("button", "Expand all")
			b.click(nodes, b.texts(nodes)[3])
			b.click("button", "Neighbours only")
			b.expectClearArrows()
		})
	}
}
