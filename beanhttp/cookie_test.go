package beanhttp_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// browse makes a request to shop.example from a method and headers, as "POST Origin=null".
func browse(request string) *http.Request {
	words := strings.Fields(request)
	r := httptest.NewRequest(words[0], "http://shop.example:8080/", nil)
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, "=")
		r.Header.Set(key, value)
	}
	return r
}

func TestRequestThatMayLackItsCookieGetsNone(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{Insecure: true})
	for request, want := range map[string]int{
		"POST":                                 1,
		"POST Origin=http://shop.example":      1,
		"POST Origin=http://SHOP.example:3000": 1,
		"POST Origin=http://pay.example":       0,
		"POST Origin=https://shop.example":     0,
		"POST Origin=null":                     0,
		"POST Origin=http://[":                 0,
		"PUT Referer=http://pay.example/a":     0,
		"GET Referer=http://pay.example/a":     1,

		"POST Sec-Fetch-Site=same-site Origin=https://www.shop.example":                 1,
		"POST Sec-Fetch-Site=cross-site":                                                0,
		"GET Sec-Fetch-Site=cross-site Sec-Fetch-Mode=navigate Sec-Fetch-Dest=document": 1,
		"GET Sec-Fetch-Site=cross-site Sec-Fetch-Mode=navigate Sec-Fetch-Dest=iframe":   0,
		"GET Sec-Fetch-Site=cross-site Sec-Fetch-Mode=no-cors":                          0,
	} {
		check(t, "cookies after "+request, len(s.send(browse(request)).Cookies()), want)
		check(t, "cookies after a logout by "+request, len(s.send(browse(request), end(t)).Cookies()), want)
	}
	check(t, "cookies after a login and a logout", len(s.send(browse("POST Origin=null"), renew(t, nil), end(t)).Cookies()), 0)
}

func TestEveryRecentIDLeavesTheCookieAlone(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{})
	ids := []string{s.visit("").id}
	for i := range 33 {
		ids = append(ids, s.visit(ids[i], renew(t, nil)).id)
	}
	for _, old := range ids[1:33] {
		check(t, "cookies", len(s.visit(old).Cookies())+len(s.visit(old, end(t)).Cookies()), 0)
	}
	check(t, "basket with the newest id", s.visit(ids[33]).basket, 1)
	check(t, "cookies for an id beyond the limit", len(s.visit(ids[0]).Cookies()), 1)
}

// By the time that each response is sent, the visitor may be in another session.
func TestLateResponseOfAnEndedSessionLeavesTheCookieAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, beanhttp.SessionConfig{})
		id := s.visit("").id
		finish := s.hold(id, end(t))
		s.visit(id, end(t))
		check(t, "cookies after a second logout", len(finish().Cookies()), 0)

		id = s.visit("").id
		logOut := s.hold(id, end(t))
		login := s.visit(id, renew(t, nil), func(http.ResponseWriter, *http.Request) { logOut() })
		check(t, "cookies after a login that a logout overtook", len(login.Cookies()), 0)
	})
}

func TestHandlerSeesTheHeaderAsWithoutASession(t *testing.T) {
	s, w := newSite(t, beanhttp.SessionConfig{}), httptest.NewRecorder()
	w.Header().Set("Cache-Control", "no-cache")
	shared := append(make([]string, 0, 2), "Accept")
	s.sessions.Middleware(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		renew(t, nil)(w, r)
		check(t, "header", w.Header(), http.Header{"Cache-Control": {"no-cache"}})
		w.Header()["Vary"] = shared
	})).ServeHTTP(w, browse("GET"))
	check(t, "Vary", w.Header()["Vary"], []string{"Accept", "Cookie"})
	check(t, "the handler's slice", shared[:2], []string{"Accept", ""})
}

// pastTheWriter runs the steps with the writer that the middleware was given, as the usual adapter for gin does.
func (s *site) pastTheWriter(steps ...http.HandlerFunc) *http.Response {
	w := httptest.NewRecorder()
	kept := &lazyWriter{ResponseWriter: w, status: http.StatusOK}
	s.sessions.Middleware(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		basketOf(r)
		for _, step := range steps {
			step(kept, r)
		}
	})).ServeHTTP(kept, browse("GET"))
	return w.Result()
}

func TestHandlerThatWritesPastTheWriter(t *testing.T) {
	var errs journal[error]
	s := newSite(t, beanhttp.SessionConfig{OnError: recordErrors(&errs)})
	send := func(w http.ResponseWriter, _ *http.Request) { w.(*lazyWriter).WriteHeaderNow() }
	for i, steps := range [][]http.HandlerFunc{{send}, {renew(t, nil), send}, {send, renew(t, bean.ErrInvalid)}} {
		resp := s.pastTheWriter(steps...)
		check(t, "headers", fmt.Sprint(resp.Header["Cache-Control"], resp.Header["Vary"], len(resp.Cookies())), "[no-store] [Cookie] 1")
		check(t, "basket", s.visit(resp.Cookies()[0].Value).basket, i+1)
	}
	check(t, "Max-Age after a logout", s.pastTheWriter(end(t), send).Cookies()[0].MaxAge, -1)
	check(t, "errors", len(errs.list()), 0)

	for _, key := range []string{"Cache-Control", "Set-Cookie"} {
		s.pastTheWriter(func(w http.ResponseWriter, _ *http.Request) { w.Header().Set(key, "public") }, send)
	}
	if got := errs.list(); len(got) != 2 || !errors.Is(got[0], bean.ErrInvalid) || !strings.Contains(got[0].Error(), "around the whole router") {
		t.Errorf("reported %v, want an ErrInvalid with advice for each header", got)
	}
}
