package plan

import (
	"fmt"
	"reflect"
	"slices"
)

// A binder reads types as dependencies, and finds their answers.
type binder struct {
	plan     *Plan
	spare    []Binding
	expected int      // about how many more it will make
	open     []Type   // the structs that it is inside of
	refusals []string // what made no sense

	met
	looksUp, hooks bool // since the builder last cleared them
}

// met is what some binding has been found to be.
type met struct {
	dynamic     bool // a provider or a Resolver
	undecorated bool
	failed      bool
}

// take returns room for n bindings. A plan has many, which all live equally long, so they are made in blocks.
func (w *binder) take(n int) []Binding {
	if n > len(w.spare) {
		w.spare = make([]Binding, max(n, min(w.expected, 100)))
	}
	taken := w.spare[:n:n]
	w.spare, w.expected = w.spare[n:], w.expected-n
	return taken
}

func (w *binder) refuse(b *Binding, format string, args ...any) {
	b.fault, w.refusals = refused, append(w.refusals, fmt.Sprintf(format, args...))
}

// bindParam binds an argument of a function, whose site b has.
func (w *binder) bindParam(b *Binding, q query, s Selection) {
	p := w.plan
	isStruct := q.typ.Kind() == reflect.Struct
	onlyTagged := isStruct && p.types.Known(q.typ) == KnownTagged
	if !onlyTagged && (!isStruct || p.embeds(q.typ, p.isIn) != 1) {
		if q.selection = s.selection; s.fault != "" {
			b.plan, b.query = p, q
			w.refuse(b, "%s: %s", b.place(), s.fault)
		} else {
			w.bind(b, q)
		}
		return
	}

	if b.plan, b.query = p, q; s != (Selection{}) {
		w.refuse(b, "%s is a struct of dependencies, so a selector cannot apply to it; tag its fields", b.place())
	}
	if onlyTagged {
		b.form, b.parts = StructForm, w.take(1)
		q.typ, b.parts[0].site = p.types.Fields(q.typ)[0].Type, b.site
		if b = &b.parts[0]; q.typ.Kind() != reflect.Struct {
			w.refuse(b, "Struct needs a struct type, and %s is not one", q.typ)
			return
		}
	}
	w.bindFields(b, q, onlyTagged)
}

// bindFields makes b the struct whose fields are dependencies: those that have a tag, or all.
func (w *binder) bindFields(b *Binding, q query, onlyTagged bool) {
	p, t := w.plan, q.typ
	fields := p.types.Fields(t)
	*b = Binding{plan: p, query: q, site: b.site, form: StructForm, parts: w.take(len(fields))[:0]}
	w.open = append(w.open, t)
	defer func() { w.open = w.open[:len(w.open)-1] }()

	untagged := !onlyTagged || p.embeds(t, p.isIn) == 1 // an exported field needs no tag
	for i, f := range fields {
		tag, hasTag, fault := readTag(f, q.explicit && untagged)
		s, ins := parseTag(tag), p.embeds(f.Type, p.isIn)
		embedded := f.Embedded && f.Type.Kind() == reflect.Struct
		nested := ins == 1 || embedded && (onlyTagged && !hasTag || ins > 1 && !f.Exported)
		switch {
		case fault != "":
		case tag == "-", !hasTag && (f.Name == "_" || onlyTagged && !embedded && (!untagged || !f.Exported)):
			continue
		case !f.Exported && (!nested || !embedded):
			fault = "it is unexported, so it cannot be injected; export it or tag it `bean:\"-\"`"
		case nested && s.selection != selection{}:
			fault = "it is a struct of dependencies, so its tag cannot apply to it; tag its fields"
		default:
			fault = s.fault
		}
		if fault != "" {
			w.refuse(b, "field %s of %s: %s", f.Name, t, fault)
			continue
		}
		if p.isIn(f.Type) {
			continue
		}

		b.parts = append(b.parts, Binding{site: site{role: b.site.role, index: b.site.index, inStruct: true, member: int32(i)}})
		field := &b.parts[len(b.parts)-1]
		if q.typ, q.field, q.selection = f.Type, f.Name, s.selection; nested {
			w.bindFields(field, q, onlyTagged && !hasTag)
		} else {
			w.bind(field, q)
		}
		if !field.fault.isAnswer() && b.fault == found {
			b.fault = inside
		}
	}
}

// bind answers q in b, which has its site.
func (w *binder) bind(b *Binding, q query) {
	b.plan, b.query = w.plan, q
	w.answer(b)
	dynamic := b.later || b.form == ResolverForm
	w.dynamic, w.looksUp = w.dynamic || dynamic, w.looksUp || dynamic || b.form == ContainerForm
	w.hooks, w.undecorated, w.failed = w.hooks || b.form == HooksForm, w.undecorated || b.undecorated, w.failed || !b.fault.isAnswer()
}

