package shop

import "context"

// A Cart holds the purchases of one request.
//
//bean:proxy
type Cart interface {
	Add(ctx context.Context, cents int) error
	Total(ctx context.Context) (int, error)
}

//bean:component scope=request
type memoryCart struct {
	total int
}

func (c *memoryCart) Add(_ context.Context, cents int) error {
	c.total += cents
	return nil
}

func (c *memoryCart) Total(context.Context) (int, error) { return c.total, nil }
