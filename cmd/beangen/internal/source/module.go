package source

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
)

// A module is what beangen needs of a go.mod file. The zero value is no module.
type module struct {
	dir      string
	language string   // such as go1.25
	ignore   []string // as written
}

// moduleOf returns the module that dir is in.
func moduleOf(dir string) (module, error) {
	name := filepath.Join(dir, "go.mod")
	src, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		if parent := filepath.Dir(dir); parent != dir {
			return moduleOf(parent)
		}
		return module{}, nil
	}
	if err != nil {
		return module{}, err
	}
	file, err := modfile.ParseLax(name, src, nil)
	if err != nil {
		return module{}, err
	}
	m := module{dir: dir, language: "go" + cmp.Or(file.Go, &modfile.Go{Version: "1.16"}).Version}
	for _, line := range file.Ignore {
		m.ignore = append(m.ignore, line.Path)
	}
	return m, nil
}

// ignores reports whether an ignore directive covers dir. A path that starts
// with "./" is matched at the module's root, and any other at any depth.
func (m module) ignores(dir string) bool {
	slashed := func(p string) string { return strings.TrimSuffix(path.Join("/", filepath.ToSlash(p)), "/") + "/" }
	within := slashed(strings.TrimPrefix(dir, m.dir))
	return slices.ContainsFunc(m.ignore, func(rule string) bool {
		if strings.HasPrefix(rule, "./") {
			return strings.HasPrefix(within, slashed(rule))
		}
		return strings.Contains(within, slashed(rule))
	})
}
