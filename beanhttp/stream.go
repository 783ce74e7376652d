package beanhttp

import (
	"context"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/bean/bean"
)

// farewell is how long a handler whose context has ended has to finish by itself.
const farewell = time.Second

// Stream returns middleware for a handler that has no end of its own, such as a
// stream of events or a two-way HTTP/2 stream. It lifts the server's ReadTimeout
// and WriteTimeout for that request, and opens no scope.
//
// The request's context is cancelled when its [Server] begins to stop or, under
// any other server, at [bean.Container.Done]; its [context.Cause] is then a
// [bean.ErrClosed]. A second later, reading the body and writing the response fail.
func Stream(c *bean.Container) func(http.Handler) http.Handler {
	mustHave(c, "Stream")
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			setDeadlines(w, time.Time{})
			ctx, conn := newConnection(r.Context(), w)
			defer conn.finish()
			go func(draining <-chan struct{}) {
				select {
				case <-conn.finished:
				case <-draining:
					conn.end(errServerStopping)
				}
			}(drainOf(ctx, c))

			inner := r.WithContext(ctx)
			defer handBack(r, inner, nil)
			next.ServeHTTP(w, inner)
		})
	}
}

var errServerStopping = &kindError{bean.ErrClosed, "the server is stopping"}

// setDeadlines ignores the errors: a writer that cannot set deadlines offers no other way.
func setDeadlines(w http.ResponseWriter, deadline time.Time) {
	controller := http.NewResponseController(w)
	_ = controller.SetReadDeadline(deadline)
	_ = controller.SetWriteDeadline(deadline)
}

// A connection is one call of a handler that goes on until it is told to end.
type connection struct {
	cancel   context.CancelCauseFunc
	finished chan struct{} // closed when the handler has returned and its scope is closed

	mu       sync.Mutex
	w        http.ResponseWriter // nil once it is finished, when net/http forbids its use
	hijacked net.Conn
	cut      bool // the farewell is over
}

// newConnection also returns the handler's context. The caller must call finish.
func newConnection(ctx context.Context, w http.ResponseWriter) (context.Context, *connection) {
	ctx, cancel := context.WithCancelCause(ctx)
	return ctx, &connection{cancel: cancel, finished: make(chan struct{}), w: w}
}

func (conn *connection) finish() {
	conn.mu.Lock()
	defer conn.mu.Unlock()
	conn.w = nil
	close(conn.finished)
	conn.cancel(nil)
}

func (conn *connection) keep(hijacked net.Conn) {
	conn.mu.Lock()
	defer conn.mu.Unlock()
	if conn.hijacked = hijacked; conn.cut {
		_ = hijacked.Close()
	}
}

func (conn *connection) isHijacked() bool {
	conn.mu.Lock()
	defer conn.mu.Unlock()
	return conn.hijacked != nil
}

// end cancels the handler's context and, if it takes no notice, fails its reads and writes.
func (conn *connection) end(cause error) {
	conn.cancel(cause)
	select {
	case <-conn.finished:
		return
	case <-time.After(farewell):
	}

	conn.mu.Lock()
	defer conn.mu.Unlock()
	conn.cut = true
	switch {
	case conn.w == nil:
	case conn.hijacked != nil:
		_ = conn.hijacked.Close() // it fails if the handler has closed it, which is as good
	default:
		setDeadlines(conn.w, time.Now().Add(-time.Second))
	}
}
