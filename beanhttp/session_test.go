package beanhttp_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

const cookieName = "__Host-session"

func provideSessions(config beanhttp.SessionConfig) bean.Part {
	return bean.Module("sessions", bean.Supply(config), bean.Provide(bean.Func2E(beanhttp.NewSessions)))
}

// A basket is a session bean. Baskets are numbered from 1 as they are built.
type basket struct {
	number int
	ctx    context.Context
}

func provideBasket(destroy bean.Hook[*basket]) bean.Part {
	var built atomic.Int64
	return bean.Provide(bean.Func1(func(ctx context.Context) *basket { return &basket{int(built.Add(1)), ctx} }),
		bean.WithScope(bean.Session), bean.WithDestroy(destroy))
}

func basketOf(r *http.Request) *basket { return bean.MustResolve[*basket](bean.From(r.Context())) }

// A site has sessions with a basket in each.
type site struct {
	c         *bean.Container
	sessions  *beanhttp.Sessions
	destroyed journal[int]
}

func newSite(t *testing.T, config beanhttp.SessionConfig) *site {
	s := new(site)
	s.c = beantest.Start(t, beanhttp.Module(), provideSessions(config),
		provideBasket(bean.Call(func(b *basket) { s.destroyed.add(b.number) })))
	s.sessions = beantest.Resolve[*beanhttp.Sessions](t, s.c)
	return s
}

// A reply is what a visit came to.
type reply struct {
	basket int
	id     string // from the cookie, if one was set
	*http.Response
}

// visit makes a request with that session id, if any, and does the steps in its handler.
func (s *site) visit(id string, steps ...http.HandlerFunc) reply {
	r := httptest.NewRequest(http.MethodGet, "/", nil)
	if id != "" {
		r.AddCookie(&http.Cookie{Name: cookieName, Value: id})
	}
	return s.send(r, steps...)
}

func (s *site) send(r *http.Request, steps ...http.HandlerFunc) (got reply) {
	w := httptest.NewRecorder()
	s.sessions.Middleware(beanhttp.Middleware(s.c)(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		got.basket = basketOf(r).number
		for _, step := range steps {
			step(w, r)
		}
	}))).ServeHTTP(w, r)
	got.Response = w.Result()
	for _, cookie := range got.Cookies() {
		if cookie.Name == cookieName {
			got.id = cookie.Value
		}
	}
	return got
}

// hold begins a visit that waits before its steps, until finish is called. It needs a synctest bubble.
func (s *site) hold(id string, steps ...http.HandlerFunc) (finish func() reply) {
	release, done := make(chan struct{}), make(chan reply)
	wait := func(http.ResponseWriter, *http.Request) { <-release }
	go func() { done <- s.visit(id, append([]http.HandlerFunc{wait}, steps...)...) }()
	synctest.Wait()
	return func() reply {
		close(release)
		return <-done
	}
}

func TestSessionCookie(t *testing.T) {
	for want, config := range map[string]beanhttp.SessionConfig{
		"__Host-session=ID; Path=/; HttpOnly; Secure; SameSite=Lax": {},
		"session=ID; Path=/; HttpOnly; SameSite=Lax":                {Insecure: true},
		"shop=ID; Path=/; HttpOnly; Secure; SameSite=Lax":           {CookieName: "shop"},
	} {
		// 26 digits of base 32 hold 130 bits.
		got := regexp.MustCompile(`=[A-Z2-7]{26,};`).ReplaceAllString(newSite(t, config).visit("").Header.Get("Set-Cookie"), "=ID;")
		check(t, "Set-Cookie", got, want)
	}
}

func TestEachVisitorHasASession(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{})
	first, second := s.visit(""), s.visit("")
	again := s.visit(first.id)
	check(t, "baskets", []int{first.basket, second.basket, again.basket, s.visit(second.id).basket}, []int{1, 2, 1, 2})
	check(t, "cookies on a return", len(again.Cookies()), 0)
	check(t, "Len", s.sessions.Len(), 2)
}

func TestForeignIDIsNotAdopted(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{})
	foreign := newSite(t, beanhttp.SessionConfig{}).visit("").id
	first, second := s.visit(foreign), s.visit(foreign)
	if first.id == "" || first.id == foreign || first.basket == second.basket {
		t.Errorf("with the id %q, got the id %q and the baskets %d and %d", foreign, first.id, first.basket, second.basket)
	}

	r := httptest.NewRequest(http.MethodGet, "/", nil)
	r.Header.Set("Cookie", fmt.Sprintf("%[1]s=; %[1]s=%[2]s; %[1]s=%[3]s", cookieName, foreign, first.id))
	check(t, "basket when a live id follows others", s.send(r).basket, first.basket)
}

func TestSessionKeepsNothingOfItsFirstRequest(t *testing.T) {
	type key struct{}
	ctx, cancel := context.WithCancel(context.WithValue(t.Context(), key{}, "first"))
	var b *basket
	newSite(t, beanhttp.SessionConfig{}).send(httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil),
		func(_ http.ResponseWriter, r *http.Request) {
			b = basketOf(r)
			check(t, "value in the request", r.Context().Value(key{}), any("first"))
		})
	cancel()
	must(t, b.ctx.Err())
	check(t, "value in the session", b.ctx.Value(key{}), nil)
}

