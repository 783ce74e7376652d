// Package unknown has wiring that beanvet cannot see all of.
package unknown

import (
	"flag"
	"os"
	"sort"

	"github.com/bean/bean"
)

type (
	DB      struct{}
	Store   struct{}
	Missing struct{}
	A       struct{}
	B       struct{}
)

func newStore(*DB) (*Store, error) { return nil, nil }

var (
	store = bean.Provide(newStore)
	db    = bean.Supply(&DB{})
)

type Plugin interface{ Part() bean.Part }

func Parts(extra []bean.Part, plugin Plugin, byName map[string]bean.Part, ch chan bean.Part) {
	bean.New(append(extra, store)...)
	bean.New(store, plugin.Part())
	bean.New(store, byName["db"])
	bean.New(store, <-ch)
	// An Override could break this cycle.
	bean.New(plugin.Part(), bean.Provide(func(B) (A, error) { return A{}, nil }), bean.Provide(func(A) (B, error) { return B{}, nil }))
}

func StillWrong(plugins []Plugin) {
	parts := []bean.Part{
		bean.Supply(A{}, bean.WithName("twice")),
		bean.Supply(B{}, bean.WithName("twice")), // want `the name "twice" is used more than once`
		bean.Provide(newStore, bean.WithArg(1)),  // want `WithArg\(1\) is out of range`
		bean.Provide(newStore, bean.WithScope("defined by a plugin")),
		bean.Profile("a &"), // want `profile expression "a &" is malformed`
	}
	for _, p := range plugins {
		parts = append(parts, p.Part())
	}
	bean.New(parts...)
}

func Conditions(a, b bool) {
	bean.New(store, bean.If(a, db))
	bean.New(bean.If(a, store))
	bean.New(store, bean.If(a, bean.If(!b, db)))
	bean.New(store, bean.If(a, bean.Supply(&DB{})), bean.If(b, bean.Supply(&DB{})))

	parts := []bean.Part{store}
	switch os.Getenv("DB") {
	case "sql":
		parts = append(parts, db)
	case "none":
		return
	}
	bean.New(parts...)
}

// There are more cases here than can be tried one by one.
func ManyConditions(on []bool) {
	parts := []bean.Part{store, bean.Provide(func(Missing) (A, error) { return A{}, nil })} // want `no bean of type unknown.Missing`
	for i := range 40 {
		if on[i] {
			parts = append(parts, bean.Supply(i, bean.WithName("same")))
		}
	}
	bean.New(bean.Parts(parts...), bean.If(on[0] && !on[1] && on[2] && !on[3], db))
}

func Options(name string, scope bean.Scope, opts ...bean.Option[*Store]) {
	bean.New(bean.Provide(newStore, opts...))
	bean.New(bean.Provide(newStore, bean.WithArg(0, bean.Named("main"))), bean.Supply(&DB{}, bean.WithName(name)))
	bean.New(bean.Provide(newStore, bean.WithArg(0, bean.Named(name))), db, bean.Supply(&DB{}))
	bean.New(bean.Provide(newStore, bean.WithScope(scope)), bean.Provide(bean.Func0(func() *DB { return nil }), bean.WithScope(bean.Request)))
	bean.New(bean.Supply(A{}, bean.WithName(name)), bean.Supply(B{}, bean.WithName(name+"2")), bean.Module(name))

	// No name makes a bean of another type.
	bean.New(bean.Supply(A{}, bean.WithName(name)), bean.Provide(func(B) (int, error) { return 0, nil })) // want `no bean of type unknown.B`
}

func Generic[T any](value T) { bean.New(store, bean.Supply(value)) }

func fill(parts []bean.Part) { parts[1] = db }

