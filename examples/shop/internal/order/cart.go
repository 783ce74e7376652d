package order

import (
	"maps"
	"sync"
)

// MaxQuantity is the most of one product that a cart holds.
const MaxQuantity = 100

// A Cart is what one visitor means to buy. It is safe for concurrent use, as a
// visitor's requests can overlap.
type Cart struct {
	mu    sync.Mutex
	items map[string]int // quantities by SKU
}

// NewCart returns an empty cart.
func NewCart() *Cart { return &Cart{items: map[string]int{}} }

// Set sets the quantity of a product. Zero takes it out.
func (c *Cart) Set(sku string, quantity int) error {
	if quantity < 0 || quantity > MaxQuantity {
		return ErrQuantity
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if quantity == 0 {
		delete(c.items, sku)
	} else {
		c.items[sku] = quantity
	}
	return nil
}

// Items returns the quantities by SKU.
func (c *Cart) Items() map[string]int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return maps.Clone(c.items)
}

// spend empties the cart if buy succeeds. The cart stays locked meanwhile, so a
// double click buys once.
func (c *Cart) spend(buy func(items map[string]int) (Order, error)) (Order, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.items) == 0 {
		return Order{}, ErrEmptyCart
	}
	o, err := buy(c.items)
	if err == nil {
		clear(c.items)
	}
	return o, err
}
