package main

import (
	"context"
	"fmt"
)

// A Discount says how many cents to take off a price.
type Discount interface {
	Off(cents int) int
}

// FixDiscount takes off the same amount whatever the price.
type FixDiscount struct{ cents int }

func NewFixDiscount() *FixDiscount { return &FixDiscount{cents: 100} }
func (d *FixDiscount) Off(int) int { return d.cents }

// RateDiscount takes off a share of the price.
type RateDiscount struct{ percent int }

func NewRateDiscount() *RateDiscount      { return &RateDiscount{percent: 10} }
func (d *RateDiscount) Off(cents int) int { return cents * d.percent / 100 }

// Config is what a real program would read from flags or a file.
type Config struct{ Warehouse string }

// NetworkClient stands for a connection to the warehouse.
type NetworkClient struct{ address string }

func NewNetworkClient(cfg Config) *NetworkClient { return &NetworkClient{cfg.Warehouse} }

func (c *NetworkClient) Connect(context.Context) error {
	fmt.Println("  connected to", c.address)
	return nil
}

func (c *NetworkClient) Send(message string) { fmt.Printf("  sent to %s: %s\n", c.address, message) }
func (c *NetworkClient) Disconnect()         { fmt.Println("  disconnected from", c.address) }

// A Receipt has the lines of one order, so each order needs a new one.
type Receipt struct{ lines []string }

func NewReceipt() *Receipt { return new(Receipt) }

// OrderService places orders.
type OrderService struct {
	discount   Discount
	client     *NetworkClient
	newReceipt func(context.Context) (*Receipt, error)
}

func (s *OrderService) Place(ctx context.Context, item string, cents int) error {
	receipt, err := s.newReceipt(ctx)
	if err != nil {
		return err
	}
	off := s.discount.Off(cents)
	receipt.lines = append(receipt.lines, fmt.Sprintf("%s: %d - %d = %d cents", item, cents, off, cents-off))
	s.client.Send(fmt.Sprint(receipt.lines))
	return nil
}
