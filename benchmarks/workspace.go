package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/bean/bean/benchmarks/internal/source"
)

const beanModule = "github.com/bean/bean"

// A workspace is a directory for the programs that rows build. It becomes a
// module, with the requirements of this one, when the first package is added.
type workspace struct {
	dir   string
	graph source.Graph

	beanDir string           // empty until dir is a module
	added   map[string]bool  // by the name of a wiring
	sizes   map[string]int64 // of binaries, by name and flags
}

func newWorkspace(dir string, beans int) *workspace {
	return &workspace{dir: dir, graph: source.NewGraph(beans), added: map[string]bool{}, sizes: map[string]int64{}}
}

func (w *workspace) path(elem ...string) string { return filepath.Join(w.dir, filepath.Join(elem...)) }

func (w *workspace) makeModule() error {
	out, _, err := command(".", "go", "list", "-m", "-f", "{{.Dir}}", beanModule)
	if err != nil {
		return fmt.Errorf("this row works only inside the module of the benchmarks: %w", err)
	}
	w.beanDir = strings.TrimSpace(out)
	for _, name := range []string{"go.mod", "go.sum"} {
		text, err := os.ReadFile(filepath.Join(w.beanDir, "benchmarks", name))
		if err != nil {
			return err
		}
		if err := os.WriteFile(w.path(name), text, 0o644); err != nil {
			return err
		}
	}
	_, _, err = command(w.dir, "go", "mod", "edit", "-module=app", "-replace="+beanModule+"="+w.beanDir)
	return err
}

// add writes the package of a wiring and builds what it imports, unless that is done.
func (w *workspace) add(wiring source.Wiring) error {
	if w.added[wiring.Name] {
		return nil
	}
	if w.beanDir == "" {
		if err := w.makeModule(); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(w.path(wiring.Name), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(w.path(wiring.Name, "app.go"), []byte(wiring.File(w.graph)), 0o644); err != nil {
		return err
	}
	if wiring.Beangen {
		beangen := w.path("beangen.exe")
		if _, _, err := command(filepath.Join(w.beanDir, "cmd", "beangen"), "go", "build", "-buildvcs=false", "-o", beangen); err != nil {
			return err
		}
		if _, _, err := command(w.path(wiring.Name), beangen); err != nil {
			return err
		}
	}
	imports, _, err := command(w.dir, "go", "list", "-f", `{{join .Imports " "}}`, "./"+wiring.Name)
	if err != nil {
		return err
	}
	// The runtime stands in for the imports of a package that has none.
	list := []string{"list", "-export", "-f", "packagefile {{.ImportPath}}={{.Export}}", "runtime"}
	config, _, err := command(w.dir, "go", append(list, strings.Fields(imports)...)...)
	if err != nil {
		return err
	}
	w.added[wiring.Name] = true
	return os.WriteFile(w.importcfg(wiring), []byte(config), 0o644)
}

// importcfg names the file that tells the compiler where a wiring's imports are.
func (w *workspace) importcfg(wiring source.Wiring) string { return w.path(wiring.Name + ".importcfg") }

// command runs a program in dir, whatever go.work lies around that. It returns
// its output and the processor time that it and its children took.
func command(dir, name string, args ...string) (string, time.Duration, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = append(cmd.Environ(), "GOWORK=off")
	out, err := cmd.Output()
	if err != nil {
		return "", 0, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return string(out), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), nil
}
