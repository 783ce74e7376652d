package buildtag_test

import (
	"fmt"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"strings"
	"testing"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
)

func parse(t *testing.T, text string) constraint.Expr {
	t.Helper()
	if text == "" {
		return nil
	}
	expr, err := constraint.Parse("//go:build " + text)
	if err != nil {
		t.Fatal(err)
	}
	return expr
}

func TestOf(t *testing.T) {
	for _, test := range []struct{ name, src, want string }{
		{"a.go", "package p", "<nil>"},
		{"linux.go", "package p", "<nil>"},
		{"a_unix.go", "package p", "<nil>"},
		{"a_linux_b.go", "package p", "<nil>"},
		{"a_linux.go", "package p", "linux"},
		{"a_amd64_linux.go", "package p", "linux"},
		{"a_linux_arm64.pb.go", "package p", "linux && arm64"},
		{"a_android_linux.go", "package p", "linux"},
		{"a_android_linux_arm.go", "package p", "linux && arm"},
		{"a_linux.go", "//go:build linux && pro\n\npackage p", "linux && pro"},
		{"a_linux.go", "//go:build a || b\n\npackage p", "(a || b) && linux"},
		{"a.go", "// +build a b\n// +build c\n\npackage p", "(a || b) && c"},
		{"a.go", "package p\n\n//go:build late", "<nil>"},
		{"a.go", "package p\n\nimport \"C\"", "cgo"},
	} {
		f, err := parser.ParseFile(token.NewFileSet(), test.name, test.src, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := buildtag.Of(test.name, f); err != nil || fmt.Sprint(got) != test.want {
			t.Errorf("Of(%s, %q) = %v, %v; want %s", test.name, test.src, got, err, test.want)
		}
	}
}

func TestImplies(t *testing.T) {
	for _, test := range []struct {
		x, y string
		want bool
	}{
		{"", "", true},
		{"a", "", true},
		{"", "a", false},
		{"a", "a || b", true},
		{"a || b", "a", false},
		{"a && !b", "!(b || !a)", true},
	} {
		if got := buildtag.Implies(parse(t, test.x), parse(t, test.y)); got != test.want {
			t.Errorf("Implies(%q, %q) = %t", test.x, test.y, got)
		}
	}
}

func TestOr(t *testing.T) {
	for _, test := range []struct{ x, y, want string }{
		{"a", "", "<nil>"},
		{"a", "a && b", "a"},
		{"a && b", "a", "a"},
		{"a", "b", "a || b"},
	} {
		if got := buildtag.Or(parse(t, test.x), parse(t, test.y)); fmt.Sprint(got) != test.want {
			t.Errorf("Or(%q, %q) = %v, want %s", test.x, test.y, got, test.want)
		}
	}
}

func TestSatisfy(t *testing.T) {
	base := buildtag.Default([]string{"go1.1"})
	ports := []buildtag.Port{{GOOS: "darwin", GOARCH: "arm64"}, {GOOS: "windows", GOARCH: "amd64"}}
	for expr, want := range map[string]string{
		"pro":               "{linux amd64} [cgo gc go1.1 pro]",
		"my_windows":        "{linux amd64} [cgo gc go1.1 my_windows]",
		"!unix && cgo":      "{windows amd64} [cgo gc go1.1]",
		"unix && !linux":    "{darwin arm64} [cgo gc go1.1]",
		"ignore || windows": "{windows amd64} [cgo gc go1.1]",
		"linux && windows":  "",
		"!cgo":              "{linux amd64} [gc go1.1]",
		"go1.999":           "{linux amd64} [cgo gc go1.1 go1.999]",
		"!go1.1":            "{linux amd64} [cgo gc]",
		"amd64.v3":          "{linux amd64} [cgo gc go1.1 amd64.v3]",
	} {
		got := ""
		if c, ok := base.Satisfy(parse(t, expr), ports); ok {
			got = fmt.Sprint(c.Port, c.Tags)
		}
		if got != want {
			t.Errorf("Satisfy(%s) = %q, want %q", expr, got, want)
		}
	}
}

func TestSizeIsLimited(t *testing.T) {
	for header, want := range map[string]string{
		"//go:build " + strings.Repeat("(", 100_000) + "\n": "too large",
		strings.Repeat("// +build a b\n", 501):              "more than 1000 terms",
	} {
		f, err := parser.ParseFile(token.NewFileSet(), "a.go", header+"\npackage p", parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := buildtag.Of("a.go", f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Of(%.20q...) = %v, want %q", header, err, want)
		}
	}
}
