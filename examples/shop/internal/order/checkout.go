package order

import (
	"context"
	"crypto/rand"
	"log/slog"
	"maps"
	"slices"
	"time"
)

// A Tx is the transaction of one request. What is not committed when the request ends is undone.
type Tx interface {
	// Reserve takes from a product's stock, or fails with ErrNoProduct or a *StockError.
	Reserve(ctx context.Context, sku string, quantity int) (Line, error)
	Insert(ctx context.Context, o Order) error
	Commit() error
}

// Checkout turns carts into orders.
type Checkout struct {
	tx     func(context.Context) (Tx, error)
	pricer Pricer
	events Publisher
	log    *slog.Logger
}

// NewCheckout returns a Checkout that gets the transaction of a request from tx.
func NewCheckout(tx func(context.Context) (Tx, error), pricer Pricer, events Publisher, log *slog.Logger) *Checkout {
	return &Checkout{tx: tx, pricer: pricer, events: events, log: log}
}

// Place buys all that is in the cart, or nothing. An order that it returns is committed.
func (c *Checkout) Place(ctx context.Context, cart *Cart) (Order, error) {
	o, err := cart.spend(func(items map[string]int) (Order, error) { return c.buy(ctx, items) })
	if err != nil {
		return Order{}, err
	}
	announce(ctx, c.events, c.log, Changed{o.ID, o.Status})
	return o, nil
}

func (c *Checkout) buy(ctx context.Context, items map[string]int) (Order, error) {
	tx, err := c.tx(ctx)
	if err != nil {
		return Order{}, err
	}
	o := Order{ID: rand.Text(), Status: Placed, PlacedAt: time.Now().UTC().Truncate(time.Millisecond)}
	for _, sku := range slices.Sorted(maps.Keys(items)) {
		line, err := tx.Reserve(ctx, sku, items[sku])
		if err != nil {
			return Order{}, err
		}
		o.Lines = append(o.Lines, line)
	}
	o.TotalCents = c.pricer.Total(o.Lines)
	if err := tx.Insert(ctx, o); err != nil {
		return Order{}, err
	}
	return o, tx.Commit()
}
