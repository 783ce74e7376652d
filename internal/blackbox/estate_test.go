package bean_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/internal/blackbox/fixture"
)

// An estate is a parent and a child container whose beans make, hand on, embed
// and wrap assets of every kind of Go value. It keeps the books on who closes
// which asset when, and on every failure that is injected.
type estate struct {
	specs   []assetSpec
	hazards []hazard

	containers [2]*bean.Container
	cancel     context.CancelFunc // ends the context of Run, Refresh and Start
	log        *trace
	hasLogger  bool // or else the log is the default one

	mu        sync.Mutex
	deeds     []*deed
	closing   [2]bool
	disturbed bool // something has failed, or has been told to end
	hung      bool // a step has hung, so that a failure may have no caller left
	goexit    bool // a step has called it
	cutShort  bool // that has ended one of the program's calls
	failures  []*injectedFailure
	returned  []error
	faults    []string
}

// An assetSpec is one bean. It may be given an earlier one.
type assetSpec struct {
	Level   int // 0 for the parent, 1 for the child
	Scope   bean.Scope
	Lazy    bool
	Role    string // "makes", "is supplied", "is an input", "hands on", "embeds" or "embeds in a pointer"
	Kind    string // of the asset that it makes or is
	Given   int    // noBean, or which it is given
	Door    string // how it gets that
	Form    string // one of assetForms
	Plain   bool   // it is given the bean undecorated
	Wrapper string // the kind of its decorator's result, if it has one
	Service string // "", "hooks", "worker" or "both"
}

// A hazard is what happens each time that a bean comes to a step.
type hazard struct {
	Bean  int
	Step  string
	First string // "", "cancel", "exit", "exit with a cause" or "close"
	Waits string // "", "a while" or until its context ends, or "too long"
	Then  string // "returns", "fails", "fails and says it was cancelled", "panics" or "calls Goexit"
}

type asset interface {
	Close(context.Context) error
	deed() *deed
}

// A deed is the record of one asset. The estate's mu guards what changes.
type deed struct {
	owner  int
	tenure *tenure // nil unless the owner is scoped
	close  func(context.Context) error
	closes int
	seen   bool // someone has been given it
}

// A tenure is one open scope.
type tenure struct {
	opener int
	ending bool
}

type (
	tenureKey struct{ scope bean.Scope }
	actorKey  struct{}
)

type (
	pointerAsset struct{ d *deed }
	structAsset  struct{ d *deed }
	looseAsset   struct{ d []*deed }
	funcAsset    func() *deed
	mapAsset     map[int]*deed
	chanAsset    chan *deed
	embedsAsset  struct{ asset }

	// An emptyAsset has no room for a deed. N is an array whose length says whose it is.
	emptyAsset[N any] struct{}
)

func (a *pointerAsset) deed() *deed { return a.d }
func (a structAsset) deed() *deed   { return a.d }
func (a looseAsset) deed() *deed    { return a.d[0] }
func (a funcAsset) deed() *deed     { return a() }
func (a mapAsset) deed() *deed      { return a[0] }
func (*emptyAsset[N]) deed() *deed  { return nil }

func (a chanAsset) deed() *deed {
	d := <-a
	a <- d
	return d
}

func (a chanAsset) Close(ctx context.Context) error     { return a.deed().close(ctx) }
func (a *pointerAsset) Close(ctx context.Context) error { return a.deed().close(ctx) }
func (a structAsset) Close(ctx context.Context) error   { return a.deed().close(ctx) }
func (a looseAsset) Close(ctx context.Context) error    { return a.deed().close(ctx) }
func (a funcAsset) Close(ctx context.Context) error     { return a.deed().close(ctx) }
func (a mapAsset) Close(ctx context.Context) error      { return a.deed().close(ctx) }

// currentEstate is for the assets that cannot point to theirs.
var currentEstate atomic.Pointer[estate]

func (*emptyAsset[N]) Close(ctx context.Context) error {
	return currentEstate.Load().likeliestDeed(reflect.TypeFor[N]().Len()).close(ctx)
}

var emptyAssets = []asset{
	new(emptyAsset[[0]int]), new(emptyAsset[[1]int]), new(emptyAsset[[2]int]), new(emptyAsset[[3]int]),
	new(emptyAsset[[4]int]), new(emptyAsset[[5]int]), new(emptyAsset[[6]int]), new(emptyAsset[[7]int]),
}

