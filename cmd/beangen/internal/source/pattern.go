package source

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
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

// Dirs returns the directories with Go files that the pattern covers. Like
// the go command, it stays out of testdata, vendor and other modules.
func (p Pattern) Dirs() ([]string, error) {
	entries, err := os.ReadDir(p.Dir)
	if err != nil {
		return nil, err
	}
	var dirs []string
	for _, e := range entries {
		if isGoFile(e) {
			dirs = append(dirs, p.Dir)
			break
		}
	}
	for _, e := range entries {
		if !p.Tree || !e.IsDir() || hidden(e) || e.Name() == "testdata" || e.Name() == "vendor" {
			continue
		}
		sub := Pattern{filepath.Join(p.Dir, e.Name()), true}
		if _, err := os.Stat(filepath.Join(sub.Dir, "go.mod")); err == nil {
			continue
		}
		below, err := sub.Dirs()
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
