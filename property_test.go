package bean_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/bean/bean"
	"github.com/bean/bean/internal/blackbox/fixture"
)

func init() { fixture.SeedProperties() }

var errBoom = errors.New("boom")

// A design is a random application. Bean i holds only beans below i, so there is
// no cycle of those; its providers may point anywhere.
type design struct {
	Beans        []beanDesign
	Registration []int
	Invoked      []int // singletons that an Invoke each asks for
	Fault        fault
	Script       []string
}

type beanDesign struct {
	Scope                       bean.Scope
	Needs, DependsOn, Providers []int
	Lazy, Service               bool
	Phase                       int
	Startup                     bean.Startup
	Form                        string // how it is defined
}

// A fault makes one step of one bean fail, every time.
type fault struct {
	Bean   int
	Step   string
	Panics bool
}

func (b beanDesign) holds() []int { return slices.Concat(b.DependsOn, b.Needs) }

func drawDesign(t *rapid.T) design {
	var d design
	n := rapid.IntRange(1, 9).Draw(t, "beans")
	// width is the narrowest scope that a bean ties its holder to.
	widths := map[bean.Scope]int{bean.Singleton: 0, bean.Session: 1, bean.Request: 2, bean.Prototype: 2}
	width := make([]int, n)
	for i := range n {
		scopes := []bean.Scope{bean.Singleton, bean.Singleton, bean.Singleton, bean.Singleton, bean.Prototype, bean.Session, bean.Request}
		b := beanDesign{Scope: rapid.SampledFrom(scopes).Draw(t, "scope")}
		some := func(label string, from []int) []int {
			if len(from) == 0 {
				return nil
			}
			return rapid.SliceOfNDistinct(rapid.SampledFrom(from), 0, 2, rapid.ID).Draw(t, label)
		}
		var holdable, others []int
		for j := range n {
			if j < i && width[j] <= widths[b.Scope] {
				holdable = append(holdable, j)
			}
			if j != i {
				others = append(others, j)
			}
		}
		b.Needs, b.DependsOn = some("needs", holdable), some("dependsOn", holdable)
		if rapid.IntRange(0, 2).Draw(t, "hasProviders") == 2 {
			b.Providers = some("providers", others)
		}
		if width[i] = widths[b.Scope]; b.Scope == bean.Prototype {
			width[i] = 0
			for _, j := range b.holds() {
				width[i] = max(width[i], width[j])
			}
		}
		if b.Scope == bean.Singleton {
			b.Lazy, b.Service = rapid.Bool().Draw(t, "lazy"), rapid.IntRange(0, 2).Draw(t, "service") < 2
			b.Phase = rapid.IntRange(-1, 1).Draw(t, "phase")
			b.Startup = rapid.SampledFrom([]bean.Startup{bean.Auto, bean.Auto, bean.OnDemand, bean.Manual}).Draw(t, "startup")
		}
		forms := []string{"Provide", "Autowire", "Out", "Explicit", "Hooks"}
		if b.Scope == bean.Prototype {
			forms = forms[:4]
		}
		b.Form = rapid.SampledFrom(forms).Draw(t, "form")
		d.Beans, d.Registration = append(d.Beans, b), append(d.Registration, i)
	}
	d.Registration = rapid.Permutation(d.Registration).Draw(t, "registration")
	for i, b := range d.Beans {
		if b.Scope == bean.Singleton && rapid.IntRange(0, 4).Draw(t, "invoked") == 4 {
			d.Invoked = append(d.Invoked, i)
		}
	}
	d.Fault = fault{
		rapid.IntRange(0, n-1).Draw(t, "faulty"),
		rapid.SampledFrom([]string{"", "", "construct", "init", "invoke", "start", "stop", "destroy"}).Draw(t, "fault"),
		rapid.Bool().Draw(t, "panics"),
	}
	d.Script = rapid.SliceOfN(rapid.SampledFrom([]string{"refresh", "start", "stop", "lookups", "providers", "requests"}), 1, 5).Draw(t, "script")
	return d
}

