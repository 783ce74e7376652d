package main

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const forFilters = `
-- doc.go --
package app
-- shop/shop.go --
package shop

type Discount interface{ Off() int }

//bean:component
type FixDiscount struct{}

func (*FixDiscount) Off() int { return 1 }

//bean:component alias=fakeOrders
type SQLOrders struct{}

func (*SQLOrders) Close() error { return nil }
-- shop/legacy/legacy.go --
package legacy

//bean:component name=old
type OldDiscount struct{}

func (OldDiscount) Off() int { return 2 }
-- mail/mail.go --
package mail

//bean:component
type Mailer struct{}
`

func TestFilters(t *testing.T) {
	t.Parallel()
	structs := regexp.MustCompile(`Struct\[(\w+)\]`)
	for flags, want := range map[string]string{
		"-include package=./shop":                                              "FixDiscount SQLOrders",
		"-include package=./shop/legacy -include package=mail":                 "Mailer OldDiscount",
		"-exclude package=./shop/...":                                          "Mailer",
		"-include name=*Discount":                                              "FixDiscount",
		"-include name=sqlOrders -include name=old":                            "OldDiscount SQLOrders",
		"-exclude name=fake*":                                                  "FixDiscount Mailer OldDiscount",
		"-include implements=./shop.Discount":                                  "FixDiscount OldDiscount",
		"-exclude implements=io.Closer":                                        "FixDiscount Mailer OldDiscount",
		"-include implements=./shop.Discount -include package=./shop":          "FixDiscount",
		"-include implements=example.com/app/shop.Discount -exclude name=fix*": "OldDiscount",
	} {
		t.Run(flags, func(t *testing.T) {
			t.Parallel()
			m := newModule(t, forFilters)
			m.generate(append(strings.Fields(flags), "./...")...)
			var got []string
			for src := range maps.Values(m.files()) {
				for _, match := range structs.FindAllStringSubmatch(src, -1) {
					got = append(got, match[1])
				}
			}
			if slices.Sort(got); strings.Join(got, " ") != want {
				t.Errorf("components %s, want %s", got, want)
			}
		})
	}
}

func TestFiltersOnFunctionsAndProxies(t *testing.T) {
	t.Parallel()
	const src = `-- a.go --
package app

import (
	"context"
	"io"
)

//bean:component
func pipe() (*io.PipeReader, *int) { return nil, nil }

//bean:invoke
func routes() {}

//bean:proxy
type Cart interface{ Empty(context.Context) }
`
	const pipe, routes, proxy = "beans_gen.go: a.go:9\n", "beans_gen.go: a.go:12\n", "beans_gen.go: a.go:15\n"
	for flags, want := range map[string]string{
		"-include name=int":             pipe,
		"-include name=routes":          routes,
		"-include name=cartProxy":       proxy,
		"-exclude implements=io.Reader": routes + proxy,
	} {
		m := newModule(t, src)
		if m.generate(strings.Fields(flags)...); m.components() != want {
			t.Errorf("%s gave:\n%swant:\n%s", flags, m.components(), want)
		}
	}
}

func TestFilterByAnInterfaceOfAnotherBuild(t *testing.T) {
	t.Parallel()
	m := newModule(t, twoPackages)
	m.write("a/pro.go", "//go:build pro\n\npackage a\n\ntype Pro interface{ Pro() }\n\nfunc (A) Pro() {}\n")
	m.generate("-include", "implements=./a.Pro", "./...")
	if got, want := m.components(), "a/beans_gen.go: a.go:4\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFilterByAResultOfAnotherBuild(t *testing.T) {
	t.Parallel()
	m := newModule(t, `-- a.go --
package app

import "github.com/bean/bean"

type results struct {
	bean.Out
	Window *Window
}

//bean:component
func open() results { return results{} }
-- window_windows.go --
package app

type Window struct{}
`)
	if m.generate("-include", "name=window"); m.components() != "beans_gen.go: a.go:11\n" {
		t.Errorf("got %q, want the constructor", m.components())
	}
}

func TestExcludedPackageIsNeitherReadNorWritten(t *testing.T) {
	t.Parallel()
	m := newModule(t, forFilters)
	m.generate("./...")
	m.write("mail/mail.go", "broken")
	want := m.files()
	m.generate("-exclude", "package=./mail", "./...")
	m.wantFiles(want)
}

func TestVar(t *testing.T) {
	t.Parallel()
	m := newModule(t, forFilters)
	m.write("mail/beans.go", "package mail\n\ntype Beans int\n")
	m.generate("-var", "Parts", "-gather", ".", "./...")
	m.write("use.go", "package app\n\nimport \"example.com/app/mail\"\n\nvar _, _ = AllParts, mail.Parts\n")
	m.goCommand("vet", "./...")
}

func TestBadArguments(t *testing.T) {
	t.Parallel()
	m := newModule(t, forFilters)
	m.write("empty/README", "")
	for _, test := range []struct {
		args   string
		status int
		want   string
	}{
		{"-chek", exitUsage, "flag provided but not defined: -chek"},
		{"./... -check", exitUsage, "put -check before the directories"},
		{"example.com/app/shop", exitUsage, "example.com/app/shop is not a directory"},
		{"doc.go", exitUsage, "doc.go is not a directory"},
		{"-var beans", exitUsage, "want an exported Go identifier"},
		{"-gather ./...", exitUsage, "want the one package to write into"},
		{"-gather . -gather shop", exitUsage, "give it once"},
		{"-include shop", exitUsage, "want package=DIR"},
		{"-include implement=io.Closer", exitUsage, "did you mean implements?"},
		{"-include name=[", exitUsage, "syntax error in pattern"},
		{"-include package=./shpo", exitUsage, "./shpo is not a directory"},
		{"-include implements=Discount", exitUsage, "as in io.Closer"},
		{"./empty/...", exitFailure, "no Go files in empty"},
		{"-gather empty ./...", exitFailure, "cannot gather into empty: it holds no Go package"},
		{"-include name=nobody ./...", exitFailure, "-include matches no component"},
		{"-include package=./mail ./shop", exitFailure, "the filters leave no package to scan"},
		{"-exclude implements=io.Closr ./...", exitFailure, "implements=io.Closr: no such type; did you mean Closer?"},
		{"-exclude implements=shop.Discount ./...", exitFailure, "package shop is not in std"},
		{"-exclude implements=./mail.Mailer ./...", exitFailure, "implements=mail.Mailer: not an interface"},
	} {
		if got := m.fail(test.status, strings.Fields(test.args)...); !strings.Contains(got, test.want) {
			t.Errorf("beangen %s printed %q, want %q in it", test.args, got, test.want)
		}
	}
}

func TestOutsideModule(t *testing.T) {
	t.Parallel()
	m := newModule(t, forFilters)
	m.remove("go.mod")
	if got := m.fail(exitFailure, "./..."); !strings.Contains(got, "go.mod file not found") {
		t.Errorf("got %q, want the go command's complaint", got)
	}
}
