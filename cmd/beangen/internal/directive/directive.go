// Package directive parses the //bean: comments. It knows their text, and
// nothing of the declarations that they are attached to.
package directive

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/suggest"
)

// A Directive is a [*Component], an [*Invoke], a [*Proxy], a [*Param] or a [*Bind].
type Directive interface {
	// Verb is the word after "//bean:".
	Verb() string
	parse(args []word) error
}

// An Error is a fault at a byte offset in a comment.
type Error struct {
	Offset int
	Msg    string
}

func (e *Error) Error() string { return e.Msg }

func errorAt(offset int, format string, args ...any) error {
	return &Error{offset, fmt.Sprintf(format, args...)}
}

const prefix = "//bean:"

var verbs = []string{"bind", "component", "invoke", "param", "proxy"}

func newDirective(verb string) Directive {
	switch verb {
	case "bind":
		return new(Bind)
	case "component":
		return new(Component)
	case "invoke":
		return new(Invoke)
	case "param":
		return new(Param)
	case "proxy":
		return new(Proxy)
	}
	return nil
}

// opening matches the start of a directive, and of whatever may be an attempt
// at one. It does not match "// //bean:proxy", which is how a directive is
// quoted or switched off.
var opening = regexp.MustCompile(`^(?://+|/\*+)[\s\pZ@+]*(\pL+)([\s\pZ:：;._-]+)(\pL[\pL\pN_-]*)`)

// Parse parses a comment, given with its slashes. For an ordinary comment it
// returns nil, nil. Every error is an [*Error].
func Parse(comment string) (Directive, error) {
	m := opening.FindStringSubmatch(comment)
	if m == nil {
		return nil, nil
	}
	head, tool, separator, verb := m[0], m[1], m[2], m[3]
	if head == prefix+verb {
		return parseArgs(verb, comment, len(head))
	}

	_, nearTool := suggest.Closest(tool, "bean", "beangen")
	meant, nearVerb := suggest.Closest(verb, verbs...)
	switch {
	case !nearTool || !nearVerb:
		return nil, nil
	case (meant == "bind" || meant == "invoke") && !strings.HasPrefix(comment, prefix) &&
		verb != meant && (separator != ":" || !strings.EqualFold(verb, meant)):
		return nil, nil // "// bean.Invoke" names a function, and "// bean:kind" is no slip
	case separator == ":" || strings.HasPrefix(comment, prefix):
	case strings.TrimSpace(separator) == "" && !strings.HasPrefix(comment, "//"+tool):
		return nil, nil // a line of prose may well read "// bean proxy"
	default:
		// "// bean: proxy for the cart" is prose too, unlike "// bean: proxy".
		_, err := parseArgs(meant, strings.TrimSuffix(comment, "*/"), len(head))
		if err != nil || !strings.EqualFold(tool, "bean") {
			return nil, nil
		}
	}
	return nil, errorAt(0, "%q is not a directive; did you mean %s%s?", head, prefix, meant)
}

// parseArgs parses the directive whose verb ends at comment[start].
func parseArgs(verb, comment string, start int) (Directive, error) {
	d := newDirective(verb)
	if d == nil {
		return nil, errorAt(len(prefix), "unknown directive %s%s%s", prefix, verb, adviseVerb(verb))
	}
	args, err := split(comment, start)
	if err != nil {
		return nil, err
	}
	if err := d.parse(args); err != nil {
		return nil, err
	}
	return d, nil
}

func adviseVerb(verb string) string {
	if meant, ok := suggest.Closest(verb, verbs...); ok {
		return "; did you mean " + prefix + meant + "?"
	}
	if _, ok := new(Component).options()[verb]; ok {
		return "; " + verb + " is an option, so put it after " + prefix + "component"
	}
	return "; the directives are " + strings.Join(verbs, ", ")
}
