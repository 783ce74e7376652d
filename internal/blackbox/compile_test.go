package bean_test

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// goTool runs the go command in this folder.
func goTool(t *testing.T, env []string, args ...string) (string, error) {
	t.Helper()
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("the go command is not installed")
	}
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Env = append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// The compiler must refuse exactly the marked lines of testdata/mistyped.
func TestOptionsForAnotherTypeDoNotCompile(t *testing.T) {
	src, err := os.ReadFile("testdata/mistyped/mistyped.go")
	must(t, err)
	want, got := map[string]bool{}, map[string]bool{}
	for i, line := range strings.Split(string(src), "\n") {
		if strings.HasSuffix(line, "// refused") {
			want[fmt.Sprint(i+1)] = true
		}
	}
	out, _ := goTool(t, nil, "build", "-gcflags=-e", "./testdata/mistyped")
	for _, m := range regexp.MustCompile(`mistyped\.go:(\d+):`).FindAllStringSubmatch(out, -1) {
		got[m[1]] = true
	}
	wantEqual(t, len(want), 12)
	wantEqual(t, got, want)
}

func TestTheLinkerStillDropsUnusedMethods(t *testing.T) {
	binary := t.TempDir() + "/program"
	if out, err := goTool(t, nil, "build", "-o", binary, "./testdata/linked"); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	symbols, err := goTool(t, nil, "tool", "nm", binary)
	must(t, err)
	wantEqual(t, []bool{strings.Contains(symbols, "main.(*widget).Close"), strings.Contains(symbols, "main.(*widget).NeverCalled")}, []bool{true, false})
	wantEqual(t, strings.Contains(symbols, "main.(*gadget).NeverCalled"), false)
}

func TestImportablePackagesUseTheStandardLibraryAlone(t *testing.T) {
	out, err := goTool(t, nil, "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", "../../...")
	must(t, err)
	for pkg := range strings.FieldsSeq(out) {
		if !strings.HasPrefix(pkg, "github.com/bean/bean") {
			t.Errorf("the module imports %s", pkg)
		}
	}
}
