// Hooks has a bean for each way in which a hook is lost or doubled, and ones that
// come close. It prints what each container calls, so that a test can compare.
package main

import (
	"context"
	"fmt"
	"runtime"

	"github.com/bean/bean"
)

func called(name string) error {
	fmt.Print(" ", name)
	return nil
}

// try prints its caller's line, and then the calls of a whole life.
func try(parts ...bean.Part) {
	_, _, line, _ := runtime.Caller(1)
	fmt.Print(line, ":")
	defer fmt.Println()
	c, err := bean.New(parts...)
	if err == nil {
		err = c.Refresh(context.Background())
	}
	if err == nil {
		err = c.Close(context.Background())
	}
	if err != nil {
		panic(err)
	}
}

func value[T any]() (_ T) { return }
func pointer[T any]() *T  { return new(T) }

type (
	warm    struct{}
	service struct{}
	half    struct{}
	file    struct{}
	tidy    struct{}
	holder  struct{ n int }
	legacy  struct{}
	both    struct{}
	wrapper struct{ *legacy }
)

func (*warm) PostConstruct(context.Context) error    { return called("PostConstruct") }
func (*service) Start(context.Context) error         { return called("Start") }
func (*service) Stop(context.Context) error          { return called("Stop") }
func (*half) Start(context.Context) error            { return called("Start") }
func (*file) Close() error                           { return called("Close") }
func (tidy) PreDestroy(context.Context) error        { return called("PreDestroy") }
func (*tidy) Close() error                           { return called("Close") }
func (h holder) PostConstruct(context.Context) error { return called(fmt.Sprint("n=", h.n)) }
func (*legacy) Shutdown() error                      { return called("Shutdown") }
func (*both) Shutdown() error                        { return called("Shutdown") }
func (*both) Close()                                 { called("Close") }

func receivers() {
	try(bean.Autowire(value[warm]))    /* calls */ // want `warm \(main.warm\) is no pointer, so its PostConstruct, which has a pointer receiver, is never called \[receiver\]`
	try(bean.Autowire(value[service])) /* calls */ // want `its Start, .* \[receiver\]`
	try(bean.Autowire(value[file]))    /* calls */ // want `its Close, .* \[receiver\]`

	try(bean.Autowire(pointer[warm]))    /* calls PostConstruct */
	try(bean.Autowire(pointer[service])) /* calls Start Stop */
	try(bean.Autowire(pointer[file]))    /* calls Close */

	// With these, a pointer would change nothing.
	try(bean.Autowire(value[half]), bean.Autowire(pointer[half])) /* calls */
	try(bean.Autowire(value[tidy]), bean.Autowire(pointer[tidy])) /* calls PreDestroy PreDestroy */
	try(bean.Supply(warm{}), bean.Supply(&warm{}))                /* calls */
	try(bean.Autowire(value[warm], bean.WithoutAutoHooks()))      /* calls */
}

func setters() {
	try(bean.Supply(1), bean.Autowire(value[holder], bean.WithSetter(func(h holder, n int) { h.n = n })))    /* calls n=0 */ // want `WithSetter changes only a copy of it \[setter\]`
	try(bean.Supply(1), bean.Autowire(pointer[holder], bean.WithSetter(func(h *holder, n int) { h.n = n }))) /* calls n=1 */
}

type box[T any] struct{}

func (*box[T]) InitBean(context.Context) error { return called("InitBean") }
func (*box[T]) Warm(context.Context) error     { return called("Warm") }
func (*box[T]) Close() error                   { return called("Close") }

type worker[T any] struct{}

func (*worker[T]) Start(context.Context) error { return called("Start") }
func (*worker[T]) Stop(context.Context) error  { return nil }

func generic[T any]() {
	try(bean.Autowire(pointer[box[T]], bean.WithInit((*box[T]).InitBean)))          /* calls InitBean InitBean Close */ // want `has its InitBean called twice: by WithInit, .* \[twice\]`
	try(bean.Autowire(pointer[box[T]], bean.WithStop(bean.CallE((*box[T]).Close)))) /* calls InitBean Close Close */    // want `its Close called twice: by WithStop`
	try(bean.Autowire(pointer[worker[T]], bean.WithRun((*worker[T]).Start)))        /* calls Start Start */             // want `its Start called twice: by WithRun`

	try(bean.Autowire(pointer[box[T]], bean.WithInit((*box[T]).Warm)))                              /* calls InitBean Warm Close */
	try(bean.Autowire(pointer[box[T]], bean.WithDestroy(bean.CallE((*box[T]).Close))))              /* calls InitBean Close */
	try(bean.Autowire(pointer[box[T]], bean.WithInit((*box[T]).InitBean), bean.WithoutAutoHooks())) /* calls InitBean */
	try(bean.Autowire(pointer[box[int]], bean.WithInit((*box[int]).InitBean)))                      /* calls InitBean Close */
	try(bean.Autowire(pointer[box[int]], bean.WithStop(bean.CallE((*box[int]).Close))))             /* calls InitBean Close */
	try(bean.Autowire(pointer[warm], bean.WithInit((*warm).PostConstruct)))                         /* calls PostConstruct */
}

type shutdowner interface{ Shutdown() error }

func shutdowns() {
	try(bean.Autowire(pointer[legacy])) /* calls */ // want `(?s)has a Shutdown that is never called, since it takes no context \[shutdown\].*WithDestroy\(CallE\(\(\*main.legacy\).Shutdown\)\)`

	destroyed := bean.Autowire(pointer[legacy], bean.WithDestroy(bean.CallE((*legacy).Shutdown)))
	try(destroyed)                                                                                /* calls Shutdown */
	try(destroyed, bean.Autowire(func(l *legacy) wrapper { return wrapper{l} }))                  /* calls Shutdown */
	try(bean.Autowire(pointer[legacy], bean.WithStop(bean.CallE((*legacy).Shutdown))))            /* calls Shutdown */
	try(bean.Autowire(pointer[legacy]), bean.DefaultDestroy(bean.CallE(shutdowner.Shutdown)))     /* calls Shutdown */
	try(bean.Autowire(func() (*legacy, func() error) { return &legacy{}, new(legacy).Shutdown })) /* calls Shutdown */
	try(bean.Autowire(pointer[both]))                                                             /* calls Close */
	try(bean.Supply(&legacy{}))                                                                   /* calls */
}

func main() {
	receivers()
	setters()
	generic[string]()
	shutdowns()
}