// reaches reports whether a path of at least one edge leads from one bean to another.
func (d design) reaches(from, to int, edges func(int) []int) bool {
	found := slices.Clone(edges(from))
	for i := 0; i < len(found); i++ {
		for _, next := range edges(found[i]) {
			if !slices.Contains(found, next) {
				found = append(found, next)
			}
		}
	}
	return slices.Contains(found, to)
}

func (d design) allEdges(i int) []int { return append(d.Beans[i].holds(), d.Beans[i].Providers...) }

// dependsOn is the relation that the orders must respect. A provider on a cycle is no part of it.
func (d design) dependsOn(user, used int) bool {
	return d.reaches(user, used, func(i int) []int {
		providers := slices.DeleteFunc(slices.Clone(d.Beans[i].Providers), func(to int) bool { return d.reaches(to, i, d.allEdges) })
		return append(d.Beans[i].holds(), providers...)
	})
}

// A specimen is one instance of a designed bean.
type specimen struct {
	bean, serial int
	held         []*specimen
	providers    []bean.Provider[*specimen]
}

// An observation is a step of a specimen. That of an operation of the script has none.
type observation struct {
	step   string
	of     *specimen
	failed bool
}

// An experiment is a design that is run once.
type experiment struct {
	design
	mu        sync.Mutex
	specimens []*specimen
	seen      []observation
	errs      []error
}

func (e *experiment) observe(step string, s *specimen) error {
	failed := s != nil && e.Fault.Bean == s.bean && e.Fault.Step == step
	e.mu.Lock()
	e.seen = append(e.seen, observation{step, s, failed})
	e.mu.Unlock()
	switch {
	case failed && e.Fault.Panics:
		panic(errBoom)
	case failed:
		return errBoom
	}
	return nil
}

func (e *experiment) hook(step string) bean.Hook[*specimen] {
	return bean.CallE(func(s *specimen) error { return e.observe(step, s) })
}

func (e *experiment) parts(extra ...bean.AnyOption) (parts []bean.Part) {
	for _, i := range e.Registration {
		parts = append(parts, e.define(i, extra...))
	}
	for _, i := range e.Invoked {
		parts = append(parts, bean.Invoke(func(s *specimen) error { return e.observe("invoke", s) }, bean.WithArg(0, bean.Named(fmt.Sprint(i)))))
	}
	// A default, unlike an option, is offered the prototypes too.
	return append(parts, bean.DefaultDestroy(e.hook("destroy")))
}

func (e *experiment) define(i int, extra ...bean.AnyOption) bean.Part {
	b, name := e.Beans[i], fmt.Sprint(i)
	opts := append([]bean.AnyOption{bean.WithScope(b.Scope), bean.WithInit(e.hook("init"))}, extra...)
	for arg, j := range b.Needs {
		opts = append(opts, bean.WithArg(arg, bean.Named(fmt.Sprint(j))))
	}
	for _, j := range b.DependsOn {
		opts = append(opts, bean.WithDependsOn(fmt.Sprint(j)))
	}
	for _, j := range b.Providers {
		opts = append(opts, bean.WithSetter(func(s *specimen, p bean.Provider[*specimen]) { s.providers = append(s.providers, p) }, bean.Named(fmt.Sprint(j))))
	}
	if b.Lazy {
		opts = append(opts, bean.WithLazy())
	}
	if b.Service {
		opts = append(opts, bean.WithPhase(b.Phase), bean.WithStartup(b.Startup))
	}
	if b.Service && b.Form != "Hooks" {
		opts = append(opts, bean.WithStart(e.hook("start")), bean.WithStop(e.hook("stop")))
	}
	construct := func(held ...*specimen) (*specimen, error) {
		e.mu.Lock()
		s := &specimen{bean: i, serial: len(e.specimens), held: held}
		e.specimens = append(e.specimens, s)
		e.mu.Unlock()
		return s, e.observe("construct", s)
	}

	switch b.Form {
	case "Provide":
		return fixture.ProvideN(len(b.Needs), construct, bean.WithName(name), bean.Options(opts...))
	case "Out":
		return bean.Autowire(e.reflected(i, construct), opts...)
	case "Explicit":
		if opts = append(opts, bean.WithAs[numbered]()); b.Scope != bean.Prototype {
			opts = append(opts, bean.WithDestroy(e.hook("destroy")))
		}
		return bean.Explicit(bean.Autowire(e.reflected(i, construct), append(opts, bean.WithName(name))...))
	}
	return bean.Autowire(e.reflected(i, construct), append(opts, bean.WithName(name))...)
}

