package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/bean/bean/benchmarks/internal/contender"
)

// counter is a program that prints how many distinct beans each package builds.
const counter = `package main

import (
	"fmt"
	"reflect"
	%s
)

func count(root any, err error) {
	seen := map[any]bool{}
	var visit func(reflect.Value)
	visit = func(v reflect.Value) {
		if v.Kind() == reflect.Pointer {
			seen[v.Pointer()] = true
			for i := range v.Elem().NumField() {
				visit(v.Elem().Field(i))
			}
		}
	}
	if err == nil {
		visit(reflect.ValueOf(root))
	}
	fmt.Println(len(seen), err)
}

func main() { %s }
`

func TestEveryWiringCompilesAndBuildsEachBeanOnce(t *testing.T) {
	const beans = 10
	w := newWorkspace(t.TempDir(), beans)
	var rows []row
	for _, r := range builtRows(w) {
		if _, ok := r.work.(compiled); ok {
			rows = append(rows, r)
		}
	}
	all, err := measure(rows, contender.All(), 1, t.Output())
	if err != nil {
		t.Fatal(err)
	}
	for at, samples := range all {
		if s := samples[0]; s.ns <= 0 || s.bytes <= 0 {
			t.Errorf("%v: %+v", at, s)
		}
	}
	var imports, calls string
	for name := range w.added {
		imports += fmt.Sprintf("%q;", "app/"+name)
		calls += fmt.Sprintf("count(%s.Build());", name)
	}
	if err := os.WriteFile(w.path("main.go"), fmt.Appendf(nil, counter, imports, calls), 0o644); err != nil {
		t.Fatal(err)
	}
	got, _, err := command(w.dir, "go", "run", ".")
	if want := strings.Repeat(fmt.Sprintln(beans, nil), len(rows)+len(contender.All())-1); got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestMinimalProgramsDoTheSame(t *testing.T) {
	w := linked{newWorkspace(t.TempDir(), 0), "-s -w"}
	for _, name := range []string{"hand", "bean", "do", "fx"} {
		if _, err := w.link(name); err != nil {
			t.Fatal(err)
		}
		if out, _, err := command(".", w.path(name+".exe")); err != nil || out != "1\n" {
			t.Errorf("%s printed %q, %v; want 1", name, out, err)
		}
	}
}
