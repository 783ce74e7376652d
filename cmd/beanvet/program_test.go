package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// This file makes the programs of TestParity.

const maxBeans = 8

// sharedTypes declares the types *Tn, each of which alone implements its interface, and some for mistakes.
func sharedTypes() string {
	var b strings.Builder
	b.WriteString(`package lib

import "context"

type (
	Absent    struct{}
	Gone      interface{ gone() }
	Both      interface{ Ping(context.Context) error }
	Left      struct{}
	Right     struct{}
	Misshapen struct{}
	Extra[T any] struct{}
	Hidden    struct{ left *Left ` + "`bean:\"\"`" + ` }
)

func (*Left) Ping(context.Context) error { return nil }
func (Right) Ping(context.Context) error { return nil }
func (*Misshapen) PostConstruct() error  { return nil }

func Make[T, D any](D) (_ T, _ error) { return }
func NeedsAbsent(*Absent)             {}
`)
	for i := range maxBeans {
		fmt.Fprintf(&b, "type T%d struct{}\ntype I%[1]d interface{ m%[1]d() }\nfunc (*T%[1]d) m%[1]d() {}\n", i)
	}
	return b.String()
}

// A program has a file in package main, with a function that makes a container, and one in package lib.
type program struct {
	*rand.Rand
	id    int
	beans []*definition
	parts []string // besides the beans

	main, lib strings.Builder
	names     int
}

type definition struct {
	typ, name string
	needs     []dependency
	options   []string
}

type dependency struct{ typ, tag string }

func pick[T any](p *program, of ...T) T { return of[p.IntN(len(of))] }

func (p *program) file() string        { return fmt.Sprintf("p%d.go", p.id) }
func (p *program) last() *definition   { return p.beans[len(p.beans)-1] }
func (p *program) some() *definition   { return p.beans[p.IntN(len(p.beans)-1)] }
func (p *program) add(parts ...string) { p.parts = append(p.parts, parts...) }

func (d *definition) need(typ, tag string) { d.needs = append(d.needs, dependency{typ, tag}) }
func (d *definition) option(text string)   { d.options = append(d.options, text) }

// named returns the bean's name, which it is given if it has none.
func (d *definition) named() string {
	if d.name == "" {
		d.name = "the" + d.typ[1:]
		d.option(fmt.Sprintf("bean.WithName(%q)", d.name))
	}
	return d.name
}

// design makes wiring that is right: each bean needs only earlier ones.
func (p *program) design() {
	for i := range 3 + p.IntN(maxBeans-2) {
		d := &definition{typ: fmt.Sprintf("*T%d", i)}
		for range p.IntN(min(i, 3) + 1) {
			j := p.IntN(i)
			switch other, iface := p.beans[j], fmt.Sprintf("I%d", j); p.IntN(9) {
			case 0:
				d.need(iface, "")
			case 1:
				d.need(fmt.Sprintf(pick(p, "bean.Provider[%s]", "[]%s", "map[string]%s", "func(context.Context) (%s, error)"), iface), "")
			case 2:
				d.need(iface, "name="+other.named())
			case 3:
				other.option(`bean.WithQualifier("q")`)
				d.need(other.typ, "qualifier=q")
			case 4:
				d.need("*Absent", "optional")
			case 5:
				d.need(pick(p, "context.Context", "bean.Info", "*bean.Container", "bean.Resolver", "bean.Publisher"), "")
			default:
				d.need(other.typ, "")
			}
		}
		if p.IntN(3) == 0 {
			d.option(pick(p, "bean.WithPrimary()", "bean.WithFallback()", "bean.WithOrder(2)", "bean.Options(bean.WithoutAutoHooks())", fmt.Sprintf("bean.WithAs[I%d]()", i)))
		}
		p.beans = append(p.beans, d)
	}
	switch j := p.IntN(len(p.beans) - 1); p.IntN(8) {
	case 0:
		p.add(fmt.Sprintf("bean.Bind[I%d, *T%[1]d]()", j))
	case 1:
		p.add(fmt.Sprintf("bean.Override(bean.Supply(&T%d{}))", j))
	case 2:
		p.add(fmt.Sprintf("bean.Wrap(func(i I%d) I%[1]d { return i })", j))
	case 3:
		p.add(fmt.Sprintf("bean.Explicit(bean.Provide(Make[Extra[I%d], Gone]))", j)) // nothing reaches it
	case 4:
		p.add(`bean.DefineScope("task", bean.Request)`, fmt.Sprintf(`bean.Provide(Make[Extra[int], I%d], bean.WithScope("task"))`, j))
	}
}

// declare adds a declaration to package lib, and returns the name that stands for the $ in it.
func (p *program) declare(format string, args ...any) string {
	p.names++
	name := fmt.Sprintf("P%dN%d", p.id, p.names)
	p.lib.WriteString(strings.ReplaceAll(fmt.Sprintf(format, args...), "$", name) + "\n\n")
	return name
}