func Changed(less func(i, j int) bool, change func([]bean.Part)) {
	byIndex := []bean.Part{store, nil}
	byIndex[1] = db
	bean.New(byIndex...)

	original := []bean.Part{store, nil}
	alias := original
	alias[1] = db
	bean.New(original...)

	byCallee := []bean.Part{store, nil}
	fill(byCallee)
	bean.New(byCallee...)

	byStranger := []bean.Part{store}
	change(byStranger)
	bean.New(byStranger...)

	sorted := []bean.Part{store, db}
	sort.Slice(sorted, less)
	bean.New(sorted[0])

	copied := []bean.Part{nil, nil}
	copy(copied, []bean.Part{store, db})
	bean.New(copied...)

	overwritten := []bean.Part{store, nil}
	_ = append(overwritten[:1], db)
	bean.New(overwritten...)

	byClosure := []bean.Part{store}
	add := func(p bean.Part) { byClosure = append(byClosure, p) }
	add(db)
	bean.New(byClosure...)

	byPointer := []bean.Part{store}
	p := &byPointer
	*p = append(*p, db)
	bean.New(byPointer...)

	later := []bean.Part{store}
	defer func() { bean.New(later...) }()
	later = append(later, db)

	var cfg struct{ db bool }
	flag.BoolVar(&cfg.db, "db", true, "")
	bean.New(store, bean.If(cfg.db, db))

	var set struct{ db bool }
	set.db = true
	bean.New(store, bean.If(set.db, db))
}

var (
	filledByInit = []bean.Part{store}
	replaced     = bean.Parts()
	linked       = "set with -X"
)

func init() {
	filledByInit = append(filledByInit, db)
	replaced = db
}

func Variables() {
	bean.New(filledByInit...)
	bean.New(store, replaced)
	bean.New(store, bean.If(linked == "db", db))
}

func Goto() {
	parts := []bean.Part{store}
again:
	if len(parts) == 2 {
		bean.New(parts...)
		return
	}
	parts = append(parts, db)
	goto again
}

func nested(depth int) bean.Part {
	if depth == 0 {
		return db
	}
	return bean.Parts(nested(depth-1), nested(depth-1))
}

func Recursion(depth int) { bean.New(store, nested(depth), nested(30)) }

func Child(parent *bean.Container) {
	parent.Child(store, bean.Provide(newStore, bean.WithScope("the parent's")))
	parent.Child(bean.Supply(A{}), bean.Supply(A{}), bean.Provide(func(A) (B, error) { return B{}, nil })) // want `more than one bean of type unknown.A`
}

func deferred() (parts []bean.Part) {
	defer func() { parts = append(parts, db) }()
	return []bean.Part{store}
}

type names []string

func (names) String() string { return "" }

func Values() {
	bean.New(deferred()...)

	var none names
	var converted interface{ String() string } = names(nil)
	bean.New(bean.Supply[interface{ String() string }](none), bean.Supply(converted))
}

// An importer may change these before it calls Customised.
var (
	Defaults = []bean.Part{store}
	Extra    = bean.Parts()
	More     = func() bean.Part { return bean.Parts() }
)

func Customised() {
	bean.New(Defaults...)
	bean.New(store, Extra)
	bean.New(store, More())
}

func needsA(A) (_ B) { return }
func needsB(B) (_ A) { return }

// A name that is not known matters only where there is something to choose.
func Names(name string, option bean.AnyOption) {
	other := bean.Supply(1, bean.WithName(name))
	bean.New(other, bean.Autowire(needsA), bean.Autowire(needsB))       // want `dependency cycle: b -> a -> b`
	bean.New(other, bean.Input[A](bean.Request), bean.Autowire(needsA)) // want `would outlive`
	bean.New(bean.Autowire(needsA), bean.Autowire(needsB, bean.WithFallback()), bean.Supply(A{}, option))
	bean.New(bean.Autowire(needsA, option))
	bean.New(bean.Autowire(needsA), bean.Supply(1, bean.WithName("x")), bean.Override(bean.Supply(2, bean.WithName(name))))
	bean.New(bean.Supply(A{}, bean.WithName(name)), bean.Supply(A{}), bean.Autowire(needsA, bean.WithArgNames("left")))
	bean.New(bean.DefineScope(bean.Scope(name), bean.Singleton), bean.Input[A]("job"))
	bean.New(bean.Input[A](bean.Scope(name)), bean.Autowire(needsA, bean.WithScope(bean.Request)))
}

// Parts that are not known may activate a profile.
func Profiles(plugin Plugin) {
	bean.New(plugin.Part(), bean.Profile("default", bean.Supply(A{}, bean.WithName("x"))), bean.Supply(B{}, bean.WithName("x")))
}
