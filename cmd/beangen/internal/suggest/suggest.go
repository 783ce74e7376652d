// Package suggest finds the word that a misspelt one was meant to be.
package suggest

import "strings"

// Closest returns the candidate nearest to word, if one is near enough to be
// a slip of the hand. Case, hyphens and underscores count for nothing.
func Closest(word string, candidates ...string) (string, bool) {
	typed := fold(word)
	best, bestDistance := "", -1
	for _, candidate := range candidates {
		meant := fold(candidate)
		limit := 1 + len(meant)/7
		if len(typed) > len(meant)+limit {
			continue
		}
		if d := distance(typed, meant); d <= limit && (bestDistance < 0 || d < bestDistance) {
			best, bestDistance = candidate, d
		}
	}
	return best, bestDistance >= 0
}

// Advice returns "; did you mean x?" for the [Closest] candidate, or "".
func Advice(word string, candidates ...string) string {
	if meant, ok := Closest(word, candidates...); ok {
		return "; did you mean " + meant + "?"
	}
	return ""
}

func fold(word string) []rune {
	var folded []rune
	for _, r := range strings.ToLower(word) {
		if r != '-' && r != '_' {
			folded = append(folded, r)
		}
	}
	return folded
}

// distance counts the insertions, deletions, replacements and swaps of
// neighbors that turn a into b.
func distance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					d[i][j] = min(d[i][j], 1+d[i-2][j-2])
				}
			}
		}
	}
	return d[len(a)][len(b)]
}
