package plan

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// define appends the nodes of a definition: one, or a call and its results, or
// none if its function has no shape that makes sense.
func (b *builder) define(nodes []*Node, d *Definition, in placement) []*Node {
	if len(b.spareNodes) == 0 {
		b.spareNodes = make([]Node, max(1, min(b.size-len(nodes), 64)))
	}
	n := &b.spareNodes[0]
	b.spareNodes = b.spareNodes[1:]
	n.def, n.plan, n.traits, n.extras, n.typ, n.name = d, b.Plan, &d.stated().traits, noExtras, d.Type, d.name
	n.index, n.module, n.explicit = len(nodes), in.module, in.explicit
	for _, fault := range d.stated().faults {
		n.refuse("%s", fault)
	}
	values := []Type{d.Type}
	if d.Origin == Autowired || d.Origin == Invoked {
		var ok bool
		if values, ok = b.readFunction(n); !ok {
			return nodes
		}
	}

	switch {
	case d.Origin == Invoked:
		n.kind = InvokeNode
		n.refuseOptionsOfBeans()
	case len(values) > 1:
		for i, t := range values {
			b.addResult(n, t, i, nil, "")
		}
	case b.embeds(values[0], b.isOut) > 0 && d.Origin.IsConstructed():
		if b.addFields(n, values[0], nil); n.results == nil {
			b.refuseFunction(d, fmt.Sprintf("%s has no field to make a bean of", values[0]), "export a field, or do not embed Out")
			return nodes
		}
	default:
		n.typ = values[0]
		b.shareOptions(n, []*Node{n})
		return append(nodes, n)
	}
	if n.results != nil {
		n.kind = CallNode
		b.shareOptions(n, n.results)
	}
	return append(append(nodes, n), n.results...)
}

// readFunction gives n the parameters of its function, and returns the types of the beans that it makes.
func (b *builder) readFunction(n *Node) (values []Type, ok bool) {
	d := n.def
	refuse := func(fault, remedy string) ([]Type, bool) {
		b.refuseFunction(d, fault, remedy)
		return nil, false
	}
	switch {
	case d.Type == nil || d.Nil && d.Type.Kind() == reflect.Func:
		return refuse("it is nil", "pass a function")
	case d.Type.Kind() != reflect.Func:
		return refuse("it is no function", "pass the function without calling it"+TextIf(d.Origin == Autowired, ", or the value to Supply"))
	}
	s := b.types.Signature(d.Type)
	n.edit().signature, values = &s, s.Out
	isError := func(t Type) bool { return b.types.Known(t) == KnownError }
	if last := len(values) - 1; last >= 0 && isError(values[last]) {
		n.fails, values = true, values[:last]
	} else if last >= 0 && b.types.Implements(values[last], b.types.ErrorType()) {
		return refuse(fmt.Sprintf("its last result, %s, could be a bean or a failure", values[last]),
			"declare that result as error or, if it is a bean, use Provide")
	}
	if d.Origin == Invoked {
		if len(values) > 0 {
			return refuse(fmt.Sprintf("its result %s would be thrown away", values[0]), "return nothing or an error, or use Autowire to make it a bean")
		}
		return nil, true
	}

	if last := len(values) - 1; last > 0 && b.isCleanUp(values[last]) {
		n.cleansUp, values = true, values[:last]
	}
	switch {
	case len(values) == 0:
		return refuse("it returns no value", "return the bean or, to have the function called in Refresh, use Invoke")
	case slices.ContainsFunc(values, isError):
		return refuse("it has an error that is not its last result", "return the values, then perhaps a clean-up, and then one error")
	case slices.ContainsFunc(values[1:], b.isCleanUp):
		return refuse("it has a function among its values that could be a clean-up",
			"return one clean-up, after all the values; to make a bean of a function, give it a named type")
	}
	for _, t := range values {
		switch {
		case t.Kind() == reflect.Pointer && b.embeds(b.types.Elem(t), b.isOut) > 0:
			return refuse(fmt.Sprintf("it returns a pointer to %s, which embeds Out", b.types.Elem(t)), "return the struct by value")
		case len(values) > 1 && b.embeds(t, b.isOut) > 0:
			return refuse(fmt.Sprintf("it returns %s, which embeds Out, beside another value", t), "make the other value a field of that struct")
		}
	}
	return values, true
}

func (b *builder) refuseFunction(d *Definition, fault, remedy string) {
	verb, what := map[Origin]string{Provided: "Provide", Autowired: "Autowire", Invoked: "Invoke"}[d.Origin], "its argument"
	switch {
	case d.Origin == Provided:
		what = "its constructor"
	case d.Type == nil:
	case d.Type.Kind() != reflect.Func || d.Nil:
		what = "a " + d.Type.String()
	default:
		what = fmt.Sprintf("%s (%s)", d.Func, d.Type)
	}
	b.report(NewProblem(ErrInvalid, "%s cannot take %s: %s", verb, what, fault).at(d.Source).Line("registered at %s", d.Source).Line("%s", remedy))
}

// isCleanUp reports whether t is func(), func() error or func(context.Context) error, and has no name.
func (b *builder) isCleanUp(t Type) bool {
	if t.Kind() != reflect.Func || t.Name() != "" {
		return false
	}
	s := b.types.Signature(t)
	fails := len(s.Out) == 1 && b.types.Known(s.Out[0]) == KnownError
	return len(s.In) == 0 && (fails || len(s.Out) == 0) || fails && len(s.In) == 1 && b.types.Known(s.In[0]) == KnownContext
}

