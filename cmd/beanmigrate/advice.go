package main

import (
	"bytes"
	"go/token"
	"go/version"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/change"
	"github.com/bean/bean/cmd/beanmigrate/internal/load"
	"github.com/bean/bean/cmd/beanmigrate/internal/rewrite"
	"github.com/bean/bean/cmd/beanmigrate/internal/wiring"
)

// beanNeeds is the go line of bean's go.mod.
const beanNeeds = "1.25"

// toolLine matches wire's line in go.mod, alone or in a block. A line of any other block has a version.
var toolLine = regexp.MustCompile(`(?m)(^\r?\n)?^tool\s*\(\s*github\.com/google/wire/cmd/wire\s*\)[ \t]*(\r?\n|\z)|` +
	`(^\r?\n^tool|^tool|^)[ \t]*github\.com/google/wire/cmd/wire[ \t]*(//.*)?(\r?\n|\z)`)

// dropTool takes wire out of go.mod's tools. The requirements are left to go get and go mod tidy.
func (m *migration) dropTool(module *load.Module) error {
	old, err := os.ReadFile(module.GoMod)
	if err == nil && toolLine.Match(old) {
		m.changes = append(m.changes, change.Change{Path: module.GoMod, Old: old, New: toolLine.ReplaceAll(old, nil)})
	}
	return err
}

// advise notes what is left for the user outside the Go files.
func (m *migration) advise() {
	if len(m.changes) == 0 {
		return
	}
	for _, module := range m.modules() {
		note := func(path string, line int, text string) {
			m.notes.Add(token.Position{Filename: path, Line: line}, text)
		}
		if version.Compare("go"+module.GoVersion, "go"+beanNeeds) < 0 {
			text := "bean needs go " + beanNeeds + ", so go get will raise the go line, and with it the GODEBUG defaults"
			if version.Compare("go"+module.GoVersion, "go1.22") < 0 {
				text += "; each turn of a loop will get its own variables"
			}
			note(module.GoMod, 0, text)
		}
		if len(m.tags) > 0 {
			note(module.GoMod, 0, "build with -tags "+strings.Join(m.tags, ",")+" from now on: the compiler now chooses the files that wire chose")
		}
		for _, nested := range module.Nested {
			if data, _ := os.ReadFile(nested); bytes.Contains(data, []byte(wiring.WirePath)) {
				note(nested, 0, "this is another module that requires wire; run beanmigrate there too")
			}
		}
		for _, glob := range []string{"[Mm]akefile", "Dockerfile*", "Taskfile.y*ml", "[Jj]ustfile", "*.sh", "script*/*.sh", ".github/workflows/*"} {
			scripts, _ := fs.Glob(os.DirFS(module.Dir), glob)
			for _, script := range scripts {
				path := filepath.Join(module.Dir, script)
				data, _ := os.ReadFile(path) // advice is not worth a failure
				for i, line := range strings.Split(string(data), "\n") {
					if rewrite.Command.MatchString(line) {
						note(path, i+1, "this line still runs or installs wire")
					}
				}
			}
		}
	}
}

// nextSteps returns the commands that finish the migration, to be run in dir.
func (m *migration) nextSteps(dir string) (steps []string) {
	for _, module := range m.modules() {
		// The go command finds a module from anywhere inside it.
		goCommand := "go "
		if rel, _ := filepath.Rel(module.Dir, dir); !filepath.IsLocal(rel) {
			rel, _ = filepath.Rel(dir, module.Dir)
			goCommand += "-C " + rel + " "
		}
		if !module.Requires(wiring.BeanPath) {
			steps = append(steps, goCommand+"get "+wiring.BeanPath)
		}
		steps = append(steps, goCommand+"mod tidy")
		if _, err := os.Stat(filepath.Join(module.Dir, "vendor", "modules.txt")); err == nil {
			steps = append(steps, goCommand+"mod vendor")
		}
	}
	env, all := "", "./..."
	if len(m.tags) > 0 {
		env = "GOFLAGS=-tags=" + strings.Join(m.tags, ",") + " " // beanvet has no flag for them
	}
	if len(m.tree.Modules) > 1 {
		all = "work"
	}
	return append(steps, env+"go test "+all, env+m.command("beanvet", all))
}

// command spells a call of one of bean's tools, the way that it is installed.
func (m *migration) command(tool string, args ...string) string {
	if slices.ContainsFunc(m.tree.Modules, func(module *load.Module) bool { return module.HasTool(wiring.BeanPath + "/cmd/" + tool) }) {
		tool = "go tool " + tool
	}
	return tool + " " + strings.Join(args, " ")
}
