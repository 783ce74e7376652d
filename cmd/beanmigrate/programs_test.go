package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/txtar"

	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// A golden is an archive of files. Those called want/NAME say how a run leaves NAME, if it changes it.
type golden struct {
	name, path string
	*txtar.Archive
}

func goldens(t *testing.T, dir string) (all []golden) {
	paths, _ := filepath.Glob(filepath.Join("testdata", dir, "*.txtar"))
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, golden{strings.TrimSuffix(filepath.Base(path), ".txtar"), path, archive})
	}
	if len(all) == 0 {
		t.Fatalf("testdata/%s has no archives", dir)
	}
	return all
}

// compare holds the files below prefix that differ to what the archive wants.
func (g golden) compare(t *testing.T, prefix string, before, after map[string]string) {
	t.Helper()
	got := &txtar.Archive{Comment: g.Comment}
	got.Files = slices.DeleteFunc(slices.Clone(g.Files), func(f txtar.File) bool { return strings.HasPrefix(f.Name, "want/") })
	all := maps.Clone(before)
	maps.Copy(all, after)
	for _, path := range slices.Sorted(maps.Keys(all)) {
		content, exists := after[path]
		if !exists {
			content = "(removed)\n"
		}
		if name, ok := strings.CutPrefix(path, prefix); ok && content != before[path] {
			got.Files = append(got.Files, txtar.File{Name: "want/" + name, Data: []byte(strings.ReplaceAll(content, wireDir, "wire"))})
		}
	}
	if *update {
		if err := os.WriteFile(g.path, txtar.Format(got), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(string(txtar.Format(g.Archive)), string(txtar.Format(got))); diff != "" {
		t.Errorf("%s (-want +got):\n%s", g.path, diff)
	}
}

// migrateAndCompare runs the function Run of each package with the real wire's
// output, and again after the migration, and wants the same trace from both,
// and no objection from beanvet. It returns the files as they were at those two times.
func (m module) migrateAndCompare(packages []string) (before, after map[string]string) {
	m.Helper()
	trace, err := os.ReadFile("testdata/trace/trace.go")
	m.check(err)
	m.write("trace/trace.go", string(trace))
	imports, calls := "", ""
	for i, pkg := range packages {
		imports += fmt.Sprintf("import p%d %q\n", i, "example.com/app/"+pkg)
		calls += fmt.Sprintf("trace.Log(%q); p%d.Run()\n", "== "+pkg, i)
	}
	m.write("main.go", "package main\n"+imports+"import \"example.com/app/trace\"\nfunc main() {\n"+calls+"}\n")

	m.exec(wireCommand, "./...")
	want := m.exec("go", "run", ".")
	before = m.files()
	if _, messages := m.beanmigrate(0, "-w", "./..."); strings.Contains(messages, "wire_gen.go:") {
		m.Errorf("wire's own output was taken for stale:\n%s", messages)
	}
	after = m.files()
	for path, content := range after {
		if strings.Contains(content, strconv.Quote(wiring.WirePath)) && !strings.Contains("/"+path, "/_") { // other modules are in _*
			m.Errorf("%s still imports wire", path)
		}
	}
	m.require(wiring.BeanPath, beanDir)
	if diff := cmp.Diff(strings.Split(want, "\n"), strings.Split(m.exec("go", "run", "."), "\n")); diff != "" {
		m.Errorf("the trace differs (-wire +bean):\n%s", diff)
	}
	if findings := m.exec(vetCommand, "-unseen", "./..."); strings.Contains(findings, ".go:") {
		m.Errorf("beanvet objects:\n%s", findings)
	}
	if diff, messages := m.beanmigrate(0, "./..."); diff != "" || !strings.Contains(messages, "nothing to migrate") {
		m.Errorf("a second run found more to do:\n%s%s", diff, messages)
	}
	m.Logf("%d programs, %d calls of injectors, %d lines of trace", len(packages), strings.Count(want, "\ninjector "), strings.Count(want, "\n"))
	return before, after
}

// The programs share one module, so that wire and the linker run only once for all of them.
func TestProgramsAreTranslatedAndBehaveAsBefore(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	programs := goldens(t, "programs")
	var packages []string
	for _, p := range programs {
		m.add(p.name, p.Archive)
		packages = append(packages, p.name)
	}
	before, after := m.migrateAndCompare(packages)
	for _, p := range programs {
		p.compare(t, p.name+"/", before, after)
	}
	m.exec("go", "test", "-vet=off", "./shapes")
}

// Each archive is a module. Its comment ends with the command line, and want/stderr has the messages.
func TestModules(t *testing.T) {
	t.Parallel()
	for _, g := range goldens(t, "modules") {
		t.Run(g.name, func(t *testing.T) {
			t.Parallel()
			m := newModule(t)
			m.add(".", g.Archive)
			_, command, _ := strings.Cut(string(g.Comment), "\n$ beanmigrate")
			before := m.files()
			var stdout, stderr strings.Builder
			status := run(m.dir, strings.Fields(command), &stdout, &stderr)
			after := m.files()
			if status != 0 && !maps.Equal(before, after) {
				t.Error("it failed, and wrote all the same")
			}
			messages := strings.ReplaceAll(stderr.String(), runtime.GOOS+"/"+runtime.GOARCH, "GOOS/GOARCH")
			after["stderr"] = fmt.Sprintf("%sexit status %d\n", messages, status)
			g.compare(t, "", before, after)
		})
	}
}