func TestCaching(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{})
	public := func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Cache-Control", "public, max-age=60")
		w.Header().Set("Vary", "Accept")
		w.Header().Set("Set-Cookie", "theme=dark")
	}
	headers := func(r reply) string { return fmt.Sprint(r.Header["Cache-Control"], r.Header["Vary"], len(r.Cookies())) }
	first := s.visit("", public)
	check(t, "with a new cookie", headers(first), "[no-store] [Accept Cookie] 2")
	check(t, "by default", headers(s.visit(first.id)), "[private] [Cookie] 0")
	check(t, "if the handler chose", headers(s.visit(first.id, public)), "[public, max-age=60] [Accept Cookie] 1")
}

func TestPostFromAnotherSiteLeavesTheCookieAlone(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{})
	crossSite := func(method string) *http.Request {
		r := httptest.NewRequest(method, "/", nil)
		r.Header.Set("Sec-Fetch-Site", "cross-site")
		return r
	}
	check(t, "id after a post", s.send(crossSite(http.MethodPost)).id, "")
	check(t, "destroyed", s.destroyed.list(), []int{1})
	check(t, "basket after a login by post", s.visit(s.send(crossSite(http.MethodPost), renew(t, nil)).id).basket, 2)
	check(t, "basket after a link", s.visit(s.send(crossSite(http.MethodGet)).id).basket, 3)
}

func TestWrongOrderIsReported(t *testing.T) {
	var errs journal[error]
	s := newSite(t, beanhttp.SessionConfig{OnError: recordErrors(&errs)})
	for i, outer := range []func(http.Handler) http.Handler{beanhttp.Middleware(s.c), beanhttp.WebSocket(s.c), s.sessions.Middleware} {
		w := serve(outer(s.sessions.Middleware(http.NotFoundHandler())), "/")
		check(t, "status", w.Code, http.StatusInternalServerError)
		if err := errs.list()[i]; !errors.Is(err, bean.ErrScope) || !strings.Contains(err.Error(), "put it outermost") {
			t.Errorf("reported %v, want an ErrScope with advice", err)
		}
	}
}

func TestBadSessionConfig(t *testing.T) {
	c := beantest.New(t)
	for cause, config := range map[string]beanhttp.SessionConfig{
		"not a valid name": {CookieName: "a;\r\nb"},
		"prefix":           {CookieName: "__Secure-id", Insecure: true},
		"IdleTimeout":      {IdleTimeout: -1},
		"Lifetime":         {Lifetime: -1},
		"MaxSessions":      {MaxSessions: -1},
	} {
		if _, err := beanhttp.NewSessions(c, config); !errors.Is(err, bean.ErrInvalid) || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an ErrInvalid that says %q", err, cause)
		}
	}
	if _, err := beanhttp.NewSessions(nil, beanhttp.SessionConfig{}); !errors.Is(err, bean.ErrInvalid) {
		t.Errorf("with no container, got %v, want ErrInvalid", err)
	}
}

func TestCloseDoesNotWaitForIdleSessions(t *testing.T) {
	for name, open := range map[string]func(testing.TB, ...bean.Part) *bean.Container{"running": beantest.Start, "never refreshed": beantest.New} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				s := new(site)
				s.c = open(t, provideSessions(beanhttp.SessionConfig{OnError: func(context.Context, error) {}}),
					provideBasket(bean.Call(func(b *basket) { s.destroyed.add(b.number) })))
				s.sessions = beantest.Resolve[*beanhttp.Sessions](t, s.c)
				id := s.visit("").id
				began := time.Now()
				must(t, s.c.Close(t.Context()))
				check(t, "time to close", time.Since(began), 0)
				check(t, "destroyed", s.destroyed.list(), []int{1})
				check(t, "status afterwards", s.visit(id).StatusCode, http.StatusServiceUnavailable)
			})
		})
	}
}

func TestStopWaitsForASessionInUse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, beanhttp.SessionConfig{})
		finish := s.hold("")
		time.AfterFunc(time.Second, func() { finish() })
		must(t, s.c.Stop(t.Context()))
		check(t, "destroyed", s.destroyed.list(), []int{1})
	})
}

func TestSessionsAcrossStopAndStart(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{OnError: func(context.Context, error) {}})
	id := s.visit("").id
	must(t, s.c.Stop(t.Context()))
	check(t, "destroyed", s.destroyed.list(), []int{1})
	check(t, "status while stopped", s.visit(id).StatusCode, http.StatusServiceUnavailable)
	must(t, s.c.Start(t.Context()))
	check(t, "basket after Start", s.visit(s.visit(id).id).basket, 2)
}

func TestErrorsFromClosingASession(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		errSave := errors.New("cannot save the basket")
		var errs journal[error]
		s := new(site)
		s.c = beantest.Start(t, provideSessions(beanhttp.SessionConfig{MaxSessions: 1, OnError: recordErrors(&errs)}),
			provideBasket(func(*basket, context.Context) error { return errSave }))
		s.sessions = beantest.Resolve[*beanhttp.Sessions](t, s.c)

		s.visit("", end(t))
		s.visit("")
		s.visit("") // evicts the one before
		time.Sleep(time.Hour)
		s.visit("")
		all := append(errs.list(), s.c.Close(t.Context()))
		check(t, "errors from logout, eviction, expiry and Close", len(all), 4)
		for _, err := range all {
			if !errors.Is(err, errSave) {
				t.Errorf("got %v, want the hook's error", err)
			}
		}
	})
}
