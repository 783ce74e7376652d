package main

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	programCount = flag.Int("programs", 12, "how many random programs to compare with wire")
	firstSeed    = flag.Int("seed", 1, "the seed of the first random program")
)

func TestRandomProgramsBehaveAsWithWire(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write("_lib/go.mod", "module example.org/lib\n\ngo 1.25\n")
	m.require("example.org/lib", "./_lib")
	var packages []string
	for seed := *firstSeed; seed < *firstSeed+*programCount; seed++ {
		p := newProgram(seed)
		for name, content := range p.files() {
			m.write(name, content)
		}
		packages = append(packages, p.dir+"/c")
	}
	m.migrateAndCompare(packages)
}

// A program has the packages a, b and c, each of which may use those before it; c has the injectors.
// Its code is written with every name qualified, as in "a.T1", and made to fit each file at the end.
type program struct {
	*rand.Rand
	dir    string
	abroad bool              // a is in another module, and so keeps its sets
	code   map[string]string // by file
	offers []*offer
	sets   map[string][]string // the entries of each

	pkg   string // the one being written
	count int    // of its names; the packages use the same ones
}

// A source is an entry of a set or of a Build, or an injector's parameter.
type source struct {
	entry, set, arg string
	needs           []*offer
	cleanup, err    bool
}

// An offer is a type that a source provides.
type offer struct {
	*source
	typ      string
	bindable bool // it has the method Is
}

func newProgram(seed int) *program {
	p := &program{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), dir: fmt.Sprint("p", seed), code: map[string]string{}, sets: map[string][]string{}}
	p.abroad = p.oneIn(3)
	kinds := []func(){p.function, p.function, p.function, p.function, p.relay, p.parameter, p.value, p.bind, p.bind, p.structure, p.fields}
	for _, p.pkg = range []string{"a", "b", "c"} {
		p.count = 0
		p.function()
		for range 3 + p.IntN(8) {
			kinds[p.IntN(len(kinds))]()
		}
	}
	for _, set := range slices.Sorted(maps.Keys(p.sets)) {
		p.code[set[:1]+"/sets.go"] += fmt.Sprintf("var %s = wire.NewSet(%s)\n", set, p.list(p.sets[set]))
	}
	run := ""
	for i := range 1 + p.IntN(3) {
		run += p.injector(fmt.Sprint("inject", i))
	}
	p.declare("func Run() {\n%s}", run)
	return p
}

func (p *program) oneIn(n int) bool { return p.IntN(n) == 0 }

func (p *program) name(prefix string) string {
	p.count++
	return fmt.Sprint(p.pkg, ".", prefix, p.count)
}

func (p *program) declare(format string, args ...any) {
	p.code[p.pkg+"/code.go"] += fmt.Sprintf(format, args...) + "\n"
}

func (p *program) list(entries []string) string {
	p.Shuffle(len(entries), func(i, j int) { entries[i], entries[j] = entries[j], entries[i] })
	if n := p.IntN(len(entries) + 1); n > 0 && p.oneIn(3) && !strings.Contains(strings.Join(entries, ""), "wire.Bind") {
		entries = append([]string{"wire.NewSet(" + strings.Join(entries[:n], ", ") + ")"}, entries[n:]...)
	}
	if len(entries) > 0 && p.oneIn(2) {
		return "\n" + strings.Join(entries, ", // why\n") + ",\n"
	}
	return strings.Join(entries, ", ")
}

// add puts a source in one of the package's sets, unless it is to be named by the injectors.
func (p *program) add(s *source, offers ...offer) {
	if s.entry != "" && !strings.HasPrefix(s.entry, "wire.Bind") && !p.oneIn(3) {
		s.set = fmt.Sprint(p.pkg, ".Set", p.IntN(2))
	}
	if s.set != "" {
		p.sets[s.set] = append(p.sets[s.set], s.entry)
	}
	for _, o := range offers {
		o.source = s
		p.offers = append(p.offers, &o)
	}
}

func (p *program) pick(most int) (needs []*offer) {
	for _, i := range p.Perm(len(p.offers))[:p.IntN(min(most, len(p.offers))+1)] {
		needs = append(needs, p.offers[i])
	}
	return needs
}