// reflected gives the constructor of bean i the signature that its form calls for.
func (e *experiment) reflected(i int, construct func(...*specimen) (*specimen, error)) any {
	b, result := e.Beans[i], reflect.TypeFor[*specimen]()
	params := slices.Repeat([]reflect.Type{result}, len(b.Needs))
	switch b.Form {
	case "Hooks":
		params = append(params, reflect.TypeFor[*bean.Hooks]())
	case "Out":
		result = fixture.OutStruct(result, fmt.Sprint(i))
	}
	return reflect.MakeFunc(reflect.FuncOf(params, []reflect.Type{result, reflect.TypeFor[error]()}, false), func(args []reflect.Value) []reflect.Value {
		var held []*specimen
		for _, arg := range args[:len(b.Needs)] {
			held = append(held, arg.Interface().(*specimen))
		}
		s, err := construct(held...)
		value := reflect.ValueOf(s)
		switch {
		case b.Form == "Out":
			value = reflect.New(result).Elem()
			value.FieldByName("Bean").Set(reflect.ValueOf(s))
		case b.Form == "Hooks" && b.Service:
			hooks := args[len(b.Needs)].Interface().(*bean.Hooks)
			hooks.OnStart(func(context.Context) error { return e.observe("start", s) })
			hooks.OnStop(func(context.Context) error { return e.observe("stop", s) })
		}
		return []reflect.Value{value, reflect.ValueOf(&err).Elem()}
	}).Interface()
}

func (e *experiment) lookUpAll(r bean.Resolver) (found []*specimen) {
	for i := range e.Beans {
		s, err := bean.Lookup[*specimen](r, bean.Named(fmt.Sprint(i)))
		found, e.errs = append(found, s), append(e.errs, err)
	}
	return found
}

// inRequest calls f in a new request of a new session.
func (e *experiment) inRequest(c *bean.Container, f func(session, request *bean.Scoped)) {
	ctx := context.Background()
	session, err := c.Open(ctx, bean.Session)
	if err != nil {
		return
	}
	request, err := c.Open(session.Context(), bean.Request)
	f(session, request)
	e.errs = append(e.errs, err, request.Close(ctx), session.Close(ctx))
}

func runDesign(t *rapid.T, d design, extra ...bean.Part) *experiment {
	e, ctx := &experiment{design: d}, context.Background()
	c, err := bean.New(append(e.parts(), extra...)...)
	if err != nil {
		t.Fatal(err)
	}
	for _, op := range append(slices.Clone(d.Script), "close") {
		if op == "start" { // Start begins with a Refresh, whose order is its own
			_ = e.observe("op refresh", nil)
			e.errs = append(e.errs, c.Refresh(ctx))
		}
		_ = e.observe("op "+op, nil)
		switch op {
		case "lookups":
			e.lookUpAll(c)
		case "providers":
			for _, s := range slices.Clone(e.specimens) {
				for _, p := range s.providers {
					_, err := p.Get(ctx)
					e.errs = append(e.errs, err)
				}
			}
		case "requests":
			e.inRequest(c, func(_, request *bean.Scoped) { e.lookUpAll(request) })
		default:
			ops := map[string]func(context.Context) error{"refresh": c.Refresh, "start": c.Start, "stop": c.Stop, "close": c.Close}
			e.errs = append(e.errs, ops[op](ctx))
		}
	}
	return e
}

func (e *experiment) String() string {
	var b strings.Builder
	for _, o := range e.seen {
		if b.WriteString(o.step); o.of != nil {
			fmt.Fprintf(&b, " %d#%d", o.of.bean, o.of.serial)
		}
		b.WriteString("\n")
	}
	return b.String()
}

