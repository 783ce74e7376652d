// Package trace prints what the providers and injectors of a test program do.
package trace

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"
)

// Log prints a line.
func Log(values ...any) { fmt.Println(values...) }

var (
	objects  = map[any]int{} // pointers, by when they were first shown
	serial   int
	attempts int
	failAt   int // the attempt that is to fail, counted from 1
	errPlant = errors.New("planted")
)

// Call logs a provider's call, and returns a number that no other call has.
func Call(name string, args ...any) int {
	Log("call", name, Show(args))
	serial++
	return serial
}

// Cleanup returns a clean-up that logs.
func Cleanup(name string) func() { return func() { Log("clean up", name) } }

// Err returns the error of a provider that can fail.
func Err() error {
	if attempts++; attempts == failAt {
		return fmt.Errorf("attempt %d: %w", attempts, errPlant)
	}
	return nil
}

// Drive calls an injector: with no failure, with each provider failing in turn, and with none again.
func Drive[T any](inject func() (T, func(), error)) {
	run := func(fail int) {
		attempts, failAt = 0, fail
		value, cleanup, err := inject()
		Log("injector", Show(value), "clean-up:", cleanup != nil, "error:", err != nil, errors.Is(err, errPlant))
		if cleanup != nil {
			cleanup()
		}
	}
	run(0)
	for i := range attempts {
		run(i + 1)
	}
	run(0)
}

// Show describes a value, down to which pointers are the same and which slices are nil.
func Show(value any) string { return show(reflect.ValueOf(value)) }

func show(v reflect.Value) string {
	var parts []string
	switch v.Kind() {
	case reflect.Invalid:
		return "nil"
	case reflect.Interface:
		return show(v.Elem())
	case reflect.Pointer, reflect.Map, reflect.Slice, reflect.Func:
		if v.IsNil() {
			return "nil " + v.Type().String()
		}
	}
	switch v.Kind() {
	case reflect.Pointer:
		key := [2]any{v.Type(), v.UnsafePointer()}
		if n := objects[key]; n > 0 {
			return fmt.Sprint("#", n)
		}
		objects[key] = len(objects) + 1
		return fmt.Sprint("#", len(objects), "=", show(v.Elem()))
	case reflect.Map:
		parts = append(parts, show(v.MapIndex(reflect.ValueOf("key"))))
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			parts = append(parts, show(v.Index(i)))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			parts = append(parts, show(v.Field(i)))
		}
	case reflect.Func:
		if v.CanInterface() && v.Type().NumIn() == 1 {
			parts = append(parts, show(v.Call([]reflect.Value{reflect.ValueOf(context.Background())})[0]))
		}
	default:
		return fmt.Sprint(v)
	}
	return v.Type().String() + "{" + strings.Join(parts, ", ") + "}"
}

// Bait has the methods that a container might be tempted to call, and that wire never does.
type Bait int

func (Bait) Is()                                 {}
func (Bait) Close() error                        { Log("Close"); return nil }
func (Bait) Shutdown(context.Context) error      { Log("Shutdown"); return nil }
func (Bait) Start(context.Context) error         { Log("Start"); return nil }
func (Bait) Stop(context.Context) error          { Log("Stop"); return nil }
func (Bait) PostConstruct(context.Context) error { Log("PostConstruct"); return nil }

// Context is a context that has ended, and can be told from others.
type Context struct{ ID int }

func (Context) Deadline() (deadline time.Time, ok bool) { return }
func (Context) Err() error                              { return context.Canceled }
func (Context) Value(any) any                           { return nil }

func (Context) Done() <-chan struct{} {
	done := make(chan struct{})
	close(done)
	return done
}
