INSERT OR IGNORE INTO products (sku, name, cents, stock) VALUES
    ('mug', 'Mug', 1200, 500),
    ('tea', 'Green tea', 450, 1000000),
    ('teapot', 'Teapot', 3900, 3);
