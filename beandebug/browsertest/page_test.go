package browsertest_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
	"github.com/bean/bean/beandebug/internal/shop"
)

const (
	views    = "#views button"
	names    = "td.bean .link"
	nodes    = ".node text"
	selected = "#detail h2"
)

func TestTableSearchesAndSorts(t *testing.T) {
	b := open(t, started(t, shop.Parts()...), "")
	b.expect("#summary > *", "running", "15 beans", "5 modules")
	b.expect(`tr[data-bean="3"] td:not(.source)`, "cache", "*shop.Cache[shop.Product]", "storage", "singleton", "built", "1", "1", "30 ms")

	b.search("STORAGE")
	b.expect(names, "pool", "migrations", "cache")
	b.click("th button", "Bean")
	b.expect(names, "cache", "migrations", "pool")
	b.search("orders built")
	b.expect(names, "checkout", "orders", "payments")
	b.click("th button", "Time")
	b.expect(names, "payments", "orders", "checkout")
	b.click("th button", "Time")
	b.expect(names, "checkout", "orders", "payments")
	b.click("th button", "Time")
	b.expect(names, "orders", "payments", "checkout")

	b.search("primary database") // words of a description
	b.expect(names, "pool")
	b.expect("#count", "1 of 15 beans")
	b.press("s")
	b.expect(".empty", "No bean matches the search.")
}

func TestClickShowsDependenciesAndDependents(t *testing.T) {
	b := open(t, started(t, shop.Parts()...), "")
	b.click(names, "catalog")
	b.expect("#needs .link", "pool", "cache")
	b.expect("#needed-by .link", "searchIndex", "cart", "checkout")
	b.expect("#why .link", "server", "router", "searchIndex", "catalog")
	b.expect("#times small", "15 ms", "160 ms")

	b.click("#needs .link", "pool")
	b.expect(selected, "pool")
	b.expect("#hooks code", "Close")

	eval[bool](b, `new Promise((done) => { addEventListener("popstate", () => done(true)); history.back(); })`)
	b.expect(selected, "catalog")
	b.do(chromedp.Reload())
	b.expect(selected, "catalog")
	b.press(kb.Escape)
	b.expect(selected)
}

func TestGraphByModule(t *testing.T) {
	b := open(t, started(t, shop.Parts()...), "#view=graph")
	b.expect("g.module text", "▾ storage", "▾ catalog", "▾ orders", "▾ mail", "▾ web")
	b.expectCount(nodes, 15)
	b.expectCount(".arrow.deferred", 1)
	b.expectLegibleLayout()
	if server, pool := b.find(nodes, "server"), b.find(nodes, "pool"); server.Y >= pool.Y {
		t.Error("the server does not stand above the pool that it needs")
	}

	b.click(nodes, "catalog")
	b.expect(".node:not(.faded) text", "pool", "cache", "catalog", "searchIndex", "cart", "checkout")
	b.click("button", "Neighbours only")
	b.expect(nodes, "pool", "cache", "catalog", "searchIndex", "cart", "checkout")
	b.expectCount(".arrow.needs", 2)
	b.expectCount(".arrow.needed", 3)

	b.press(kb.Escape)
	b.click("g.module text", "▾ orders")
	b.expect("g.closed text", "▸ orders", "5 beans · 85 ms")
	b.expectCount(nodes, 10)
}

func TestGraphMovesAndZooms(t *testing.T) {
	b := open(t, started(t, shop.Parts()...), "#view=graph")
	before := b.find(nodes, "pool")
	b.do(chromedp.DragAndDropXY(before.X+2, before.Y+2, before.X+102, before.Y+2))
	if moved := b.find(nodes, "pool").X - before.X; moved < 98 || moved > 102 {
		t.Errorf("a drag of 100 pixels moved the graph by %v", moved)
	}
	b.expect(selected) // a drag is no click
	b.click("button", "+")
	if after := b.find(nodes, "pool"); after.Width <= before.Width {
		t.Errorf("zooming in changed a width from %v to %v", before.Width, after.Width)
	}
	b.click("button", "Fit")
	if diff := cmp.Diff(before, b.find(nodes, "pool")); diff != "" {
		t.Errorf("after Fit: %s", diff)
	}

	eval[bool](b, `document.querySelector('.node[data-bean="1"]').focus(), true`)
	b.press(kb.Enter)
	b.expect(selected, "pool")
}

func TestTimeline(t *testing.T) {
	b := open(t, started(t, shop.Parts()...), "")
	b.click(views, "Start-up")
	b.expect(".figure b", "860 ms", "610 ms")
	b.expect("#path .step", "pool construct 120 ms", "catalog construct 15 ms", "catalog init 160 ms",
		"searchIndex construct 240 ms", "router construct 10 ms", "outbox start 40 ms", "server start 25 ms")

	// The index is built from 410 ms to 650 ms.
	got := eval[[]int](b, `{
		const bar = document.querySelector('.row[data-bean="5"] .bar');
		const [r, axis] = [bar, bar.parentNode].map((e) => e.getBoundingClientRect());
		[r.left, r.right].map((x) => Math.round((860 * (x - axis.left)) / axis.width));
	}`)
	if diff := cmp.Diff([]int{410, 650}, got); diff != "" {
		t.Error(diff)
	}

	eval[bool](b, `document.querySelector("select").focus(), true`)
	b.press(kb.ArrowDown + kb.ArrowDown)
	b.expect(".rows .link", "pool", "catalog", "searchIndex", "outbox", "router", "server")
}

