package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/knadh/koanf/v2"
	"go.yaml.in/yaml/v3"
)

// readYAML returns the values of a file as text, from all of its documents.
func readYAML(text []byte) (*koanf.Koanf, error) {
	k := koanf.New(".")
	for documents := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		if err := documents.Decode(&document); errors.Is(err, io.EOF) {
			return k, nil
		} else if err != nil {
			return nil, fmt.Errorf("%w%s", err, hint(string(text)))
		}
		if err := add(k, "", document.Content[0]); err != nil {
			return nil, err
		}
	}
}

func add(k *koanf.Koanf, key string, node *yaml.Node) error {
	var text string
	switch {
	case node.Kind == yaml.MappingNode:
		for i := 0; i < len(node.Content); i += 2 {
			if err := add(k, strings.TrimPrefix(key+"."+node.Content[i].Value, "."), node.Content[i+1]); err != nil {
				return err
			}
		}
		return nil
	case node.ShortTag() == "!!null" && !strings.Contains(key, "."):
		return nil // a section whose lines are all commented out
	case key == "":
		return fmt.Errorf(`line %d: want "key: value"`, node.Line)
	case node.Decode(&text) != nil:
		return fmt.Errorf("line %d: %s: want a single value", node.Line, key)
	case k.Exists(key):
		return fmt.Errorf("line %d: %s is set twice", node.Line, key)
	}
	return k.Set(key, text)
}

// hint points to a likely cause of a syntax error that an editor does not show.
func hint(text string) string {
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") {
		return "" // UTF-16, which the parser reads
	}
	for i, line := range strings.Split(text, "\n") {
		switch {
		case !utf8.ValidString(line):
			return fmt.Sprintf(" (line %d is not UTF-8: save the file as UTF-8)", i+1)
		case strings.HasPrefix(strings.TrimLeft(line, " "), "\t"):
			return fmt.Sprintf(" (line %d is indented with a tab: use spaces)", i+1)
		case strings.ContainsRune(line, '\u00a0'):
			return fmt.Sprintf(" (line %d has a no-break space: use a plain one)", i+1)
		case strings.HasPrefix(line, "```"):
			return fmt.Sprintf(" (line %d is a Markdown fence: remove it)", i+1)
		}
	}
	return ""
}
