package main

import (
	"context"
	"io"
	"strings"

	di "github.com/bean/bean"
)

type (
	DB     struct{}
	Legacy struct{}
)

func (*Legacy) Shutdown() error { return nil }

type ported struct {
	di.In
	Replica *DB `name:"replica" optional:"true"`
	Other   *DB `json:"other" optional:"true"`
}

type refused struct {
	di.In
	Replica *DB `name:"replica"`
}

type misspelt struct {
	di.In
	DB *DB `bean:"name=replcia"`
}

var replica = di.Supply(&DB{}, di.WithName("replica"))

func main() {
	di.New(replica, di.Invoke(func(ported) {}))
	di.New(replica, di.Explicit(di.Invoke(func(refused) {})))
	di.New(replica, di.Invoke(func(misspelt) {}))
	di.New(replica, di.Invoke(func(*DB) {}, di.WithArg(0, di.Named("Replica"))))
	di.New(di.Autowire(func() *Legacy { return nil }))
	di.New(di.Explicit(
		di.Supply(
			new(strings.Reader),
		),
		di.Invoke(func(io.Reader) {}),
	))

	// Each of these has two.
	di.New(replica, di.Supply(&DB{}, di.WithName("replicas")), di.Invoke(func(*DB) {}, di.WithArg(0, di.Named("replicar")))) // stays `no bean named`
	di.New(di.Explicit(di.Supply(new(strings.Reader)), di.Supply(new(io.PipeReader)), di.Invoke(func(io.Reader) {})))        // stays `no bean of type`
}

func serve(ctx context.Context, c *di.Container) error {
	request, err := c.Open(ctx, di.Request)
	if err != nil {
		return err
	}
	_, err = di.Resolve[*DB](request)
	return err
}
