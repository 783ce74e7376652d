package bean

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// In is embedded in a struct to make each of the struct's fields a dependency.
// Such a struct can be any argument of a constructor. A tag refines a field:
//
//	type deps struct {
//		bean.In
//		Orders  Orders
//		Replica *sql.DB `bean:"name=replica"`
//		Cache   Cache   `bean:"qualifier=fast,optional"`
//		Note    string  `bean:"-"`
//	}
type In struct{}

func (In) embedsIn() {}

type inStruct interface{ embedsIn() }

// Struct returns a constructor that makes a *T and fills the fields that have a
// `bean` tag, if only an empty one. The tags are those of [In]. If T embeds In,
// its exported fields need no tag.
func Struct[T any]() Constructor[*T, tagged[T]] {
	return func(t tagged[T]) (*T, error) { return &t.Fields, nil }
}

// tagged is the argument of a Struct constructor.
type tagged[T any] struct{ Fields T }

func (tagged[T]) onlyTagged() {}

type taggedStruct interface{ onlyTagged() }

// An injector is a function of the user's that takes dependencies: a
// constructor, a setter or a decorator.
type injector struct {
	action
	params []reflect.Type

	// invoke gets the arguments and calls the function, on bean unless it is a constructor.
	invoke func(n *node, params []param, req request, bean any) (any, error)
}

type setter struct {
	*injector
	selectors []Selector
}

// An injection is an injector wired for one bean.
type injection struct {
	*injector
	params []param
	as     reflect.Type // the type that a decorator decorates
}

// An argumentList is a pointer to the D of a FuncN adapter. Returning the
// arguments by value keeps them off the heap.
type argumentList[D any] interface {
	types() []reflect.Type
	fill([]param, request) (D, error)
}

