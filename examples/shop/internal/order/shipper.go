package order

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"
)

// A Backlog holds the orders that are not shipped yet.
type Backlog interface {
	// Oldest fails with ErrNoOrder if there is none.
	Oldest(ctx context.Context) (Order, error)
	MarkShipped(ctx context.Context, id string) error
}

// A Warehouse sends goods out. After a crash it may be given the same order again.
type Warehouse interface {
	Dispatch(ctx context.Context, o Order) error
}

// A LogWarehouse writes a packing slip to the log.
type LogWarehouse struct{ log *slog.Logger }

// NewLogWarehouse returns a warehouse that writes to log.
func NewLogWarehouse(log *slog.Logger) *LogWarehouse { return &LogWarehouse{log} }

// Dispatch logs the order's lines.
func (w *LogWarehouse) Dispatch(ctx context.Context, o Order) error {
	w.log.InfoContext(ctx, "packing slip", "order", o.ID, "lines", o.Lines)
	return nil
}

// ShippingDelay is how long after it was placed an order ships.
type ShippingDelay time.Duration

const retryPause = time.Second

// A Shipper ships orders in the background, oldest first. Its queue is the backlog
// and an event only wakes it, so it holds up no request and a restart loses nothing.
type Shipper struct {
	backlog   Backlog
	warehouse Warehouse
	delay     time.Duration
	events    Publisher
	log       *slog.Logger
	wake      chan struct{}
}

// NewShipper returns a Shipper, which does nothing until it is run.
func NewShipper(backlog Backlog, warehouse Warehouse, delay ShippingDelay, events Publisher, log *slog.Logger) *Shipper {
	return &Shipper{backlog, warehouse, time.Duration(delay), events, log, make(chan struct{}, 1)}
}

// OnChange wakes the shipper for a new order. It never blocks.
func (s *Shipper) OnChange(_ context.Context, change Changed) error {
	if change.Status == Placed {
		select {
		case s.wake <- struct{}{}:
		default:
		}
	}
	return nil
}

// Run ships orders until ctx ends. It outwaits a failing warehouse, but returns
// the error of a failing backlog.
func (s *Shipper) Run(ctx context.Context) error {
	for ctx.Err() == nil {
		o, err := s.backlog.Oldest(ctx)
		switch {
		case ctx.Err() != nil:
		case errors.Is(err, ErrNoOrder):
			select {
			case <-s.wake:
			case <-ctx.Done():
			}
		case err != nil:
			return fmt.Errorf("reading the backlog: %w", err)
		case sleep(ctx, time.Until(o.PlacedAt.Add(s.delay))):
			if err := s.ship(ctx, o); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Shipper) ship(ctx context.Context, o Order) error {
	if err := s.warehouse.Dispatch(ctx, o); err != nil {
		s.log.WarnContext(ctx, "the warehouse failed; the order stays in the backlog", "order", o.ID, "err", err)
		sleep(ctx, retryPause)
		return nil
	}
	// The goods have left. A shutdown waits for the record of that, or they would leave twice.
	if err := s.backlog.MarkShipped(context.WithoutCancel(ctx), o.ID); err != nil {
		return fmt.Errorf("marking order %s as shipped: %w", o.ID, err)
	}
	announce(ctx, s.events, s.log, Changed{o.ID, Shipped})
	return nil
}

// sleep reports whether d has passed with ctx still alive.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}
