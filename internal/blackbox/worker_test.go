package bean_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

type lifeKey struct{}

func untilDone(ctx context.Context) error {
	<-ctx.Done()
	return ctx.Err()
}

func TestWorkerOutlivesTheContextThatStartedIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, l.service("a", bean.WithRun(do(func(ctx context.Context) error {
			<-ctx.Done()
			time.Sleep(time.Second)
			l.add(fmt.Sprint("ended with ", ctx.Value(lifeKey{})))
			return ctx.Err()
		}))))
		for _, value := range []string{"first", "second"} {
			ctx, cancel := context.WithTimeout(context.WithValue(t.Context(), lifeKey{}, value), 15*time.Second)
			must(t, c.Start(ctx))
			time.Sleep(time.Minute)
			cancel()
			l.want(t, "start a")
			must(t, c.Stop(t.Context()))
			l.want(t, "stop a", "ended with "+value)
		}
	})
}

func TestWorkerErrors(t *testing.T) {
	errFlush := errors.New("flush failed")
	atStop := func(err error) bean.Option[*thing] {
		return bean.WithRun(do(func(ctx context.Context) error {
			<-ctx.Done()
			return err
		}))
	}
	for name, test := range map[string]struct {
		opts            []bean.Option[*thing]
		cause, fromStop error
	}{
		"it finishes":                 {opts: []bean.Option[*thing]{bean.WithRun(pausing(0))}},
		"it fails":                    {opts: []bean.Option[*thing]{bean.WithRun(do(failing))}, cause: errBoom},
		"it is cancelled":             {opts: []bean.Option[*thing]{atStop(fmt.Errorf("polling: %w", context.Canceled))}},
		"it fails as it stops":        {opts: []bean.Option[*thing]{atStop(errFlush)}, fromStop: errFlush},
		"a stop hook ends it":         {opts: []bean.Option[*thing]{atStop(http.ErrServerClosed), bean.WithStop(pausing(0))}},
		"it ignores its cancellation": {opts: []bean.Option[*thing]{bean.WithRun(pausing(hangTime))}, fromStop: context.DeadlineExceeded},
		"a second one fails": {
			opts: []bean.Option[*thing]{bean.WithRun(do(failing)), bean.WithRun(do(func(context.Context) error {
				time.Sleep(time.Second)
				return errFlush
			}))},
			cause: errBoom, fromStop: errFlush,
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				defer settleBubble()
				c := containerOf(t, newThing("a", test.opts...))
				must(t, c.Refresh(t.Context()))
				time.Sleep(time.Minute)
				wantError(t, c.ExitCause(), test.cause)
				wantEqual(t, hasEnded(c.Done()), test.cause != nil)
				wantError(t, c.Stop(t.Context()), test.fromStop)
			})
		})
	}
}

// A blockingServer has the shape of an http.Server.
type blockingServer struct {
	l    *trace
	shut chan struct{}
}

func (s *blockingServer) Serve() error {
	<-s.shut
	return http.ErrServerClosed
}

func (s *blockingServer) Shutdown(context.Context) error {
	s.l.add("shutdown")
	close(s.shut)
	return nil
}

func TestWorkerIsEndedByShutdownOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		c := containerOf(t, bean.Provide(bean.Func0(func() *blockingServer { return &blockingServer{&l, make(chan struct{})} }),
			bean.WithRun(bean.CallE((*blockingServer).Serve))))
		must(t, c.Refresh(t.Context()))
		must(t, c.Close(t.Context()))
		l.want(t, "shutdown")
	})
}

func TestWorkerMayStopOrCloseItsContainer(t *testing.T) {
	for _, name := range []string{"Stop", "Close"} {
		synctest.Test(t, func(t *testing.T) {
			var l trace
			var c *bean.Container
			c = containerOf(t, l.service("base"), l.service("a", bean.WithRun(do(func(context.Context) error {
				time.Sleep(time.Second)
				l.add(fmt.Sprint("returned ", callsBack[name](c, context.Background())))
				return nil
			}))))
			must(t, c.Refresh(t.Context()))
			time.Sleep(2 * time.Second)
			l.want(t, "start base", "start a", "stop a", "stop base", "returned <nil>")
		})
	}
}

func TestWorkerNeverWaitsForWhatWaitsForIt(t *testing.T) {
	for name, call := range callsBack {
		for _, outer := range []string{"Stop", "Close"} {
			for _, inChild := range []bool{false, true} {
				t.Run(fmt.Sprintf("%s during %s, in a child %t", name, outer, inChild), func(t *testing.T) {
					synctest.Test(t, func(t *testing.T) {
						var c *bean.Container
						worker := newThing("a", bean.WithPhase(-1), bean.WithRun(do(func(context.Context) error {
							time.Sleep(time.Second)
							_ = call(c, context.Background())
							return nil
						})))
						slow := bean.Module("slow", newThing("slow", bean.WithStop(pausing(2*time.Second))), bean.Listen(
							func(context.Context, bean.Closing) error { return pausing(2*time.Second)(nil, nil) }))
						c = containerOf(t, slow, bean.If(!inChild, worker))
						child, err := c.Child(bean.If(inChild, worker))
						must(t, errors.Join(err, c.Refresh(t.Context()), child.Refresh(t.Context())))
						began := time.Now()
						must(t, callsBack[outer](c, t.Context()))
						must(t, c.Close(t.Context()))
						if took := time.Since(began); took > 10*time.Second {
							t.Errorf("it took %v", took)
						}
					})
				})
			}
		}
	}
}

func TestWorkerWaitsForTheStartUpThatLaunchedIt(t *testing.T) {
	for _, fails := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			var l trace
			var c *bean.Container
			c = containerOf(t,
				newThing("election", bean.WithRun(do(func(context.Context) error { return c.Start(context.Background()) }))),
				newThing("slow", bean.WithStart(pausing(time.Second))),
				bean.If(fails, newThing("broken", bean.WithStart(do(failing)))),
				l.service("leader", bean.WithStartup(bean.Manual)))
			began := time.Now()
			err := c.Refresh(t.Context())
			synctest.Wait()
			wantEqual(t, time.Since(began), time.Second)
			if fails {
				wantError(t, err, errBoom)
				l.want(t)
			} else {
				must(t, err)
				l.want(t, "start leader")
			}
		})
	}
}
