package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// beanvet is the command, built as a user would build it.
var beanvet string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "beanvet")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	beanvet = filepath.Join(dir, "beanvet.exe")
	if out, err := exec.Command("go", "build", "-o", beanvet).CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, out))
	}
	m.Run()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run returns all that a command prints, and whether it has succeeded.
func run(t testing.TB, dir, name string, args ...string) (output string, ok bool) {
	t.Helper()
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "GOWORK=off")
	out, err := cmd.CombinedOutput()
	if exit := (*exec.ExitError)(nil); !errors.As(err, &exit) {
		must(t, err)
	}
	return string(out), err == nil
}

// newModule returns the folder of a module that requires this checkout of bean.
func newModule(t testing.TB, files map[string]string) string {
	t.Helper()
	root, err := filepath.Abs("../..")
	must(t, err)
	dir := t.TempDir()
	files["go.mod"] = fmt.Sprintf("module example.com/app\n\ngo 1.25.0\n\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n", "github.com/bean/bean", root)
	for name, text := range files {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	return dir
}

// A report is a message with its place, as "folder/file.go:12".
type report struct{ at, text string }

var reportLine = regexp.MustCompile(`^(\S.*?\.go):(\d+)(?::\d+)?: (.*)$`)

// parse reads the output of a run in dir. It leaves out related places.
func parse(t testing.TB, dir, output string) (reports []report) {
	t.Helper()
	for line := range strings.Lines(output) {
		line = strings.TrimSuffix(line, "\n")
		switch m := reportLine.FindStringSubmatch(line); {
		case strings.HasPrefix(line, "#"), m != nil && strings.HasPrefix(m[3], "\t"):
		case m != nil:
			file := m[1]
			if relative, err := filepath.Rel(dir, file); err == nil {
				file = relative
			}
			reports = append(reports, report{filepath.ToSlash(filepath.Clean(file)) + ":" + m[2], m[3]})
		case strings.HasPrefix(line, "  ") && reports != nil:
			reports[len(reports)-1].text += "\n" + line
		default:
			t.Fatalf("unexpected output %q in:\n%s", line, output)
		}
	}
	return reports
}

// compare checks the reports against the comments below dir that have the keyword
// and then, in backquotes, a pattern for each report on their line. Package
// analysistest cannot, since it wants a report in the package that makes it.
func compare(t *testing.T, dir, keyword string, reports []report) {
	t.Helper()
	must(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		text, err := os.ReadFile(path)
		for number, line := range strings.Split(string(text), "\n") {
			at := filepath.ToSlash(path[len(dir)+1:]) + ":" + strconv.Itoa(number+1)
			_, patterns, _ := strings.Cut(line, "// "+keyword+" ")
			for _, m := range regexp.MustCompile("`([^`]*)`").FindAllStringSubmatch(patterns, -1) {
				i := slices.IndexFunc(reports, func(r report) bool { return r.at == at && regexp.MustCompile(m[1]).MatchString(r.text) })
				if i < 0 {
					t.Errorf("%s: no report matches %s", at, m[0])
				} else {
					reports = slices.Delete(reports, i, i+1)
				}
			}
		}
		return err
	}))
	for _, r := range reports {
		t.Errorf("%s: unexpected report: %s", r.at, r.text)
	}
}

func casesDir(t *testing.T) string {
	t.Helper()
	dir, err := filepath.Abs("testdata/cases")
	must(t, err)
	return dir
}

func TestCases(t *testing.T) {
	dir := casesDir(t)
	for name, command := range map[string][]string{"alone": {beanvet}, "under go vet": {"go", "vet", "-vettool=" + beanvet}} {
		t.Run(name, func(t *testing.T) {
			output, ok := run(t, dir, command[0], append(command[1:], "./...")...)
			if ok {
				t.Error("it has succeeded")
			}
			compare(t, dir, "want", parse(t, dir, output))
		})
	}
}

func TestUnseen(t *testing.T) {
	dir := filepath.Join(casesDir(t), "unseen")
	if output, ok := run(t, dir, beanvet, "."); !ok || output != "" {
		t.Errorf("without the flag it has failed, or printed:\n%s", output)
	}
	output, _ := run(t, dir, beanvet, "-unseen", ".")
	compare(t, dir, "unseen", parse(t, dir, output))
}

func TestVersion(t *testing.T) {
	output, ok := run(t, ".", beanvet, "-version")
	if words := strings.Fields(output); !ok || len(words) != 3 || words[0] != "beanvet" || words[2] != runtime.Version() {
		t.Errorf("it has printed %q", output)
	}
}

// After the fixes, all that is left to report is what has none.
func TestFixes(t *testing.T) {
	before, err := os.ReadFile("testdata/fixes/before.go")
	must(t, err)
	want, err := os.ReadFile("testdata/fixes/after.go")
	must(t, err)
	dir := newModule(t, map[string]string{"main.go": string(before)})
	if output, ok := run(t, dir, beanvet, "-fix", "."); !ok {
		t.Fatal(output)
	}
	got, err := os.ReadFile(filepath.Join(dir, "main.go"))
	must(t, err)
	if diff := cmp.Diff(string(want), string(got)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	output, _ := run(t, dir, beanvet, ".")
	compare(t, dir, "stays", parse(t, dir, output))
}

// The hooks that beanvet says are lost or doubled, and those that it passes, must be so in a real container.
func TestHooksRunAsTheWarningsSay(t *testing.T) {
	dir := filepath.Join(casesDir(t), "hooks")
	text, err := os.ReadFile(filepath.Join(dir, "main.go"))
	must(t, err)
	var want strings.Builder
	for number, line := range strings.Split(string(text), "\n") {
		if m := regexp.MustCompile(`/\* calls(.*) \*/`).FindStringSubmatch(line); m != nil {
			fmt.Fprintf(&want, "%d:%s\n", number+1, m[1])
		}
	}
	got, _ := run(t, dir, "go", "run", ".")
	if diff := cmp.Diff(want.String(), got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// A command is wrong if a package that it calls makes a wrong container, also if only the command is named.
func TestMistakeOfAnImport(t *testing.T) {
	dir := casesDir(t)
	output, _ := run(t, dir, beanvet, "./across/app")
	compare(t, filepath.Join(dir, "across"), "want", parse(t, filepath.Join(dir, "across"), output))
}

func TestReportsOnGeneratedCodeAreOnTheUsersLines(t *testing.T) {
	beangen := filepath.Join(t.TempDir(), "beangen.exe")
	if output, ok := run(t, "../beangen", "go", "build", "-o", beangen); !ok {
		t.Fatal(output)
	}
	dir := newModule(t, map[string]string{})
	must(t, os.CopyFS(dir, os.DirFS("testdata/generated")))
	if output, ok := run(t, dir, beangen, "./..."); !ok {
		t.Fatal(output)
	}
	output, _ := run(t, dir, beanvet, "-unseen", "./...")
	compare(t, dir, "want", parse(t, dir, output))
}