// newType returns a type that nothing provides yet, and an expression of it in which ID stands for a number.
func (p *program) newType() (o offer, expr string) {
	t := p.name("T")
	p.declare("type %s struct{ trace.Bait }", t)
	one := t + "{Bait: trace.Bait(ID)}"
	switch p.IntN(18) {
	case 0:
		return offer{typ: t, bindable: true}, one
	case 1:
		return offer{typ: "[]" + t}, "[]" + t + "{" + one + "}"
	case 2:
		return offer{typ: "[]*" + t}, "[]*" + t + "{&" + one + "}"
	case 3:
		return offer{typ: "map[string]*" + t}, "map[string]*" + t + `{"key": &` + one + "}"
	case 4:
		typ := "func(context.Context) (*" + t + ", error)"
		return offer{typ: typ}, typ + " { return &" + one + ", nil }"
	case 5:
		box := p.name("Box")
		p.declare("type %s[T any] struct{ V T }", box)
		return offer{typ: "*" + box + "[" + t + "]"}, "&" + box + "[" + t + "]{V: " + one + "}"
	case 6:
		return offer{typ: p.newInterface(), bindable: true}, "&" + one
	case 7:
		if !slices.ContainsFunc(p.offers, func(o *offer) bool { return o.typ == "context.Context" }) {
			return offer{typ: "context.Context"}, "trace.Context{ID: ID}"
		}
	case 8:
		alias := p.name("A")
		p.declare("type %s = %s", alias, t)
		return offer{typ: "*" + alias, bindable: true}, "&" + one
	case 9:
		named := p.name("N")
		p.declare("type %s int", named)
		return offer{typ: named}, named + "(ID)"
	case 10:
		named := p.name("F")
		p.declare("type %s func()", named)
		return offer{typ: named}, named + `(trace.Cleanup("a value"))`
	case 11:
		return offer{typ: "[1]*" + t}, "[1]*" + t + "{&" + one + "}"
	case 12:
		empty := p.name("E") // all pointers to one may be equal
		p.declare("type %s struct{}\nfunc (*%[1]s) Is() {}", empty)
		return offer{typ: "*" + empty, bindable: true}, "&" + empty + "{}"
	}
	return offer{typ: "*" + t, bindable: true}, "&" + one
}

var number = regexp.MustCompile(`\bID([)}])`)

// withID fills in the number of an expression or, now and then, makes it the type's zero value.
func (p *program) withID(o offer, expr, id string) string {
	if p.oneIn(8) {
		return "*new(" + o.typ + ")"
	}
	return number.ReplaceAllString(expr, id+"$1")
}

// newInterface returns one of many that have the very same methods.
func (p *program) newInterface() string {
	name := p.name("I")
	p.declare("type %s interface{ Is() }", name)
	return name
}

func (p *program) function() {
	o, expr := p.newType()
	most := 4
	if p.oneIn(8) {
		most = 12
	}
	p.provide(o, p.withID(o, expr, "id"), p.pick(most))
}

// relay adds a provider that returns its argument, so that two providers have one value.
func (p *program) relay() {
	if from := p.offers[p.IntN(len(p.offers))]; from.bindable {
		p.provide(offer{typ: p.newInterface(), bindable: true}, "x0", []*offer{from})
	}
}

func (p *program) provide(o offer, expr string, needs []*offer) {
	s := &source{entry: p.name("New"), needs: needs, cleanup: p.oneIn(2), err: p.oneIn(2)}
	var params, args []string
	for i, need := range s.needs {
		typ := need.typ
		if elem, ok := strings.CutPrefix(typ, "[]"); ok && i == len(s.needs)-1 {
			typ = "..." + elem
		}
		params, args = append(params, fmt.Sprint("x", i, " ", typ)), append(args, fmt.Sprint("x", i))
	}
	label := fmt.Sprintf("%q", strings.Replace(s.entry, ".", " ", 1))
	results := o.typ
	if s.cleanup {
		results, expr = results+", func()", expr+", trace.Cleanup("+label+")"
	}
	if s.err {
		results, expr = results+", error", expr+", trace.Err()"
	}
	p.declare("func %s(%s) (%s) {\nid := trace.Call(%s, %s)\n_ = id\nreturn %s\n}",
		s.entry, strings.Join(params, ", "), results, label, strings.Join(args, ", "), expr)
	p.add(s, o)
}

func (p *program) parameter() {
	o, expr := p.newType()
	p.add(&source{arg: p.withID(o, expr, "-1")}, o)
}

func (p *program) value() {
	o, expr := p.newType()
	expr = number.ReplaceAllString(expr, "-2$1")
	if strings.HasPrefix(expr, "func") || strings.Contains(expr, "trace.Cleanup") || // wire takes no call for a value
		p.oneIn(3) {
		name := p.name("V")
		p.declare("var %s = %s", name, expr)
		expr = name
	}
	entry := "wire.Value(" + expr + ")"
	if o.typ == "context.Context" || strings.HasPrefix(o.typ[1:], ".I") {
		entry = "wire.InterfaceValue(new(" + o.typ + "), " + expr + ")"
	}
	p.add(&source{entry: entry}, o)
}