// newInjector takes a constructor or, if that is nil, a function to call on a bean.
func newInjector[T, D any](a action, ctor func(D) (T, error), onBean func(T, D) (T, error)) *injector {
	inj := &injector{action: a}
	list, isList := any((*D)(nil)).(argumentList[D])
	if isList {
		inj.params = list.types()
	} else {
		inj.params = []reflect.Type{reflect.TypeFor[D]()}
	}
	inj.invoke = func(n *node, params []param, req request, bean any) (_ any, err error) {
		var deps D
		if isList {
			deps, err = list.fill(params, req)
		} else {
			deps, err = argument[D](&params[0], req)
		}
		if err != nil {
			return nil, neededBy(n, err)
		}
		err = n.c.call(req.ctx, step{n, &inj.action}, func(context.Context) (err error) {
			if ctor != nil {
				bean, err = ctor(deps)
			} else {
				bean, err = onBean(bean.(T), deps)
			}
			if err == nil && isNil(bean) {
				return errNilResult
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		return bean, nil
	}
	return inj
}

// A param is one argument: a dependency, or a struct of them.
type param struct {
	binding
	fields *structParam

	// constant is a *A, once it is known that the argument is always that. It is
	// kept only for beans that are built again and again.
	constant atomic.Value
}

type structParam struct {
	fields []*field
	// scratch holds *A. Reflection needs the struct on the heap, and this spares
	// beans that are built again and again the allocation. Singletons have none.
	scratch *sync.Pool
}

type field struct {
	binding
	index []int
}

func argument[A any](p *param, req request) (A, error) {
	if a, ok := p.constant.Load().(*A); ok {
		return *a, nil
	}
	if p.fields != nil {
		return structArgument[A](p.fields, req)
	}
	v, err := p.get(req)
	a, _ := v.(A) // v is nil if it is optional and absent
	if err == nil && p.isSingleton() && p.holder.lifetime != singletonScope {
		kept := a
		p.constant.Store(&kept)
	}
	return a, err
}

func structArgument[A any](s *structParam, req request) (A, error) {
	var target *A
	if s.scratch != nil {
		target, _ = s.scratch.Get().(*A)
	}
	if target == nil {
		target = new(A)
	}
	err := s.fill(reflect.ValueOf(target).Elem(), req)
	filled := *target
	if s.scratch != nil {
		var zero A
		*target = zero
		s.scratch.Put(target)
	}
	return filled, err
}

func (s *structParam) fill(target reflect.Value, req request) error {
	for _, f := range s.fields {
		v, err := f.get(req)
		if err != nil {
			return err
		}
		if v != nil {
			target.FieldByIndex(f.index).Set(reflect.ValueOf(v))
		}
	}
	return nil
}

// wireInjector wires a setter or a decorator.
func (r *registry) wireInjector(n *node, inj *injector, at site, selectors []Selector, in *module) injection {
	params := make([]param, len(inj.params))
	for i, t := range inj.params {
		r.wireParam(&params[i], at, selectors, query{typ: t, holder: n, module: in})
	}
	return injection{injector: inj, params: params}
}

func (r *registry) wireParam(p *param, at site, selectors []Selector, q query) {
	n, t := q.holder, q.typ
	onlyTagged := t.Kind() == reflect.Struct && t.Implements(reflect.TypeFor[taggedStruct]())
	if !onlyTagged && !embedsIn(t) {
		if fault := q.add(selectors); fault != "" {
			r.refuse(n, "%s: %s", at.describe(r.c), fault)
			return
		}
		p.site = at
		r.bind(&p.binding, q)
		return
	}

	if len(selectors) > 0 {
		r.refuse(n, "%s is a struct of dependencies, so a selector cannot apply to it; tag its fields", at.describe(r.c))
	}
	p.fields = new(structParam)
	if n.lifetime != singletonScope {
		p.fields.scratch = new(sync.Pool)
	}
	var path []int
	if onlyTagged {
		if t, path = t.Field(0).Type, []int{0}; t.Kind() != reflect.Struct {
			r.refuse(n, "Struct needs a struct type, and %s is not one", t)
			return
		}
	}
	r.wireFields(p.fields, t, path, onlyTagged, at, q)
}

func embedsIn(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t.Implements(reflect.TypeFor[inStruct]())
}

// wireFields adds the dependencies among the fields of t, which lies at path in the argument.
func (r *registry) wireFields(s *structParam, t reflect.Type, path []int, onlyTagged bool, at site, q query) {
	for i := range t.NumField() {
		f := t.Field(i)
		index := append(slices.Clip(path), i)
		tag, hasTag := f.Tag.Lookup("bean")
		sel, fault := parseTag(tag)
		embedded := f.Anonymous && f.Type.Kind() == reflect.Struct
		nested := embedsIn(f.Type) || onlyTagged && embedded && !hasTag
		switch {
		case !hasTag && hasBrokenTag(f.Tag):
			fault = fmt.Sprintf("the tag `%s` is malformed; write it as `bean:\"name=x\"`", f.Tag)
		case strings.TrimSpace(tag) == "-", !hasTag && (f.Name == "_" || onlyTagged && !embedded && (!embedsIn(t) || !f.IsExported())):
			continue
		case !f.IsExported() && (!nested || !embedded):
			fault = "it is unexported, so it cannot be injected; export it or tag it `bean:\"-\"`"
		case nested && sel != selection{}:
			fault = "it is a struct of dependencies, so its tag cannot apply to it; tag its fields"
		}
		switch {
		case fault != "":
			r.refuse(q.holder, "field %s of %s: %s", f.Name, t, fault)
		case nested:
			r.wireFields(s, f.Type, index, onlyTagged && !hasTag, at, q)
		default:
			dep := &field{binding{site: at}, index}
			q.typ, q.field, q.selection = f.Type, f.Name, sel
			r.bind(&dep.binding, q)
			s.fields = append(s.fields, dep)
		}
	}
}

// hasBrokenTag reports whether a tag in which Lookup found no "bean" was meant to have one.
func hasBrokenTag(tag reflect.StructTag) bool {
	return slices.ContainsFunc(strings.Fields(string(tag)), func(word string) bool {
		return word == "bean" || strings.HasPrefix(word, "bean:") || strings.HasPrefix(word, "bean=")
	})
}

func parseTag(tag string) (sel selection, fault string) {
	if isBlank(tag) {
		return sel, ""
	}
	var selectors []Selector
	for word := range strings.SplitSeq(tag, ",") {
		key, value, hasValue := strings.Cut(word, "=")
		switch key, value = strings.TrimSpace(key), strings.TrimSpace(value); {
		case key == "name":
			selectors = append(selectors, Named(value))
		case key == "qualifier":
			selectors = append(selectors, Qualified(value))
		case key == "optional" && !hasValue:
			selectors = append(selectors, Optional())
		default:
			return sel, fmt.Sprintf(`unknown tag word %q; the words are name=..., qualifier=... and optional, or "-" alone`, word)
		}
	}
	fault = sel.add(selectors)
	return sel, fault
}
