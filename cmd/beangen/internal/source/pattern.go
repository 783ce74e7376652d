package source

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Pattern is a directory or, written with "/...", the tree below it.
//
// Patterns are expanded here and not by the go command, which passes over a
// package whose files are all for another platform.
type Pattern struct {
	Dir  string // absolute, with no symbolic links
	Tree bool
}

// ParsePattern resolves text against the directory base.
func ParsePattern(base, text string) (Pattern, error) {
	dir, tree := strings.CutSuffix(filepath.ToSlash(text), "/...")
	dir = filepath.FromSlash(dir)
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(base, dir)
	}
	info, err := os.Stat(dir)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !info.IsDir() {
		return Pattern{}, fmt.Errorf("%s is not a directory; name packages by path, as in ./... or ./shop", text)
	}
	if err != nil {
		return Pattern{}, err
	}
	dir, err = filepath.EvalSymlinks(dir)
	return Pattern{dir, tree}, err
}

// Match reports whether the pattern covers the directory.
func (p Pattern) Match(dir string) bool {
	rel, err := filepath.Rel(p.Dir, dir)
	return err == nil && (rel == "." || p.Tree && filepath.IsLocal(rel))
}

// Dirs returns the directories with Go files that the pattern covers. Like the
// go command, it stays out of testdata, vendor, what go.mod ignores and other
// modules. But a tree that has no module's packages of its own stands for the
// modules in it that are among those of the workspace.
func (p Pattern) Dirs(workspace []string) ([]string, error) {
	m, err := moduleOf(p.Dir)
	if err != nil {
		return nil, err
	}
	if m.ignores(p.Dir) {
		m.ignore = nil // it was asked for by name
	}
	below := slices.DeleteFunc(slices.Clone(workspace), func(dir string) bool { return dir == p.Dir || !p.Match(dir) })
	if len(below) == 0 || slices.Contains(workspace, m.dir) {
		if dirs, err := p.walk(m); len(dirs) > 0 || err != nil {
			return dirs, err
		}
	}
	var dirs []string
	for _, root := range below {
		inside, err := Pattern{root, true}.Dirs(nil)
		if err != nil {
			return nil, err
		}
		dirs = append(dirs, inside...)
	}
	return dirs, nil
}

func (p Pattern) walk(m module) ([]string, error) {
	entries, err := os.ReadDir(p.Dir)
	if err != nil {
		return nil, err
	}
	var dirs []string
	if slices.ContainsFunc(entries, isGoFile) {
		dirs = append(dirs, p.Dir)
	}
	for _, e := range entries {
		sub := Pattern{filepath.Join(p.Dir, e.Name()), true}
		if !p.Tree || !e.IsDir() || hidden(e) || e.Name() == "testdata" || e.Name() == "vendor" || m.ignores(sub.Dir) {
			continue
		}
		if _, err := os.Stat(filepath.Join(sub.Dir, "go.mod")); err == nil {
			continue
		}
		below, err := sub.walk(m)
		if err != nil {
			return nil, err
		}
		dirs = append(dirs, below...)
	}
	return dirs, nil
}

func isGoFile(e fs.DirEntry) bool {
	return !e.IsDir() && !hidden(e) && strings.HasSuffix(e.Name(), ".go")
}

func hidden(e fs.DirEntry) bool { return e.Name()[0] == '.' || e.Name()[0] == '_' }
