package beanhttp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/bean/bean"
)

// SessionConfig configures [Sessions]. Its zero value suits a site served over HTTPS.
type SessionConfig struct {
	// CookieName is "__Host-session" by default, a name that browsers let no
	// other host set, or "session" if Insecure is true.
	CookieName string

	// Insecure leaves out the cookie's Secure attribute, so that it also travels over plain HTTP.
	Insecure bool

	// IdleTimeout ends a session that has had no request or open connection for
	// that long. The default is 30 minutes.
	IdleTimeout time.Duration

	// Lifetime ends a session that long after it began, however busy it is and
	// whether or not it was renewed. The default is 12 hours.
	Lifetime time.Duration

	// MaxSessions caps the live sessions. The default is 100,000. To make room,
	// a session whose cookie never came back is ended or, if there is none, the
	// one that has been idle longest.
	MaxSessions int

	// OnError is like the option [OnError]. It is also called, on another
	// goroutine, with the errors from closing a session that has expired.
	OnError func(context.Context, error)
}

// Sessions keeps a [bean.Session] scope for each visitor in this process's
// memory, and tells visitors apart by a cookie. Provide it as a singleton, so
// that it ends its sessions after the servers have stopped and before the beans
// of earlier phases do.
//
// One visitor's requests can run at the same time, so a session bean must be
// safe for concurrent use.
type Sessions struct {
	c        *bean.Container
	cookie   http.Cookie // all but the value
	onError  errorHandler
	table    sessionTable
	watching sync.Once
}

// NewSessions returns the sessions of c. It refuses a negative limit, and a
// cookie name that browsers would.
func NewSessions(c *bean.Container, config SessionConfig) (*Sessions, error) {
	cookie := http.Cookie{
		Name:     cmp.Or(config.CookieName, "__Host-session"),
		Path:     "/",
		Secure:   !config.Insecure,
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode,
	}
	if config.Insecure {
		cookie.Name = cmp.Or(config.CookieName, "session")
	}
	name := strings.ToLower(cookie.Name)
	switch {
	case c == nil:
		return nil, invalid("NewSessions was given a nil container")
	case cookie.Valid() != nil:
		return nil, invalid("SessionConfig.CookieName %q is not a valid name for a cookie", cookie.Name)
	case config.Insecure && (strings.HasPrefix(name, "__host-") || strings.HasPrefix(name, "__secure-")):
		return nil, invalid("SessionConfig.CookieName %q has a prefix that browsers refuse with Insecure", cookie.Name)
	case config.IdleTimeout < 0:
		return nil, invalid("SessionConfig.IdleTimeout is negative: %v", config.IdleTimeout)
	case config.Lifetime < 0:
		return nil, invalid("SessionConfig.Lifetime is negative: %v", config.Lifetime)
	case config.MaxSessions < 0:
		return nil, invalid("SessionConfig.MaxSessions is negative: %d", config.MaxSessions)
	}
	s := &Sessions{c: c, cookie: cookie, onError: config.OnError}
	s.table = sessionTable{
		idleTimeout: cmp.Or(config.IdleTimeout, 30*time.Minute),
		lifetime:    cmp.Or(config.Lifetime, 12*time.Hour),
		capacity:    cmp.Or(config.MaxSessions, 100_000),
		dispose:     s.dispose,
		byID:        map[string]*session{},
	}
	return s, nil
}

// Middleware serves each request in its visitor's session. A request with no
// cookie, or with an id that is not a live session's, gets a new session under a
// new id. A session that ends keeps its beans until its requests are over.
//
// It goes outside [Middleware] and [WebSocket], since their scopes lie within
// the session. Inside any scope it reports the mistake and answers with status 500.
//
// Responses get "Vary: Cookie" and, unless the handler sets Cache-Control,
// "private". One that sets the cookie is "no-store" whatever the handler says.
func (s *Sessions) Middleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		v, err := s.enter(r)
		if err != nil {
			s.onError.refuse(w, r, err)
			return
		}
		defer s.table.leave(v.session)

		watched := v.watch(w)
		defer v.finish(r.Context(), watched)
		inner := r.WithContext(context.WithValue(v.session.scope.Attach(r.Context()), visitKey{}, v))
		defer handBack(r, inner, s.onError)
		next.ServeHTTP(watched.forHandler(), inner)
	})
}

var errWrongOrder = &kindError{bean.ErrScope, "Sessions.Middleware is inside another scope, which the session would hide\n" +
	"  put it outermost, and only once: sessions.Middleware(beanhttp.Middleware(c)(handler))"}

// enter finds the request's session or opens one. The caller must leave it.
func (s *Sessions) enter(r *http.Request) (*visit, error) {
	if _, inScope := bean.From(r.Context()).(*bean.Scoped); inScope {
		return nil, errWrongOrder
	}
	// A client may hold a live id that this request lacks. A new cookie would
	// overwrite that, so such a request gets a session for itself alone.
	transient := withholdsCookies(r, !s.cookie.Secure)
	for _, cookie := range r.CookiesNamed(s.cookie.Name) {
		found, key, justRenewed := s.table.enter(cookie.Value)
		if found != nil {
			return &visit{sessions: s, session: found, key: key}, nil
		}
		transient = transient || justRenewed
	}

	// The scope outlives the request, and so takes nothing from its context.
	scope, err := s.c.Open(context.Background(), bean.Session)
	if err != nil {
		return nil, fmt.Errorf("beanhttp: opening the session scope: %w", err)
	}
	s.watching.Do(func() { go s.endWithContainer() })
	v := &visit{sessions: s, session: s.table.begin(scope), transient: transient}
	if !transient {
		if v.key, err = s.table.issueKey(v.session, nil); err != nil {
			s.table.leave(v.session)
			return nil, err
		}
		v.cookie = setCookie
	}
	return v, nil
}

// Len returns the number of live sessions.
func (s *Sessions) Len() int { return s.table.len() }

// Phase places the sessions just before the servers. The container calls it.
func (s *Sessions) Phase() int { return sessionPhase }

// Start lets sessions begin again after a Stop. The container calls it.
func (s *Sessions) Start(context.Context) error {
	s.table.start()
	return nil
}

// Stop ends every session, waits for the requests that are in one, and has further
// requests answered with status 503. The container calls it.
func (s *Sessions) Stop(ctx context.Context) error {
	var errs []error
	for _, ended := range s.table.stop() {
		errs = append(errs, ended.scope.Close(ctx))
	}
	ctx, cancel := aheadOfDeadline(ctx)
	defer cancel()
	return errors.Join(append(errs, s.table.awaitVacant(ctx))...)
}

// endWithContainer stands in for Stop if the container will not call it, as in a
// test that never refreshes. Its Close would wait for the idle sessions in vain.
func (s *Sessions) endWithContainer() {
	<-s.c.Done()
	if !s.table.isStarted() {
		for _, ended := range s.table.stop() {
			s.dispose(ended)
		}
	}
}

func (s *Sessions) dispose(ended *session) {
	ctx := ended.scope.Context()
	if err := ended.scope.Close(ctx); err != nil {
		s.onError.report(ctx, fmt.Errorf("beanhttp: closing the session scope: %w", err))
	}
}
