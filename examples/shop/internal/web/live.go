package web

import (
	"context"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/bean/bean/examples/shop/internal/order"
)

const writeTimeout = 10 * time.Second

// Live sends the order {id} over a WebSocket, at once and after each change, until
// it is shipped.
//
// An event only tells a connection to read the order again. So a slow client holds
// up nobody and builds no queue, and no client sees a status go backward.
type Live struct {
	reader   Reader
	messages *Messages

	mu       sync.Mutex
	watchers map[string][]chan struct{} // by order ID
}

// NewLive returns a handler that must be told of changes through [Live.OnChange].
func NewLive(reader Reader, messages *Messages) *Live {
	return &Live{reader: reader, messages: messages, watchers: map[string][]chan struct{}{}}
}

// OnChange wakes the order's connections. It never blocks.
func (l *Live) OnChange(_ context.Context, change order.Changed) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, changed := range l.watchers[change.ID] {
		select {
		case changed <- struct{}{}:
		default:
		}
	}
	return nil
}

func (l *Live) watch(id string) (_ <-chan struct{}, stop func()) {
	changed := make(chan struct{}, 1)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.watchers[id] = append(l.watchers[id], changed)
	return changed, func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.watchers[id] = slices.DeleteFunc(l.watchers[id], func(c chan struct{}) bool { return c == changed })
		if len(l.watchers[id]) == 0 {
			delete(l.watchers, id)
		}
	}
}

func (l *Live) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// Watching comes before reading, so that no change falls between the two.
	changed, stop := l.watch(r.PathValue("id"))
	defer stop()
	o, err := l.reader.Order(r.Context(), r.PathValue("id"))
	if err != nil {
		l.messages.fail(w, r, err)
		return
	}
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return // Accept has answered
	}
	_ = conn.Close(l.follow(r.Context(), conn, o, changed), "") // it fails only if the client has gone
}

// follow returns the status to close the connection with.
func (l *Live) follow(shutdown context.Context, conn *websocket.Conn, o order.Order, changed <-chan struct{}) websocket.StatusCode {
	// The library drops a connection whose context ends, with no goodbye. So this
	// context ends when the client leaves, and not at shutdown.
	ctx := conn.CloseRead(context.WithoutCancel(shutdown))
	for {
		if err := send(ctx, conn, o); err != nil {
			return websocket.StatusGoingAway
		}
		if o.Status == order.Shipped {
			return websocket.StatusNormalClosure
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return websocket.StatusNormalClosure
		case <-shutdown.Done():
			return websocket.StatusGoingAway
		}
		var err error
		if o, err = l.reader.Order(ctx, o.ID); err != nil {
			l.messages.log.WarnContext(ctx, "a live update failed", "err", err)
			return websocket.StatusInternalError
		}
	}
}

func send(ctx context.Context, conn *websocket.Conn, o order.Order) error {
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	return wsjson.Write(ctx, conn, o)
}
