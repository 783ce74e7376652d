package bean

import (
	"context"
	"reflect"
	"runtime"
	"strings"
)

// A PostConstructor is the first of a bean's own init hooks to run.
type PostConstructor interface {
	PostConstruct(context.Context) error
}

// An Initializer runs after PostConstruct and before the hooks of [WithInit].
type Initializer interface {
	InitBean(context.Context) error
}

// A PreDestroyer is the first of a bean's destroy hooks to run.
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
func Call[T any](f func(T)) Hook[T] {
	if f == nil {
		return nil
	}
	return func(bean T, _ context.Context) error {
		f(bean)
		return nil
	}
}

// CallE makes a Hook of a function that takes no context.
func CallE[T any](f func(T) error) Hook[T] {
	if f == nil {
		return nil
	}
	return func(bean T, _ context.Context) error { return f(bean) }
}

// WithInit adds a hook that runs when the bean has its dependencies and before
// anyone sees it. If it fails, the bean gets no destroy hooks, only its Close.
func WithInit[T any](h Hook[T]) Option[T] {
	return withHook("WithInit", initHooks, StepInit, h)
}

// WithDestroy adds a hook that runs when the bean's container or scope closes.
// A bean with no destroy hook of any kind has its Shutdown method called or,
// failing that, its Close.
func WithDestroy[T any](h Hook[T]) Option[T] {
	return withHook("WithDestroy", destroyHooks, StepDestroy, h)
}

// WithoutAutoHooks makes the container call only the hooks given as options:
// nothing found among the bean's methods, and no [DefaultInit] or [DefaultDestroy].
func WithoutAutoHooks() AnyOption {
	return func(d *definition) { d.stated.noAutoHooks = true }
}

// DefaultInit is the init hook of every bean that is an I and has no [WithInit].
func DefaultInit[I any](h Hook[I]) Part {
	return defaultHook(callSite(), "DefaultInit", initHooks, StepInit, h)
}

// DefaultDestroy is the destroy hook of every bean that is an I and has no [WithDestroy].
func DefaultDestroy[I any](h Hook[I]) Part {
	return defaultHook(callSite(), "DefaultDestroy", destroyHooks, StepDestroy, h)
}

// A hook is a function to call on a bean.
type hook struct {
	action
	run func(ctx context.Context, n *node, bean any) error

	on     reflect.Type // which beans it is for, if it is not one bean's option
	found  bool         // it is a method that the container looks for
	method method       // which of those methods it is, if it is known to be one
}

func newHook[T any](label string, kind StepKind, h Hook[T]) *hook {
	name := methodName(h)
	if name != "" {
		label += "(" + name + ")"
	}
	return &hook{
		action: action{kind: kind, label: label},
		run:    func(ctx context.Context, _ *node, bean any) error { return h(bean.(T), ctx) },
		method: methodNamed(name),
	}
}

func withHook[T any](option string, role hookRole, kind StepKind, h Hook[T]) Option[T] {
	given := newHook(option, kind, h)
	return typedOption[T](option, h == nil, func(d *definition) {
		if d.given == nil {
			d.given = new(hookList)
		}
		d.given[role] = append(d.given[role], given)
	})
}

func defaultHook[I any](at source, name string, role hookRole, kind StepKind, h Hook[I]) Part {
	dflt := newHook(name, kind, h)
	dflt.on, dflt.source = reflect.TypeFor[I](), at
	return newDirective(at, textIf(h == nil, "%s was given a nil function", name), func(r *registry, _ placement) {
		r.c.defaults[role], r.c.hasSharedHooks = append(r.c.defaults[role], dflt), true
	})
}

// methodName returns the name of the method if f is a method expression.
func methodName(f any) string {
	if isNil(f) {
		return ""
	}
	// The symbol is "path/pkg.(*T).Name" or "path/pkg.T.Name". That of a function has
	// no T; that of a closure ends in "func1" or a number, and of a method value in "-fm".
	symbol := runtime.FuncForPC(reflect.ValueOf(f).Pointer()).Name()
	symbol = strings.ReplaceAll(symbol[strings.LastIndexByte(symbol, '/')+1:], "[...]", "")
	parts := strings.Split(symbol, ".")
	name := parts[len(parts)-1]
	if stem := strings.TrimRight(name, "0123456789"); len(parts) < 3 || stem == "" || stem == "func" || strings.HasSuffix(name, "-fm") {
		return ""
	}
	return name
}