func (b *builder) addResult(call *Node, t Type, result int, path []int, field string) *Node {
	own := *call.traits
	own.dependsOn, own.as, own.qualifiers = nil, nil, slices.Clip(own.qualifiers)
	n := &Node{
		def: call.def, plan: b.Plan, traits: &own, typ: t, name: call.name, kind: ResultNode, index: call.index + 1 + len(call.results),
		module: call.module, explicit: call.explicit, cleansUp: call.cleansUp,
		extras: &extras{pick: &pick{call, len(call.results), result, path, field}},
	}
	call.edit().results = append(call.edit().results, n)
	return n
}

// addFields makes a result of each field of out, which lies at path in what the call returns.
func (b *builder) addFields(call *Node, out Type, path []int) {
	for i, f := range b.types.Fields(out) {
		tag, hasTag, fault := readTag(f, call.explicit)
		index, nested := append(slices.Clip(path), i), b.embeds(f.Type, b.isOut) > 0
		switch {
		case fault != "", tag == "-":
		case nested && tag != "":
			fault = "it is a struct of results, so its tag cannot apply to it; tag its fields"
		case nested && (f.Exported || f.Embedded):
			b.addFields(call, f.Type, index)
		case !f.Exported && !f.Embedded && !hasTag:
		case f.Type.Kind() == reflect.Pointer && b.embeds(b.types.Elem(f.Type), b.isOut) > 0:
			fault = "it is a pointer to a struct of results; make it the struct itself"
		case b.types.Known(f.Type) == KnownError:
			fault = "it is an error, which would become a bean; return it after the struct"
		case f.Exported:
			fault = b.addResult(call, f.Type, 0, index, f.Name).tag(tag)
		case hasTag:
			fault = "it is unexported, so it cannot be a bean; export it"
		}
		if fault != "" {
			call.refuse("field %s of %s: %s", f.Name, out, fault)
			if len(call.results) == 0 || !slices.Equal(call.results[len(call.results)-1].pick.path, index) {
				b.addResult(call, f.Type, 0, index, f.Name) // so that nobody misses it as well
			}
		}
	}
}

// tag applies the tag of an Out's field, or says what is wrong with it.
func (n *Node) tag(tag string) (fault string) {
	for w := range tagWords(tag) {
		switch {
		case (w.key == "name" || w.key == "qualifier") && w.value == "":
			return "the " + w.key + " is empty"
		case w.key == "name" && n.name != "" && n.name != w.value:
			return fmt.Sprintf("both %q and %q are given as its name", n.name, w.value)
		case w.key == "name":
			n.name = w.value
		case w.key == "qualifier":
			n.qualifiers = append(n.qualifiers, w.value)
		case w.key == "primary" && !w.hasValue:
			n.primary = true
		default:
			return fmt.Sprintf(`unknown tag word %q; the words for a result are name=..., qualifier=... and primary, or "-" alone`, w.text)
		}
	}
	return ""
}

// shareOptions gives each option that has a type to the one of the beans that it is for.
func (b *builder) shareOptions(owner *Node, beans []*Node) {
	stated := owner.def.stated()
	if len(beans) > 1 {
		options := stated.forOneBean()
		if owner.name != "" {
			options = slices.Insert(options, 0, "WithName")
		}
		for _, option := range options {
			owner.refuse("%s is for one bean, and this makes %d; return a struct that embeds Out, and tag its fields", option, len(beans))
		}
		for _, n := range beans {
			if n.aliases = nil; n.name == owner.name {
				n.name = "" // or it would be reported as a duplicate too
			}
		}
	}
	theOne := func(option string, match func(*Node) bool) *Node {
		switch found := filter(beans, match); {
		case len(found) == 1:
			return found[0]
		case len(found) > 1:
			owner.refuse("%s is for one bean, and its type fits %d of the results; give them types of their own", option, len(found))
		default:
			var types []string
			for _, n := range beans {
				types = append(types, n.typ.String())
			}
			owner.refuse("%s fits none of the results: %s", option, strings.Join(types, ", "))
		}
		return nil
	}

	for _, iface := range stated.as {
		switch {
		case iface.Kind() != reflect.Interface:
			owner.refuse("WithAs needs an interface, and %s is not one", iface)
		case len(beans) == 1 && !b.fits(beans[0].typ, iface):
			owner.refuse("WithAs names %s, which %s does not implement", iface, beans[0].typ)
		case owner.kind == CallNode:
			if n := theOne(fmt.Sprintf("WithAs[%s]", iface), func(n *Node) bool { return b.fits(n.typ, iface) }); n != nil {
				n.as = append(n.as, iface)
			}
		}
	}
	for _, a := range stated.attachments {
		n := beans[0]
		if len(beans) > 1 {
			n = theOne(fmt.Sprintf("%s, for a %s,", a.Option, a.For), func(n *Node) bool { return n.typ == a.For })
		}
		switch {
		case n == nil:
		case n.typ != a.For:
			owner.refuse("%s is for a %s", a.Option, b.describe(a.For, n.typ))
		case a.Nil:
			owner.refuse("%s was given a nil function", a.Option)
		default:
			n.edit().attachments = append(n.edit().attachments, Attached{a.Option, a.Role, a.Impl, a})
		}
	}
}

func (n *Node) refuseOptionsOfBeans() {
	stated := n.def.stated()
	options := stated.forOneBean()
	for _, a := range stated.attachments {
		options = append(options, a.Option)
	}
	options = append(options, TextIf(stated.as != nil, "WithAs"), TextIf(stated.private, "WithPrivate"),
		TextIf(stated.scopeName != "", "WithScope"), TextIf(stated.lazy, "WithLazy"))
	for _, option := range options {
		if option != "" {
			n.refuse("%s is for a bean, and an Invoke is none: it is called once, in Refresh", option)
		}
	}
	n.traits = &traits{description: stated.description, dependsOn: stated.dependsOn, phase: stated.phase, startup: stated.startup}
}
