// Package routers serves one small shop with gin, echo and chi, in the same order
// of middleware: the sessions first, and the request scope last.
package routers

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// maxBody is the limit on a request's body, in bytes.
const maxBody = 1 << 10

// Module has the shop's beans.
var Module = bean.Module("shop",
	beanhttp.Module(),
	bean.Provide(bean.Func2E(beanhttp.NewSessions)),
	bean.Provide(bean.Func1(NewOrder), bean.WithScope(bean.Request)),
	bean.Provide(bean.Func1(NewShop)),
)

// Site puts around a router what belongs outside it. The request scope is inside,
// so a handler that has timed out keeps its beans until it returns.
func Site(sessions *beanhttp.Sessions, router http.Handler, timeout time.Duration) http.Handler {
	return sessions.Middleware(http.TimeoutHandler(router, timeout, "too slow"))
}

// An Order is a request bean, which reads the path and the form.
type Order struct {
	ID, Item string
	Err      error // from reading the form
}

// NewOrder reads the order in r.
func NewOrder(r *http.Request) *Order {
	err := r.ParseForm()
	return &Order{ID: r.PathValue("id"), Item: r.PostForm.Get("item"), Err: err}
}

// A Shop is a singleton that reaches the order of each request.
type Shop struct{ orders bean.Provider[*Order] }

// NewShop returns a shop.
func NewShop(orders bean.Provider[*Order]) *Shop { return &Shop{orders} }

// Place places the order of the request with this context, and returns a receipt.
func (s *Shop) Place(ctx context.Context) (string, error) {
	order, err := s.orders.Get(ctx)
	if err != nil {
		return "", err
	}
	if order.Err != nil {
		return "", order.Err
	}
	return fmt.Sprintf("order %s: %s", order.ID, order.Item), nil
}

// Apology is what a visitor reads after a failure. It names the order, if the request got that far.
func (s *Shop) Apology(ctx context.Context) string {
	if order, err := s.orders.Get(ctx); err == nil {
		return fmt.Sprintf("order %s failed", order.ID)
	}
	return "the request failed"
}