func TestStuckStartUpIsNamed(t *testing.T) {
	entered, release, done := make(chan struct{}), make(chan struct{}), make(chan error)
	c, err := bean.New(bean.Provide(bean.Func0(func() *shop.Pool {
		close(entered)
		<-release
		return new(shop.Pool)
	})))
	must(t, err)
	b := open(t, beandebug.Handler(c), "#view=timeline")
	b.expect(".empty", "Nothing has been built yet.")

	go func() { done <- c.Refresh(context.Background()) }()
	<-entered
	b.do(chromedp.Reload())
	b.expect("#summary .state", "starting")
	b.expect("#running .link", "pool")

	close(release)
	must(t, <-done)
	b.do(chromedp.Reload())
	b.expect("#summary .state", "running")
	b.expect("#running .link")
	must(t, c.Close(t.Context()))
}

func TestRefusedWiring(t *testing.T) {
	b := open(t, refused(t, shop.Broken()...), "")
	b.expect("#problems summary", "The wiring was refused: 4 problems")
	b.expect(".node.faulty text", "outbox", "reports", "orders", "payments", "cart", "checkout", "missing: *shop.Mailer")
	b.expectCount(".arrow.faulty", 6)
	b.expectLegibleLayout()

	b.click("#problems .link", "payments")
	b.expect("#needs .tag", "cycle")
	b.expect("#why .link", "checkout", "orders", "payments")
	b.click(views, "Start-up")
	b.expect(".empty", "The wiring was refused, so nothing was built.")
}

func TestTextStaysText(t *testing.T) {
	texts := shop.AwkwardTexts()
	b := open(t, started(t, shop.Awkward(texts...)...), "")
	b.expect(names, texts...)
	b.expect("td.module", texts...)
	for _, text := range texts {
		b.click(names, text)
		b.expect("#detail :is(h2, .type, .description)", text, "*shop.Cache[map[string]<-chan *shop.Product]", text)
	}
	b.do(chromedp.Reload()) // the name has been through the address
	b.expect(selected, texts[len(texts)-1])

	b.click(views, "Start-up")
	b.expect(".rows .link", texts...)
	b.press(kb.Escape)
	b.click(views, "Graph")
	oneLine := slices.Clone(texts)
	for i, text := range texts {
		oneLine[i] = strings.ReplaceAll(text, "\n", " ")
	}
	b.expect(nodes, oneLine...)
	if n := eval[int](b, `document.querySelectorAll("img, td b, #detail b").length`); n > 0 {
		t.Errorf("%d elements were made of text", n)
	}
}

func TestTextOfProblemsStaysText(t *testing.T) {
	const name = `<b>"x"</b>`
	b := open(t, refused(t, bean.Supply(1, bean.WithName(name)), bean.Supply("", bean.WithName(name))), "")
	if got := b.texts("#problems pre"); len(got) != 1 || !strings.Contains(got[0], name) {
		t.Errorf("the problems are %q", got)
	}
	b.click(views, "Beans")
	b.click("td code", "string")
	b.do(chromedp.Reload())
	b.expect("#detail .type", "string") // and not the other bean of that name
}

func TestPageLoadsNothingElse(t *testing.T) {
	b := open(t, started(t, shop.Parts()...), "")
	for _, view := range b.texts(views) {
		b.click(views, view)
	}
	if loaded := eval[[]string](b, `performance.getEntriesByType("resource").map((e) => e.name)`); len(loaded) > 0 {
		t.Errorf("the page loaded %q", loaded)
	}
	if eval[bool](b, "document.documentElement.outerHTML.includes(%q)", shop.Secret) {
		t.Error("the page holds a bean's value")
	}
	response, err := http.Get(eval[string](b, `document.querySelector("[data-format=dot]").href`))
	must(t, err)
	defer response.Body.Close()
	if dot, err := io.ReadAll(response.Body); err != nil || !bytes.HasPrefix(dot, []byte("digraph")) {
		t.Errorf("the link to the DOT gave %q, %v", dot, err)
	}

	b.mu.Lock()
	defer b.mu.Unlock()
	if diff := cmp.Diff([]string{prefix, prefix + "?format=dot&lookups=true"}, b.requests); diff != "" {
		t.Errorf("requests: %s", diff)
	}
}

