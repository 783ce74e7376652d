// Package spell guesses which word was meant by a misspelt one.
package spell

import (
	"iter"
	"strings"
)

// Nearest returns the first of the words closest to typo, if one is close
// enough to be a slip: a change of case, and one edit for every four letters,
// three at most.
func Nearest(typo string, words iter.Seq[string]) (nearest string, ok bool) {
	want := []rune(strings.ToLower(typo))
	best := min(3, (len(want)+1)/4) + 1
	for word := range words {
		have := []rune(strings.ToLower(word))
		if word == typo || max(len(have)-len(want), len(want)-len(have)) >= best {
			continue
		}
		if d := distance(want, have); d < best {
			best, nearest, ok = d, word, true
		}
	}
	return nearest, ok
}

// distance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, row[j]+1, old[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
