package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/knadh/koanf/v2"
	"go.yaml.in/yaml/v3"
)

// maxKeys bounds what aliases expand to. An anchor can hold itself, or ten of one that holds ten of another.
const maxKeys = 1000

// A source is the values of one file or variable, as text.
type source struct {
	*koanf.Koanf
	anchored []string // the keys whose value has an anchor
	keys     int      // read so far
}

func newSource() *source { return &source{Koanf: koanf.New(".")} }

// readYAML reads all the documents of a file.
func readYAML(text []byte) (*source, error) {
	s := newSource()
	for documents := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		if err := documents.Decode(&document); errors.Is(err, io.EOF) {
			return s, nil
		} else if err != nil {
			return nil, fmt.Errorf("%w%s", err, hint(string(text)))
		}
		if err := s.add("", document.Content[0]); err != nil {
			return nil, err
		}
	}
}

func (s *source) add(key string, written *yaml.Node) error {
	if written.Anchor != "" {
		s.anchored = append(s.anchored, key)
	}
	var text string
	switch node := target(written); {
	case strings.HasPrefix(key, "x-"):
		return nil // a place for anchors, as in Docker Compose
	case !strings.HasPrefix(node.ShortTag(), "!!"):
		return fmt.Errorf("line %d: the tag %s means nothing here: remove it, or quote the value", node.Line, node.Tag)
	case node.Kind == yaml.MappingNode:
		entries, err := s.entries(node)
		for i := 0; err == nil && i < len(entries); i++ {
			err = s.add(strings.TrimPrefix(key+"."+entries[i].key, "."), entries[i].value)
		}
		return err
	case node.ShortTag() == "!!null" && !strings.Contains(key, "."):
		return nil // a section whose lines are all commented out
	case key == "":
		return fmt.Errorf(`line %d: want "key: value"`, written.Line)
	case node.Kind != yaml.ScalarNode || node.Decode(&text) != nil:
		return fmt.Errorf("line %d: %s: want a single value", written.Line, key)
	case s.Exists(key):
		return fmt.Errorf("line %d: %s is set twice", written.Line, key)
	}
	return s.Set(key, text)
}

// target returns the node that an alias stands for, and any other node as it is.
func target(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

type entry struct {
	key   string
	value *yaml.Node
}

// entries returns what a mapping holds, and then what it merges in with "<<". As YAML
// has it, the first to have a key wins, and the values under that key are not mixed.
func (s *source) entries(mapping *yaml.Node) ([]entry, error) {
	if s.keys += 1 + len(mapping.Content)/2; s.keys > maxKeys {
		return nil, fmt.Errorf("line %d: an anchor holds itself, or there are more than %d keys", mapping.Line, maxKeys)
	}
	var entries []entry
	var merged []*yaml.Node
	for pair := range slices.Chunk(mapping.Content, 2) {
		switch key, value := target(pair[0]), pair[1]; {
		case key.Kind != yaml.ScalarNode:
			return nil, fmt.Errorf("line %d: a key must be a word: quote a value that begins with {", pair[0].Line)
		case key.ShortTag() != "!!merge":
			entries = append(entries, entry{key.Value, value})
		case target(value).Kind == yaml.SequenceNode:
			merged = append(merged, target(value).Content...)
		default:
			merged = append(merged, value)
		}
	}
	for _, node := range merged {
		if target(node).Kind != yaml.MappingNode {
			return nil, fmt.Errorf("line %d: <<: want a section of keys, such as *name", node.Line)
		}
		more, err := s.entries(target(node))
		if err != nil {
			return nil, err
		}
		entries = append(entries, slices.DeleteFunc(more, func(m entry) bool {
			return slices.ContainsFunc(entries, func(e entry) bool { return e.key == m.key })
		})...)
	}
	return entries, nil
}

var (
	loneBackslash = regexp.MustCompile(`^[^#]*"([^"\\]|\\\\)*\\[^\\]`)
	mixedQuotes   = regexp.MustCompile(`^[^#]*: +("[^"]*[“”]|'[^']*[‘’])\s*$`)
)

// hint points to a likely cause of a syntax error that is hard to see in an editor.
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
		case loneBackslash.MatchString(line):
			return fmt.Sprintf(" (line %d: %s)", i+1, backslashAdvice)
		case mixedQuotes.MatchString(line):
			return fmt.Sprintf(" (line %d ends in a curly quote: use a straight one)", i+1)
		}
	}
	return ""
}
