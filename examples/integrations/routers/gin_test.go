package routers_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/coder/websocket"
	"github.com/gin-gonic/gin"
	gorilla "github.com/gorilla/websocket"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/examples/integrations/routers"
)

func TestGinContextsThatAreKept(t *testing.T) {
	r := newRig(t)
	engine, kept := routers.Gin(r.c, r.shop), make(chan context.Context, 1)
	engine.POST("/keep", func(g *gin.Context) {
		_, err := r.shop.Place(g)
		g.String(http.StatusOK, "%v", errors.Is(err, bean.ErrScope))
		kept <- g.Request.Context()
	})
	r.serve(engine)
	check(t, "g itself has no scope", r.post("/keep", ""), "200 true")
	r.post("/orders/7", "item=tea")
	_, err := r.shop.Place(<-kept)
	check(t, "the request's context is closed", errors.Is(err, bean.ErrClosed), true)
}

func TestGinContextWithFallback(t *testing.T) {
	r := newRig(t)
	engine := routers.Gin(r.c, r.shop)
	engine.ContextWithFallback = true
	var kept, copied *gin.Context
	engine.POST("/keep/:id", func(g *gin.Context) { kept, copied = g, g.Copy() })
	secondRan := false
	engine.POST("/next/:id", func(*gin.Context) {
		receipt, _ := r.shop.Place(kept)
		check(t, "what a context that was kept gives", receipt, "order 8: ")
		_, err := r.shop.Place(copied)
		check(t, "a copy is closed", errors.Is(err, bean.ErrClosed), true)
		secondRan = true
	})

	// The engine's pool would hand g to the second request too, but only as a rule.
	g := gin.CreateTestContextOnly(httptest.NewRecorder(), engine)
	for _, path := range []string{"/keep/7", "/next/8"} {
		g.Request = httptest.NewRequest(http.MethodPost, path, nil)
		engine.HandleContext(g)
	}
	check(t, "the second request was served", secondRan, true)
}

// usualAdapter leaves gin's handlers with gin's writer, and not the middleware's.
func usualAdapter(middleware func(http.Handler) http.Handler) gin.HandlerFunc {
	return func(g *gin.Context) {
		middleware(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			g.Request = r
			g.Next()
		})).ServeHTTP(g.Writer, g.Request)
	}
}

func TestGinSessions(t *testing.T) {
	type counter struct{ visits int }
	for _, place := range []string{"around the engine", "through the usual adapter"} {
		t.Run(place, func(t *testing.T) {
			r := newRig(t, bean.Provide(bean.Func0(func() *counter { return new(counter) }), bean.WithScope(bean.Session)))
			engine := gin.New()
			site := r.sessions.Middleware(engine)
			if place != "around the engine" {
				site = engine.Use(usualAdapter(r.sessions.Middleware)).(*gin.Engine)
			}
			engine.POST("/count", func(g *gin.Context) {
				n := bean.MustResolve[*counter](bean.From(g.Request.Context()))
				n.visits++
				g.Stream(func(w io.Writer) bool { fmt.Fprint(w, n.visits); return false })
			})
			engine.POST("/login", func(g *gin.Context) { g.String(http.StatusOK, "%v", beanhttp.RenewSession(g.Request.Context())) })
			engine.POST("/late", func(g *gin.Context) {
				g.String(http.StatusOK, "refused: ")
				g.String(http.StatusOK, "%v", errors.Is(beanhttp.RenewSession(g.Request.Context()), bean.ErrInvalid))
			})
			r.serve(site)
			var got []string
			for _, path := range []string{"/count", "/count", "/login", "/count", "/late", "/count"} {
				got = append(got, r.post(path, ""))
			}
			check(t, "answers", strings.Join(got, "; "), "200 1; 200 2; 200 <nil>; 200 3; 200 refused: true; 200 4")
		})
	}
}

func TestGinWebSockets(t *testing.T) {
	for name, greet := range map[string]http.HandlerFunc{
		"coder": func(w http.ResponseWriter, r *http.Request) {
			if conn, err := websocket.Accept(w, r, nil); err == nil {
				defer conn.CloseNow() //nolint:errcheck // the client sees how it ended
				_ = conn.Write(r.Context(), websocket.MessageText, []byte("hello"))
				_, _, _ = conn.Read(r.Context())
			}
		},
		"gorilla": func(w http.ResponseWriter, r *http.Request) {
			if conn, err := new(gorilla.Upgrader).Upgrade(w, r, nil); err == nil {
				defer conn.Close()
				_ = conn.WriteMessage(gorilla.TextMessage, []byte("hello"))
				_, _, _ = conn.ReadMessage()
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			engine := routers.Gin(r.c, r.shop)
			engine.GET("/chat", gin.WrapH(beanhttp.WebSocket(r.c)(greet)))
			r.serve(r.sessions.Middleware(engine))
			conn, _, err := websocket.Dial(t.Context(), r.server.URL+"/chat", &websocket.DialOptions{HTTPClient: r.server.Client()})
			must(t, err)
			_, greeting, err := conn.Read(t.Context())
			must(t, err)
			check(t, "greeting", string(greeting), "hello")
			must(t, r.c.Close(t.Context()))
			_, _, err = conn.Read(t.Context())
			check(t, "the connection has ended", err != nil, true)
		})
	}
}
