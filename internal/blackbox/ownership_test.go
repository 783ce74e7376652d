package bean_test

import (
	"context"
	"io"
	"math"
	"sync/atomic"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// Closers of each kind. All but the first three have no address to be known by.
type (
	pointerCloser struct{ n *atomic.Int32 }
	mapCloser     map[string]*atomic.Int32
	chanCloser    chan *atomic.Int32
	structCloser  struct{ n *atomic.Int32 }
	funcCloser    func()
	sliceCloser   []*atomic.Int32
	looseCloser   struct{ n []*atomic.Int32 } // == would panic
	nanCloser     struct {                    // == would be false
		n     *atomic.Int32
		ratio float64
	}
	emptyCloser struct{}
)

// emptyCloses counts for emptyCloser, which has nowhere to keep a counter.
var emptyCloses atomic.Pointer[atomic.Int32]

func count(n *atomic.Int32) error {
	n.Add(1)
	return nil
}

func (c *pointerCloser) Close() error { return count(c.n) }
func (c mapCloser) Close() error      { return count(c["n"]) }
func (c structCloser) Close() error   { return count(c.n) }
func (c sliceCloser) Close() error    { return count(c[0]) }
func (c looseCloser) Close() error    { return count(c.n[0]) }
func (c nanCloser) Close() error      { return count(c.n) }
func (*emptyCloser) Close() error     { return count(emptyCloses.Load()) }

func (c funcCloser) Close() error {
	c()
	return nil
}

func (c chanCloser) Close() error {
	n := <-c
	c <- n
	return count(n)
}

// closerKinds makes closers that count their calls in n.
var closerKinds = map[string]func(n *atomic.Int32) io.Closer{
	"pointer":             func(n *atomic.Int32) io.Closer { return &pointerCloser{n} },
	"map":                 func(n *atomic.Int32) io.Closer { return mapCloser{"n": n} },
	"channel":             func(n *atomic.Int32) io.Closer { c := make(chanCloser, 1); c <- n; return c },
	"struct":              func(n *atomic.Int32) io.Closer { return structCloser{n} },
	"function":            func(n *atomic.Int32) io.Closer { return funcCloser(func() { n.Add(1) }) },
	"slice":               func(n *atomic.Int32) io.Closer { return sliceCloser{n} },
	"incomparable struct": func(n *atomic.Int32) io.Closer { return looseCloser{[]*atomic.Int32{n}} },
	"struct with a NaN":   func(n *atomic.Int32) io.Closer { return nanCloser{n, math.NaN()} },
	"pointer to nothing":  func(n *atomic.Int32) io.Closer { emptyCloses.Store(n); return new(emptyCloser) },
}

func forEachCloserKind(t *testing.T, test func(t *testing.T, kind string, newCloser func(*atomic.Int32) io.Closer)) {
	for kind, newCloser := range closerKinds {
		t.Run(kind, func(t *testing.T) { test(t, kind, newCloser) })
	}
}

// serve opens a request, gets the bean "user" and closes the request, twice.
func serve(t *testing.T, c *bean.Container, inputs ...bean.InputValue) {
	t.Helper()
	for range 2 {
		s := open(t, c, t.Context(), bean.Request, inputs...)
		beantest.Resolve[any](t, s, bean.Named("user"))
		must(t, s.Close(t.Context()))
	}
}

// wantCloses checks how often a closer has been closed before the container closes, and after.
func wantCloses(t *testing.T, c *bean.Container, n *atomic.Int32, before, after int32) {
	t.Helper()
	got := n.Load()
	must(t, c.Close(t.Context()))
	if got != before || n.Load() != after {
		t.Errorf("it was closed %d times while the container lived and %d in all, want %d and %d", got, n.Load(), before, after)
	}
}

// user defines a request bean that is whatever get makes of its dependency.
func user[D any](get func(context.Context, D) (io.Closer, error), sel ...bean.Selector) bean.Part {
	return bean.Provide(bean.Func2E(func(ctx context.Context, d D) (any, error) { return get(ctx, d) }),
		bean.WithName("user"), bean.WithArg(1, sel...), inRequest)
}

func itself(_ context.Context, c io.Closer) (io.Closer, error) { return c, nil }

var shared = bean.WithName("shared")

func TestABeanThatIsHandedOnStaysItsOwners(t *testing.T) {
	type deps struct {
		bean.In
		Closer io.Closer
	}
	type tagged struct {
		io.Closer `bean:""`
	}
	type getter = func(context.Context) (io.Closer, error)
	byName := bean.Named("shared")
	doors := map[string]bean.Part{
		"argument":      user(itself),
		"field":         user(func(_ context.Context, d deps) (io.Closer, error) { return d.Closer, nil }),
		"list":          user(func(_ context.Context, all []io.Closer) (io.Closer, error) { return all[0], nil }),
		"map":           user(func(_ context.Context, all map[string]io.Closer) (io.Closer, error) { return all["shared"], nil }),
		"Provider":      user(func(ctx context.Context, p bean.Provider[io.Closer]) (io.Closer, error) { return p.Get(ctx) }),
		"function":      user(func(ctx context.Context, get getter) (io.Closer, error) { return get(ctx) }),
		"Resolver":      user(func(_ context.Context, r bean.Resolver) (io.Closer, error) { return bean.Resolve[io.Closer](r) }),
		"its container": user(func(_ context.Context, c *bean.Container) (io.Closer, error) { return bean.Resolve[io.Closer](c) }),
		"From": user(func(ctx context.Context, _ bean.Info) (io.Closer, error) {
			return bean.Resolve[io.Closer](bean.From(ctx))
		}),
		"another goroutine": user(func(ctx context.Context, p bean.Provider[io.Closer]) (c io.Closer, err error) {
			err = apart(func() (err error) { c, err = p.Get(ctx); return err })
			return c, err
		}),
		"a prototype between": bean.Parts(user(itself, bean.Named("between")),
			bean.Provide(bean.Func2E(itself), bean.WithName("between"), bean.WithArg(1, byName), bean.WithScope(bean.Prototype))),
		"embedded": user(func(_ context.Context, c io.Closer) (io.Closer, error) { return &embedsInterface{c}, nil }),
		"embedded deeply": user(func(_ context.Context, c io.Closer) (io.Closer, error) {
			for range 20 {
				c = embedsInterface{c}
			}
			return c, nil
		}),
		"embedded by Struct": bean.Provide(bean.Struct[tagged](), bean.WithName("user"), inRequest),
		"embedded by a setter": bean.Provide(bean.Func0(func() *embedsInterface { return new(embedsInterface) }), bean.WithName("user"), inRequest,
			bean.WithSetter(func(e *embedsInterface, c io.Closer) { e.Closer = c })),
	}
	for door, user := range doors {
		t.Run(door, func(t *testing.T) {
			forEachCloserKind(t, func(t *testing.T, _ string, newCloser func(*atomic.Int32) io.Closer) {
				n := new(atomic.Int32)
				c := beantest.Start(t, returning(newCloser(n), shared), user)
				serve(t, c)
				wantCloses(t, c, n, 0, 1)
			})
		})
	}
}

func TestWhatNobodyOwnsIsNotClosedForBeingHandedOn(t *testing.T) {
	forEachCloserKind(t, func(t *testing.T, _ string, newCloser func(*atomic.Int32) io.Closer) {
		n := new(atomic.Int32)
		for _, source := range []bean.Part{
			bean.Supply(newCloser(n)),
			bean.Input[io.Closer](bean.Request),
			returning(newCloser(n), bean.WithoutAutoHooks()),
			bean.Provide(bean.Func0(func() io.Closer { return newCloser(n) }), bean.WithScope(bean.Prototype)),
			bean.Parts(returning[io.Closer](&closes{}), bean.Override(bean.Supply(newCloser(n)))),
		} {
			c := beantest.Start(t, source, user(itself))
			serve(t, c, bean.Value(newCloser(n), bean.Optional()))
			wantCloses(t, c, n, 0, 0)
		}
	})
}

func TestAWrapperThatIsHandedOnIsNotClosed(t *testing.T) {
	forEachCloserKind(t, func(t *testing.T, _ string, newCloser func(*atomic.Int32) io.Closer) {
		inner, wrapper := new(atomic.Int32), new(atomic.Int32)
		c := beantest.Start(t, returning(&pointerCloser{inner}), user(itself), bean.Wrap(func(io.Closer) io.Closer { return newCloser(wrapper) }))
		serve(t, c)
		wantCloses(t, c, inner, 0, 1)
		wantEqual(t, wrapper.Load(), 0)
	})
}

func TestAChildDoesNotCloseWhatItHandsOnOfItsParent(t *testing.T) {
	forEachCloserKind(t, func(t *testing.T, _ string, newCloser func(*atomic.Int32) io.Closer) {
		n := new(atomic.Int32)
		parent := beantest.Start(t, returning(newCloser(n)))
		child := childOf(t, parent, bean.Provide(bean.Func1(func(c io.Closer) any { return c })))
		must(t, child.Refresh(t.Context()))
		must(t, child.Close(t.Context()))
		wantCloses(t, parent, n, 0, 1)
	})
}

func TestABeanOwnsWhatItMadeThoughItWasGivenTheLike(t *testing.T) {
	forEachCloserKind(t, func(t *testing.T, kind string, newCloser func(*atomic.Int32) io.Closer) {
		if kind == "pointer to nothing" {
			return // two of those cannot be told apart
		}
		for _, embed := range []bool{false, true} {
			given, made := new(atomic.Int32), new(atomic.Int32)
			c := beantest.Start(t, returning(newCloser(given)), user(func(context.Context, io.Closer) (io.Closer, error) {
				if embed {
					return &embedsInterface{newCloser(made)}, nil
				}
				return newCloser(made), nil
			}))
			serve(t, c)
			wantEqual(t, made.Load(), 2)
			wantCloses(t, c, given, 0, 1)
		}
	})
}

func TestAValueWithNoAddressIsOwnedByEachWhoMakesIt(t *testing.T) {
	for _, kind := range []string{"struct", "function", "incomparable struct", "pointer to nothing"} {
		n := new(atomic.Int32)
		v := closerKinds[kind](n)
		c := beantest.Start(t, bean.Supply(v), returning(v), returning(v), returning(&embedsInterface{v}))
		wantCloses(t, c, n, 0, 3)
	}
}

// A quietPlugin is a base that does nothing, for others to embed.
type (
	quietPlugin struct{}
	loudPlugin  struct {
		quietPlugin //nolint:unused // its methods are shadowed, which is the point
		log         *trace
	}
)

func (quietPlugin) Start(context.Context) error   { return nil }
func (quietPlugin) Stop(context.Context) error    { return nil }
func (p *loudPlugin) Start(context.Context) error { return recorder{log: p.log}.did("Start") }
func (p *loudPlugin) Stop(context.Context) error  { return recorder{log: p.log}.did("Stop") }

func TestABeanKeepsItsHooksWhenItsBaseIsABeanToo(t *testing.T) {
	log := new(trace)
	loud := returning(&loudPlugin{log: log})
	for _, base := range []bean.Part{
		bean.Supply[bean.Lifecycle](quietPlugin{}, bean.WithFallback()),
		returning(quietPlugin{}),
		returning(&quietPlugin{}),
		bean.Parts(bean.Supply[bean.Lifecycle](new(unwilling), shared),
			bean.Wrap(func(bean.Lifecycle) bean.Lifecycle { return quietPlugin{} }, bean.Named("shared"))),
	} {
		live(t, base, loud)
		log.want(t, "Start", "Stop")
		child := childOf(t, beantest.Start(t, base), loud)
		must(t, child.Refresh(t.Context()))
		must(t, child.Close(t.Context()))
		log.want(t, "Start", "Stop")
	}
}

func TestAnObjectThatIsABeanIsNeverOwnedAgain(t *testing.T) {
	user := bean.WithName("user")
	for _, kind := range []string{"pointer", "map", "channel"} {
		run := func(name string, test func(t *testing.T, v io.Closer, n *atomic.Int32)) {
			t.Run(kind+" of "+name, func(t *testing.T) {
				n := new(atomic.Int32)
				test(t, closerKinds[kind](n), n)
			})
		}
		run("a singleton", func(t *testing.T, v io.Closer, n *atomic.Int32) {
			c := beantest.Start(t, returning(v), returning(v), returning(v, user, inRequest))
			serve(t, c)
			wantCloses(t, c, n, 0, 1)
		})
		run("a value that is supplied later", func(t *testing.T, v io.Closer, n *atomic.Int32) {
			wantCloses(t, beantest.Start(t, returning(v), bean.Supply(v, bean.WithLazy())), n, 0, 0)
		})
		run("a request that is still open", func(t *testing.T, v io.Closer, n *atomic.Int32) {
			c := beantest.Start(t, returning(v, user, inRequest), returning(v, shared, bean.WithLazy()))
			first := open(t, c, t.Context(), bean.Request)
			beantest.Resolve[any](t, first, bean.Named("user"))
			serve(t, c)
			beantest.Resolve[any](t, c, bean.Named("shared"))
			wantEqual(t, n.Load(), 0)
			must(t, first.Close(t.Context()))
			wantCloses(t, c, n, 1, 1)
		})
		run("another child", func(t *testing.T, v io.Closer, n *atomic.Int32) {
			parent := beantest.Start(t)
			first, second := childOf(t, parent, returning(v)), childOf(t, parent, returning(v))
			must(t, first.Refresh(t.Context()))
			must(t, second.Refresh(t.Context()))
			must(t, second.Close(t.Context()))
			wantCloses(t, parent, n, 0, 1)
		})
		run("a request that has ended", func(t *testing.T, v io.Closer, n *atomic.Int32) {
			// As from a pool: it is no bean any more, so the next request owns it.
			c := beantest.Start(t, returning(v, user, inRequest))
			serve(t, c)
			wantCloses(t, c, n, 2, 2)
		})
	}
}

func TestAFieldAtTheAddressOfABeanIsAnotherThing(t *testing.T) {
	type outer struct{ first pointerCloser }
	n := new(atomic.Int32)
	c := beantest.Start(t, returning(&outer{pointerCloser{n}}), bean.Provide(bean.Func1(func(o *outer) io.Closer { return &o.first })))
	wantCloses(t, c, n, 0, 1)
}

func TestAFailedBuildLeavesWhatItWasHandedAlone(t *testing.T) {
	fails := func(io.Closer, context.Context) error { return errBoom }
	forEachCloserKind(t, func(t *testing.T, _ string, newCloser func(*atomic.Int32) io.Closer) {
		for _, failure := range []bean.Option[io.Closer]{bean.WithInit(fails), bean.WithStart(fails)} {
			n := new(atomic.Int32)
			c := beantest.Start(t, returning(newCloser(n), shared), user(itself, bean.Named("shared")))
			child := childOf(t, c, bean.Provide(bean.Func2E(itself), failure))
			wantError(t, child.Refresh(t.Context()), errBoom)
			serve(t, c)
			wantCloses(t, c, n, 0, 1)
		}
	})
}

// An unwilling bean has a lifecycle that shows only when it is built, and does not start.
type unwilling struct{ io.Closer }

func (*unwilling) Start(context.Context) error { return errBoom }
func (*unwilling) Stop(context.Context) error  { return nil }

func TestALazyBeanThatFailsToStartClosesOnlyWhatItOwns(t *testing.T) {
	forEachCloserKind(t, func(t *testing.T, _ string, newCloser func(*atomic.Int32) io.Closer) {
		n := new(atomic.Int32)
		c := beantest.Start(t, returning(newCloser(n)), user(itself),
			bean.Provide(bean.Func1(func(c io.Closer) any { return &unwilling{c} }), bean.WithName("lazy"), bean.WithLazy()))
		wantError(t, errOf(bean.Lookup[any](c, bean.Named("lazy"))), errBoom)
		serve(t, c)
		wantCloses(t, c, n, 0, 1)
	})
}

func TestACloseThatServedAsTheStopHookIsNotCalledAgain(t *testing.T) {
	log := new(trace)
	r := recorder{log: log}
	for name, part := range map[string]bean.Part{
		"CallE":             returning(&closes{r}, bean.WithStop(bean.CallE((*closes).Close))),
		"Call":              returning(&closesQuietly{r}, bean.WithStop(bean.Call((*closesQuietly).Close))),
		"with a context":    returning(&closesWithBoth{r}, bean.WithStop((*closesWithBoth).Close)),
		"of an interface":   returning[io.Closer](&closes{r}, bean.WithStop(bean.CallE(io.Closer.Close))),
		"promoted":          returning(embedsInterface{&closes{r}}, bean.WithStop(bean.CallE(embedsInterface.Close))),
		"ending its worker": returning(&closes{r}, bean.WithStop(bean.CallE((*closes).Close)), bean.WithRun(bean.Call(func(*closes) {}))),
	} {
		t.Run(name, func(t *testing.T) {
			live(t, part)
			log.want(t, "Close")

			c := beantest.Start(t, part)
			must(t, c.Stop(t.Context()))
			must(t, c.Close(t.Context()))
			log.want(t, "Close")

			// It never starts, so nothing has closed it yet.
			c = beantest.New(t, part)
			beantest.Resolve[any](t, c)
			must(t, c.Close(t.Context()))
			log.want(t, "Close")
		})
	}

	asStop := bean.WithStop(bean.CallE((*closes).Close))
	failed := beantest.New(t, returning(&closes{r}, asStop, bean.WithStart(bean.CallE(func(*closes) error { return errBoom }))))
	wantError(t, failed.Refresh(t.Context()), errBoom)
	log.want(t, "Close")
	live(t, returning(&closes{r}, bean.WithStop(bean.CallE(func(c *closes) error { return c.did("other") }))))
	log.want(t, "other", "Close")
}