func (e *experiment) checkInvariants(t *rapid.T) {
	var (
		alive, running = map[*specimen]bool{}, map[*specimen]bool{}
		initialised    = map[int]int{}
		op             string
		startedInOp    []int
		invoked        int
		failures       bool
	)
	require := func(ok bool, format string, args ...any) {
		if !ok {
			t.Fatalf("%s, in:\n%s", fmt.Sprintf(format, args...), e)
		}
	}
	isRunning := func(i int) bool {
		return slices.ContainsFunc(e.specimens, func(s *specimen) bool { return s.bean == i && running[s] })
	}
	for at, o := range e.seen {
		if failures = failures || o.failed; o.of == nil {
			op, startedInOp = o.step, nil
			continue
		}
		s, i, b := o.of, o.of.bean, e.Beans[o.of.bean]
		switch o.step {
		case "construct":
			require(b.Scope != bean.Singleton || initialised[i] == 0, "the singleton %d is built twice", i)
			for _, j := range b.holds() {
				require(initialised[j] > 0, "%d is built before %d is initialised", i, j)
			}
			for _, held := range s.held {
				require(alive[held], "%d is given a %d that is not alive", i, held.bean)
			}
		case "init":
			if !o.failed {
				alive[s] = true
				initialised[i]++
			}
		case "invoke":
			require(op == "op refresh" && alive[s], "an Invoke is given %d outside Refresh, or when that is not alive", i)
			require(invoked < len(e.Invoked) && e.Invoked[invoked] == i, "the Invoke of %d is out of turn", i)
			require(!slices.Contains(slices.Collect(maps.Values(running)), true), "the Invoke of %d comes after a start", i)
			invoked++
		case "start":
			require(invoked == len(e.Invoked), "%d starts before an Invoke", i)
			require(alive[s] && !running[s], "%d starts though it is running or not alive", i)
			require(b.Startup != bean.Manual || op == "op start", "the manual %d starts unasked", i)
			for j, dep := range e.Beans {
				due := dep.Service && initialised[j] > 0 && (dep.Startup != bean.Manual || op == "op start")
				require(!due || !e.dependsOn(i, j) || isRunning(j), "%d starts before its dependency %d", i, j)
			}
			if b.Startup == bean.Auto || op == "op start" {
				// A lazy bean whose hooks show only when it is built starts whenever that is.
				for _, j := range startedInOp {
					require(op != "op refresh" && op != "op start" || e.Beans[j].Phase <= b.Phase || e.pulledForward(j, b.Phase, op), "%d starts after %d, of a later phase", i, j)
				}
				startedInOp = append(startedInOp, i)
			} else {
				require(e.pulledForward(i, 1, op), "%d starts though no auto bean needs it", i)
			}
			running[s] = !o.failed
		case "stop":
			require(running[s], "%d stops though it is not running", i)
			running[s] = false
			for j := range e.Beans {
				require(op == "op start" || !e.dependsOn(j, i) || !isRunning(j), "%d stops under %d", i, j)
			}
		case "destroy":
			require(b.Scope != bean.Prototype, "the prototype %d is destroyed", i)
			require(alive[s] && !running[s], "%d is destroyed though it is running or not alive", i)
			if alive[s] = false; b.Scope == bean.Singleton {
				initialised[i]-- // one that failed to start is built again
			}
			for _, later := range e.seen[at+1:] {
				if later.of == nil {
					break
				}
				require(later.step != "destroy" || !e.dependsOn(later.of.bean, i) || e.Beans[later.of.bean].Scope != b.Scope && !slices.Contains(later.of.held, s),
					"%d is destroyed before %d, which uses it", i, later.of.bean)
			}
		}
	}
	for _, s := range e.specimens {
		require(!running[s], "%d is never stopped", s.bean)
		require(!alive[s] || e.Beans[s.bean].Scope == bean.Prototype, "%d is never destroyed", s.bean)
	}
	require(errors.Is(errors.Join(e.errs...), errBoom) == failures, "the failure is lost or invented")
}

