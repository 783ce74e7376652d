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
	if v.isTooLate() {
		return invalid("RenewSession was called after the response's header was written, too late to send the new id")
	}
	key, err := v.sessions.table.issueKey(v.session, v.key)
	if err != nil {
		return err
	}
	v.key, v.cookie = key, setCookie
	v.stampEarly()
	return nil
}

// EndSession ends the session of the request with this context, as at logout.
// Its id stops working at once, its [WebSocket] connections end, and its beans are
// destroyed when its requests are over. If the response's header is not written
// yet, the cookie is deleted too, unless it could be that of another session: this
// one had ended already, or was begun for this request alone.
//
// It fails with [bean.ErrScope] outside [Sessions.Middleware].
func EndSession(ctx context.Context) error {
	v, err := visitOf(ctx, "EndSession")
	if err != nil {
		return err
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	// In any other case, the cookie that the client has now may be another session's.
	if v.sessions.table.end(v.session) && !v.transient {
		v.cookie = deleteCookie
	}
	v.stampEarly()
	return nil
}

// A visit is one request's stay in a session.
type visit struct {
	sessions  *Sessions
	session   *session
	transient bool                // the client may have a live id that the request lacks
	w         http.ResponseWriter // the one that the middleware was given

	mu sync.Mutex
	// key is the one that the request came with or was issued, and nil in a
	// transient session. A request never learns a key that was issued to another.
	key           *sessionKey
	cookie        cookieChange
	stamp         stamp
	watching      bool // the header is known to go out through the watchedWriter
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

// A keptWriter is that of a framework, such as gin, which keeps it for its
// handlers, whatever writer a middleware passes on.
type keptWriter interface{ Written() bool }

// watch returns a writer that stamps the header as it goes out. A handler may never
// use that writer, so until it is seen to, the header is kept stamped all along.
func (v *visit) watch(w http.ResponseWriter) *watchedWriter {
	v.w = w
	v.stampEarly()
	watched := &watchedWriter{ResponseWriter: w, beforeHeader: v.writeHeader}
	if _, kept := w.(keptWriter); !kept {
		watched.onHeader = v.stampLater
	}
	return watched
}

// stampEarly brings the early stamp up to date. v.mu is held, or v is not shared yet.
func (v *visit) stampEarly() {
	if !v.watching && !v.isTooLate() {
		v.restamp()
	}
}

// stampLater gives the handler the header as it would be without a session.
func (v *visit) stampLater() {
	v.mu.Lock()
	defer v.mu.Unlock()
	if !v.watching && !v.headerWritten {
		v.watching = true
		v.stamp.remove(v.w.Header())
	}
}

// writeHeader runs after the handler has had its say, which it therefore cannot undo.
func (v *visit) writeHeader() {
	v.mu.Lock()
	defer v.mu.Unlock()
	if !v.isTooLate() {
		v.restamp()
	}
	v.headerWritten = true
}

// isTooLate reports whether the header has gone out. v.mu is held.
func (v *visit) isTooLate() bool {
	kept, ok := v.w.(keptWriter)
	return v.headerWritten || ok && kept.Written()
}

// restamp replaces the stamp in the header. v.mu is held.
func (v *visit) restamp() {
	cookie, line := v.sessions.cookie, ""
	switch {
	case v.cookie == deleteCookie:
		cookie.MaxAge = -1
		line = cookie.String()
	case v.cookie == setCookie && !isClosed(v.key.revoked): // a dead id could overwrite a live one
		cookie.Value = v.key.id
		line = cookie.String()
	}
	h := v.w.Header()
	v.stamp.remove(h)
	v.stamp = stampHeader(h, line)
}

var errStampSpoiled = invalid("a handler wrote past the ResponseWriter of Sessions.Middleware, and replaced the session's Set-Cookie or Cache-Control\n" +
	"  put the middleware around the whole router: sessions.Middleware(engine)")

// finish is called when the handler has returned, which may have written nothing.
func (v *visit) finish(ctx context.Context, watched *watchedWriter) {
	v.mu.Lock()
	spoiled := !v.headerWritten && v.isTooLate() && !v.stamp.cookieIsIntact(v.w.Header())
	v.mu.Unlock()
	watched.finishHeader()
	if spoiled {
		v.sessions.onError.report(ctx, errStampSpoiled)
	}
}
