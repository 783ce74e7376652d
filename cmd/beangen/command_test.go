package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/bean/bean/cmd/beangen/internal/source"
)

// buildCommand builds beangen and returns its path.
func buildCommand(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "beangen.exe")
	module{t, "."}.goCommand("build", "-o", path)
	return path
}

func TestCommand(t *testing.T) {
	t.Parallel()
	beangen := buildCommand(t)

	t.Run("version", func(t *testing.T) {
		out, err := exec.Command(beangen, "-version").Output()
		if want := regexp.MustCompile(`^beangen \(devel\) go1\.\d+.*\n$`); err != nil || !want.Match(out) {
			t.Errorf("got %q, %v; want %s", out, err, want)
		}
	})

	t.Run("go generate after the last component has gone", func(t *testing.T) {
		m := newModule(t, twoPackages)
		m.write("main.go", "package main\n\n//go:generate "+strconv.Quote(beangen)+" -gather . ./...\n\nfunc main() { _ = AllBeans }\n")
		m.write("b/free.go", "//go:build !pro\n\npackage b\n\n//bean:component\ntype Free struct{}\n")
		m.write("c/c.go", "package c\n\n//bean:component\ntype C struct{}\n")
		m.goCommand("generate", "./...")
		m.write("b/b.go", "package b\n\nvar Beans int\n")
		m.remove("b/free.go")
		m.remove("c/c.go")

		m.goCommand("generate", "./...")
		m.goCommand("vet", "./...")
		m.generate("-check", "-gather", ".", "./...")
		settled := m.files()
		m.goCommand("generate", "./...")
		m.wantFiles(settled)

		m.generate("-gather", ".", "./...")
		for _, name := range []string{"b/beans_gen.go", "b/beans_if_not_pro_gen.go", "b/beans_unless_not_pro_gen.go", "c/beans_gen.go"} {
			delete(settled, name)
		}
		m.wantFiles(settled)
	})
}

const genericMethod = `package app

//bean:component init=Open
type T struct{}

func (*T) Open[X any]() {}
`

// Methods have type parameters since Go 1.27.
func TestGenericMethodAsAHook(t *testing.T) {
	t.Parallel()
	m := newModule(t, "")
	m.write("a.go", "//go:build go1.27\n\n"+genericMethod)
	want := "init=Open: the method has type parameters"
	if source.Rebuild("go1.27") != "" {
		want = "rebuild it with go1.27"
	}
	if got := m.fail(exitFailure); !strings.Contains(got, want) {
		t.Errorf("built with %s, got %q, want %q in it", runtime.Version(), got, want)
	}
}

func TestSourceNewerThanBeangen(t *testing.T) {
	t.Parallel()
	m := newModule(t, "")
	m.write("a.go", "//go:build go1.999\n\npackage app\n\n//bean:component\nfunc New() int { yet to be invented }\n")
	want := regexp.MustCompile(`^a.go:6:\d+: beangen was built with go1.\d+ and cannot read all of go1.999; rebuild it with go1.999`)
	if got := m.fail(exitFailure); !want.MatchString(got) {
		t.Errorf("got %q, want %s", got, want)
	}
}
