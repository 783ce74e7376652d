package bean_test

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func TestABuildThatOutlivesWhatItHandsOnDoesNotCloseItAgain(t *testing.T) {
	type door = func(pass func(io.Closer) io.Closer, opt bean.AnyOption) bean.Part
	doors := map[string]door{
		"argument": func(pass func(io.Closer) io.Closer, opt bean.AnyOption) bean.Part {
			return bean.Provide(bean.Func1(func(c io.Closer) any { return pass(c) }), bean.WithName("user"), opt)
		},
		"its container": func(pass func(io.Closer) io.Closer, opt bean.AnyOption) bean.Part {
			return bean.Provide(bean.Func1(func(c *bean.Container) any { return pass(bean.MustResolve[io.Closer](c)) }), bean.WithName("user"), opt)
		},
		"embedded": func(pass func(io.Closer) io.Closer, opt bean.AnyOption) bean.Part {
			return bean.Provide(bean.Func1(func(c io.Closer) any { return &embedsInterface{pass(c)} }), bean.WithName("user"), opt)
		},
	}
	slowly := func(c io.Closer) io.Closer {
		time.Sleep(hangTime)
		return c
	}
	for name, user := range doors {
		t.Run(name, func(t *testing.T) {
			forEachCloserKind(t, func(t *testing.T, _ string, newCloser func(*atomic.Int32) io.Closer) {
				for _, opt := range []bean.AnyOption{bean.WithLazy(), inRequest} {
					for _, want := range []int32{0, 1} {
						synctest.Test(t, func(t *testing.T) {
							n := new(atomic.Int32)
							c := containerOf(t, user(slowly, opt), bean.If(want == 0, bean.Supply(newCloser(n))), bean.If(want == 1, returning(newCloser(n))))
							s := open(t, c, t.Context(), bean.Request)
							lookup := inFlight(func() error { return errOf(bean.Lookup[any](s, bean.Named("user"))) })
							wantError(t, c.Close(t.Context()), context.DeadlineExceeded)
							wantError(t, <-lookup, bean.ErrClosed)
							wantEqual(t, n.Load(), want)
						})
					}
				}
			})
		})
	}
}

func TestAnObjectFromAPoolIsOwnedAsSoonAsItIsPutBack(t *testing.T) {
	for name, extra := range map[string]bean.Part{
		"as it is": bean.Parts(),
		"decorated": bean.Parts(bean.Wrap(func(c *pooled) *pooled { return c }),
			bean.Provide(bean.Func1(func(bean.Provider[*pooled]) int { return 0 }))),
	} {
		t.Run(name, func(t *testing.T) {
			v, returns := new(pooled), 0
			c := beantest.Start(t, returning(v, bean.WithName("user"), inRequest), extra)
			// Other requests take it before the one that has put it back has ended.
			v.putBack = func() {
				if returns++; returns == 1 {
					serve(t, c)
				}
			}
			s := open(t, c, t.Context(), bean.Request)
			beantest.Resolve[*pooled](t, s)
			must(t, s.Close(t.Context()))
			wantEqual(t, returns, 3)
		})
	}
}

type pooled struct{ putBack func() }

func (p *pooled) Close() { p.putBack() }

func TestAChildsDefaultHooksLeaveItsParentsBeansAlone(t *testing.T) {
	log := new(trace)
	for _, source := range []bean.Part{newThing("a"), bean.Supply(&thing{"a"})} {
		for _, user := range []bean.Part{
			bean.Provide(bean.Func1(func(th *thing) any { return th })),
			bean.Provide(bean.Func1E(func(c *bean.Container) (any, error) { return bean.Resolve[*thing](c) })),
			bean.Provide(bean.Func1(func(th *thing) any { return &struct{ *thing }{th} })),
		} {
			child := childOf(t, beantest.Start(t, source), user, returning[any](&thing{"own"}, bean.WithName("own")),
				bean.DefaultDestroy(bean.Call(func(s interface{ String() string }) { log.add(s.String()) })))
			must(t, errors.Join(child.Refresh(t.Context()), child.Close(t.Context())))
			log.want(t, "own")
		}
	}
}

func TestABeanThatIsLookedUpUndecoratedStaysItsOwners(t *testing.T) {
	forEachCloserKind(t, func(t *testing.T, _ string, newCloser func(*atomic.Int32) io.Closer) {
		n := new(atomic.Int32)
		for _, source := range []bean.Part{
			returning(newCloser(n), bean.WithLazy()),
			bean.Autowire(func() (int, io.Closer) { return 0, newCloser(n) }, bean.WithLazy()),
		} {
			n.Store(0)
			c := beantest.Start(t, source, bean.Wrap(func(c io.Closer) io.Closer { return io.NopCloser(nil) }),
				user(func(_ context.Context, c *bean.Container) (io.Closer, error) {
					return bean.Lookup[io.Closer](c, bean.Undecorated())
				}))
			serve(t, c)
			wantCloses(t, c, n, 0, 1)
		}
	})
}

func TestAResultThatIsOverriddenLeavesItsValueToASibling(t *testing.T) {
	log := new(trace)
	live(t, bean.Autowire(func() (io.Closer, bean.Lifecycle) {
		d := newDaemon(log)
		return d, d
	}), bean.Override(bean.Supply[io.Closer](io.NopCloser(nil))))
	log.want(t, "Start", "Stop", "Close")
}

// A busyCloser is in use from the moment that it is made.
type busyCloser struct {
	io.Closer
	sync.Mutex
	ticks int
}

// This is for the race detector.
func TestOwnershipIsSettledWithoutReadingABeansState(t *testing.T) {
	var ticking sync.WaitGroup
	defer ticking.Wait()
	n := new(atomic.Int32)
	c := beantest.Start(t, bean.Provide(bean.Func0(func() *busyCloser {
		b := &busyCloser{Closer: &pointerCloser{n}}
		ticking.Go(func() {
			b.Lock()
			defer b.Unlock()
			b.ticks++
		})
		return b
	})))
	wantCloses(t, c, n, 0, 1)
}

// A readCloser has a Close that does not come from what it embeds.
type readCloser struct {
	io.Reader
	n *atomic.Int32
}

func (r readCloser) Close() error { return count(r.n) }

func TestABeanKeepsAMethodThatWhatItEmbedsCannotPromote(t *testing.T) {
	given, own := new(atomic.Int32), new(atomic.Int32)
	c := beantest.Start(t, returning[io.Closer](&pointerCloser{given}), user(func(_ context.Context, c io.Closer) (io.Closer, error) {
		return readCloser{struct {
			io.Reader
			io.Closer
		}{nil, c}, own}, nil
	}))
	serve(t, c)
	wantEqual(t, own.Load(), 2)
	wantCloses(t, c, given, 0, 1)
}
