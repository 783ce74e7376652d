package bean_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/bean/bean"
)

// Each of these panics on the line on which it is declared.
func panicsWithText()        { panic("out of cheese") }
func panicsWithError()       { panic(errBoom) }
func writesToNilMap()        { map[int]int(nil)[0]++ } //nolint:staticcheck // it is meant to panic
func followsNilPointer()     { _ = fmt.Sprint(*opaque[*int](nil)) }
func indexesPastTheEnd()     { _ = opaque([]int{})[0] }
func assertsTheWrongType()   { _ = opaque[any](1).(string) }
func resolvesWhatIsMissing() { bean.MustResolve[int](nil) }

//go:noinline
func opaque[T any](v T) T { return v }

var panickers = []func(){
	panicsWithText, panicsWithError, writesToNilMap, followsNilPointer, indexesPastTheEnd, assertsTheWrongType, resolvesWhatIsMissing,
}

// wantPanicIn checks that the message is enough to find the panic, and that the stack is the program's.
func wantPanicIn(t *testing.T, err error, f func()) {
	t.Helper()
	var p *bean.PanicError
	if !errors.As(err, &p) {
		t.Fatalf("got %v, want a panic", err)
	}
	frame, _ := runtime.CallersFrames([]uintptr{reflect.ValueOf(f).Pointer() + 1}).Next()
	name := frame.Function[strings.LastIndex(frame.Function, ".")+1:]
	wantError(t, err, p, name, fmt.Sprintf("panic_test.go:%d", frame.Line))
	if stack := string(p.Stack); !strings.Contains(stack, name) || hasMarks(stack) {
		t.Errorf("the stack lacks %s or has the container's marks:\n%s", name, stack)
	}
}

func hasMarks(stack string) bool {
	return strings.Contains(stack, "stackmark.digit") || strings.Contains(stack, "stackmark.spell")
}

func TestAPanicNamesItsFunctionAndLine(t *testing.T) {
	for _, f := range panickers {
		c := containerOf(t, bean.Provide(bean.Func0(func() int { f(); return 0 })))
		wantPanicIn(t, c.Refresh(t.Context()), f)
	}
}

type panickyPhase struct{ quietPlugin }

func (panickyPhase) Phase() int {
	writesToNilMap()
	return 0
}

func TestAPanicCanBeFoundWhereverItHappens(t *testing.T) {
	hook := bean.Call(func(*thing) { writesToNilMap() })
	process := func(ctx context.Context, _ bean.Info, th *thing) error { return hook(th, ctx) }
	ctor := bean.Func0(func() *thing { writesToNilMap(); return nil })
	for name, part := range map[string]bean.Part{
		"prototype":      bean.Provide(ctor, bean.WithScope(bean.Prototype)),
		"scoped":         bean.Provide(ctor, inRequest),
		"lazy":           bean.Provide(ctor, bean.WithLazy()),
		"in parallel":    bean.Parts(bean.Parallel(2), bean.Provide(ctor), bean.Supply(1)),
		"setter":         newThing("a", bean.WithSetter(func(*thing, bean.Info) { writesToNilMap() })),
		"BeforeInit":     bean.Parts(newThing("a"), bean.BeforeInit(process)),
		"init":           newThing("a", bean.WithInit(hook)),
		"decorator":      bean.Parts(newThing("a"), bean.Wrap(func(*thing) *thing { writesToNilMap(); return nil })),
		"Phase":          returning(panickyPhase{}),
		"start":          newThing("a", bean.WithStart(hook)),
		"worker":         newThing("a", bean.WithRun(hook)),
		"health check":   newThing("a", bean.WithHealthCheck(hook)),
		"listener":       bean.Listen(func(ctx context.Context, _ int) error { return hook(nil, ctx) }),
		"Closing":        bean.Listen(func(ctx context.Context, _ bean.Closing) error { return hook(nil, ctx) }),
		"stop":           newThing("a", bean.WithStop(hook)),
		"destroy":        newThing("a", bean.WithDestroy(hook)),
		"scoped destroy": newThing("a", bean.WithDestroy(hook), inRequest),
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ctx, c := t.Context(), containerOf(t, part)
				err := c.Refresh(ctx)
				if err == nil {
					s := open(t, c, ctx, bean.Request)
					synctest.Wait()
					err = errors.Join(errOf(bean.LookupAll[*thing](s)), s.Close(ctx), errOf(c.Health(ctx)), c.Publish(ctx, 1), c.ExitCause(), c.Close(ctx))
				}
				wantPanicIn(t, err, writesToNilMap)
			})
		})
	}
}

func TestTheLogOfAnObserversPanicLeadsToIt(t *testing.T) {
	var log strings.Builder
	live(t, newThing("a"), bean.Logger(slog.New(slog.NewTextHandler(&log, nil))),
		bean.Observe(func(ctx context.Context, _ bean.Step) (context.Context, func(error)) {
			writesToNilMap()
			return ctx, nil
		}))
	if !strings.Contains(log.String(), "writesToNilMap") || hasMarks(log.String()) {
		t.Errorf("the log has:\n%s", &log)
	}
}
