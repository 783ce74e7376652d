package order_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/examples/shop/internal/order"
)

// A depot is all that a Shipper talks to. It records each call with its time.
type depot struct {
	began    time.Time
	dispatch func() error

	mu      sync.Mutex
	backlog []order.Order
	calls   []string
}

func (d *depot) record(what string) {
	d.calls = append(d.calls, fmt.Sprint(time.Since(d.began), " ", what))
}

func (d *depot) place(id string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.backlog = append(d.backlog, order.Order{ID: id, PlacedAt: time.Now()})
}

func (d *depot) Oldest(context.Context) (order.Order, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if len(d.backlog) == 0 {
		return order.Order{}, order.ErrNoOrder
	}
	return d.backlog[0], nil
}

func (d *depot) MarkShipped(ctx context.Context, id string) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.backlog = d.backlog[1:]
	d.record("mark " + id)
	return nil
}

func (d *depot) Dispatch(_ context.Context, o order.Order) error {
	d.record("dispatch " + o.ID)
	return d.dispatch()
}

func (d *depot) Publish(_ context.Context, event any) error {
	d.record(fmt.Sprint("publish ", event))
	return nil
}

func TestShipper(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		d := &depot{began: time.Now()}
		d.dispatch = func() error {
			switch time.Since(d.began) {
			case 10 * time.Second:
				return errors.New("closed for lunch")
			case 70 * time.Second:
				stop() // while the goods are leaving
			}
			return nil
		}
		s := order.NewShipper(d, d, order.ShippingDelay(10*time.Second), d, slog.New(slog.DiscardHandler))

		d.place("old") // before a restart, so with no event
		time.AfterFunc(time.Minute, func() {
			d.place("new")
			d.place("next")
			for range 2 {
				_ = s.OnChange(ctx, order.Changed{Status: order.Placed})
			}
		})
		if err := s.Run(ctx); err != nil {
			t.Error(err)
		}
		want := []string{
			"10s dispatch old", "11s dispatch old", "11s mark old", "11s publish {old shipped}",
			"1m10s dispatch new", "1m10s mark new", "1m10s publish {new shipped}",
		}
		if diff := cmp.Diff(want, d.calls); diff != "" {
			t.Errorf("calls (-want +got):\n%s", diff)
		}
	})
}
