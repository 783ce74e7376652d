package typecheck

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
)

// ReleaseTags returns go1.1 and so on, up to the version of the go command.
func ReleaseTags(dir string) ([]string, error) {
	out, err := runGo(dir, "list", "-f", `{{join context.ReleaseTags " "}}`, "unsafe")
	tags := strings.Fields(string(out))
	if err == nil && len(tags) == 0 {
		err = errors.New("go list names no version of Go")
	}
	return tags, err
}

// Workspace returns the directories of the workspace's modules, or outside a
// workspace that of the current module.
func Workspace(dir string) ([]string, error) {
	modules, err := listDirs(dir, "-m", "-f", "{{.Path}} {{.Dir}}")
	return slices.Sorted(maps.Values(modules)), err
}

// Locate returns the directory of each package that the go command can find,
// by import path.
func Locate(dir string, paths []string) (map[string]string, error) {
	return listDirs(dir, append([]string{"-e", "-find", "-f", "{{.ImportPath}} {{.Dir}}", "--"}, paths...)...)
}

// listDirs runs a go list that prints a path and a directory on each line. The
// directories that it returns have no symbolic links.
func listDirs(dir string, args ...string) (map[string]string, error) {
	out, err := runGo(dir, append([]string{"list"}, args...)...)
	dirs := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, dir, _ := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
		if resolved, err := filepath.EvalSymlinks(dir); dir != "" && err == nil {
			dirs[path] = resolved
		}
	}
	return dirs, err
}

// Ports returns the platforms that the go command knows. Those that most
// libraries support come first.
func Ports(dir string) ([]buildtag.Port, error) {
	out, err := runGo(dir, "tool", "dist", "list", "-json")
	if err != nil {
		return nil, err
	}
	var all []struct {
		buildtag.Port
		FirstClass bool
	}
	if err := json.Unmarshal(out, &all); err != nil {
		return nil, fmt.Errorf("go tool dist list: %w", err)
	}
	var first, rest []buildtag.Port
	for _, p := range all {
		if p.FirstClass && strings.HasSuffix(p.GOARCH, "64") {
			first = append(first, p.Port)
		} else {
			rest = append(rest, p.Port)
		}
	}
	return append(first, rest...), nil
}

func runGo(dir string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return out, nil
}