var assetKinds = []string{"pointer", "struct", "incomparable struct", "function", "map", "channel", "pointer to nothing"}

func newAsset(kind string, d *deed) asset {
	switch kind {
	case "pointer":
		return &pointerAsset{d}
	case "struct":
		return structAsset{d}
	case "incomparable struct":
		return looseAsset{[]*deed{d}}
	case "function":
		return funcAsset(func() *deed { return d })
	case "map":
		return mapAsset{0: d}
	case "channel":
		a := make(chanAsset, 1)
		a <- d
		return a
	}
	return emptyAssets[d.owner]
}

// likeliestDeed picks, of a bean's assets that cannot be told apart, one that is due to be closed.
func (e *estate) likeliestDeed(owner int) (likeliest *deed) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, d := range e.deeds {
		if d.owner == owner && (likeliest == nil || likeliest.closes > 0 || d.closes == 0 && (e.isDue(d) || !e.isDue(likeliest))) {
			likeliest = d
		}
	}
	return likeliest
}

// isDue reports whether the owner's scope is ending. e.mu is held.
func (e *estate) isDue(d *deed) bool {
	if d.tenure != nil {
		return d.tenure.ending || e.closing[d.tenure.opener]
	}
	return e.specs[d.owner].Scope == bean.Singleton && e.closing[e.specs[d.owner].Level]
}

func (e *estate) locked(f func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	f()
}

// require is called with e.mu held.
func (e *estate) require(ok bool, format string, args ...any) {
	if !ok {
		e.faults = append(e.faults, fmt.Sprintf(format, args...))
	}
}

// acquire makes the asset of bean i, which is being built with ctx.
func (e *estate) acquire(ctx context.Context, i int) asset {
	spec, d := e.specs[i], &deed{owner: i}
	d.tenure, _ = ctx.Value(tenureKey{spec.Scope}).(*tenure)
	d.close = func(ctx context.Context) error {
		e.locked(func() {
			d.closes++
			actor := ctx.Value(actorKey{})
			e.require(actor == rigName(i) && spec.Role == "makes", "%v closes the asset of %s", actor, rigName(i))
			e.require(d.closes == 1, "the asset of %s is closed again", rigName(i))
			// One whose creation fails is closed at once, and nobody has seen it.
			e.require(e.isDue(d) || e.disturbed && !d.seen, "the asset of %s is closed before its scope ends", rigName(i))
		})
		return e.step(ctx, i, "close")
	}
	e.locked(func() { e.deeds = append(e.deeds, d) })
	return newAsset(spec.Kind, d)
}

// receive notes that a bean or a caller has been given a.
func (e *estate) receive(a asset) {
	if d := a.deed(); d != nil {
		e.locked(func() {
			d.seen = true
			e.require(d.closes == 0 || e.isDue(d), "the asset of %s is given out after it was closed", rigName(d.owner))
		})
	}
}

// An injectedFailure is an error that is like no other.
type injectedFailure struct {
	serial      int
	where       string
	mayBeLogged bool // no call has to return it
}

func (f *injectedFailure) Error() string { return fmt.Sprintf("failure #%d# in %s", f.serial, f.where) }

func (e *estate) fail(where string, mayBeLogged bool) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	f := &injectedFailure{len(e.failures), where, mayBeLogged}
	e.failures, e.disturbed = append(e.failures, f), true
	return f
}

// keep takes the results of calls.
func (e *estate) keep(errs ...error) {
	e.locked(func() { e.returned = append(e.returned, errs...) })
}

// call makes a call that a step may end with Goexit, and keeps its result.
func (e *estate) call(f func() error) {
	if err := apart(f); errors.Is(err, errCallerEnded) {
		e.locked(func() { e.cutShort = true })
	} else {
		e.keep(err)
	}
}

// interrupt tells a container to end.
func (e *estate) interrupt(ctx context.Context, level int, how string) {
	e.locked(func() { e.disturbed = true })
	switch c := e.containers[level]; how {
	case "cancel":
		e.cancel()
	case "exit":
		c.Exit(nil)
	case "exit with a cause":
		c.Exit(e.fail("Exit", true))
	case "close":
		e.keep(c.Close(ctx))
	}
}

