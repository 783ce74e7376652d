package profile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/internal/profile"
)

func TestNestingIsLimited(t *testing.T) {
	for name, nest := range map[string]func(levels int) string{
		"parentheses": func(n int) string { return strings.Repeat("(", n) + "a" + strings.Repeat(")", n) },
		"negations":   func(n int) string { return strings.Repeat("!", n) + "a" },
		"both": func(n int) string {
			return strings.Repeat("!", n%2) + strings.Repeat("!(", n/2) + "a" + strings.Repeat(")", n/2)
		},
		"operands": func(n int) string { return strings.Repeat("b | (", n) + "a" + strings.Repeat(")", n) },
	} {
		if holds, err := profile.Match(nest(profile.MaxDepth), []string{"a"}); !holds || err != nil {
			t.Errorf("%s at the limit: %t, %v", name, holds, err)
		}
		for _, levels := range []int{profile.MaxDepth + 1, 5_000_000} {
			holds, err := profile.Match(nest(levels), []string{"a"})
			if holds || err == nil || !strings.Contains(err.Error(), "more than 1000 levels") {
				t.Errorf("%d levels of %s: %t, %v", levels, name, holds, err)
			}
		}
	}
}

func TestChainsHaveAnyLength(t *testing.T) {
	for _, link := range []string{"b | ", "a&", "!(b) & "} {
		if holds, err := profile.Match(strings.Repeat(link, 100_000)+"a", []string{"a"}); !holds || err != nil {
			t.Errorf("a chain of %q: %t, %v", link, holds, err)
		}
	}
}

func TestEvalAsksAboutEveryName(t *testing.T) {
	var asked []string
	holds, err := profile.Eval("Dev | !(eu & DEV)", func(name string) bool {
		asked = append(asked, name)
		return name == "dev"
	})
	if diff := cmp.Diff([]string{"dev", "eu", "dev"}, asked); diff != "" || !holds || err != nil {
		t.Errorf("Eval = %t, %v; names (-want +got):\n%s", holds, err, diff)
	}
}

// The bytes per second should not fall as the chain grows.
func BenchmarkChain(b *testing.B) {
	for _, n := range []int{100, 100_000} {
		expr := strings.Repeat("dev | ", n) + "default"
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.SetBytes(int64(len(expr)))
			for b.Loop() {
				if holds, err := profile.Match(expr, nil); !holds {
					b.Fatal(err)
				}
			}
		})
	}
}
