// Package store keeps products and orders in SQLite.
package store

import (
	"context"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"time"

	_ "modernc.org/sqlite" // the driver

	"github.com/bean/bean/examples/shop/internal/order"
)

//go:embed schema.sql
var schema string

//go:embed samples.sql
var samples string

const maxReaders = 8

// Path is the name of the database's file.
type Path string

// A DB is the shop's database. SQLite allows one writer at a time, so writers queue
// for a single connection, where a context can end the wait. Readers have a pool of
// their own and, with the write-ahead log, do not wait for the writer.
type DB struct {
	path    string
	writer  *sql.DB
	readers *sql.DB
}

// Open prepares the database. It does not touch the file until [DB.Migrate].
func Open(path Path) (*DB, error) {
	abs, err := filepath.Abs(string(path))
	if err != nil {
		return nil, err
	}
	dsn := "file:" + (&url.URL{Path: filepath.ToSlash(abs)}).EscapedPath() + "?_busy_timeout=5000&_error_rc=1"

	// With synchronous=FULL, a commit returns only when it is on the disk.
	writer, err := sql.Open("sqlite", dsn+"&_journal_mode=WAL&_synchronous=FULL&_foreign_keys=1&_txlock=immediate")
	if err != nil {
		return nil, err
	}
	readers, err := sql.Open("sqlite", dsn+"&_query_only=1")
	if err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	writer.SetMaxOpenConns(1)
	readers.SetMaxOpenConns(maxReaders)
	readers.SetMaxIdleConns(maxReaders)
	return &DB{path: abs, writer: writer, readers: readers}, nil
}

// Migrate creates the file and the tables that are missing.
func (db *DB) Migrate(ctx context.Context) error {
	if _, err := db.writer.ExecContext(ctx, schema); err != nil {
		return fmt.Errorf("database %s: %w", db.path, err)
	}
	return nil
}

// AddSamples adds the sample products that are missing.
func (db *DB) AddSamples(ctx context.Context) error {
	_, err := db.writer.ExecContext(ctx, samples)
	return err
}

// CheckHealth reads from the file, which a ping would not.
func (db *DB) CheckHealth(ctx context.Context) error {
	var stocked bool
	return db.readers.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM products)`).Scan(&stocked)
}

// Close closes every connection.
func (db *DB) Close() error { return errors.Join(db.readers.Close(), db.writer.Close()) }

// Products returns all products, by SKU.
func (db *DB) Products(ctx context.Context) ([]order.Product, error) {
	rows, err := db.readers.QueryContext(ctx, `SELECT sku, name, cents, stock FROM products ORDER BY sku`)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	products := []order.Product{}
	for rows.Next() {
		var p order.Product
		if err := rows.Scan(&p.SKU, &p.Name, &p.Cents, &p.Stock); err != nil {
			return nil, err
		}
		products = append(products, p)
	}
	return products, rows.Err()
}

// Product returns one product, or [order.ErrNoProduct].
func (db *DB) Product(ctx context.Context, sku string) (order.Product, error) {
	return scanProduct(db.readers.QueryRowContext(ctx, selectProduct, sku))
}

const selectProduct = `SELECT sku, name, cents, stock FROM products WHERE sku = ?`

func scanProduct(row *sql.Row) (p order.Product, err error) {
	err = row.Scan(&p.SKU, &p.Name, &p.Cents, &p.Stock)
	if errors.Is(err, sql.ErrNoRows) {
		err = order.ErrNoProduct
	}
	return p, err
}

// Order returns one order, or [order.ErrNoOrder].
func (db *DB) Order(ctx context.Context, id string) (order.Order, error) {
	rows, err := db.readers.QueryContext(ctx, `
		SELECT status, total_cents, placed_at, sku, quantity, unit_cents
		FROM orders JOIN lines ON order_id = id WHERE id = ? ORDER BY sku`, id)
	if err != nil {
		return order.Order{}, err
	}
	defer rows.Close()
	o := order.Order{ID: id}
	for rows.Next() {
		var placedAt int64
		var line order.Line
		if err := rows.Scan(&o.Status, &o.TotalCents, &placedAt, &line.SKU, &line.Quantity, &line.UnitCents); err != nil {
			return order.Order{}, err
		}
		o.PlacedAt, o.Lines = time.UnixMilli(placedAt).UTC(), append(o.Lines, line)
	}
	if err := rows.Err(); err != nil {
		return order.Order{}, err
	}
	if o.Lines == nil {
		return order.Order{}, order.ErrNoOrder
	}
	return o, nil
}

// Oldest returns the order that has waited longest to be shipped, or [order.ErrNoOrder].
func (db *DB) Oldest(ctx context.Context) (order.Order, error) {
	var id string
	err := db.readers.QueryRowContext(ctx, `SELECT id FROM orders WHERE status = 'placed' ORDER BY placed_at LIMIT 1`).Scan(&id)
	if errors.Is(err, sql.ErrNoRows) {
		return order.Order{}, order.ErrNoOrder
	} else if err != nil {
		return order.Order{}, err
	}
	return db.Order(ctx, id)
}

// MarkShipped commits that an order is shipped.
func (db *DB) MarkShipped(ctx context.Context, id string) error {
	_, err := db.writer.ExecContext(ctx, `UPDATE orders SET status = ? WHERE id = ?`, order.Shipped, id)
	return err
}
