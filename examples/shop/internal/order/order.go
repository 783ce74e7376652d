// Package order is the shop's domain: carts, prices, orders and their shipping.
// It knows nothing of SQL, HTTP or the container.
package order

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"
)

// A Product is something for sale.
type Product struct {
	SKU   string `json:"sku"`
	Name  string `json:"name"`
	Cents int64  `json:"cents"`
	Stock int    `json:"stock"`
}

// An Order is what a customer has bought. Its ID cannot be guessed, and whoever has it may see the order.
type Order struct {
	ID         string    `json:"id"`
	Status     Status    `json:"status"`
	Lines      []Line    `json:"lines"`
	TotalCents int64     `json:"total_cents"`
	PlacedAt   time.Time `json:"placed_at"`
}

// A Line is one product of an order, at the price that it had then.
type Line struct {
	SKU       string `json:"sku"`
	Quantity  int    `json:"quantity"`
	UnitCents int64  `json:"unit_cents"`
}

// A Status is how far an order has come.
type Status string

// The statuses, in order.
const (
	Placed  Status = "placed"
	Shipped Status = "shipped"
)

// The mistakes that a customer can make.
var (
	ErrNoProduct = errors.New("no such product")
	ErrNoOrder   = errors.New("no such order")
	ErrQuantity  = errors.New("quantity out of range")
	ErrEmptyCart = errors.New("the cart is empty")
)

// A StockError says that an order wants more of a product than is left.
type StockError struct{ Product Product }

func (e *StockError) Error() string {
	return fmt.Sprintf("only %d of %s left", e.Product.Stock, e.Product.SKU)
}

// Changed is the event that an order has a new status. It comes after the commit.
type Changed struct {
	ID     string
	Status Status
}

// A Publisher delivers events.
type Publisher interface {
	Publish(ctx context.Context, event any) error
}

// announce reports a committed change. Neither a caller who has gone nor a
// listener that fails can undo it, so neither makes it an error.
func announce(ctx context.Context, events Publisher, log *slog.Logger, change Changed) {
	if err := events.Publish(context.WithoutCancel(ctx), change); err != nil {
		log.ErrorContext(ctx, "a listener failed", "order", change.ID, "err", err)
	}
}
