package main

import (
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

var update = flag.Bool("update", false, "rewrite what the archives in testdata want")

// The real wire, as a command and as source, and this repository's bean and beanvet.
var wireCommand, wireDir, beanDir, vetCommand string

func TestMain(m *testing.M) {
	os.Setenv("GOWORK", "off")
	ask := func(args ...string) string {
		cmd := exec.Command("go", args...)
		cmd.Stderr = os.Stderr
		out, err := cmd.Output()
		if err != nil {
			log.Fatalf("go %v: %v", args, err)
		}
		return strings.TrimSpace(string(out))
	}
	wireCommand = ask("tool", "-n", "wire")
	wireDir = ask("list", "-m", "-f", "{{.Dir}}", wiring.WirePath)
	beanDir = ask("-C", "../..", "list", "-m", "-f", "{{.Dir}}")
	bin, err := os.MkdirTemp("", "beanvet")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(bin)
	ask("-C", "../beanvet", "build", "-o", bin, ".")
	vetCommand = filepath.Join(bin, "beanvet")
	os.Setenv("GOPROXY", "off")
	// With -trimpath the build cache serves a module that is made anew in another directory.
	os.Setenv("GOFLAGS", "-trimpath -buildvcs=false")
	m.Run()
}

// A module is a module called example.com/app in a temporary directory.
type module struct {
	*testing.T
	dir string
}

// newModule returns a module that requires wire, and not bean.
func newModule(t *testing.T) module {
	m := module{t, t.TempDir()}
	m.write("go.mod", "module example.com/app\n\ngo 1.25\n"+requirement(wiring.WirePath, wireDir))
	return m
}

func requirement(path, dir string) string {
	return fmt.Sprintf("\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n", path, dir)
}

// require does what go get would.
func (m module) require(path, dir string) {
	m.write("go.mod", m.files()["go.mod"]+requirement(path, dir))
}

func (m module) check(err error) {
	m.Helper()
	if err != nil {
		m.Fatal(err)
	}
}

func (m module) write(name, content string) {
	m.Helper()
	path := filepath.Join(m.dir, name)
	m.check(os.MkdirAll(filepath.Dir(path), 0o777))
	m.check(os.WriteFile(path, []byte(content), 0o666))
}

// add writes the files of an archive below dir, less those that say what is wanted.
// What it has for go.mod is appended, and $BEAN there requires bean.
func (m module) add(dir string, archive *txtar.Archive) {
	m.Helper()
	for _, f := range archive.Files {
		content := strings.ReplaceAll(string(f.Data), "$BEAN\n", requirement(wiring.BeanPath, beanDir))
		switch name := filepath.Join(dir, f.Name); {
		case f.Name == "go.mod":
			m.write("go.mod", m.files()["go.mod"]+content)
		case !strings.HasPrefix(f.Name, "want/"):
			m.write(name, content)
		}
	}
}

func (m module) files() map[string]string {
	m.Helper()
	files, root := map[string]string{}, os.DirFS(m.dir)
	m.check(fs.WalkDir(root, ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var data []byte
			data, err = fs.ReadFile(root, path)
			files[path] = string(data)
		}
		return err
	}))
	return files
}

func (m module) exec(name string, args ...string) string {
	m.Helper()
	cmd := exec.Command(name, args...)
	cmd.Dir = m.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		m.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
	return string(out)
}

// beanmigrate runs the command, which must exit with that status.
func (m module) beanmigrate(status int, args ...string) (stdout, stderr string) {
	m.Helper()
	var out, messages strings.Builder
	if got := run(m.dir, args, &out, &messages); got != status {
		m.Fatalf("beanmigrate %v exited with %d, want %d:\n%s", args, got, status, &messages)
	}
	return out.String(), messages.String()
}