// step is the body of every constructor and hook.
func (e *estate) step(ctx context.Context, i int, step string) error {
	at := slices.IndexFunc(e.hazards, func(h hazard) bool { return h.Bean == i && h.Step == step })
	if at < 0 {
		return nil
	}
	h, spec, ofAWorker := e.hazards[at], e.specs[i], step == "run" || step == "drain"
	e.interrupt(ctx, spec.Level, h.First)
	switch h.Waits {
	case "a while":
		select {
		case <-ctx.Done():
		case <-time.After(2 * time.Second):
		}
	case "too long":
		e.locked(func() { e.hung, e.disturbed = true, true })
		time.Sleep(3 * stopTimeout)
	}
	switch h.Then {
	case "returns":
		return ctx.Err()
	case "calls Goexit":
		e.locked(func() { e.goexit, e.disturbed = true, true })
		runtime.Goexit()
	}
	// A stop hook excuses its worker. Nobody waits for a step that is past its deadline, or for a worker that closes its own container.
	excused := ofAWorker && (spec.Service == "both" && h.Then != "panics" || slices.ContainsFunc(e.hazards, hazard.closesFromAWorker))
	late := errors.Is(ctx.Err(), context.DeadlineExceeded)
	err := e.fail(step+" of "+rigName(i), excused || late)
	switch h.Then {
	case "panics":
		panic(err)
	case "fails and says it was cancelled":
		return errors.Join(ctx.Err(), err)
	}
	return err
}

func (h hazard) closesFromAWorker() bool { return h.Step == "run" && h.First == "close" }

// construct is the constructor of bean i.
func (e *estate) construct(ctx context.Context, i int, given asset) (asset, error) {
	if given != nil {
		e.receive(given)
	}
	if err := e.step(ctx, i, "construct"); err != nil {
		return nil, err
	}
	switch e.specs[i].Role {
	case "hands on":
		return given, nil
	case "embeds":
		return embedsAsset{given}, nil
	case "embeds in a pointer":
		return &embedsAsset{given}, nil
	}
	return e.acquire(ctx, i), nil
}

// through defines bean i with a dependency from which get takes what the bean is given.
func through[D any](e *estate, i int, get func(context.Context, D) (asset, error), opts ...bean.AnyOption) bean.Part {
	construct := func(ctx context.Context, d D) (asset, error) {
		given, err := get(ctx, d)
		if err != nil {
			return nil, err
		}
		return e.construct(ctx, i, given)
	}
	name, all := bean.WithName(rigName(i)), bean.Options(opts...)
	switch e.specs[i].Form {
	case "Autowire":
		return bean.Autowire(construct, name, all)
	case "Out":
		return bean.Autowire(withOut(construct, rigName(i)), all)
	case "a clean-up":
		return bean.Autowire(func(ctx context.Context, d D) (asset, func(context.Context) error, error) {
			a, err := construct(ctx, d)
			if err != nil || e.specs[i].Role != "makes" {
				return a, nil, err
			}
			return a, a.Close, nil
		}, name, all)
	case "Explicit with Hooks":
		return bean.Explicit(bean.Autowire(func(ctx context.Context, d D, h *bean.Hooks) (asset, error) {
			a, err := construct(ctx, d)
			if err == nil && e.specs[i].Role == "makes" {
				h.OnDestroy(a.Close)
			}
			return a, err
		}, name, all))
	}
	return bean.Provide(bean.Func2E(construct), name, all)
}

// withOut turns a constructor into one that returns an Out struct.
func withOut[D any](construct func(context.Context, D) (asset, error), name string) any {
	out := fixture.OutStruct(reflect.TypeFor[asset](), name)
	plain := reflect.ValueOf(construct)
	signature := reflect.FuncOf([]reflect.Type{plain.Type().In(0), plain.Type().In(1)}, []reflect.Type{out, plain.Type().Out(1)}, false)
	return reflect.MakeFunc(signature, func(args []reflect.Value) []reflect.Value {
		results, filled := plain.Call(args), reflect.New(out).Elem()
		filled.FieldByName("Bean").Set(results[0])
		return []reflect.Value{filled, results[1]}
	}).Interface()
}

// A prototype can have only the first three.
var assetForms = []string{"Provide", "Autowire", "Out", "a clean-up", "Explicit with Hooks"}

var assetDoors = []string{"argument", "list", "provider", "resolver", "container"}

