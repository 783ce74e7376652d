package typecheck

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
)

// HostConfig returns what "go build" would use in dir.
func HostConfig(dir string) (buildtag.Config, error) {
	const format = `{{with context}}{{.GOOS}};{{.GOARCH}};{{.CgoEnabled}};{{join .BuildTags " "}};{{join .ReleaseTags " "}}{{end}}`
	out, err := runGo(dir, "list", "-f", format, "unsafe")
	if err != nil {
		return buildtag.Config{}, err
	}
	fields := strings.Split(string(out), ";")
	if len(fields) != 5 {
		return buildtag.Config{}, fmt.Errorf("go list: unexpected output %q", out)
	}
	return buildtag.Config{
		Port:    buildtag.Port{GOOS: fields[0], GOARCH: fields[1]},
		Cgo:     fields[2] == "true",
		Tags:    strings.Fields(fields[3]),
		Release: strings.Fields(fields[4]),
	}, nil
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
