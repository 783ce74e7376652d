package bean_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"sync"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

// A rig is an application with a hook at every place where the container calls
// one. Its beans check the guarantees of docs/lifecycle.md as things happen to
// them, and a test decides in onStep what goes wrong where.
type rig struct {
	specs  []rigSpec
	needs  [][]bool // at any depth
	onStep func(context.Context, rigStep) error

	mu        sync.Mutex
	beans     []*rigBean // every value that a constructor returned
	excused   []bool     // beans that were abandoned, and so are out of the order
	unordered bool       // all are
	faults    []string
}

type rigSpec struct {
	deps    []int // all earlier
	lazy    bool
	service bool
	worker  bool // only a service is one
	phase   int
	startup bean.Startup
}

// A rigStep is one call of the container's.
type rigStep struct {
	what string
	bean int // noBean for a listener
}

const noBean = -1

func (s rigStep) String() string { return s.what + " " + rigName(s.bean) }

func rigName(i int) string {
	if i == noBean {
		return "listener"
	}
	return "b" + strconv.Itoa(i)
}

// rigCreation has the steps that every bean goes through. A service has "phase" after them.
var rigCreation = []string{"construct", "inject", "before-init", "init", "after-init", "decorate"}

func newRig(specs []rigSpec) *rig {
	r := &rig{specs: specs, excused: make([]bool, len(specs)), onStep: func(context.Context, rigStep) error { return nil }}
	for _, spec := range specs {
		needs := make([]bool, len(specs))
		for _, dep := range spec.deps {
			needs[dep] = true
			for further, needed := range r.needs[dep] {
				needs[further] = needs[further] || needed
			}
		}
		r.needs = append(r.needs, needs)
	}
	return r
}

// A rigValue is how the beans are declared, which hides a service's lifecycle until it is built.
type rigValue interface{ self() *rigBean }

// parts defines the beans from first up to last, and what acts on all of them.
func (r *rig) parts(first, last int) bean.Part {
	process := func(what string) func(context.Context, bean.Info, rigValue) error {
		return func(ctx context.Context, _ bean.Info, v rigValue) error { return v.self().step(ctx, what) }
	}
	parts := []bean.Part{
		bean.BeforeInit(process("before-init")),
		bean.AfterInit(process("after-init")),
		bean.Decorate(func(v rigValue, ctx context.Context) (rigValue, error) { return v, v.self().step(ctx, "decorate") }),
		bean.Listen(func(ctx context.Context, event any) error {
			return r.onStep(ctx, rigStep{fmt.Sprintf("%T", event), noBean})
		}),
	}
	for i := first; i < last; i++ {
		parts = append(parts, r.define(i))
	}
	return bean.Module("rig", parts...)
}

func (r *rig) define(i int) bean.Part {
	spec := r.specs[i]
	opts := []bean.Option[rigValue]{
		bean.WithName(rigName(i)),
		bean.WithSetter(func(v rigValue, ctx context.Context) { v.self().mustStep(ctx, "inject") }),
	}
	for _, dep := range spec.deps {
		opts = append(opts, bean.WithDependsOn(rigName(dep)))
	}
	if spec.lazy {
		opts = append(opts, bean.WithLazy())
	}
	if spec.service {
		opts = append(opts, bean.WithStartup(spec.startup))
	}
	if spec.worker {
		opts = append(opts, bean.WithRun(func(v rigValue, ctx context.Context) error { return v.self().work(ctx) }))
	}
	return bean.Provide(func(ctx context.Context) (rigValue, error) {
		if err := r.onStep(ctx, rigStep{"construct", i}); err != nil {
			return nil, err
		}
		b := &rigBean{r: r, id: i, crash: make(chan struct{}, 1)}
		b.audit("construct", func(other *rigBean) bool { return other.id == i && other.closes == 0 }, func() {
			r.beans = append(r.beans, b)
		})
		if spec.service {
			return &rigService{b}, nil
		}
		return b, nil
	}, opts...)
}

func (r *rig) lookup(c *bean.Container, i int) error {
	return errOf(bean.Lookup[rigValue](c, bean.Named(rigName(i))))
}

// A rigBean's counts are guarded by the rig's mu.
type rigBean struct {
	r     *rig
	id    int
	crash chan struct{} // makes its worker fail

	starting               bool
	starts, stops, stopped int // those that succeeded, that began, and that ended
	workers, closes        int
}

type rigService struct{ *rigBean }

func (b *rigBean) self() *rigBean { return b }
func (b *rigBean) isUp() bool     { return b.starts > b.stopped || b.workers > 0 }

func (b *rigBean) step(ctx context.Context, what string) error {
	return b.r.onStep(ctx, rigStep{what, b.id})
}

// mustStep is for a function that has no error to return.
func (b *rigBean) mustStep(ctx context.Context, what string) {
	if err := b.step(ctx, what); err != nil {
		panic(err)
	}
}

// audit records a fault for each bean that is in the way of what b does, and then makes the change.
func (b *rigBean) audit(what string, inTheWay func(other *rigBean) bool, change func()) {
	b.locked(func() {
		r := b.r
		for _, other := range r.beans {
			if !r.unordered && !r.excused[b.id] && !r.excused[other.id] && inTheWay(other) {
				r.faults = append(r.faults, fmt.Sprintf("%v is out of order with %s", rigStep{what, b.id}, rigName(other.id)))
			}
		}
		change()
	})
}