// define writes a bean in one of the forms that a definition can take.
func (p *program) define(d *definition) string {
	var params, fields, selections []string
	for i, need := range d.needs {
		params, fields = append(params, need.typ), append(fields, fmt.Sprintf("F%d %s `bean:%q`", i, need.typ, need.tag))
		if word, text, _ := strings.Cut(need.tag, "="); word != "" {
			selector := map[string]string{"name": "Named(%q)", "qualifier": "Qualified(%q)", "optional": "Optional()%.0s"}[word]
			selections = append(selections, fmt.Sprintf("bean.WithArg(%d, bean."+selector+")", i, text))
		}
	}
	call := func(function, first string, options ...string) string {
		return fmt.Sprintf("bean.%s(%s)", function, strings.Join(append(append([]string{first}, options...), d.options...), ", "))
	}
	constructor := func(results string) string {
		return p.declare("func $(%s) %s { panic(0) }", strings.Join(params, ", "), results)
	}
	switch form := p.IntN(6); {
	case form == 0:
		return call("Provide", fmt.Sprintf("bean.Func%d(%s)", len(params), constructor(d.typ)), selections...)
	case form == 1:
		return call("Provide", fmt.Sprintf("bean.Func%dE(%s)", len(params), constructor("("+d.typ+", error)")), selections...)
	case form == 2:
		return call("Autowire", constructor(fmt.Sprintf(pick(p, "%s", "(%s, error)", "(%s, func(), error)"), d.typ)), selections...)
	case form == 3 && d.options == nil:
		out := p.declare("type $ struct {\nbean.Out\nBean %s\nOther Extra[%[1]s]\n}", d.typ)
		return call("Autowire", constructor(pick(p, out, fmt.Sprintf("(%s, Extra[%[1]s])", d.typ))), selections...)
	case form == 4 && d.needs == nil:
		return call("Supply", "&"+d.typ[1:]+"{}")
	}
	return call("Provide", fmt.Sprintf("Make[%s, %s]", d.typ, p.declare("type $ struct {\nbean.In\n%s\n}", strings.Join(fields, "\n"))))
}

// disguise returns an expression for the same part that beanvet has to follow.
func (p *program) disguise(part string) string {
	switch p.IntN(14) {
	case 0:
		return p.declare("var $ = %s", p.disguise(part))
	case 1:
		return p.declare("func $() bean.Part {\nreturn %s\n}", p.disguise(part)) + "()"
	case 2:
		return p.declare("func $(on bool) bean.Part {\nif !on {\nreturn nil\n}\nreturn %s\n}", part) + "(true)"
	case 3:
		return p.declare("func $(name string, parts ...bean.Part) bean.Part {\nreturn bean.Module(name+\"s\", parts...)\n}") + `("store", ` + p.disguise(part) + ")"
	case 4:
		return p.declare("func $[T any](v T) (_ bean.Part, _ T) {\nreturn bean.Parts(%s), v\n}\n\nfunc $First[T any]() bean.Part {\npart, _ := $(new(T))\nreturn part\n}", part) + "First[int]()"
	case 5:
		return p.declare("type $ struct{ Part bean.Part }\n\nfunc (h $) Get() bean.Part { return h.Part }") + "{Part: " + p.disguise(part) + "}.Get()"
	case 6:
		return "func() bean.Part { return " + p.disguise(part) + " }()"
	case 7:
		return pick(p, "bean.If(true, ", `bean.Profile("on", `, `bean.Profile("!never & on", `) + p.disguise(part) + ")"
	case 8:
		if typ, isSupply := strings.CutPrefix(part, "bean.Supply(&"); isSupply && strings.HasSuffix(typ, "{})") {
			return p.declare("func $[T any]() bean.Part {\nreturn bean.Supply(new(T))\n}") + "[" + strings.TrimSuffix(typ, "{})") + "]()"
		}
	}
	return part
}

// write returns the two files.
func (p *program) write() (main, lib string) {
	var parts []string
	for _, d := range p.beans {
		parts = append(parts, p.disguise(p.define(d)))
	}
	// The first bean can stand in a parent, unless another part wants to change it.
	parent := `bean.ActiveProfiles("on")`
	inChild := p.IntN(4) == 0
	if inChild && p.parts == nil {
		parent, parts = parent+",\n"+parts[0], parts[1:]
	}
	for _, part := range p.parts {
		parts = append(parts, p.disguise(part))
	}
	p.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })

	body := func(format string, args ...any) { fmt.Fprintf(&p.main, format+"\n", args...) }
	switch list := strings.Join(parts, ",\n") + ",\n"; p.IntN(4) {
	case 0:
		body("parts := []bean.Part{\n%s}", list)
	case 1:
		body("parts := %s", p.declare("var $ = []bean.Part{\n%s}", list))
	case 2:
		body("var parts []bean.Part\nfor _, part := range [...]bean.Part{\n%s} {\nparts = append(parts, part)\n}", list)
	default:
		body("var parts []bean.Part\nparts = append(parts, %s)", strings.Join(parts, ")\nparts = append(parts, "))
	}
	if inChild {
		body("c, err := bean.New(%s)\nif err != nil {\npanic(err)\n}\n_, err = c.Child(parts...)", parent)
	} else {
		body("_, err := bean.New(append(parts, %s)...)", parent)
	}
	const header = "package %s\n\nimport (\n\"context\"\n\n%s\n\"github.com/bean/bean\"\n)\n\nvar _ context.Context\nvar _ bean.Part\nvar _ Left\n\n"
	return fmt.Sprintf(header+"func p%d() error {\n%sreturn err\n}\n", "main", `. "example.com/app/lib"`, p.id, &p.main),
		fmt.Sprintf(header, "lib", "") + p.lib.String()
}
