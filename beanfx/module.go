package beanfx

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"strings"

	"go.uber.org/fx"
	"go.uber.org/fx/fxevent"

	"github.com/bean/bean"
)

// Module returns a [bean.Module] that holds an fx application and a bean for each
// [Export]. Each container makes an application of its own from app, which may be
// several [fx.Options].
//
// The application shows as two private beans: "fx:NAME" builds and stops it, and
// "fx:NAME:start" starts it.
func Module(name string, app fx.Option, links ...Link) bean.Part {
	sorted, faults := sortLinks(links)
	if app == nil {
		faults = append(faults, errors.New("its fx.Option is nil"))
	}
	parts := []bean.Part{module{sorted, app}.define("fx:" + name), defineStarter("fx:" + name + ":start")}
	for _, e := range sorted.exports {
		parts = append(parts, e.part)
	}
	for _, fault := range faults {
		parts = append(parts, bean.Invalid(fmt.Errorf("beanfx.Module %q: %w", name, fault)))
	}
	return bean.Module(name, parts...)
}

type module struct {
	links
	app fx.Option
}

// An application is what one container keeps of an fx application.
type application struct {
	lifecycle  *lifecycle
	shutdowner *shutdowner
	exports    map[reflect.Type]any // not written once it is built
}

// A starter is the bean that starts an application, and that its exports depend on.
//
// Because it is a bean apart, the application counts as running before its first
// hook. So the container stops it, in its turn and with the whole stop timeout,
// also when the start has failed halfway or hangs.
type starter struct{ app *application }

func defineStarter(name string) bean.Part {
	return bean.Autowire(func(a *application) *starter { return &starter{a} },
		bean.WithName(name), bean.WithPrivate(), bean.WithDescription("the start of an fx application"),
		// As an option, this also has the application built inside bean.Explicit.
		bean.WithStart(func(s *starter, ctx context.Context) error {
			defer s.app.shutdowner.release()
			return s.app.lifecycle.start(ctx)
		}))
}

// define returns the application's bean. Its constructor has an argument for
// each import, which is how New checks them and the container orders them.
func (m module) define(name string) bean.Part {
	opts := []bean.AnyOption{
		bean.WithName(name), bean.WithPrivate(), bean.WithDescription("an fx application"),
		bean.WithStop(func(a *application, ctx context.Context) error { return a.lifecycle.stop(ctx) }),
	}
	var params []reflect.Type
	for i, link := range m.imports {
		params = append(params, link.typ)
		opts = append(opts, bean.WithArg(i, link.selectors...))
	}
	params = append(params, reflect.TypeFor[*bean.Container](), reflect.TypeFor[bean.Info](), reflect.TypeFor[*bean.Hooks]())
	results := []reflect.Type{reflect.TypeFor[*application](), reflect.TypeFor[error]()}

	ctor := reflect.MakeFunc(reflect.FuncOf(params, results, false), func(args []reflect.Value) []reflect.Value {
		var imports []fx.Option
		for i, link := range m.imports {
			imports = append(imports, link.provide(args[i].Interface()))
		}
		own := args[len(m.imports):]
		a, err := m.build(own[0].Interface().(*bean.Container), own[1].Interface().(bean.Info), own[2].Interface().(*bean.Hooks), imports)
		return []reflect.Value{reflect.ValueOf(a), reflect.ValueOf(&err).Elem()}
	})
	return bean.Autowire(ctor.Interface(), opts...)
}

func (m module) build(c *bean.Container, self bean.Info, hooks *bean.Hooks, imports []fx.Option) (*application, error) {
	log := c.Logger().With("bean", self.Name)
	l := &lifecycle{log: log, events: &fxevent.ConsoleLogger{W: debugLog{log}}}
	s := &shutdowner{container: c, name: self.Name, log: log}
	a := &application{l, s, map[reflect.Type]any{}}
	hooks.OnDestroy(func(context.Context) error {
		s.release() // in case there was no start
		return nil
	})

	app := fx.New(
		// With WithLogger, fx would fall back on standard error, and ignore the application's own fx.Logger.
		fx.Logger(debugLog{log}),
		fx.Decorate(func() (fx.Lifecycle, fx.Shutdowner) { return l, s }),
		fx.Options(imports...),
		m.app,
		fx.Invoke(func(own ownLogger) { l.events = cmp.Or(own.Logger, l.events) }),
		m.collectExports(a, self, c.Beans()),
	)
	if err := app.Err(); err != nil {
		return nil, err
	}
	l.startTimeout, l.stopTimeout = app.StartTimeout(), app.StopTimeout()
	// A step for each OnStop lets the container go on past one that outlives its deadline.
	for range l.countStops() {
		hooks.OnStop(l.stopOne)
	}
	return a, nil
}

// collectExports asks fx for the value of each export that is not overridden.
func (m module) collectExports(a *application, self bean.Info, beans []bean.Info) fx.Option {
	var opts []fx.Option
	for _, e := range m.exports {
		if slices.ContainsFunc(beans, func(b bean.Info) bool { return b.Module == self.Module && b.Type == e.typ && b.Overrides == "" }) {
			opts = append(opts, e.collect(a))
		}
	}
	return fx.Options(opts...)
}

// ownLogger has a Logger if the application has [fx.WithLogger].
type ownLogger struct {
	fx.In
	Logger fxevent.Logger `optional:"true"`
}

// debugLog is an [fx.Printer] and an [io.Writer] for the lines of fx's log. What
// fails is also returned to the container, which logs it as an error.
type debugLog struct{ log *slog.Logger }

// Printf is given a finished line, and no arguments.
func (d debugLog) Printf(line string, _ ...any) { d.log.Debug(strings.TrimSuffix(line, "\n")) }

func (d debugLog) Write(line []byte) (int, error) {
	d.log.Debug(strings.TrimSuffix(string(line), "\n"))
	return len(line), nil
}
