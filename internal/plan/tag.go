package plan

import (
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strings"
)

// readTag returns a field's `bean` tag, or what is wrong with its tags.
func readTag(f Field, explicit bool) (tag string, has bool, fault string) {
	tag, has = f.Tag.Lookup("bean")
	switch {
	case has:
	case hasBrokenTag(f.Tag):
		fault = fmt.Sprintf("the tag `%s` is malformed; write it as `bean:\"name=x\"`", f.Tag)
	case explicit:
		if meant := TagFromFx(f.Tag); meant != "" {
			fault = fmt.Sprintf("the tag `%s` is fx's, and would be ignored; write `%s`", f.Tag, meant)
		}
	}
	return strings.TrimSpace(tag), has, fault
}

// hasBrokenTag reports whether a tag in which Lookup found no "bean" was meant to have one.
func hasBrokenTag(tag reflect.StructTag) bool {
	return slices.ContainsFunc(strings.Fields(string(tag)), func(word string) bool {
		return word == "bean" || strings.HasPrefix(word, "bean:") || strings.HasPrefix(word, "bean=")
	})
}

type tagWord struct {
	text, key, value string
	hasValue         bool
}

func tagWords(tag string) iter.Seq[tagWord] {
	return func(yield func(tagWord) bool) {
		if tag == "" {
			return
		}
		for word := range strings.SplitSeq(tag, ",") {
			key, value, hasValue := strings.Cut(word, "=")
			if !yield(tagWord{word, strings.TrimSpace(key), strings.TrimSpace(value), hasValue}) {
				return
			}
		}
	}
}

// parseTag reads the tag of a dependency.
func parseTag(tag string) (s Selection) {
	for w := range tagWords(tag) {
		switch {
		case w.key == "name":
			s.Add(Selector{ByName, w.value})
		case w.key == "qualifier":
			s.Add(Selector{ByQualifier, w.value})
		case w.key == "optional" && !w.hasValue:
			s.optional = true
		case w.key == "undecorated" && !w.hasValue:
			s.undecorated = true
		default:
			return Selection{fault: fmt.Sprintf(`unknown tag word %q; the words are name=..., qualifier=..., optional and undecorated, or "-" alone`, w.text)}
		}
	}
	return s
}
