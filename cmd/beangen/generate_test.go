package main

import (
	"go/format"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestRun generates, vets, compiles and runs each program in testdata/run.
func TestRun(t *testing.T) {
	t.Parallel()
	forEachArchive(t, "testdata/run", func(m module, a archive) {
		m.generate(a.args()...)
		results := m.files()
		for name, src := range results {
			if !strings.HasSuffix(name, "_gen.go") {
				continue
			}
			if formatted, err := format.Source([]byte(src)); err != nil || string(formatted) != src {
				m.Errorf("%s is not formatted (%v):\n%s", name, err, src)
			}
		}
		m.generate(append([]string{"-check"}, a.args()...)...)
		m.goCommand("vet", "./...")
		results["stdout"] = m.goCommand("run", ".")
		a.compare(m, results)
	})
}

// TestErrors pins the messages for each broken module in testdata/errors.
func TestErrors(t *testing.T) {
	t.Parallel()
	forEachArchive(t, "testdata/errors", func(m module, a archive) {
		a.compare(m, map[string]string{"stderr": m.fail(exitFailure, a.args()...)})
	})
}

func TestTagSelectsComponents(t *testing.T) {
	t.Parallel()
	a := readArchive(t, "testdata/run/buildtags.txtar")
	m := a.module(t)
	m.generate(a.args()...)
	m.goCommand("build", "./...") // cmd/tool, which has no main function here, is passed over
	m.goCommand("vet", "-tags=tool", "./cmd/tool")
	if got, want := m.goCommand("run", "-tags=pro", "."), "always\npro edition\n"; got != want {
		t.Errorf("with -tags=pro the program prints %q, want %q", got, want)
	}
}

func TestOutputIsTheSameOnEveryHost(t *testing.T) {
	a := readArchive(t, "testdata/hosts.txtar")
	m := a.module(t)
	m.generate(a.args()...)
	a.compare(m, map[string]string{"components": m.components()})

	t.Setenv("GOOS", "windows")
	t.Setenv("GOAMD64", "v3")
	t.Setenv("GOEXPERIMENT", "jsonv2")
	t.Setenv("CGO_ENABLED", "0")
	t.Setenv("GOFLAGS", "-tags=pro")
	m.generate(append([]string{"-check"}, a.args()...)...)
}

var lineDirective = regexp.MustCompile(`/\*line (.*?)\*/`)

// components lists, for each generated file, the declarations that it defines beans for.
func (m module) components() string {
	var list []string
	for name, src := range m.files() {
		for _, match := range lineDirective.FindAllStringSubmatch(src, -1) {
			list = append(list, name+": "+match[1]+"\n")
		}
	}
	slices.Sort(list)
	return strings.Join(list, "")
}

func TestSourcesSavedOnWindows(t *testing.T) {
	t.Parallel()
	a := readArchive(t, "testdata/run/buildtags.txtar")
	plain, windows := a.module(t), a.module(t)
	want := map[string]string{}
	for name, src := range windows.files() {
		if strings.HasSuffix(name, ".go") {
			src = "\ufeff" + strings.ReplaceAll(src, "\n", "\r\n")
			windows.write(name, src)
		}
		want[name] = src
	}
	plain.generate(a.args()...)
	for name, src := range plain.files() {
		if want[name] == "" {
			want[name] = src
		}
	}
	windows.generate(a.args()...)
	windows.wantFiles(want)
}

func TestUTF16IsRefused(t *testing.T) {
	t.Parallel()
	m := newModule(t, "")
	m.write("a.go", "\xff\xfep\x00a\x00")
	if got, want := m.fail(exitFailure), "a.go:1:1: the file is UTF-16; Go source must be UTF-8\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestExampleIsFresh(t *testing.T) {
	t.Parallel()
	module{t, realPath(t, "../../examples/scan")}.generate("-check", "-gather", ".", "./...")
}
