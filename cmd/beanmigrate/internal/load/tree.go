// Package load finds the files of the main modules and type-checks them.
//
// It asks the go command only which files make up which package. The checking
// is done here, from source, so that it works for any platform without a
// compiler, and on code that imports bean before go.mod requires it.
package load

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
)

// A Tree is the main module, or the modules of a workspace.
type Tree struct {
	Fset    *token.FileSet
	Modules []*Module
	Default Config // what a plain go build uses

	dir   string
	files map[string]*File
}

// A Module is a main module.
type Module struct {
	Path, Dir, GoMod, GoVersion string

	GoFiles []string // for any platform, with any tags
	Nested  []string // the go.mod files of the modules below it

	directives *modfile.File
}

// A File is a parsed Go file. All programs of a tree share it, so a node
// stands for the same piece of source in each of them.
type File struct {
	Path   string
	Raw    []byte // as it is stored
	Text   string // with each CRLF as LF; positions refer to this
	Syntax *ast.File
	Err    error // why the file is unreadable, or its syntax incomplete
}

// Open finds the main modules as the go command does when it is run in dir.
func Open(dir string) (*Tree, error) {
	t := &Tree{Fset: token.NewFileSet(), dir: dir, files: map[string]*File{}}
	var err error
	if t.Default, err = defaultConfig(dir); err != nil {
		return nil, err
	}
	if t.Modules, err = goJSON[Module](dir, nil, append([]string{"list", "-m", "-json"}, t.Default.goflags...)...); err != nil {
		return nil, err
	}
	for _, m := range t.Modules {
		if m.GoMod == "" || m.GoMod == os.DevNull {
			return nil, errors.New("there is no go.mod here or above; run this in the module to migrate")
		}
		if err := m.walk(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// walk lists the files in the directories that "./..." stands for.
func (m *Module) walk() error {
	data, err := os.ReadFile(m.GoMod)
	if err != nil {
		return err
	}
	if m.directives, err = modfile.Parse(m.GoMod, data, nil); err != nil {
		return err
	}
	// The slash makes WalkDir enter a root that is a symbolic link.
	root := m.Dir + string(filepath.Separator)
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if path == root {
			return err
		}
		name := entry.Name()
		hidden := name[0] == '.' || name[0] == '_'
		if !entry.IsDir() {
			if !hidden && strings.HasSuffix(name, ".go") {
				m.GoFiles = append(m.GoFiles, path)
			}
			return nil
		}
		// An unreadable directory, such as a database's volume, holds no package.
		if err != nil || hidden || name == "testdata" || name == "vendor" || m.ignores(filepath.ToSlash(path[len(root):])) {
			return filepath.SkipDir
		}
		if _, err := os.Stat(filepath.Join(path, "go.mod")); err == nil {
			m.Nested = append(m.Nested, filepath.Join(path, "go.mod"))
			return filepath.SkipDir
		}
		return nil
	})
}

// Requires reports whether go.mod requires the module with that path.
func (m *Module) Requires(path string) bool {
	return slices.ContainsFunc(m.directives.Require, func(r *modfile.Require) bool { return r.Mod.Path == path })
}

// HasTool reports whether go.mod lists the command with that path as a tool.
func (m *Module) HasTool(path string) bool {
	return slices.ContainsFunc(m.directives.Tool, func(t *modfile.Tool) bool { return t.Path == path })
}

func (m *Module) ignores(dir string) bool {
	return slices.ContainsFunc(m.directives.Ignore, func(rule *modfile.Ignore) bool {
		path, rooted := strings.CutPrefix(strings.TrimSuffix(rule.Path, "/"), "./")
		return dir == path || !rooted && strings.HasSuffix(dir, "/"+path)
	})
}

// Select returns the test for whether a file is in one of the packages that
// the patterns name: directories or import paths, perhaps ending in "/...".
func (t *Tree) Select(patterns []string) (func(file string) bool, error) {
	var tests []func(string) bool
	for _, pattern := range patterns {
		path, below := strings.CutSuffix(filepath.ToSlash(pattern), "/...")
		dir := t.directory(path)
		test := func(file string) bool {
			rel, err := filepath.Rel(dir, filepath.Dir(file))
			return err == nil && (rel == "." || below && filepath.IsLocal(rel))
		}
		if !slices.ContainsFunc(t.Modules, func(m *Module) bool { return slices.ContainsFunc(m.GoFiles, test) }) {
			return nil, fmt.Errorf("%s matches no package of the main module", pattern)
		}
		tests = append(tests, test)
	}
	return func(file string) bool {
		return slices.ContainsFunc(tests, func(test func(string) bool) bool { return test(file) })
	}, nil
}

func (t *Tree) directory(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	dir, longest := filepath.Join(t.dir, path), 0
	for _, m := range t.Modules {
		if rest, ok := strings.CutPrefix(path+"/", m.Path+"/"); ok && !build.IsLocalImport(path) && len(m.Path) > longest {
			dir, longest = filepath.Join(m.Dir, rest), len(m.Path)
		}
	}
	return dir
}

// File returns the file at path.
func (t *Tree) File(path string) *File {
	if t.files[path] == nil {
		raw, err := os.ReadFile(path)
		t.files[path] = t.parse(path, raw)
		if err != nil {
			t.files[path].Err = err
		}
	}
	return t.files[path]
}

func (t *Tree) parse(path string, raw []byte) *File {
	f := &File{Path: path, Raw: raw, Text: strings.ReplaceAll(string(raw), "\r\n", "\n")}
	f.Syntax, f.Err = parser.ParseFile(t.Fset, path, f.Text, parser.ParseComments|parser.SkipObjectResolution)
	return f
}

// Position is where pos is in its file, whatever a //line comment says.
func (t *Tree) Position(pos token.Pos) token.Position { return t.Fset.PositionFor(pos, false) }

// goJSON runs the go command and decodes the values that it prints.
func goJSON[T any](dir string, env []string, args ...string) ([]*T, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, strings.TrimSpace(stderr.String()))
	}
	var values []*T
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		value := new(T)
		if err := decoder.Decode(value); err != nil {
			return nil, fmt.Errorf("reading the output of go %s: %w", args[0], err)
		}
		values = append(values, value)
	}
	return values, nil
}
