package beanfx

import (
	"fmt"
	"reflect"
	"slices"

	"go.uber.org/dig"
	"go.uber.org/fx"

	"github.com/bean/bean"
)

// A Link carries a value between a container and the fx application of a
// [Module]. Make one with [Import] or [Export].
type Link interface {
	addTo(*links)
}

// links are those of one Module.
type links struct {
	imports []imported
	exports []exported
}

type imported struct {
	typ       reflect.Type
	selectors []bean.Selector
	provide   func(value any) fx.Option
}

// Import provides the fx application with a T: what a constructor's argument of
// that type would get, given these selectors. The value stays the container's to
// start and close.
func Import[T any](sel ...bean.Selector) Link {
	return imported{reflect.TypeFor[T](), slices.Clone(sel), func(value any) fx.Option {
		v, _ := value.(T) // a nil interface is no T
		return fx.Provide(func() T { return v })
	}}
}

func (i imported) addTo(l *links) { l.imports = append(l.imports, i) }

type exported struct {
	typ     reflect.Type
	part    bean.Part
	collect func(*application) fx.Option
}

// Export defines a bean from the fx application's T, as decorated at its top
// level. The options are the bean's, and choose nothing on the fx side. The value
// stays fx's to start and close: the bean is [bean.WithoutAutoHooks].
//
// A [bean.Override] of the bean does not reach into the application, which runs
// all the same, but then makes its T only if it needs one itself.
func Export[T any](opts ...bean.Option[T]) Link {
	typ := reflect.TypeFor[T]()
	get := func(s *starter) (T, error) {
		v, _ := s.app.exports[typ].(T) // a nil interface is no T
		return v, nil
	}
	return exported{
		typ:  typ,
		part: defineExport(get, opts),
		collect: func(a *application) fx.Option {
			return fx.Invoke(func(v T) { a.exports[typ] = v })
		},
	}
}

// defineExport prefers Autowire, which gives the bean the line of Export's caller. But
// that takes a result that embeds [fx.In] for a mistake, and here it is meant.
func defineExport[T any](get func(*starter) (T, error), opts []bean.Option[T]) bean.Part {
	all := []bean.AnyOption{bean.WithoutAutoHooks()}
	for _, opt := range opts {
		all = append(all, opt)
	}
	if dig.IsIn(reflect.TypeFor[T]()) {
		return bean.Provide(get, bean.Options(all...))
	}
	return bean.Autowire(get, all...)
}

func (e exported) addTo(l *links) { l.exports = append(l.exports, e) }

// maxImports leaves room for the other arguments and the results among the 128
// that reflect allows a function.
const maxImports = 120

// sortLinks also returns what is wrong with them. It leaves out a link that repeats a type.
func sortLinks(all []Link) (l links, faults []error) {
	for i, link := range all {
		if link == nil {
			faults = append(faults, fmt.Errorf("link %d is nil", i))
		} else {
			link.addTo(&l)
		}
	}
	repeats := func(verb string) func(reflect.Type) bool {
		seen := map[reflect.Type]bool{}
		return func(t reflect.Type) bool {
			again := seen[t]
			if seen[t] = true; again {
				faults = append(faults, fmt.Errorf("it %s %s twice, but links go by type on the fx side; give each value a type of its own", verb, t))
			}
			return again
		}
	}
	importRepeats, exportRepeats := repeats("imports"), repeats("exports")
	l.imports = slices.DeleteFunc(l.imports, func(i imported) bool { return importRepeats(i.typ) })
	l.exports = slices.DeleteFunc(l.exports, func(e exported) bool { return exportRepeats(e.typ) })
	if len(l.imports) > maxImports {
		faults = append(faults, fmt.Errorf("it has %d imports, and the limit is %d; import a struct that embeds bean.In", len(l.imports), maxImports))
		l.imports = l.imports[:maxImports]
	}
	return l, faults
}
