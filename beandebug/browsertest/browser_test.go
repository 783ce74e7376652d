package browsertest_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
)

// prefix is where the page is mounted, behind http.StripPrefix.
const prefix = "/admin/inside/"

func findChromium(t *testing.T) string {
	t.Helper()
	if path := os.Getenv("CHROMIUM"); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("Chromium is not installed: there is none in PATH, and $CHROMIUM is not set")
	return ""
}

// A tab is a browser that shows one page. Its test fails if the page writes to the
// console, as an exception or anything that its security policy blocks would.
type tab struct {
	t   *testing.T
	ctx context.Context

	mu       sync.Mutex
	requests []string // all that reached the server
}

func newTab(t *testing.T) *tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(findChromium(t)), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0)) // as root, Chromium starts in no other way
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)

	b := &tab{t: t, ctx: ctx}
	b.do(chromedp.EmulateViewport(1200, 720))
	b.watchConsole()
	return b
}

func (b *tab) watchConsole() {
	const last = "the test is over" // messages keep their order, so none is missed
	messages := chromedp.Console(b.ctx)
	b.t.Cleanup(func() {
		b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf("console.log(%q)", last)))
		for m, err := range messages {
			if err != nil || m.Text == last {
				must(b.t, err)
				return
			}
			b.t.Errorf("console: %s", m)
		}
	})
}

// open serves h and shows its page, with the given fragment in the address.
func open(t *testing.T, h http.Handler, fragment string) *tab {
	t.Helper()
	b := newTab(t)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		b.mu.Lock()
		b.requests = append(b.requests, r.URL.RequestURI())
		b.mu.Unlock()
		http.StripPrefix(prefix, h).ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	b.do(chromedp.Navigate(server.URL + prefix + fragment))
	return b
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	must(b.t, chromedp.Do(b.ctx, steps...))
}

func eval[T any](b *tab, format string, args ...any) T {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...), chromedp.EvalAwaitPromise))
	must(b.t, err)
	return result
}

// visible is an expression for the elements that match and are displayed.
func visible(selector string) string {
	return fmt.Sprintf("[...document.querySelectorAll(%q)].filter((e) => e.checkVisibility())", selector)
}

func (b *tab) texts(selector string) []string {
	b.t.Helper()
	return eval[[]string](b, "%s.map((e) => e.textContent)", visible(selector))
}

func (b *tab) expect(selector string, want ...string) {
	b.t.Helper()
	if diff := cmp.Diff(want, b.texts(selector), cmpopts.EquateEmpty()); diff != "" {
		b.t.Errorf("%s (-want +got):\n%s", selector, diff)
	}
}

func (b *tab) expectCount(selector string, want int) {
	b.t.Helper()
	if got := len(b.texts(selector)); got != want {
		b.t.Errorf("%s: got %d, want %d", selector, got, want)
	}
}

// settle waits until the browser has laid the page out and told its observers.
func (b *tab) settle() {
	b.t.Helper()
	eval[bool](b, "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))")
}

type rectangle struct{ X, Y, Width, Height float64 }

// find returns where the element is that matches and has the text.
func (b *tab) find(selector, text string) rectangle {
	b.t.Helper()
	b.settle()
	return eval[rectangle](b, `{
		const e = %s.find((e) => e.textContent === %q);
		if (!e.closest("svg")) e.scrollIntoView({ block: "center" });
		const r = e.getBoundingClientRect();
		({ X: r.x, Y: r.y, Width: r.width, Height: r.height });
	}`, visible(selector), text)
}

// click uses the mouse, so it misses what is covered or out of sight.
func (b *tab) click(selector, text string) {
	b.t.Helper()
	r := b.find(selector, text)
	b.do(chromedp.MouseClickXY(r.X+r.Width/2, r.Y+r.Height/2))
}

func (b *tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// search types over what is in the search box, which it reaches by its shortcut.
func (b *tab) search(keys string) {
	b.t.Helper()
	b.press("/")
	eval[bool](b, "document.activeElement.select(), true") // the driver types the slash even if the page cancels it
	b.press(keys)
}

// started returns the graph of the parts after a start-up on a fake clock.
func started(t *testing.T, parts ...bean.Part) (g *beandebug.Graph) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		c, err := bean.New(parts...)
		must(t, err)
		must(t, c.Refresh(t.Context()))
		g = beandebug.Of(c)
		must(t, c.Close(t.Context()))
	})
	return g
}

func refused(t *testing.T, parts ...bean.Part) *beandebug.Graph {
	t.Helper()
	_, err := bean.New(parts...)
	var wiring *bean.WiringError
	if !errors.As(err, &wiring) {
		t.Fatalf("New returned %v, want a WiringError", err)
	}
	return beandebug.Refused(wiring)
}
