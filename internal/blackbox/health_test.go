package bean_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

type checked struct{ err error }

func (c *checked) CheckHealth(context.Context) error { return c.err }

func TestHealth(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var hangs atomic.Int32
		release := make(chan struct{})
		defer close(release)
		checking := func(name string, f func()) bean.Part {
			return newThing(name, bean.WithHealthCheck(bean.Call(func(*thing) { f() })))
		}
		c := beantest.Start(t,
			returning(&checked{}, bean.WithName("well")), returning(&checked{errBoom}, bean.WithName("ill")),
			returning(&checked{errBoom}, bean.WithName("unbuilt"), bean.WithLazy()),
			checking("slow1", func() { time.Sleep(4 * time.Second) }), checking("slow2", func() { time.Sleep(4 * time.Second) }),
			checking("panics", func() { panic("unwell") }), checking("exits", runtime.Goexit),
			checking("hangs", func() { hangs.Add(1); <-release }))

		began := time.Now()
		checks, err := c.Health(t.Context())
		wantError(t, err, errBoom, "unwell", "Goexit", "hangs")
		wantError(t, err, context.DeadlineExceeded)
		wantEqual(t, time.Since(began), 5*time.Second)
		var got []string
		for _, check := range checks {
			got = append(got, fmt.Sprint(check.Bean, " ", check.Err == nil, check.Duration))
		}
		wantEqual(t, got, []string{"well true 0s", "ill false 0s", "slow1 true 4s", "slow2 true 4s", "panics false 0s", "exits false 0s", "hangs false 5s"})

		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		wantError(t, errOf(c.Health(ctx)), context.DeadlineExceeded)
		wantEqual(t, hangs.Load(), 1)

		must(t, c.Close(t.Context()))
		wantError(t, errOf(c.Health(t.Context())), bean.ErrClosed)
	})
}

func TestReady(t *testing.T) {
	var (
		c   *bean.Container
		got []bool
		ctx = t.Context()
	)
	look := func(context.Context) error { got = append(got, c.Ready()); return nil }
	c = beantest.New(t, newThing("a", bean.WithStart(do(look)), bean.WithStop(do(look))))
	must(t, errors.Join(look(ctx), c.Refresh(ctx), look(ctx), c.Stop(ctx), look(ctx), c.Start(ctx), look(ctx)))
	c.Exit(nil)
	must(t, errors.Join(look(ctx), c.Close(ctx)))
	wantEqual(t, got, []bool{false, false, true, false, false, false, true, false, false})
}
