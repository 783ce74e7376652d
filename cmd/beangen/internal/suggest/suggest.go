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
	word = fold(word)
	if i := slices.Index(folded, word); i >= 0 {
		return candidates[i], true
	}
	meant, ok := spell.Nearest(word, slices.Values(folded))
	// A long word may have more slips, but that does not make NoProxy one for proxy.
	if _, mutual := spell.Nearest(meant, slices.Values([]string{word})); !ok || !mutual {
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
