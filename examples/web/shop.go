package main

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"sync"

	"github.com/bean/bean"
)

// A RequestLogger adds its request's id and URL to each line.
type RequestLogger struct{ *slog.Logger }

// NewRequestLogger is called once in each request that logs.
func NewRequestLogger(logger *slog.Logger, r *http.Request) RequestLogger {
	return RequestLogger{logger.With("request", rand.Text()[:8], "url", r.URL.String())}
}

const cartSize = 100

var errCartFull = errors.New("the cart is full")

// A Cart belongs to one session, whose requests can overlap.
type Cart struct {
	mu    sync.Mutex
	items []string
}

// NewCart is called once in each session that uses its cart.
func NewCart() *Cart { return new(Cart) }

// Add puts an item in the cart, unless that is full.
func (c *Cart) Add(item string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.items) == cartSize {
		return errCartFull
	}
	c.items = append(c.items, item)
	return nil
}

// Items returns what is in the cart.
func (c *Cart) Items() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.items)
}

// A Shop is a singleton. It outlives every request and session, so it holds
// providers of their beans; bean.New would refuse it the beans themselves.
type Shop struct {
	loggers bean.Provider[RequestLogger]
	carts   bean.Provider[*Cart]
}

// NewShop is called once.
func NewShop(loggers bean.Provider[RequestLogger], carts bean.Provider[*Cart]) *Shop {
	return &Shop{loggers, carts}
}

// Add puts an item in the cart of the visitor whose request has this context.
func (s *Shop) Add(ctx context.Context, item string) error {
	logger, err := s.loggers.Get(ctx)
	if err != nil {
		return err
	}
	cart, err := s.carts.Get(ctx)
	if err != nil {
		return err
	}
	logger.InfoContext(ctx, "adding", "item", item)
	return cart.Add(item)
}

// Items returns what is in that visitor's cart.
func (s *Shop) Items(ctx context.Context) ([]string, error) {
	cart, err := s.carts.Get(ctx)
	if err != nil {
		return nil, err
	}
	return cart.Items(), nil
}
