package routers_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/labstack/echo/v5"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/examples/integrations/routers"
)

func TestMain(m *testing.M) {
	gin.SetMode(gin.TestMode)
	os.Exit(m.Run())
}

func check[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A rig is a running shop, and a visitor who keeps cookies.
type rig struct {
	t        *testing.T
	c        *bean.Container
	shop     *routers.Shop
	sessions *beanhttp.Sessions
	server   *httptest.Server
}

func newRig(t *testing.T, parts ...bean.Part) *rig {
	c := beantest.Start(t, routers.Module, bean.Supply(beanhttp.SessionConfig{Insecure: true}), bean.Parts(parts...))
	return &rig{t: t, c: c, shop: beantest.Resolve[*routers.Shop](t, c), sessions: beantest.Resolve[*beanhttp.Sessions](t, c)}
}

func (r *rig) serve(h http.Handler) {
	r.server = httptest.NewServer(h)
	r.t.Cleanup(r.server.Close)
	r.server.Client().Jar, _ = cookiejar.New(nil)
}

// post returns the status and the body. It sends no length, so a limit shows only in reading.
func (r *rig) post(path, form string) string {
	r.t.Helper()
	resp, err := r.server.Client().Post(r.server.URL+path, "application/x-www-form-urlencoded", io.MultiReader(strings.NewReader(form)))
	must(r.t, err)
	body, err := io.ReadAll(resp.Body)
	must(r.t, errors.Join(err, resp.Body.Close()))
	return fmt.Sprintf("%d %s", resp.StatusCode, strings.TrimSpace(string(body)))
}

func eachRouter(t *testing.T, test func(*testing.T, func(*rig) http.Handler)) {
	for name, router := range map[string]func(*rig) http.Handler{
		"gin":  func(r *rig) http.Handler { return routers.Gin(r.c, r.shop) },
		"echo": func(r *rig) http.Handler { return routers.Echo(r.c, r.shop) },
		"chi":  func(r *rig) http.Handler { return routers.Chi(r.c, r.shop) },
	} {
		t.Run(name, func(t *testing.T) { test(t, router) })
	}
}

func TestBeansSeeThePathTheFormAndTheLimit(t *testing.T) {
	eachRouter(t, func(t *testing.T, router func(*rig) http.Handler) {
		r := newRig(t)
		r.serve(routers.Site(r.sessions, router(r), time.Minute))
		check(t, "an order", r.post("/orders/7", "item=tea"), "200 order 7: tea")
		check(t, "one that is too large", r.post("/orders/8", "item="+strings.Repeat("x", 2000)), "400 order 8 failed")
		check(t, "sessions", r.sessions.Len(), 1)
	})
}

func TestBeanAndHandlerShareTheForm(t *testing.T) {
	r := newRig(t)
	answer := func(w http.ResponseWriter, req *http.Request, item string) {
		receipt, err := r.shop.Place(req.Context())
		fmt.Fprintf(w, "%s, %s, %v", item, receipt, err)
	}
	g, e, c := routers.Gin(r.c, r.shop), routers.Echo(r.c, r.shop), routers.Chi(r.c, r.shop)
	g.POST("/both/:id", func(g *gin.Context) { answer(g.Writer, g.Request, g.PostForm("item")) })
	e.POST("/both/:id", func(ec *echo.Context) error { answer(ec.Response(), ec.Request(), ec.FormValue("item")); return nil })
	c.With(beanhttp.Middleware(r.c)).Post("/both/{id}", func(w http.ResponseWriter, req *http.Request) { answer(w, req, req.FormValue("item")) })
	for name, router := range map[string]http.Handler{"gin": g, "echo": e, "chi": c} {
		r.serve(routers.Site(r.sessions, router, time.Minute))
		check(t, name, r.post("/both/7", "item=tea"), "200 tea, order 7: tea, <nil>")
	}
}

func TestHandlerDoesNotRunWithoutItsScope(t *testing.T) {
	eachRouter(t, func(t *testing.T, router func(*rig) http.Handler) {
		r := newRig(t)
		r.serve(router(r))
		must(t, r.c.Close(t.Context()))
		check(t, "answer", r.post("/orders/7", "item=tea"), "503 Service Unavailable")
	})
}

func TestHandlerThatTimesOutKeepsItsBeans(t *testing.T) {
	eachRouter(t, func(t *testing.T, router func(*rig) http.Handler) {
		type tx struct{ ended atomic.Bool }
		answered, endedEarly := make(chan struct{}), make(chan bool, 1)
		slowOrder := func(tx *tx) *routers.Order {
			<-answered
			endedEarly <- tx.ended.Load()
			return new(routers.Order)
		}
		ended := make(chan struct{})
		r := newRig(t, bean.Override(bean.Provide(bean.Func1(slowOrder))),
			bean.Provide(bean.Func0(func() *tx { return new(tx) }), bean.WithScope(bean.Request),
				bean.WithDestroy(bean.Call(func(tx *tx) { tx.ended.Store(true); close(ended) }))))
		r.serve(routers.Site(r.sessions, router(r), 200*time.Millisecond))
		check(t, "answer", r.post("/orders/7", ""), "503 too slow")
		close(answered)
		check(t, "ended under the handler", <-endedEarly, false)
		<-ended
	})
}
