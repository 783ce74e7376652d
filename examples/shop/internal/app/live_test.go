package app_test

import (
	"context"
	"testing"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/examples/shop/internal/order"
)

// A gate is a warehouse that dispatches an order when the test receives it.
type gate chan order.Order

func (g gate) Dispatch(ctx context.Context, o order.Order) error {
	select {
	case g <- o:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (v *visitor) follow(o order.Order) *websocket.Conn {
	v.t.Helper()
	conn, _, err := websocket.Dial(v.t.Context(), v.url+"/orders/"+o.ID+"/live", nil)
	must(v.t, err)
	v.t.Cleanup(func() { _ = conn.CloseNow() })
	return conn
}

func next(t *testing.T, conn *websocket.Conn) (o order.Order) {
	t.Helper()
	must(t, wsjson.Read(t.Context(), conn, &o))
	return o
}

func closeStatus(t *testing.T, conn *websocket.Conn) websocket.StatusCode {
	_, _, err := conn.Read(t.Context())
	return websocket.CloseStatus(err)
}

func TestAnOrderIsFollowedUntilItShips(t *testing.T) {
	warehouse := make(gate)
	c := start(t, bean.Override(
		bean.Supply[order.Warehouse](warehouse),
		bean.Supply(order.ShippingDelay(0)),
	))
	v := visit(t, c, "public")
	o := v.buy("tea", 1)
	conn := v.follow(o)
	equal(t, o, next(t, conn))

	equal(t, o, <-warehouse)
	o.Status = order.Shipped
	equal(t, o, next(t, conn))
	equal(t, websocket.StatusNormalClosure, closeStatus(t, conn))
	equal(t, o, next(t, v.follow(o))) // a latecomer misses nothing
}

func TestAClientThatNeverReadsHoldsUpNobody(t *testing.T) {
	c := start(t)
	v := visit(t, c, "public")
	o := v.buy("tea", 1)
	v.follow(o)
	for range 100_000 { // more messages than a socket's buffers would hold
		must(t, c.Publish(t.Context(), order.Changed{ID: o.ID}))
	}
	v.buy("tea", 1)
	must(t, c.Close(t.Context()))
}

func TestShutdownSaysGoodbye(t *testing.T) {
	c := start(t)
	v := visit(t, c, "public")
	conn := v.follow(v.buy("tea", 1))
	next(t, conn)

	closed := make(chan error)
	go func() { closed <- c.Close(t.Context()) }()
	equal(t, websocket.StatusGoingAway, closeStatus(t, conn))
	must(t, <-closed)
}

func TestTheBacklogSurvivesARestart(t *testing.T) {
	cfg := testConfig(t)
	c := beantest.Start(t, shop(t, cfg))
	o := visit(t, c, "public").buy("mug", 1)
	must(t, c.Close(t.Context()))

	cfg.Shipping.Delay = 0
	warehouse := make(gate)
	c = beantest.Start(t, shop(t, cfg), bean.Override(bean.Supply[order.Warehouse](warehouse)))
	equal(t, o, <-warehouse)
	equal(t, 499, visit(t, c, "public").stock("mug"))
}