// pulledForward reports whether a bean that the operation starts, in the given phase or before, may depend on bean j.
func (e *experiment) pulledForward(j, phase int, op string) bool {
	for i, b := range e.Beans {
		if b.Service && b.Phase <= phase && (b.Startup == bean.Auto || op == "op start") && e.reaches(i, j, e.allEdges) {
			return true
		}
	}
	return false
}

func TestPropertyOrderingInvariants(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { runDesign(t, drawDesign(t)).checkInvariants(t) })
}

func TestPropertyOrderingInvariantsInParallel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		runDesign(t, drawDesign(t), bean.Parallel(rapid.IntRange(2, 5).Draw(t, "limit"))).checkInvariants(t)
	})
}

func TestPropertyTheSamePartsGiveTheSameTrace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := drawDesign(t)
		if diff := cmp.Diff(runDesign(t, d).String(), runDesign(t, d).String()); diff != "" {
			t.Fatal(diff)
		}
	})
}

type thing struct{ name string }

func (th *thing) String() string { return th.name }

func TestPropertyRegistrationOrderChangesNoWiring(t *testing.T) {
	type wanting struct {
		bean.In
		Thing fmt.Stringer `bean:"optional"`
		B     *thing       `bean:"optional"`
		Q     fmt.Stringer `bean:"qualifier=q,optional"`
	}
	flags := []bean.AnyOption{
		bean.WithPrimary(), bean.WithFallback(), bean.WithFallback(), bean.WithQualifier("q"), bean.WithByNameOnly(), bean.WithAs[any](),
	}
	rapid.Check(t, func(t *rapid.T) {
		var parts []bean.Part
		for _, name := range rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"b", "c", "q", "-1", "-2"}), 0, 4, rapid.ID).Draw(t, "names") {
			var opts []bean.AnyOption
			for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(flags)-1), 0, 2).Draw(t, "flags") {
				opts = append(opts, flags[i])
			}
			if name[0] != '-' {
				opts = append(opts, bean.WithName(name))
			}
			if rapid.Bool().Draw(t, "asInterface") {
				parts = append(parts, bean.Supply[fmt.Stringer](&thing{name}, bean.Options(opts...)))
			} else {
				parts = append(parts, bean.Supply(&thing{name}, bean.Options(opts...)))
			}
		}
		parts = append(parts, bean.Provide(bean.Func1(func(w wanting) string { return fmt.Sprint(w.Thing, w.B, w.Q) })))
		wiring := func(parts []bean.Part) string {
			c, err := bean.New(parts...)
			if err != nil {
				return fmt.Sprint("refused as ambiguous: ", errors.Is(err, bean.ErrAmbiguous))
			}
			return bean.MustResolve[string](c)
		}
		if got, want := wiring(rapid.Permutation(parts).Draw(t, "shuffled")), wiring(parts); got != want {
			t.Fatalf("shuffled: %s; in order: %s", got, want)
		}
	})
}

// checkEach runs a property on a container of a random design that has no fault.
func checkEach(t *testing.T, opts func(*experiment) []bean.AnyOption, parts []bean.Part, property func(*rapid.T, *experiment, *bean.Container)) {
	rapid.Check(t, func(t *rapid.T) {
		e := &experiment{design: drawDesign(t)}
		e.Fault.Step = ""
		c, err := bean.New(append(e.parts(opts(e)...), parts...)...)
		if err != nil {
			t.Fatal(err)
		}
		property(t, e, c)
		if err := errors.Join(append(e.errs, c.Close(context.Background()))...); err != nil {
			t.Fatal(err)
		}
	})
}

func noOptions(*experiment) []bean.AnyOption { return nil }