func (w *binder) answer(b *Binding) {
	p := w.plan
	if b.all {
		b.form = ListForm
		b.bindAll(b.query)
		return
	}
	if b.isPlain() && w.bindBuiltin(b) {
		return
	}
	if b.nodes, b.fault = p.pick(&b.query); b.fault.isAnswer() || b.fault == ambiguous {
		return
	}

	// No bean is declared as exactly this type, so it may have another reading.
	q := b.query
	switch form, elem := p.compositeForm(q.typ); form {
	case ProviderForm, FuncForm:
		b.form, b.nodes, b.fault, b.parts = form, nil, found, w.take(1)
		inner := b.Inner()
		q.typ, q.later, inner.site = elem, true, b.site
		inner.site.provided = true
		w.bind(inner, q)
	case ListForm, MapForm:
		b.form, b.nodes, b.fault, q.typ = form, nil, found, elem
		if b.bindAll(q); len(b.nodes) == 0 && elem.Kind() == reflect.Struct && !q.explicit {
			b.fault = notFound // more likely a forgotten value than an empty set of beans
		}
	}
	switch {
	case b.fault != notFound:
	case q.optional:
		b.form, b.fault = Absent, found
	case b.form != OneBean:
	case q.later && q.holder != nil:
		q.holder = nil
		b.nodes, b.fault = p.pick(&q)
	}
	if b.fault == notFound && b.selection == (selection{}) && p.embeds(b.typ, p.isIn) > 0 && !slices.Contains(w.open, b.typ) {
		w.bindFields(b, b.query, false)
	}
}

func (b *Binding) bindAll(q query) {
	if q.name == "" {
		b.nodes = b.plan.matches(&q)
	} else if b.nodes, b.fault = b.plan.pickNamed(&q); q.optional && b.fault == notFound {
		b.fault = found
	}
}

// bindBuiltin answers for the types that the container itself supplies, and reports whether b asks for one.
func (w *binder) bindBuiltin(b *Binding) bool {
	p, known := w.plan, w.plan.types.Known(b.typ)
	switch known {
	case KnownInfo:
		b.form = InfoForm
	case KnownContainer:
		b.form = ContainerForm
	case KnownResolver:
		b.form = ResolverForm
	case KnownHooks:
		if b.form = HooksForm; b.site.role != argumentSite || b.later {
			w.refuse(b, "%s: only a constructor or an Invoke can take *Hooks, and only directly", b.place())
		}
	case KnownContext:
		if b.exact = true; b.explicit {
			if b.nodes, b.fault = p.pick(&b.query); b.fault != notFound {
				return true
			}
		}
		b.form, b.fault = ContextForm, found
	default:
		// A package can declare the interface for itself, and so not import bean.
		if b.typ.Kind() != reflect.Interface || b.typ.NumMethod() != 1 || !p.sameMethods(b.typ, p.types.Publisher()) {
			return false
		}
		// Publisher itself gives way only to a bean declared or bound as that, not to one that happens to fit.
		nodes, fault := p.pick(&b.query)
		if fault != notFound && (known != KnownPublisher || fault == found && (nodes[0].typ == b.typ || p.isBound(nodes[0], b.typ))) {
			return false
		}
		b.form = ContainerForm
	}
	return true
}

// compositeForm recognises the types that are put together from other beans, and
// returns the type of those.
func (p *Plan) compositeForm(t Type) (Form, Type) {
	switch {
	case t == nil:
	case p.types.Known(t) == KnownProvider:
		return ProviderForm, p.types.Target(t)
	case t.Name() != "":
	case t.Kind() == reflect.Slice && collectable(p.types.Elem(t)):
		return ListForm, p.types.Elem(t)
	case t.Kind() == reflect.Map && p.types.Known(p.types.Key(t)) == KnownString && collectable(p.types.Elem(t)):
		return MapForm, p.types.Elem(t)
	case t.Kind() == reflect.Func:
		s := p.types.Signature(t)
		if len(s.In) == 1 && len(s.Out) == 2 && p.types.Known(s.In[0]) == KnownContext && p.types.Known(s.Out[1]) == KnownError {
			return FuncForm, s.Out[0]
		}
	}
	return OneBean, nil
}

// collectable reports whether a []t is a list of beans rather than plain data.
func collectable(t Type) bool {
	switch t.Kind() {
	case reflect.Pointer, reflect.Func, reflect.Struct:
		return true
	case reflect.Interface:
		return t.NumMethod() > 0
	default:
		return false
	}
}