func (b *rigBean) locked(f func()) {
	b.r.mu.Lock()
	defer b.r.mu.Unlock()
	f()
}

// require is called with the rig's mu held.
func (b *rigBean) require(ok bool, fault string) {
	if !ok {
		b.r.faults = append(b.r.faults, rigName(b.id)+" "+fault)
	}
}

func (b *rigBean) PostConstruct(ctx context.Context) error { return b.step(ctx, "init") }

func (b *rigBean) Close(ctx context.Context) error {
	b.audit("destroy", func(other *rigBean) bool {
		return other == b && b.isUp() || b.r.needs[other.id][b.id] && other.closes == 0
	}, func() { b.closes++ })
	return b.step(ctx, "destroy")
}

func (s *rigService) Phase() int {
	s.mustStep(context.Background(), "phase")
	return s.r.specs[s.id].phase
}

// counts reports whether user needs the service dep to be running. A Manual one is up to the program.
func (r *rig) counts(user, dep *rigBean) bool {
	spec := r.specs[dep.id]
	return r.needs[user.id][dep.id] && spec.service && spec.startup != bean.Manual && dep.closes == 0
}

func (s *rigService) Start(ctx context.Context) (err error) {
	b := s.rigBean
	b.audit("start", func(other *rigBean) bool {
		return other == b && (b.isUp() || b.closes > 0) || b.r.counts(b, other) && other.starts == other.stops
	}, func() {
		b.require(!b.starting && b.starts == b.stops, "was started twice")
		b.starting = true
	})
	defer b.locked(func() { b.starting = false })
	if err = b.step(ctx, "start"); err == nil {
		b.locked(func() { b.starts++ })
	}
	return err
}

func (s *rigService) Stop(ctx context.Context) error {
	b := s.rigBean
	b.audit("stop", func(other *rigBean) bool {
		return b.r.counts(other, b) && (other.isUp() || other.starting)
	}, func() {
		b.stops++
		b.require(b.stops == b.starts, "was stopped, but was not running")
		b.require(b.r.unordered || ctx.Err() == nil, "was stopped with a context that had ended")
	})
	defer b.locked(func() { b.stopped++ })
	return b.step(ctx, "stop")
}

func (b *rigBean) work(ctx context.Context) error {
	b.locked(func() { b.workers++ })
	defer b.locked(func() { b.workers-- })
	if err := b.step(ctx, "run"); err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-b.crash:
		return errBoom
	}
}

// A mishap is a way in which a step goes wrong.
type mishap string

const (
	byError  mishap = "error"
	byPanic  mishap = "panic"
	byGoexit mishap = "Goexit"
	byHang   mishap = "hang" // it ignores its context, and succeeds long after every deadline
)

var mishaps = []mishap{byError, byPanic, byGoexit, byHang}

const hangTime = time.Hour

func (m mishap) happen() error {
	switch m {
	case byPanic:
		panic(errBoom)
	case byGoexit:
		runtime.Goexit()
	case byHang:
		time.Sleep(hangTime)
		return nil
	}
	return errBoom
}

func (r *rig) excuse(i int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i != noBean {
		r.excused[i] = true
	}
}

// befall makes the step go wrong, the next time that it comes. The result reports whether it has.
func (r *rig) befall(at rigStep, how mishap) (happened func() bool) {
	armed := make(chan struct{}, 1)
	armed <- struct{}{}
	close(armed)
	r.onStep = func(_ context.Context, s rigStep) error {
		if s != at {
			return nil
		}
		if _, first := <-armed; !first {
			return nil
		}
		if how == byHang {
			r.excuse(s.bean)
		}
		return how.happen()
	}
	return func() bool { return len(armed) == 0 }
}

// settleBubble lets everything that hangs come to its end.
func settleBubble() {
	time.Sleep(1000 * hangTime)
	synctest.Wait()
}

// now returns which beans are open and which are running.
func (r *rig) now() (open, running []bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	open, running = make([]bool, len(r.specs)), make([]bool, len(r.specs))
	for _, b := range r.beans {
		open[b.id] = open[b.id] || b.closes == 0
		running[b.id] = running[b.id] || b.isUp()
	}
	return open, running
}

// verdict returns the faults so far and, for a closed container, all that is left open or running.
func (r *rig) verdict(closed bool) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, b := range r.beans {
		b.require(b.closes <= 1, "was destroyed twice")
		b.require(!closed || b.closes > 0, "is left open")
		b.require(!closed || !b.isUp(), "is left running")
	}
	var errs []error
	for _, fault := range r.faults {
		errs = append(errs, errors.New(fault))
	}
	return errors.Join(errs...)
}

var errCallerEnded = errors.New("the caller's goroutine was ended")

// apart makes a call on a goroutine that user code is free to end.
func apart(call func() error) error {
	err, done := errCallerEnded, make(chan struct{})
	go func() {
		defer close(done)
		err = call()
	}()
	<-done
	return err
}

// within makes a call with a deadline.
func within(d time.Duration, call func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(context.Background(), d)
	defer cancel()
	return call(ctx)
}
