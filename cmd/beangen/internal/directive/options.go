package directive

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bean/bean/cmd/beangen/internal/suggest"
)

// options maps each key to the function that checks and stores its value.
type options map[string]func(word) error

func (o options) set(d Directive, args []word) error {
	seen := make(map[string]bool)
	for _, w := range args {
		set, ok := o[w.key]
		if !ok {
			return w.errorf("%s%s has no option %q%s", prefix, d.Verb(), w.key, o.advise(w.key))
		}
		if seen[w.key] {
			return w.errorf("%s is given twice", w.key)
		}
		seen[w.key] = true
		if err := set(w); err != nil {
			return err
		}
	}
	return nil
}

func (o options) advise(key string) string {
	if strings.Contains(key, ",") {
		return "; separate options with spaces"
	}
	keys := slices.Sorted(maps.Keys(o))
	if advice := suggest.Advice(key, keys...); advice != "" {
		return advice
	}
	return "; its options are " + strings.Join(keys, ", ")
}

func flag(dst *bool) func(word) error {
	return func(w word) error {
		if w.hasValue {
			return w.errorf("%s takes no value: write it alone, or leave it out", w.key)
		}
		*dst = true
		return nil
	}
}

// valued makes an option that needs a value.
func valued(example string, set func(word) error) func(word) error {
	return func(w word) error {
		if w.value == "" {
			return w.errorf("%s needs a value, as in %[1]s=%s, without spaces", w.key, example)
		}
		return set(w)
	}
}

func number(dst **int) func(word) error {
	return valued("10", func(w word) error {
		// The constant must compile where an int has 32 bits.
		n, err := strconv.ParseInt(w.value, 10, 32)
		if err != nil {
			return w.errorf("%s must be a whole number that fits in 32 bits, not %q", w.key, w.value)
		}
		value := int(n)
		*dst = &value
		return nil
	})
}

func name(dst *string) func(word) error {
	return valued("x", func(w word) error {
		if strings.Contains(w.value, ",") {
			return w.errorf("%s takes one value, not %q; separate options with spaces", w.key, w.value)
		}
		*dst = w.value
		return checkName(w, w.value)
	})
}

func names(dst *[]string) func(word) error {
	return valued("a,b", func(w word) error {
		for item := range strings.SplitSeq(w.value, ",") {
			item = strings.TrimSpace(item)
			if item == "" {
				return w.errorf("%s has an empty item; write a list as %[1]s=a,b, without spaces", w.key)
			}
			if slices.Contains(*dst, item) {
				return w.errorf("%s lists %q twice", w.key, item)
			}
			if err := checkName(w, item); err != nil {
				return err
			}
			*dst = append(*dst, item)
		}
		return nil
	})
}

// wrongQuotes are what a shell habit or an editor puts in place of a double quote.
const wrongQuotes = "'‘“„«"

// checkName refuses what would make a name differ from the way it looks.
func checkName(w word, name string) error {
	switch {
	case !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) }):
		return w.errorf("%s holds an unprintable character: %+q", w.key, name)
	case name != strings.TrimSpace(name):
		return w.errorf("%s starts or ends with a space: %q", w.key, name)
	case strings.IndexAny(name, wrongQuotes) == 0:
		return w.errorf(`%s is in the wrong kind of quotes; use "straight double quotes" or none`, w.key)
	}
	return nil
}

func condition(dst *Profile) func(word) error {
	return valued("dev", func(w word) error {
		if err := checkProfile(w.value); err != nil {
			return w.errorf("profile %.80q: %v", w.value, err)
		}
		dst.Text = w.value
		return nil
	})
}
