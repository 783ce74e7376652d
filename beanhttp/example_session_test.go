package beanhttp_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// Views is a session bean.
type Views struct{ atomic.Int64 }

func NewViews() *Views { return new(Views) }

func countView(_ http.ResponseWriter, r *http.Request) {
	fmt.Println("view", bean.MustResolve[*Views](bean.From(r.Context())).Add(1))
}

// browser returns a function that requests a path of h, and keeps the cookies that it gets.
func browser(h http.Handler) func(path string) {
	var cookies []*http.Cookie
	return func(path string) {
		w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, path, nil)
		for _, cookie := range cookies {
			r.AddCookie(cookie)
		}
		h.ServeHTTP(w, r)
		if set := w.Result().Cookies(); len(set) > 0 {
			fmt.Println("the cookie changed")
			cookies = set
		}
	}
}

func ExampleSessions() {
	c, err := bean.New(
		bean.Supply(beanhttp.SessionConfig{IdleTimeout: time.Hour}),
		bean.Provide(bean.Func2E(beanhttp.NewSessions)),
		bean.Provide(bean.Func0(NewViews), bean.WithScope(bean.Session)),
	)
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())
	sessions := bean.MustResolve[*beanhttp.Sessions](c)
	handler := sessions.Middleware(beanhttp.Middleware(c)(http.HandlerFunc(countView)))

	first, second := browser(handler), browser(handler)
	first("/")
	first("/")
	second("/")
	fmt.Println(sessions.Len(), "sessions")
	// Output:
	// view 1
	// the cookie changed
	// view 2
	// view 1
	// the cookie changed
	// 2 sessions
}

// withSessions serves countView and one further route in sessions.
func withSessions(pattern string, handler http.HandlerFunc) (*bean.Container, http.Handler) {
	c, err := bean.New(
		bean.Supply(beanhttp.SessionConfig{}),
		bean.Provide(bean.Func2E(beanhttp.NewSessions)),
		bean.Provide(bean.Func0(NewViews), bean.WithScope(bean.Session)),
	)
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("/", countView)
	mux.Handle(pattern, handler)
	return c, bean.MustResolve[*beanhttp.Sessions](c).Middleware(mux)
}

func ExampleRenewSession() {
	c, handler := withSessions("/login", func(w http.ResponseWriter, r *http.Request) {
		// Check the password first, and record the user afterwards.
		if err := beanhttp.RenewSession(r.Context()); err != nil {
			http.Error(w, "please log in again", http.StatusConflict)
		}
	})
	defer c.Close(context.Background())

	get := browser(handler)
	get("/")
	get("/login")
	get("/")
	// Output:
	// view 1
	// the cookie changed
	// the cookie changed
	// view 2
}

func ExampleEndSession() {
	c, handler := withSessions("/logout", func(w http.ResponseWriter, r *http.Request) {
		if err := beanhttp.EndSession(r.Context()); err != nil {
			http.Error(w, "cannot log out", http.StatusInternalServerError)
		}
	})
	defer c.Close(context.Background())

	get := browser(handler)
	get("/")
	get("/logout")
	get("/")
	// Output:
	// view 1
	// the cookie changed
	// the cookie changed
	// view 1
	// the cookie changed
}
