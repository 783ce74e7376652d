package bean

import (
	"context"
	"reflect"
	"runtime"
	"strings"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// A PostConstructor is the first of a bean's own init hooks to run.
type PostConstructor interface {
	PostConstruct(context.Context) error
}

// An Initializer runs after PostConstruct and before the hooks of [WithInit].
type Initializer interface {
	InitBean(context.Context) error
}

// A PreDestroyer is the first of a bean's own destroy hooks to run.
type PreDestroyer interface {
	PreDestroy(context.Context) error
}

// A Destroyer runs after PreDestroy and before the hooks of [WithDestroy].
type Destroyer interface {
	DestroyBean(context.Context) error
}

// A Hook is a step in the life of a bean. It has the shape of a method
// expression, so WithInit((*sql.DB).PingContext) needs no type argument.
type Hook[T any] func(T, context.Context) error

// Call makes a Hook of a function that takes no context and cannot fail.
//
//go:noinline
func Call[T any](f func(T)) Hook[T] {
	if f == nil {
		return nil
	}
	return func(bean T, ctx context.Context) error {
		if !tellProbe(ctx, f) {
			f(bean)
		}
		return nil
	}
}

// CallE makes a Hook of a function that takes no context.
//
//go:noinline
func CallE[T any](f func(T) error) Hook[T] {
	if f == nil {
		return nil
	}
	return func(bean T, ctx context.Context) error {
		if tellProbe(ctx, f) {
			return nil
		}
		return f(bean)
	}
}

// A probe is a context that asks the Hook of Call or CallE for its function, in
// place of running it. That is how a Close that serves as a stop hook is recognised.
type probe struct {
	context.Context
	adapted any
}

func tellProbe(ctx context.Context, f any) bool {
	p, asks := ctx.(*probe)
	if asks {
		p.adapted = f
	}
	return asks
}

func newHook[T any](a hook.Action, h Hook[T]) *hook.Hook {
	var p probe
	if h != nil && isAdapter(runtime.FuncForPC(reflect.ValueOf(h).Pointer()).Name()) {
		_ = h(as[T](nil), &p) // it runs nothing, and so cannot fail
	}
	return hook.New(a, h, p.adapted, func(ctx context.Context, bean, _ any) (any, error) { return nil, h(as[T](bean), ctx) })
}

func isAdapter(symbol string) bool {
	return strings.HasPrefix(symbol, importPath+".Call[") || strings.HasPrefix(symbol, importPath+".CallE[")
}

func withHook[T any](option string, role plan.Role, kind hook.Kind, h Hook[T]) Option[T] {
	return attach(&plan.Attachment{Option: option, Role: role, For: reflect.TypeFor[T](), Nil: h == nil, Impl: newHook(hook.Action{Kind: kind, Label: option}, h)})
}

// WithInit adds a hook that runs when the bean has its dependencies and before
// anyone sees it. If it fails, the bean gets no destroy hooks, only its Close.
func WithInit[T any](h Hook[T]) Option[T] {
	return withHook("WithInit", plan.InitRole, hook.KindInit, h)
}

// WithDestroy adds a hook that runs when the bean's container or scope closes.
// A bean with no destroy hook of any kind has its Shutdown method called or,
// failing that, its Close.
func WithDestroy[T any](h Hook[T]) Option[T] {
	return withHook("WithDestroy", plan.DestroyRole, hook.KindDestroy, h)
}

// WithoutAutoHooks makes the container call only the hooks given as options:
// nothing found among the bean's methods, and no [DefaultInit] or [DefaultDestroy].
func WithoutAutoHooks() AnyOption { return func(d *definition) { d.def.SetNoAutoHooks() } }

// DefaultInit is the init hook of every bean that is an I and has no [WithInit].
func DefaultInit[I any](h Hook[I]) Part {
	return defaultHook(hook.Action{Kind: hook.KindInit, Label: "DefaultInit", Source: callSite()}, plan.InitRole, h)
}

// DefaultDestroy is the destroy hook of every bean that is an I and has no [WithDestroy].
func DefaultDestroy[I any](h Hook[I]) Part {
	return defaultHook(hook.Action{Kind: hook.KindDestroy, Label: "DefaultDestroy", Source: callSite()}, plan.DestroyRole, h)
}

func defaultHook[I any](action hook.Action, role plan.Role, h Hook[I]) Part {
	dflt := newHook(action, h)
	dflt.On = reflect.TypeFor[I]()
	return part{&plan.Extension{Source: action.Source, Fault: ifNil(h == nil, action.Label), Default: role, Impl: func(a *assembly) {
		if role == plan.InitRole {
			a.finder.DefaultInit = append(a.finder.DefaultInit, dflt)
		} else {
			a.finder.DefaultDestroy = append(a.finder.DefaultDestroy, dflt)
		}
	}}}
}

// Hooks lets a constructor or an [Invoke] that takes a *Hooks add hooks that close
// over its local variables. They take the place of none of the bean's own.
//
// They undo like defer. If a start hook fails, the stop hooks that were added
// before it run, and the bean's own if its own start succeeded. If the constructor
// or the init fails, the destroy hooks that were added so far run.
//
// A hook that could never run fails the build: any on a prototype, and all but a
// destroy hook on a scoped bean. To add one after the constructor has returned panics.
//
// The zero value only records. To test a constructor without a container, pass it
// new(Hooks), and run what it has added with StartHooks of package beantest.
type Hooks struct{ added hook.Added }

// OnStart adds a hook that runs at each start: after the bean's own, in the order added.
func (h *Hooks) OnStart(f func(context.Context) error) { h.added.Add(hook.KindStart, "OnStart", f) }

// OnRun adds a function that runs in a goroutine from each start to its stop, like that of [WithRun].
func (h *Hooks) OnRun(f func(context.Context) error) { h.added.Add(hook.KindRun, "OnRun", f) }

// OnStop adds a hook that runs at each stop: before the bean's own, the last added first.
func (h *Hooks) OnStop(f func(context.Context) error) { h.added.Add(hook.KindStop, "OnStop", f) }

// OnDestroy adds a hook that runs at destruction: before the bean's own, the last added first.
func (h *Hooks) OnDestroy(f func(context.Context) error) {
	h.added.Add(hook.KindDestroy, "OnDestroy", f)
}
