package main

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The expected output is what the program printed with the first release of bean.
func TestProgramOfTheFirstRelease(t *testing.T) {
	t.Parallel()
	a := readArchive(t, "testdata/released.txtar")
	m := a.module(t)
	want := string(a.Files[len(a.Files)-1].Data)
	if diff := cmp.Diff(want, m.goCommand("run", ".")); diff != "" {
		t.Errorf("with the old output (-want +got):\n%s", diff)
	}
	if got := m.fail(exitFailure, "-check"); !strings.Contains(got, "beans_gen.go is out of date") {
		t.Errorf("-check printed %q", got)
	}
	m.generate()
	m.generate("-check")
	if diff := cmp.Diff(want, m.goCommand("run", ".")); diff != "" {
		t.Errorf("with the new output (-want +got):\n%s", diff)
	}
}

const resultsProgram = `package main

import (
	"context"
	"fmt"

	"github.com/bean/bean"
)

type (
	T       struct{}
	Failure struct{ error }
	Cancel  func()
	Fields  struct{ bean.Out; T *T }
	CleanUp = func(context.Context) error
)

func main() {
	for i, f := range all {
		if _, err := bean.New(bean.Autowire(f)); err != nil {
			fmt.Println(i)
		}
	}
}
`

// TestResultsAreThoseOfAutowire tries every list of up to three results.
func TestResultsAreThoseOfAutowire(t *testing.T) {
	t.Parallel()
	lists := [][]string{nil}
	for i := 0; len(lists[i]) < 3; i++ {
		for _, result := range []string{"*T", "error", "Failure", "func()", "CleanUp", "Cancel", "Fields", "*Fields"} {
			lists = append(lists, append(slices.Clip(lists[i]), result))
		}
	}
	var names, funcs []string
	for i, list := range lists {
		names = append(names, fmt.Sprint("f", i))
		funcs = append(funcs, fmt.Sprintf("//bean:component\nfunc f%d() (%s) { panic(0) }\n", i, strings.Join(list, ", ")))
	}
	m := newModule(t, "")
	m.write("main.go", resultsProgram+"\nvar all = []any{"+strings.Join(names, ", ")+"}\n")
	m.write("f.go", "package main\n"+strings.Join(funcs, ""))

	describe := func(numbers []string, index func(int) int) (refused []string) {
		for _, text := range numbers {
			n, _ := strconv.Atoi(text)
			refused = append(refused, strings.Join(lists[index(n)], ", "))
		}
		return slices.Compact(refused)
	}
	want := describe(strings.Fields(m.goCommand("run", ".")), func(i int) int { return i })
	want = slices.DeleteFunc(want, func(list string) bool { return list == "Failure" }) // which Provide takes
	var lines []string
	for _, match := range regexp.MustCompile(`(?m)^f\.go:(\d+)`).FindAllStringSubmatch(m.fail(exitFailure), -1) {
		lines = append(lines, match[1])
	}
	got := describe(lines, func(line int) int { return line/2 - 1 })
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("refused results (-Autowire +beangen):\n%s", diff)
	}
}

// Generated code that stands under a line directive must not count as the user's.
func TestCoverageOfTheUsersFiles(t *testing.T) {
	t.Parallel()
	a := readArchive(t, "testdata/run/selfreference.txtar")
	m := a.module(t)
	m.generate(a.args()...)
	m.write("jobs/jobs_test.go", "package jobs\n\nimport \"testing\"\n\nfunc Test(*testing.T) { new(Runner).open() }\n")
	m.goCommand("test", "-coverprofile=cover.out", "./jobs")
	if got := strings.Count(m.files()["cover.out"], "/jobs.go:"); got != 2 {
		t.Errorf("jobs.go has %d blocks, want one for each of its 2 methods:\n%s", got, m.files()["cover.out"])
	}
}
