// Package follow has a mistake behind each construct that beanvet has to see through.
package follow

import (
	"errors"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/bean/bean"
)

type (
	Needs[T any] struct{}
	Has[T any]   struct{}
)

func need[T any](T) (*Needs[T], error) { return nil, nil }

type (
	direct      struct{}
	variable    struct{}
	parameter   struct{}
	generic     struct{}
	appended    struct{}
	looped      struct{}
	counted     struct{}
	constant    struct{}
	switched    struct{}
	field       struct{}
	method      struct{}
	closure     struct{}
	fallible    struct{}
	concatenate struct{}
	either      struct{}
	negated     struct{}
	named       struct{}
	atStart     struct{}
	present     struct{}
)

func Direct() {
	bean.New(bean.Provide(need[direct])) // want `^no bean of type follow.direct\n  needed by needs \(.*\), argument 0, follow/follow.go:44\n  add one with Provide or Supply$`
}

var module = bean.Module("m", bean.Provide(need[variable])) // want `no bean of type follow.variable`

// Both containers have the mistake, and it is reported once.
func Variable() {
	bean.New(module)
	bean.New(module, bean.Supply(present{}))
}

func withName(name string, opts ...bean.Option[parameter]) bean.Part {
	return bean.Supply(parameter{}, append(opts, bean.WithName("p."+name))...) // want `the name "p.x" is used more than once`
}

func Parameter() {
	bean.New(withName("x"), withName("y", bean.WithPrimary()))
	bean.New(withName("x"), withName("x"))
}

func needing[T any]() bean.Part {
	return bean.Provide(need[Has[T]]) // want `no bean of type follow.Has\[.*generic\]`
}

func having[T any]() bean.Part { return bean.Supply(Has[T]{}) }

func Generic() {
	bean.New(needing[present](), having[present]())
	bean.New(needing[generic](), having[present]())
}

func Append() {
	var parts []bean.Part
	parts = append(parts, bean.Provide(need[present]))
	parts = append(parts, bean.Provide(need[appended])) // want `no bean of type follow.appended`
	if len(os.Args) > 1 {
		parts = append(parts, bean.Supply(1))
	}
	fmt.Println(parts)
	bean.New(append(parts, bean.Supply(present{}))...)
}

func Loops() {
	parts := make([]bean.Part, 0, 4)
	for _, name := range []string{"a", "skip", "b", "skip", "a", "stop", "b"} {
		if name == "skip" {
			continue
		}
		if name == "stop" {
			break
		}
		parts = append(parts, bean.Supply(looped{}, bean.WithName(name))) // want `the name "a" is used more than once`
	}
	bean.New(parts...)

	parts = nil
	for i := 0; i < 2; i++ {
		parts = append(parts, bean.Supply(counted{}))
	}
	bean.New(bean.Parts(parts...), bean.Provide(need[counted])) // want `more than one bean of type follow.counted`
}

// A part that is reached twice counts once, but each call makes a new one.
func Identity() {
	one := bean.Supply(present{})
	bean.New(one, bean.Parts(one), bean.Module("m", one), bean.Provide(need[present]))
	bean.New(having[int](), having[int](), bean.Provide(need[Has[int]])) // want `more than one bean of type follow.Has\[int\]`
}

const debug = false

func Constant() {
	bean.New(bean.If(debug, bean.Supply(constant{})), bean.Provide(need[constant])) // want `(?s)no bean of type follow.constant.*condition of the If`
	bean.New(bean.If(debug, bean.Provide(need[present])))
}

func pick(kind string) bean.Part {
	switch kind {
	case "a", "b":
		return bean.Supply(switched{})
	default:
		return bean.Parts()
	}
}

func Switch() {
	bean.New(pick("b"), bean.Provide(need[switched]))
	bean.New(pick("c"), bean.Provide(need[switched])) // want `no bean of type follow.switched`
}

type config struct {
	cache bool
	extra []bean.Part
}

func (c config) parts() bean.Part {
	return bean.Parts(bean.If(c.cache, bean.Supply(field{})), bean.Parts(c.extra...))
}

type builder[T any] struct{}

func (*builder[T]) part() (p bean.Part) {
	p = bean.Provide(need[T]) // want `no bean of type follow.method`
	return
}

func Structs() {
	bean.New(config{cache: true}.parts(), bean.Provide(need[field]))
	bean.New(config{extra: []bean.Part{bean.Supply(field{})}}.parts(), bean.Provide(need[field]))
	bean.New(config{}.parts(), bean.Provide(need[field])) // want `no bean of type follow.field`
	bean.New(new(builder[method]).part())
}

func Closure() {
	base := bean.Provide(need[closure]) // want `no bean of type follow.closure`
	with := func(extra ...bean.Part) []bean.Part { return append([]bean.Part{base}, extra...) }
	bean.New(with(bean.Supply(closure{}))...)
	go func() { bean.New(with()...) }()
}

func load() (bean.Part, error) {
	if len(os.Args) > 3 {
		return nil, errors.New("too many")
	}
	return bean.Provide(need[fallible]), nil // want `no bean of type follow.fallible`
}

func Fallible() {
	part, err := load()
	if err != nil {
		log.Fatal(err)
	}
	bean.New(part)
}

var list = []bean.Part{bean.Provide(need[present]), bean.Provide(need[concatenate])} // want `no bean of type follow.concatenate`

func Concat() {
	bean.New(slices.Concat(list, []bean.Part{bean.Supply(present{})})...)
	bean.New(list[0], bean.Supply(present{}))
}

// Whichever way these go, something needs the bean.
func EveryCase(on bool) {
	part := bean.Provide(need[either])
	if on {
		part = bean.Provide(func(either) (int, error) { return 0, nil }) // want `no bean of type follow.either`
	}
	bean.New(part)

	bean.New(
		bean.If(!on, bean.Provide(need[negated])),
		bean.If(on, bean.Provide(func(negated) (int, error) { return 0, nil })), // want `no bean of type follow.negated`
	)
}

func LocalTypes() {
	type named struct{}
	bean.New(bean.Supply(named{}), bean.Provide(need[named]))
	bean.New(bean.Supply(named{}), packageLevel())
}

func packageLevel() bean.Part { return bean.Provide(need[named]) } // want `(?s)no bean of type follow.named.*only prints like`

var _, _ = bean.New(bean.Provide(need[atStart])) // want `no bean of type follow.atStart`

func Nil() {
	var part bean.Part
	bean.New(bean.Supply(1), part) // want `part 2 of 2 is nil`
	if part == nil {
		part = bean.Parts()
	}
	bean.New(part)
}

func server(addr string) bean.Part {
	if addr == "" {
		return bean.Invalid(errors.New("the address is empty")) // want `^the address is empty\n`
	}
	return bean.Parts()
}

func Invalid() {
	bean.New(server(":80"), server(os.Args[1]))
	bean.New(server(""))
}

func Reflected() {
	var parts []bean.Part
	for _, ctor := range []any{need[present], need[direct]} {
		parts = append(parts, bean.Autowire(ctor)) // want `no bean of type follow.direct`
	}
	bean.New(append(parts, bean.Supply(present{}))...)
}
