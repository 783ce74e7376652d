package store

import (
	"context"
	"database/sql"
	"errors"

	"github.com/bean/bean/examples/shop/internal/order"
)

// A Tx is a transaction. It holds the only writer until it ends, so begin it late,
// and never wait for a client while it is open.
type Tx struct{ tx *sql.Tx }

// Begin waits for the writer. If ctx ends before the commit, the transaction is rolled back.
func (db *DB) Begin(ctx context.Context) (*Tx, error) {
	tx, err := db.writer.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	return &Tx{tx}, nil
}

// Reserve takes from a product's stock, and returns the line for it.
func (t *Tx) Reserve(ctx context.Context, sku string, quantity int) (order.Line, error) {
	p, err := scanProduct(t.tx.QueryRowContext(ctx, selectProduct, sku))
	if err != nil {
		return order.Line{}, err
	}
	if p.Stock < quantity {
		return order.Line{}, &order.StockError{Product: p}
	}
	_, err = t.tx.ExecContext(ctx, `UPDATE products SET stock = stock - ? WHERE sku = ?`, quantity, sku)
	return order.Line{SKU: sku, Quantity: quantity, UnitCents: p.Cents}, err
}

// Insert adds an order.
func (t *Tx) Insert(ctx context.Context, o order.Order) error {
	_, err := t.tx.ExecContext(ctx, `INSERT INTO orders (id, status, total_cents, placed_at) VALUES (?, ?, ?, ?)`,
		o.ID, o.Status, o.TotalCents, o.PlacedAt.UnixMilli())
	if err != nil {
		return err
	}
	for _, line := range o.Lines {
		_, err := t.tx.ExecContext(ctx, `INSERT INTO lines (order_id, sku, quantity, unit_cents) VALUES (?, ?, ?, ?)`,
			o.ID, line.SKU, line.Quantity, line.UnitCents)
		if err != nil {
			return err
		}
	}
	return nil
}

// Commit makes the changes durable.
func (t *Tx) Commit() error { return t.tx.Commit() }

// Rollback undoes the changes, unless the transaction has ended.
func (t *Tx) Rollback() error {
	if err := t.tx.Rollback(); !errors.Is(err, sql.ErrTxDone) {
		return err
	}
	return nil
}
