package config

import (
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

const backslashAdvice = `between double quotes, \ begins an escape, so put a Windows path in single quotes`

// parse is stricter than koanf's default, for which 010 is 8 and an empty value is false.
func parse(_, to reflect.Type, data any) (value any, err error) {
	text, ok := data.(string)
	if !ok {
		return data, nil
	}
	if err := checkText(text); err != nil {
		return nil, fmt.Errorf("got %q, which %w", text, err)
	}
	var want string
	switch to {
	case reflect.TypeFor[string]():
		return text, nil
	case reflect.TypeFor[bool]():
		value, err = strconv.ParseBool(text)
		want = "true or false"
	case reflect.TypeFor[int64]():
		value, err = strconv.ParseInt(text, 10, 64)
		want = "a whole number"
	case reflect.TypeFor[time.Duration]():
		value, err = time.ParseDuration(text)
		want = "a duration such as 10s"
	case reflect.TypeFor[slog.Level]():
		var level slog.Level
		err = level.UnmarshalText([]byte(text))
		value, want = level, "debug, info, warn or error"
	default:
		return nil, badValue(text, "a section of keys")
	}
	if err != nil {
		return nil, badValue(text, want)
	}
	return value, nil
}

// checkText refuses what an editor, a shell or an escape has left in a value. Nearly any
// text is the name of a file, so the shop would otherwise open a new, empty database.
func checkText(text string) error {
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(text)
	for _, r := range []rune{first, last} {
		switch {
		case r == '"' || r == '\'':
			return errors.New("has a quote as part of the value: remove it")
		case unicode.Is(unicode.Quotation_Mark, r):
			return fmt.Errorf("has the curly quote %c as part of the value: use straight quotes, or none", r)
		}
	}
	for _, r := range strings.TrimRight(text, "\r\n") {
		switch {
		case unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) || r == '\u00a0':
			return fmt.Errorf("has the invisible character %U: %s", r, backslashAdvice)
		case unicode.Is(unicode.Cf, r) && !unicode.Is(unicode.Join_Control, r):
			return fmt.Errorf("has the invisible character %U: type the value again", r)
		}
	}
	switch {
	case text != strings.TrimSpace(text):
		return errors.New("begins or ends with a space or a line break: remove it")
	case strings.Contains(text, "${") || strings.HasPrefix(text, "~/"):
		return errors.New("only a shell would expand: write it out, or set it with a SHOP_ variable")
	}
	return nil
}