func (e *estate) define(i int) bean.Part {
	spec := e.specs[i]
	hook := func(step string) bean.Hook[asset] {
		return func(_ asset, ctx context.Context) error { return e.step(ctx, i, step) }
	}
	opts := []bean.AnyOption{bean.WithScope(spec.Scope), bean.WithInit(hook("init"))}
	if spec.Lazy {
		opts = append(opts, bean.WithLazy())
	}
	if spec.Service == "hooks" || spec.Service == "both" {
		opts = append(opts, bean.WithStart(hook("start")), bean.WithStop(hook("stop")))
	}
	if spec.Service == "worker" || spec.Service == "both" {
		opts = append(opts, bean.WithRun(func(_ asset, ctx context.Context) error {
			if err := e.step(ctx, i, "run"); err != nil {
				return err
			}
			<-ctx.Done()
			return e.step(ctx, i, "drain")
		}))
	}

	var plain []bean.Selector
	if spec.Plain {
		plain = []bean.Selector{bean.Undecorated()}
	}
	given := append(slices.Clip(plain), bean.Named(rigName(spec.Given)))
	selected := append(slices.Clip(opts), bean.WithArg(1, given...))
	switch {
	case spec.Role == "is supplied":
		return bean.Supply(e.acquire(context.Background(), i), bean.WithName(rigName(i)), bean.Options(opts...))
	case spec.Role == "is an input":
		return bean.Input[asset](spec.Scope, bean.WithName(rigName(i)), bean.Options(opts[1:]...))
	case spec.Given == noBean:
		return through(e, i, func(context.Context, bean.Info) (asset, error) { return nil, nil }, opts...)
	case spec.Door == "argument":
		return through(e, i, func(_ context.Context, a asset) (asset, error) { return a, nil }, selected...)
	case spec.Door == "list":
		return through(e, i, func(_ context.Context, all []asset) (asset, error) { return all[0], nil },
			append(opts, bean.WithArg(1, append(plain, bean.Qualified(rigName(spec.Given)))...))...)
	case spec.Door == "provider":
		return through(e, i, func(ctx context.Context, p bean.Provider[asset]) (asset, error) { return p.Get(ctx) }, selected...)
	case spec.Door == "container" && e.specs[spec.Given].Scope == bean.Singleton:
		return through(e, i, func(_ context.Context, c *bean.Container) (asset, error) { return bean.Lookup[asset](c, given...) }, opts...)
	}
	return through(e, i, func(_ context.Context, r bean.Resolver) (asset, error) { return bean.Lookup[asset](r, given...) }, opts...)
}

// decorator wraps bean i in something that passes a Close on, as real wrappers do.
func (e *estate) decorator(i int) bean.Part {
	return bean.Decorate(func(inner asset, ctx context.Context) (asset, error) {
		if kind := e.specs[i].Wrapper; kind != "embedding" {
			return newAsset(kind, &deed{owner: i, close: inner.Close}), e.step(ctx, i, "decorate")
		}
		return embedsAsset{inner}, e.step(ctx, i, "decorate")
	}, bean.Named(rigName(i)))
}

func (e *estate) parts(level int) []bean.Part {
	parts := []bean.Part{bean.Listen(func(context.Context, bean.Closing) error {
		e.locked(func() { e.closing[level] = true })
		return nil
	})}
	if level == 0 {
		parts = append(parts, bean.If(e.hasLogger, e.log.logger(slog.LevelInfo)), bean.Observe(func(ctx context.Context, s bean.Step) (context.Context, func(error)) {
			return context.WithValue(ctx, actorKey{}, s.Bean), nil
		}))
	}
	for i, spec := range e.specs {
		if spec.Level == level {
			parts = append(parts, e.define(i), bean.If(spec.Wrapper != "", e.decorator(i)))
		}
	}
	return parts
}

// audit checks the books of an estate that has closed.
func (e *estate) audit() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, d := range e.deeds {
		spec := e.specs[d.owner]
		e.require(d.closes > 0 || spec.Role != "makes" || spec.Scope == bean.Prototype, "the asset of %s is never closed", rigName(d.owner))
	}
	returned, logged := errors.Join(e.returned...), strings.Join(e.log.take(), "\n")
	for _, f := range e.failures {
		e.require(errors.Is(returned, f) || (f.mayBeLogged || e.hung || e.goexit) && strings.Contains(logged, f.Error()), "%v is lost", f)
	}
	e.require(!e.goexit || e.cutShort || strings.Contains(fmt.Sprint(e.returned, logged), "Goexit"), "a Goexit is lost")
	if len(e.faults) > 0 {
		return fmt.Errorf("%s\nthe calls returned:\n%s\nthe log has:\n%s", strings.Join(e.faults, "\n"), fmt.Sprint(returned), logged)
	}
	return nil
}
