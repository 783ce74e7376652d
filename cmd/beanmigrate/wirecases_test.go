package main

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// wireCases returns the names of the test cases in wire's own module that have a file want/outcome.
func wireCases(t *testing.T, outcome string) (cases fs.FS, names []string) {
	cases = os.DirFS(filepath.Join(wireDir, "internal", "wire", "testdata"))
	paths, _ := fs.Glob(cases, "*/want/"+outcome)
	for _, p := range paths {
		names = append(names, path.Dir(path.Dir(p)))
	}
	if len(names) == 0 {
		t.Fatalf("wire has no test cases with %s", outcome)
	}
	return cases, names
}

// addWireCase writes a case below its name, as packages with a Run in place of main, and returns the one that has it.
func (m module) addWireCase(cases fs.FS, name string) (runnable string) {
	paths, _ := fs.Glob(cases, name+"/*/*.go")
	relocate := strings.NewReplacer(`"example.com/`, `"example.com/app/`+name+"/", "package main", "package program", "func main()", "func Run()")
	for _, p := range paths {
		if path.Base(path.Dir(p)) == "want" {
			continue
		}
		source, err := fs.ReadFile(cases, p)
		m.check(err)
		if m.write(p, relocate.Replace(string(source))); strings.Contains(string(source), "func main()") {
			runnable = path.Dir(p)
		}
	}
	return runnable
}

func TestWiresOwnProgramsBehaveAsBefore(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	cases, names := wireCases(t, "program_out.txt")
	var packages []string
	for _, name := range names {
		packages = append(packages, m.addWireCase(cases, name))
	}
	m.migrateAndCompare(packages)
}

func TestWhatWireRefusesIsRefused(t *testing.T) {
	t.Parallel()
	cases, names := wireCases(t, "wire_errs.txt")
	// Errors of the compiler end a run before the markers are read, so the cases are taken in rounds.
	m := newModule(t)
	for _, name := range names {
		m.addWireCase(cases, name)
	}
	for failed := true; failed; {
		var stderr strings.Builder
		failed = run(m.dir, nil, new(strings.Builder), &stderr) == exitFailure
		blamed := regexp.MustCompile(`(?m)^(\w+)[/\\]\S+\.go:\d+:\d+: `).FindAllStringSubmatch(stderr.String(), -1)
		if failed && blamed == nil {
			t.Fatalf("it failed, and named no line:\n%s", &stderr)
		}
		for _, match := range blamed {
			m.check(os.RemoveAll(filepath.Join(m.dir, match[1])))
		}
	}
	// wire cannot copy a value that names something unexported. bean has no need to.
	left, _ := fs.Glob(os.DirFS(m.dir), "[A-Z]*")
	if got := strings.Join(left, " "); got != "UnexportedValue" {
		t.Errorf("of %d cases it took: %s", len(names), got)
	}
}
