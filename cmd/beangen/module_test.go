package main

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/txtar"
)

var update = flag.Bool("update", false, "rewrite the want/ sections of the archives in testdata")

func TestMain(m *testing.M) {
	// The scratch modules belong to no workspace and need no network.
	for key, value := range map[string]string{"GOWORK": "off", "GOPROXY": "off", "GOFLAGS": "-buildvcs=false"} {
		if err := os.Setenv(key, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// A module is a scratch module, example.com/app, that uses this checkout of bean.
type module struct {
	testing.TB
	dir string
}

// newModule makes a module of the files in a txtar archive.
func newModule(t testing.TB, archive string) module {
	t.Helper()
	m := module{t, realPath(t, t.TempDir())}
	m.write("go.mod", fmt.Sprintf("module example.com/app\n\ngo 1.25\n\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n",
		"github.com/bean/bean", realPath(t, "../..")))
	for _, f := range txtar.Parse([]byte(archive)).Files {
		if !strings.HasPrefix(f.Name, "want/") {
			m.write(f.Name, string(f.Data))
		}
	}
	return m
}

func realPath(t testing.TB, path string) string {
	t.Helper()
	path, err := filepath.Abs(path)
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func (m module) path(name string) string { return filepath.Join(m.dir, filepath.FromSlash(name)) }

func (m module) write(name, content string) {
	m.Helper()
	if err := os.MkdirAll(filepath.Dir(m.path(name)), 0o755); err != nil {
		m.Fatal(err)
	}
	if err := os.WriteFile(m.path(name), []byte(content), 0o644); err != nil {
		m.Fatal(err)
	}
}

func (m module) remove(name string) {
	m.Helper()
	if err := os.Remove(m.path(name)); err != nil {
		m.Fatal(err)
	}
}

// files returns the content of every file, by its slash-separated name.
func (m module) files() map[string]string {
	m.Helper()
	files, fsys := map[string]string{}, os.DirFS(m.dir)
	err := fs.WalkDir(fsys, ".", func(name string, d fs.DirEntry, err error) error {
		if err == nil && d.Type().IsRegular() {
			var content []byte
			content, err = fs.ReadFile(fsys, name)
			files[name] = string(content)
		}
		return err
	})
	if err != nil {
		m.Fatal(err)
	}
	return files
}

func (m module) wantFiles(want map[string]string) {
	m.Helper()
	if diff := cmp.Diff(want, m.files()); diff != "" {
		m.Errorf("files (-want +got):\n%s", diff)
	}
}

// generate runs beangen, which must succeed in silence.
func (m module) generate(args ...string) {
	m.Helper()
	var stderr strings.Builder
	if status := run(m.dir, args, &stderr); status != 0 || stderr.Len() > 0 {
		m.Fatalf("beangen %s: status %d\n%s", args, status, &stderr)
	}
}

// fail runs beangen, which must exit with the given status and touch no file,
// and returns what it printed.
func (m module) fail(want int, args ...string) string {
	m.Helper()
	before := m.files()
	var stderr strings.Builder
	if status := run(m.dir, args, &stderr); status != want {
		m.Errorf("beangen %s: status %d, want %d\n%s", args, status, want, &stderr)
	}
	m.wantFiles(before)
	return filepath.ToSlash(stderr.String())
}

func (m module) goCommand(args ...string) string {
	m.Helper()
	cmd := exec.Command("go", args...)
	cmd.Dir = m.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		m.Fatalf("go %s: %v\n%s", args, err, out)
	}
	return string(out)
}

// An archive is a txtar file that holds a module and, under want/, the results.
type archive struct {
	*txtar.Archive
	path string
}

// forEachArchive runs test in parallel on a module made from each archive in dir.
func forEachArchive(t *testing.T, dir string, test func(module, archive)) {
	paths, err := filepath.Glob(filepath.Join(dir, "*.txtar"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no archives in %s: %v", dir, err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			t.Parallel()
			a := readArchive(t, path)
			test(a.module(t), a)
		})
	}
}

func readArchive(t *testing.T, path string) archive {
	t.Helper()
	a, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return archive{a, path}
}

func (a archive) module(t *testing.T) module { return newModule(t, string(txtar.Format(a.Archive))) }

// args returns the arguments on the archive's "beangen ..." line.
func (a archive) args() []string {
	_, rest, _ := strings.Cut("\n"+string(a.Comment), "\nbeangen ")
	line, _, _ := strings.Cut(rest, "\n")
	return strings.Fields(line)
}

// compare checks each want/ section against the result of the same name.
func (a archive) compare(t testing.TB, results map[string]string) {
	t.Helper()
	for i, f := range a.Files {
		name, ok := strings.CutPrefix(f.Name, "want/")
		if !ok {
			continue
		}
		if *update {
			a.Files[i].Data = []byte(results[name])
		} else if diff := cmp.Diff(string(f.Data), results[name]); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
	if *update {
		if err := os.WriteFile(a.path, txtar.Format(a.Archive), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
