CREATE TABLE IF NOT EXISTS products (
    sku   TEXT PRIMARY KEY,
    name  TEXT NOT NULL,
    cents INTEGER NOT NULL CHECK (cents >= 0),
    stock INTEGER NOT NULL CHECK (stock >= 0)
) STRICT;

CREATE TABLE IF NOT EXISTS orders (
    id          TEXT PRIMARY KEY,
    status      TEXT NOT NULL,
    total_cents INTEGER NOT NULL,
    placed_at   INTEGER NOT NULL -- Unix milliseconds
) STRICT;

CREATE INDEX IF NOT EXISTS backlog ON orders (placed_at) WHERE status = 'placed';

CREATE TABLE IF NOT EXISTS lines (
    order_id   TEXT NOT NULL REFERENCES orders,
    sku        TEXT NOT NULL REFERENCES products,
    quantity   INTEGER NOT NULL CHECK (quantity > 0),
    unit_cents INTEGER NOT NULL,
    PRIMARY KEY (order_id, sku)
) STRICT;

-- This always writes, so a read-only file fails the start-up and not the first order.
PRAGMA user_version = 1;
