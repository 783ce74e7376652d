package buildtag_test

import (
	"fmt"
	"go/build/constraint"
	"go/parser"
	"go/token"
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
	host := buildtag.Config{Port: buildtag.Port{GOOS: "linux", GOARCH: "amd64"}, Cgo: true, Tags: []string{"mine"}, Release: []string{"go1.1"}}
	ports := []buildtag.Port{{GOOS: "darwin", GOARCH: "arm64"}, {GOOS: "windows", GOARCH: "amd64"}}
	for expr, want := range map[string]string{
		"pro":              "{linux amd64} true [mine pro]",
		"!mine && go1.1":   "{linux amd64} true []",
		"my_windows":       "{linux amd64} true [mine my_windows]",
		"!unix && cgo":     "{windows amd64} true [mine]",
		"unix && !linux":   "{darwin arm64} true [mine]",
		"linux && windows": "",
		"!cgo":             "{linux amd64} false [mine]",
		"go1.999":          "",
	} {
		got := ""
		if c, ok := host.Satisfy(parse(t, expr), ports); ok {
			got = fmt.Sprint(c.Port, c.Cgo, c.Tags)
		}
		if got != want {
			t.Errorf("Satisfy(%s) = %q, want %q", expr, got, want)
		}
	}
}
