package beanhttp

import (
	"context"
	"net/http"
	"sync"

	"github.com/bean/bean"
)

// RenewSession gives the session of the request with this context a new id, and
// keeps its beans. Call it at login, before the session learns who the user is,
// so that an id which someone else planted or saw is worth nothing.
//
// The old id stops working at once, and the [WebSocket] connections made with it
// end. For a minute, a request that still has it gets an empty session and no
// cookie, so that its response cannot overwrite the new one.
//
// RenewSession changes nothing if it fails: with [bean.ErrScope] outside
// [Sessions.Middleware], with [bean.ErrInvalid] once the response's header is
// written, and with [bean.ErrClosed] if the session has ended or another request
// has renewed it since this one began.
func RenewSession(ctx context.Context) error {
	v, err := visitOf(ctx, "RenewSession")
	if err != nil {
		return err
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.headerWritten {
		return invalid("RenewSession was called after the response's header was written, too late to send the new id")
	}
	key, err := v.sessions.table.issueKey(v.session, v.key)
	if err != nil {
		return err
	}
	v.key, v.cookie = key, setCookie
	return nil
}

// EndSession ends the session of the request with this context, as at logout.
// Its id stops working at once, its [WebSocket] connections end, and its beans are
// destroyed when its requests are over. If the response's header is not written
// yet, the cookie is deleted too.
//
// It fails with [bean.ErrScope] outside [Sessions.Middleware].
func EndSession(ctx context.Context) error {
	v, err := visitOf(ctx, "EndSession")
	if err != nil {
		return err
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.sessions.table.end(v.session)
	v.cookie = deleteCookie
	return nil
}

// A visit is one request's stay in a session.
type visit struct {
	sessions *Sessions
	session  *session

	mu sync.Mutex
	// key is the one that the request came with or was issued, and nil in a
	// transient session. A request never learns a key that was issued to another.
	key           *sessionKey
	cookie        cookieChange
	headerWritten bool
}

type cookieChange uint8

const (
	keepCookie cookieChange = iota
	setCookie
	deleteCookie
)

type visitKey struct{}

func visitOf(ctx context.Context, function string) (*visit, error) {
	if ctx == nil {
		return nil, invalid("%s was given a nil context", function)
	}
	v, ok := ctx.Value(visitKey{}).(*visit)
	if !ok {
		return nil, &kindError{bean.ErrScope, function + " needs the context of a request that has passed through Sessions.Middleware"}
	}
	return v, nil
}

// sessionRevoked returns a channel that is closed when the request's session id
// stops working. It is nil if the request has none.
func sessionRevoked(ctx context.Context) <-chan struct{} {
	v, ok := ctx.Value(visitKey{}).(*visit)
	if !ok {
		return nil
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.key == nil {
		return nil
	}
	return v.key.revoked
}

// writeHeader runs after the handler has had its say, which it therefore cannot undo.
func (v *visit) writeHeader(h http.Header) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.headerWritten = true
	h.Add("Vary", "Cookie")

	cookie := v.sessions.cookie
	switch v.cookie {
	case keepCookie:
		if h.Get("Cache-Control") == "" {
			h.Set("Cache-Control", "private")
		}
		return
	case setCookie:
		cookie.Value = v.key.id
	case deleteCookie:
		cookie.MaxAge = -1
	}
	h.Add("Set-Cookie", cookie.String())
	h.Set("Cache-Control", "no-store") // or a shared cache could hand one id to everybody
}
