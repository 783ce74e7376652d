// Package suggest finds the word that a misspelt one was meant to be.
package suggest

import (
	"slices"
	"strings"

	"github.com/bean/bean/internal/spell"
)

// Closest returns the candidate nearest to word, if one is near enough to be
// a slip of the hand. Case, hyphens and underscores count for nothing.
func Closest(word string, candidates ...string) (string, bool) {
	folded := make([]string, len(candidates))
	for i, candidate := range candidates {
		folded[i] = fold(candidate)
	}
	meant := fold(word)
	ok := slices.Contains(folded, meant)
	if !ok {
		meant, ok = spell.Nearest(meant, slices.Values(folded))
	}
	if !ok {
		return "", false
	}
	return candidates[slices.Index(folded, meant)], true
}

// Advice returns "; did you mean x?" for the [Closest] candidate, or "".
func Advice(word string, candidates ...string) string {
	if meant, ok := Closest(word, candidates...); ok {
		return "; did you mean " + meant + "?"
	}
	return ""
}

var joiners = strings.NewReplacer("-", "", "_", "")

func fold(word string) string { return joiners.Replace(strings.ToLower(word)) }