func TestPropertyScopesNeverShareAnInstance(t *testing.T) {
	checkEach(t, noOptions, nil, func(t *rapid.T, e *experiment, c *bean.Container) {
		e.inRequest(c, func(session, request *bean.Scoped) {
			sibling, err := c.Open(session.Context(), bean.Request)
			if err != nil {
				t.Fatal(err)
			}
			first, again, sameSession := e.lookUpAll(request), e.lookUpAll(request), e.lookUpAll(sibling)
			e.errs = append(e.errs, sibling.Close(context.Background()))
			e.inRequest(c, func(_, stranger *bean.Scoped) {
				for i, s := range e.lookUpAll(stranger) {
					got := []bool{first[i] == again[i], first[i] == sameSession[i], first[i] == s}
					want := map[bean.Scope][]bool{
						bean.Singleton: {true, true, true}, bean.Session: {true, true, false},
						bean.Request: {true, false, false}, bean.Prototype: {false, false, false},
					}[e.Beans[i].Scope]
					if !slices.Equal(got, want) {
						t.Fatalf("the %s bean %d is shared like %v, want %v", e.Beans[i].Scope, i, got, want)
					}
				}
			})
		})
	})
}

type numbered interface{ number() int }

func (s *specimen) number() int { return s.bean }

type numberedWrapper struct{ numbered }

func TestPropertyADecoratedBeanIsOneValueHoweverItIsAskedFor(t *testing.T) {
	wrap := []bean.Part{bean.Wrap(func(n numbered) numbered { return &numberedWrapper{n} })}
	checkEach(t, noOptions, wrap, func(t *rapid.T, e *experiment, c *bean.Container) {
		e.inRequest(c, func(_, r *bean.Scoped) {
			list, byName := bean.MustResolve[[]numbered](r), bean.MustResolve[map[string]numbered](r)
			for place, i := range e.Registration {
				name := fmt.Sprint(i)
				one, err1 := bean.Lookup[numbered](r, bean.Named(name))
				qualified, err2 := bean.Lookup[numbered](r, bean.Qualified(name))
				provided, err3 := bean.ProviderOf[numbered](c, bean.Named(name)).Get(r.Context())
				get, err4 := bean.Lookup[func(context.Context) (numbered, error)](c, bean.Named(name))
				called, err5 := get(r.Context())
				raw, err6 := bean.Lookup[*specimen](r, bean.Named(name))
				e.errs = append(e.errs, err1, err2, err3, err4, err5, err6)
				for way, got := range []numbered{one, list[place], byName[name], qualified, provided, called} {
					inner := got.(*numberedWrapper).numbered.(*specimen)
					if inner.bean != i || e.Beans[i].Scope != bean.Prototype && (got != one || inner != raw) {
						t.Fatalf("bean %d is another value by way %d", i, way)
					}
				}
			}
		})
	})
}

func TestPropertyEachListenerHearsEachEventOnce(t *testing.T) {
	type hearing struct{ listener, event int }
	var (
		heard     map[hearing]int
		container *bean.Container
	)
	// Each kept bean publishes its number as it is initialised, which may be deep inside other builds.
	opts := func(e *experiment) []bean.AnyOption {
		heard = map[hearing]int{}
		return []bean.AnyOption{
			bean.WithListener(func(s *specimen, _ context.Context, event int) error {
				heard[hearing{s.bean, event}]++
				return nil
			}),
			bean.WithInit(func(s *specimen, ctx context.Context) error {
				if e.Beans[s.bean].Scope != bean.Request {
					return nil
				}
				return container.Publish(ctx, s.bean)
			}),
		}
	}
	checkEach(t, opts, nil, func(t *rapid.T, e *experiment, c *bean.Container) {
		container = c
		e.inRequest(c, func(_, request *bean.Scoped) {
			e.lookUpAll(request)
			e.errs = append(e.errs, c.Publish(request.Context(), -1))
		})
		want := map[hearing]int{}
		for listener := range e.Beans {
			want[hearing{listener, -1}] = 1
			for publisher, b := range e.Beans {
				if b.Scope == bean.Request {
					want[hearing{listener, publisher}] = 1
				}
			}
		}
		if diff := cmp.Diff(want, heard, cmp.AllowUnexported(hearing{})); diff != "" {
			t.Fatal(diff)
		}
	})
}