func TestSavedPageOfNoBeans(t *testing.T) {
	var page bytes.Buffer
	must(t, started(t).WriteHTML(&page))
	file := filepath.Join(t.TempDir(), "beans.html")
	must(t, os.WriteFile(file, page.Bytes(), 0o600))

	b := newTab(t)
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(file), Fragment: "view=nowhere&bean=nobody"}).String()))
	b.expect(".empty", "There are no beans.")
	b.expect("#exports a") // there is no server to ask
	b.click(views, "Graph")
	b.expect(nodes)
}

func TestColoursFollowTheSystem(t *testing.T) {
	b := open(t, started(t, shop.Parts()...), "")
	for scheme, want := range map[string]string{"light": "rgb(255, 255, 255)", "dark": "rgb(20, 23, 29)"} {
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
		})
		must(t, err)
		if got := eval[string](b, "getComputedStyle(document.body).backgroundColor"); got != want {
			t.Errorf("%s: the background is %s, want %s", scheme, got, want)
		}
	}
}

func TestFailedStartUp(t *testing.T) {
	const why = "<b>migration 7</b> failed"
	c, err := bean.New(
		bean.Provide(shop.New[shop.Pool, context.Context](1)),
		bean.Module("web", bean.Provide(shop.New[shop.Server, *shop.Pool](1),
			bean.WithStart(func(*shop.Server, context.Context) error { return errors.New(why) }))))
	must(t, err)
	failure := c.Refresh(t.Context()).Error()

	b := open(t, beandebug.Handler(c), "")
	b.expect("#problems :is(summary, pre, .link)", "Start-up failed", failure, "server")
	b.expect(".row.failed .link", "server")
	b.expectCount(".bar.failed.start", 1)
	b.expectCount(".bar.failed", 1)
	b.expect("#timeline .legend span", "construct", "init", "start", "on the critical path", "failed")

	b.click("#problems .link", "server")
	b.expect("#detail pre", failure)
	b.press(kb.Escape)
	b.click(views, "Graph")
	b.expect(".node.faulty text", "server")
	b.click("button", "Collapse all")
	b.expectCount("g.closed.faulty", 1)
	b.search("failed")
	b.click(views, "Beans")
	b.expect(names, "server")
}

func TestLegendExplainsWhatIsDrawn(t *testing.T) {
	const keys = "#graph .legend span:has(.key)"
	b := open(t, started(t, shop.Parts()...), "#view=graph")
	b.expect(keys, "needs", "needed by", "provider or lookup", "not a singleton")
	b.search("pool" + kb.Enter)
	b.expect(keys, "needs", "needed by", "provider or lookup", "selected", "not a singleton", "matches the search")

	b = open(t, refused(t, shop.Broken()...), "")
	b.expect(keys, "needs", "needed by", "cannot be wired", "not a singleton", "a parent's, missing or not shown", "refused or failed")
}

func TestInvokesCallsAndUndecoratedArrows(t *testing.T) {
	b := open(t, started(t, shop.Ported()...), "")
	b.expect("#count", "9 beans, 2 Invokes")
	b.search("openStorage")
	b.expect("td.bean > *", "pool", "from shop.openStorage", "cache", "from shop.openStorage")
	b.search("explicit invoke")
	b.expect(names, "shop.addRoutes", "warmUp")
	b.search(kb.Backspace)

	b.click(views, "Graph")
	b.expect(".node.invoke text", "shop.addRoutes", "warmUp")
	b.expectCount(".arrow.undecorated", 1)
	b.click(nodes, "pool")
	b.expect(".node.sibling text", "cache")
	b.expect("#siblings .link", "cache")
	b.expect("#needed-by small", "field Pool · undecorated", "argument 0")
	b.expect("#why .link", "shop.addRoutes", "router", "catalog", "pool") // and not the reports, which nothing needs
	b.expect("#graph .legend span:has(.key)", "needs", "needed by", "undecorated", "selected", "made by the same call", "an Invoke")
	b.press(kb.Escape)
	b.click("button", "Collapse all")
	b.expect("g.closed .facts", "3 beans · 160 ms", "3 beans, 2 Invokes · 110 ms")

	b.click(views, "Start-up")
	b.expect("#path .step:first-of-type", "pool, cache construct 100 ms, in one call")
	b.expect(".row:has(.bar.invoke) .link", "shop.addRoutes", "warmUp")
	b.expect("#timeline .legend span", "construct", "init", "invoke", "start", "on the critical path")
}

func TestLongSourceKeepsItsLine(t *testing.T) {
	const source = "a_directory_with_a_very_long_name/and_a_file_with_a_long_name.go:1234"
	_, err := bean.New(bean.Provide(shop.New[shop.Outbox, *shop.Mailer](0)))
	var wiring *bean.WiringError
	if !errors.As(err, &wiring) {
		t.Fatal(err)
	}
	wiring.Beans[0].Source = source
	b := open(t, beandebug.Refused(wiring), "#view=table")
	cell, text := b.find("td.source", source), b.find("td.source bdi", source)
	if text.X >= cell.X || text.X+text.Width > cell.X+cell.Width {
		t.Errorf("the source at %+v is not cut at its front by the cell at %+v", text, cell)
	}
}
