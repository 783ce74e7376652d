package beanhttp_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// renew is a step that renews the session, and expects that kind of error.
func renew(t *testing.T, want error) http.HandlerFunc {
	return func(_ http.ResponseWriter, r *http.Request) {
		if err := beanhttp.RenewSession(r.Context()); !errors.Is(err, want) {
			t.Errorf("RenewSession: got %v, want %v", err, want)
		}
	}
}

func end(t *testing.T) http.HandlerFunc {
	return func(_ http.ResponseWriter, r *http.Request) {
		if err := beanhttp.EndSession(r.Context()); err != nil {
			t.Errorf("EndSession: %v", err)
		}
	}
}

func write(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "hello") }

func TestRenewalKeepsTheBeansAndRetiresTheID(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, beanhttp.SessionConfig{})
		old := s.visit("").id
		fresh := s.visit(old, renew(t, nil), write).id
		check(t, "basket with the new id", s.visit(fresh).basket, 1)

		late := s.visit(old)
		check(t, "basket with the old id", late.basket, 2)
		check(t, "cookies that would overwrite the new one", len(late.Cookies()), 0)
		check(t, "destroyed", s.destroyed.list(), []int{2})
		check(t, "Len", s.sessions.Len(), 1)

		time.Sleep(time.Minute)
		check(t, "basket a minute later", s.visit(s.visit(old).id).basket, 3)
	})
}

func TestRenewalInTheFirstRequestSetsOneCookie(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{})
	got := s.visit("", renew(t, nil), renew(t, nil))
	check(t, "cookies", len(got.Cookies()), 1)
	check(t, "basket", s.visit(got.id).basket, 1)
}

func TestLoginAgainAfterALostResponse(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{})
	old := s.visit("").id
	s.visit(old, renew(t, nil))
	check(t, "basket", s.visit(s.visit(old, renew(t, nil)).id).basket, 2)
}

func TestRequestUnderWayNeverLearnsTheNewID(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, beanhttp.SessionConfig{})
		old := s.visit("").id
		finish := s.hold(old, renew(t, bean.ErrClosed), write)
		fresh := s.visit(old, renew(t, nil)).id
		check(t, "cookies", len(finish().Cookies()), 0)
		check(t, "basket", s.visit(fresh).basket, 1)
	})
}

func TestRenewalAfterTheHeaderChangesNothing(t *testing.T) {
	for name, send := range map[string]http.HandlerFunc{
		"Write":       write,
		"WriteHeader": func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) },
		"Flush":       func(w http.ResponseWriter, _ *http.Request) { w.(http.Flusher).Flush() },
	} {
		s := newSite(t, beanhttp.SessionConfig{})
		id := s.visit("").id
		s.visit(id, send, renew(t, bean.ErrInvalid))
		check(t, "basket after "+name, s.visit(id).basket, 1)
	}
}

func TestRenewalAfterEarlyHints(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{})
	srv := httptest.NewServer(s.sessions.Middleware(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		basketOf(r)
		w.WriteHeader(http.StatusEarlyHints)
		renew(t, nil)(w, r)
	})))
	defer srv.Close()
	resp, err := srv.Client().Get(srv.URL)
	must(t, err)
	defer resp.Body.Close()
	check(t, "basket", s.visit(resp.Cookies()[0].Value).basket, 1)
}

func TestRenewalSurvivesAPanic(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{})
	w := httptest.NewRecorder()
	defer func() {
		check(t, "panic", recover(), any("boom"))
		check(t, "basket", s.visit(w.Result().Cookies()[0].Value, end(t)).basket, 1)
		check(t, "destroyed", s.destroyed.list(), []int{1})
	}()
	s.sessions.Middleware(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		basketOf(r)
		renew(t, nil)(w, r)
		panic("boom")
	})).ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/", nil))
}

func TestEndSession(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, beanhttp.SessionConfig{})
		id := s.visit("").id
		finish := s.hold(id, func(_ http.ResponseWriter, r *http.Request) { check(t, "basket in use", basketOf(r).number, 1) })

		logout := s.visit(id, end(t), end(t), renew(t, bean.ErrClosed))
		check(t, "Set-Cookie", logout.Header.Get("Set-Cookie"), "__Host-session=; Path=/; Max-Age=0; HttpOnly; Secure; SameSite=Lax")
		check(t, "basket with the same id", s.visit(id).basket, 2)
		check(t, "destroyed while in use", s.destroyed.list(), nil)
		finish()
		check(t, "destroyed afterwards", s.destroyed.list(), []int{1})
	})
}

func TestEndSessionAfterTheHeader(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{})
	s.visit(s.visit("").id, write, end(t))
	check(t, "destroyed", s.destroyed.list(), []int{1})
}

func TestRenewAndEndOutsideASession(t *testing.T) {
	for _, err := range []error{beanhttp.RenewSession(t.Context()), beanhttp.EndSession(t.Context())} {
		if !errors.Is(err, bean.ErrScope) {
			t.Errorf("got %v, want ErrScope", err)
		}
	}
}
