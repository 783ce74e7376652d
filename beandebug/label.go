package beandebug

import (
	"reflect"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Widths in characters. Graphviz can lay out no box much wider than longestLine.
const (
	descriptionWidth = 40
	problemWidth     = 80
	longestLine      = 200
)

// shortType is t as Go source spells it. Package reflect gives the whole import
// path of each type argument.
func shortType(t reflect.Type) string {
	rest := typeName(t)
	if strings.Contains(rest, `"`) {
		return rest // a slash may be part of a field's tag
	}
	var b strings.Builder
	for {
		before, after, found := strings.Cut(rest, "/")
		if !found {
			return b.String() + rest
		}
		word := strings.LastIndexAny(before, "[](){}*,; ") + 1
		if strings.HasPrefix(before[word:], "...") {
			word += len("...")
		}
		b.WriteString(before[:word])
		rest = after
	}
}

func typeName(t reflect.Type) string {
	if t == nil {
		return ""
	}
	return t.String()
}

// lines splits text at its line breaks. A character that cannot be seen, and that
// SVG may not even hold, becomes its Go escape.
func lines(text string) (all []string) {
	for line := range strings.Lines(text) {
		var b strings.Builder
		width := 0
		for _, r := range strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r") {
			if width++; width > longestLine {
				all, width = append(all, b.String()), 1
				b.Reset()
			}
			if unicode.IsGraphic(r) || unicode.Is(unicode.Join_Control, r) {
				b.WriteRune(r)
			} else {
				b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
			}
		}
		all = append(all, b.String())
	}
	return all
}

// wrap breaks lines at spaces, to the given width where the words allow it.
func wrap(lines []string, width int) (wrapped []string) {
	for _, line := range lines {
		words := strings.Split(line, " ")
		current := words[0]
		for _, word := range words[1:] {
			if strings.TrimSpace(current) != "" && utf8.RuneCountInString(current+word) >= width {
				wrapped, current = append(wrapped, current), word
			} else {
				current += " " + word
			}
		}
		wrapped = append(wrapped, current)
	}
	return wrapped
}
