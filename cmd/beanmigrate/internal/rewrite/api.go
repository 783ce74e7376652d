package rewrite

import (
	"fmt"
	"strings"
)

// MaxAdapted is the most arguments that bean has an adapter for.
const MaxAdapted = 8

// API returns the declarations of bean that translated code uses, to check such
// code against in a module that does not require bean yet. A test holds them to the real ones.
func API() string {
	var b strings.Builder
	b.WriteString(`package bean

import (
	"context"
	"time"
)

type (
	Part                  interface{ part() }
	Selector              struct{ _ int }
	Container             struct{ _ int }
	PanicError            struct{ _ int }
	Constructor[T, D any] func(D) (T, error)
	Option[T any]         func(*definition)
	AnyOption             = func(*definition)
	definition            struct{}
)

func New(parts ...Part) (*Container, error)
func Parts(parts ...Part) Part
func Explicit(parts ...Part) Part
func Override(parts ...Part) Part
func Autowire(ctor any, opts ...AnyOption) Part
func Invoke(fn any, opts ...AnyOption) Part
func StopTimeout(d time.Duration) Part

func Bind[I, T any](sel ...Selector) Part                              { return nil }
func Supply[T any](value T, opts ...Option[T]) Part                    { return nil }
func Provide[T, D any](ctor Constructor[T, D], opts ...Option[T]) Part { return nil }

func (c *Container) Refresh(ctx context.Context) error
func (c *Container) Close(ctx context.Context) error
func (e *PanicError) Error() string
`)
	args := ""
	for n := range MaxAdapted + 1 {
		fmt.Fprintf(&b, "func Func%d[%sT any](f func(%[2]s) T) Constructor[T, any] { return nil }\n", n, args)
		fmt.Fprintf(&b, "func Func%dE[%sT any](f func(%[2]s) (T, error)) Constructor[T, any] { return nil }\n", n, args)
		args += fmt.Sprintf("A%d, ", n)
	}
	return b.String()
}
