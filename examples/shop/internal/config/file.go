package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var extensions = []string{".yaml", ".yml"}

// locate returns the path under whichever of YAML's extensions the file has. The error
// is [fs.ErrNotExist] only if there is nothing that could have been meant.
func locate(path string) (string, error) {
	ext := filepath.Ext(path)
	if !slices.Contains(extensions, ext) {
		return path, nil
	}
	stem := strings.TrimSuffix(path, ext)
	var found []string
	for _, ext := range extensions {
		if _, err := os.Lstat(stem + ext); !errors.Is(err, fs.ErrNotExist) {
			found = append(found, stem+ext)
		}
	}
	switch len(found) {
	case 1:
		return found[0], nil
	case 2:
		return "", fmt.Errorf("there are both %s and %s: keep one", found[0], found[1])
	}

	entries, _ := os.ReadDir(filepath.Dir(path)) // a folder that cannot be listed only costs the advice
	for _, entry := range entries {
		// Notepad adds .txt, and Windows, which hides that, leads people to type an extension twice.
		name := strings.TrimSuffix(strings.ToLower(strings.TrimSpace(entry.Name())), ".txt")
		rest, ok := strings.CutPrefix(name, strings.ToLower(filepath.Base(stem)))
		if ok && rest != "" && strings.NewReplacer(".yaml", "", ".yml", "").Replace(rest) == "" {
			return "", fmt.Errorf("%q is not read under that name: want %s", entry.Name(), path)
		}
	}
	return "", &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
}