func (p *program) bind() {
	to := p.offers[p.IntN(len(p.offers))]
	// wire takes a Bind to a bound interface only if it meets the other first.
	if !to.bindable || strings.HasPrefix(to.entry, "wire.Bind") && to.set == "" {
		return
	}
	typ := p.newInterface()
	s := &source{entry: "wire.Bind(new(" + typ + "), new(" + to.typ + "))", needs: []*offer{to}}
	if strings.HasPrefix(to.set, p.pkg) && !strings.HasPrefix(to.entry, "wire.Bind") {
		s.set = to.set
	}
	p.add(s, offer{typ: typ, bindable: true})
}

func (p *program) structure() {
	typ, s := p.name("S"), &source{needs: p.pick(3)}
	fields, names := "", ""
	for i, need := range s.needs {
		fields, names = fmt.Sprint("F", i, " ", need.typ, "\n", fields), fmt.Sprintf(`%s, "F%d"`, names, i)
	}
	if p.oneIn(2) {
		names = `, "*"`
	}
	p.declare("type %s struct {\n%strace.Bait `wire:\"-\"`\n}", typ, fields)
	s.entry = "wire.Struct(new(" + typ + ")" + names + ")"
	p.add(s, offer{typ: typ, bindable: true}, offer{typ: "*" + typ, bindable: true})
}

func (p *program) fields() {
	field, expr := p.newType()
	if field.typ == "context.Context" {
		return
	}
	typ := p.name("P")
	p.declare("type %s struct{ Other int; F %s }", typ, field.typ)
	expr = typ + "{F: " + p.withID(field, expr, "id") + "}"
	offers := []offer{field}
	if p.oneIn(2) {
		typ, expr, offers = "*"+typ, "&"+expr, append(offers, offer{typ: "*" + field.typ})
	}
	p.provide(offer{typ: typ}, expr, p.pick(4))
	p.add(&source{entry: "wire.FieldsOf(new(" + typ + `), "F")`, needs: []*offer{p.offers[len(p.offers)-1]}}, offers...)
}

// injector writes one, and returns the statement that tries it.
func (p *program) injector(name string) string {
	root := p.offers[len(p.offers)-1-p.IntN(min(4, len(p.offers)))]
	var entries, params, args []string
	cleanup, err := p.oneIn(4), p.oneIn(4)
	seen := map[*source]bool{}
	var visit func(o *offer)
	visit = func(o *offer) {
		if seen[o.source] {
			return
		}
		seen[o.source] = true
		cleanup, err = cleanup || o.cleanup, err || o.err
		switch {
		case o.arg != "":
			params, args = append(params, fmt.Sprint("x", len(params), " ", o.typ)), append(args, o.arg)
		case o.set == "":
			entries = append(entries, o.entry)
		case !slices.Contains(entries, o.set):
			entries = append(entries, o.set)
		}
		for _, need := range o.needs {
			visit(need)
		}
	}
	visit(root)

	results, got := root.typ, "v"
	if cleanup {
		results, got = results+", func()", got+", cleanup"
	}
	if err {
		results, got = results+", error", got+", err"
	}
	p.code["c/wire.go"] += fmt.Sprintf("func %s(%s) (%s) {\npanic(wire.Build(%s))\n}\n", name, strings.Join(params, ", "), results, p.list(entries))
	return fmt.Sprintf("trace.Drive(func() (v %s, cleanup func(), err error) {\n%s = %s(%s)\nreturn\n})\n", root.typ, got, name, strings.Join(args, ", "))
}

// place returns the path in the module of a package or a file.
func (p *program) place(name string) string {
	if p.abroad && name[0] == 'a' {
		return "_lib/" + p.dir + "/" + name
	}
	return p.dir + "/" + name
}

// files gives each file its imports, some of them under other names.
func (p *program) files() map[string]string {
	files := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(p.code)) {
		code, head := p.code[name], "package "+name[:1]+"\n"
		if strings.HasSuffix(name, "/wire.go") {
			head = "//go:build wireinject\n\n" + head
		}
		for _, path := range []string{"context", "github.com/google/wire", "example.com/app/trace", "a", "b", "c"} {
			pkg := path[strings.LastIndex(path, "/")+1:]
			if len(path) == 1 {
				path = strings.Replace("example.com/app/"+p.place(pkg), "example.com/app/_lib", "example.org/lib", 1)
			}
			switch qualifier := regexp.MustCompile(`\b` + pkg + `\.`); {
			case pkg == name[:1]:
				code = qualifier.ReplaceAllString(code, "")
			case !qualifier.MatchString(code):
			case p.oneIn(4):
				head, code = head+fmt.Sprintf("import my%s %q\n", pkg, path), qualifier.ReplaceAllString(code, "my$0")
			default:
				head += fmt.Sprintf("import %q\n", path)
			}
		}
		files[p.place(name)] = head + code
	}
	return files
}
