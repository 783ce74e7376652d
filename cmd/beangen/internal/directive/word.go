package directive

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A word is one argument of a directive: key, key=value or key="value".
type word struct {
	offset   int // of the key, in the comment
	key      string
	value    string
	hasValue bool
}

func (w word) errorf(format string, args ...any) error {
	return errorAt(w.offset, format, args...)
}

// split returns the words of comment[start:], up to a remark that begins
// with "//".
func split(comment string, start int) ([]word, error) {
	var words []word
	for rest := comment[start:]; ; {
		trimmed := strings.TrimLeftFunc(rest, unicode.IsSpace)
		offset := len(comment) - len(trimmed)
		if trimmed == "" || strings.HasPrefix(trimmed, "//") {
			return words, nil
		}
		if trimmed == rest {
			r, _ := utf8.DecodeRuneInString(rest)
			return nil, errorAt(offset, "unexpected %q; separate options with spaces", r)
		}

		w := word{offset: offset}
		w.key, rest = cutBefore(trimmed, func(r rune) bool { return r == '=' || unicode.IsSpace(r) })
		if w.key == "" {
			return nil, w.errorf(`unexpected "="; write key=value without spaces`)
		}
		if rest, w.hasValue = strings.CutPrefix(rest, "="); w.hasValue {
			var err error
			if w.value, rest, err = cutValue(rest); err != nil {
				return nil, w.errorf("the value of %q is not a complete quoted string", w.key)
			}
		}
		words = append(words, w)
	}
}

// cutValue reads a Go string literal, or else all up to the next space.
func cutValue(s string) (value, rest string, err error) {
	if !strings.HasPrefix(s, `"`) && !strings.HasPrefix(s, "`") {
		value, rest = cutBefore(s, unicode.IsSpace)
		return value, rest, nil
	}
	literal, err := strconv.QuotedPrefix(s)
	if err != nil {
		return "", "", err
	}
	value, err = strconv.Unquote(literal)
	return value, s[len(literal):], err
}

func cutBefore(s string, stop func(rune) bool) (before, rest string) {
	if i := strings.IndexFunc(s, stop); i >= 0 {
		return s[:i], s[i:]
	}
	return s, ""
}
