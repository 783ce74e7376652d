package spell_test

import (
	"slices"
	"testing"

	"github.com/bean/bean/internal/spell"
)

func TestNearest(t *testing.T) {
	words := []string{"db", "mailer", "mailers", "orderService", "größe"}
	for typo, want := range map[string]string{
		"DB":           "db",
		"dx":           "",
		"malier":       "mailer",
		"mailerss":     "mailers",
		"orderservce":  "orderService",
		"orderService": "",
		"gröse":        "größe",
		"cache":        "",
		"":             "",
	} {
		if got, ok := spell.Nearest(typo, slices.Values(words)); got != want || ok != (want != "") {
			t.Errorf("Nearest(%q) = %q, %t; want %q", typo, got, ok, want)
		}
	}
}
