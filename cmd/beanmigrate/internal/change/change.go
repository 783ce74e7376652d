// Package change shows a set of changes to files, or makes all of them.
package change

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/rogpeppe/go-internal/diff"
)

// A Change replaces the content of a file or, if New is nil, deletes it.
type Change struct {
	Path     string
	Old, New []byte
}

// Diff returns the change in the form that git apply and patch -p1 read, with the path relative to dir.
func (c Change) Diff(dir string) []byte {
	name := c.Path
	if rel, err := filepath.Rel(dir, name); err == nil {
		name = filepath.ToSlash(rel)
	}
	if strings.Contains(name, " ") {
		name += "\t" // or patch ends the name at the space
	}
	to := "b/" + name
	if c.New == nil {
		to = "/dev/null"
	}
	_, text, _ := bytes.Cut(diff.Diff("a/"+name, c.Old, to, c.New), []byte("\n")) // the first line is a diff command
	return text
}

// Apply makes the changes. If one fails, it undoes the others.
func Apply(changes []Change) error {
	var undo []func() error
	for _, c := range changes {
		back, err := c.apply()
		if err != nil {
			for _, back := range undo {
				err = errors.Join(err, back())
			}
			return err
		}
		undo = append(undo, back)
	}
	return nil
}

func (c Change) apply() (undo func() error, err error) {
	info, err := os.Stat(c.Path)
	if err != nil {
		return nil, err
	}
	if now, err := os.ReadFile(c.Path); err != nil {
		return nil, err
	} else if !bytes.Equal(now, c.Old) {
		return nil, fmt.Errorf("%s has changed since it was read", c.Path)
	}
	if c.New == nil {
		return func() error { return write(c.Path, c.Old, info.Mode()) }, os.Remove(c.Path)
	}
	path, err := filepath.EvalSymlinks(c.Path)
	if err != nil {
		return nil, err
	}
	return func() error { return write(path, c.Old, info.Mode()) }, write(path, c.New, info.Mode())
}

// write never leaves a file half written.
func write(path string, content []byte, mode os.FileMode) error {
	tmp, err := os.CreateTemp(filepath.Dir(path), ".beanmigrate")
	if err != nil {
		return err
	}
	defer os.Remove(tmp.Name())
	_, err = tmp.Write(content)
	if err = errors.Join(err, tmp.Chmod(mode), tmp.Close()); err != nil {
		return err
	}
	return os.Rename(tmp.Name(), path)
}
