package suggest_test

import (
	"testing"

	"github.com/bean/bean/cmd/beangen/internal/suggest"
)

func TestClosest(t *testing.T) {
	for word, want := range map[string]string{
		"name":      "name",
		"naem":      "name",
		"names":     "name",
		"gam":       "game",
		"DependsOn": "depends-on",
		"depend_on": "depends-on",
		"dpendson":  "depends-on",
		"nm":        "",
		"nameless":  "",
		"":          "",
	} {
		got, ok := suggest.Closest(word, "name", "game", "depends-on")
		if got != want || ok != (want != "") {
			t.Errorf("Closest(%q) = %q, %t; want %q", word, got, ok, want)
		}
	}
}
