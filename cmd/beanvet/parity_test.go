package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var (
	seed     = flag.Uint64("seed", 1, "of the programs of TestParity")
	programs = flag.Int("programs", 300, "how many programs TestParity makes")
)

// Each program is run, and is given to beanvet. They must find the same mistakes in the same words.
func TestParity(t *testing.T) {
	var (
		files = map[string]string{"lib/types.go": sharedTypes()}
		calls []string
	)
	for id := range *programs {
		p := &program{Rand: rand.New(rand.NewPCG(*seed, uint64(id))), id: id}
		p.design()
		if id%2 == 1 {
			mistakes[id/2%len(mistakes)](p)
		}
		files[p.file()], files["lib/"+p.file()] = p.write()
		calls = append(calls, fmt.Sprintf("p%d()", id))
	}
	files["main.go"] = fmt.Sprintf(parityMain, strings.Join(calls, ", "))
	dir := newModule(t, files)

	// A literal in a function that is inlined takes the package of the caller, and New would print that.
	output, ok := run(t, dir, "go", "run", "-gcflags=example.com/...=-N -l", ".")
	if !ok {
		t.Fatal(output)
	}
	var verdicts [][]string
	must(t, json.Unmarshal([]byte(output), &verdicts))
	if len(verdicts) != *programs {
		t.Fatalf("%d programs have run, want %d", len(verdicts), *programs)
	}

	output, _ = run(t, dir, beanvet, "-unseen", ".")
	reported := map[string][]string{}
	for _, r := range parse(t, dir, output) {
		file, _, _ := strings.Cut(path.Base(r.at), ":")
		reported[file] = append(reported[file], "bean: "+r.text)
		if !strings.Contains(r.text, r.at) {
			t.Errorf("%s is none of the places in its report: %s", r.at, r.text)
		}
	}
	for id, want := range verdicts {
		file := (&program{id: id}).file()
		if planted := id%2 == 1; planted != (want != nil) {
			t.Errorf("%s has a planted mistake: %v, and New says %q\n%s\n%s", file, planted, want, files[file], files["lib/"+file])
		}
		if diff := cmp.Diff(slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(reported[file]))); diff != "" {
			t.Errorf("%s (-New +beanvet):\n%s\n%s\n%s", file, diff, files[file], files["lib/"+file])
		}
	}
}

const parityMain = `package main

import (
	"encoding/json"
	"os"

	"github.com/bean/bean"
)

func main() {
	var verdicts [][]string
	for _, err := range []error{%s} {
		var problems []string
		if err != nil {
			for _, p := range err.(*bean.WiringError).Problems {
				problems = append(problems, p.Error())
			}
		}
		verdicts = append(verdicts, problems)
	}
	json.NewEncoder(os.Stdout).Encode(verdicts)
}
`

// mistakes are the ways in which a right program is made wrong. Its last bean is
// one that New checks, that sees all others, and that nothing needs.
var mistakes = []func(*program){
	func(p *program) { p.last().need("*Absent", "") },
	func(p *program) { p.last().need("bean.Provider[Gone]", "") },
	func(p *program) { p.last().need("[]Absent", "") },
	func(p *program) { p.last().need(p.some().typ[1:], "") },
	func(p *program) { p.last().need(p.some().typ, "name=nobody") },
	func(p *program) { p.last().need(p.some().typ, "qualifier=none") },
	func(p *program) { p.last().need("*Absent", "name="+p.some().named()) },
	func(p *program) { b := p.some(); p.last().need(b.typ, "name="+b.named()+"x") },
	func(p *program) { p.last().need("Both", ""); p.add("bean.Supply(&Left{})", "bean.Supply(Right{})") },
	func(p *program) { p.last().need("Both", ""); p.add("bean.Supply(Left{})") },
	func(p *program) { p.last().need("Both", ""); p.add("bean.Explicit(bean.Supply(&Left{}))") },
	func(p *program) {
		p.last().need("*Left", "")
		p.add(`bean.Module("m", bean.Supply(&Left{}, bean.WithPrivate()))`)
	},
	func(p *program) { p.last().need("*Left", ""); p.add(`bean.Profile("never", bean.Supply(&Left{}))`) },
	func(p *program) { p.last().need("*Left", ""); p.add(`bean.If(1 > 2, bean.Supply(&Left{}))`) },
	func(p *program) { p.last().need("*Left", ""); p.add("bean.Input[*Left](bean.Request)") },
	func(p *program) {
		p.last().need("*Left", "")
		p.add(fmt.Sprintf("bean.Provide(Make[*Left, %s])", p.last().typ))
	},
	func(p *program) { p.add(fmt.Sprintf("bean.Supply(&Left{}, bean.WithName(%q))", p.last().named())) },
	func(p *program) {
		p.last().need("*Left", "")
		p.add("bean.Provide(Make[*Left, bean.Info], bean.WithScope(bean.Session))")
	},
	withPart(`bean.Alias("nobody", "somebody")`),
	withPart("bean.Override(bean.Supply(&Absent{}))"),
	withPart("bean.Wrap(func(a *Absent) *Absent { return a })"),
	withPart("bean.Bind[Both, *Absent]()"),
	withPart("bean.Bind[Both, *Left]()"),
	withPart("bean.Invoke(NeedsAbsent)"),
	withPart("bean.Autowire(NeedsAbsent)"),
	withPart("bean.Autowire(Left{})"),
	withPart("bean.Provide(bean.Struct[Hidden]())"),
	withPart("bean.Provide(Make[*Misshapen, bean.Info])"),
	withPart("bean.Supply[*Left](nil)"),
	withPart("bean.Provide[*Left, bean.Info](nil)"),
	withPart(`bean.Profile("a | b & c")`),
	withPart(`bean.DefineScope("job", "batch")`),
	withPart("bean.Module(\"m\", nil)"),
	withPart("bean.StopTimeout(0)"),
	withPart("bean.ShutdownTimeout(-5e9)"),
	withPart("bean.Parallel(0)"),
	withPart("bean.Logger(nil)"),
	withPart("bean.Listen[int](nil)"),
	withOption("bean.WithArg(9)"),
	withOption(`bean.WithScope("reqest")`),
	withOption(`bean.WithDependsOn("nobody")`),
	withOption("bean.WithPhase(1)"),
	withOption("bean.WithAs[Both]()"),
	withOption(`bean.WithAlias("")`),
	withOption("bean.WithStartup(7)"),
	withOption("nil"),
	withOption("bean.Options(bean.WithInit((*Left).Ping))"),
}

func withPart(part string) func(*program)     { return func(p *program) { p.add(part) } }
func withOption(option string) func(*program) { return func(p *program) { p.last().option(option) } }
