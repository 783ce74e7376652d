// Beanmigrate rewrites a module that uses github.com/google/wire to use bean.
//
// Usage:
//
//	beanmigrate [flags] [packages]
//
// It prints a diff for the packages, by default "./...". Each provider set
// becomes a bean.Part, and each injector keeps its name and its signature. The
// build tag wireinject, wire_gen.go and the go:generate lines for wire go.
//
// The result is type-checked. If anything cannot be translated, beanmigrate
// names it with its line, writes nothing and exits with status 1.
//
// The flags are:
//
//	-w
//		Write the changes, and print no diff.
//	-tags list
//		The build tags, separated by commas, that wire was run with.
//	-version
//		Print the version of beanmigrate and of the Go that built it.
//
// The manual is docs/migrating.md in the bean repository.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"go/scanner"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanmigrate/internal/change"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	dir, err := os.Getwd()
	if err != nil {
		fmt.Fprintln(os.Stderr, "beanmigrate:", err)
		os.Exit(exitFailure)
	}
	os.Exit(run(dir, os.Args[1:], os.Stdout, os.Stderr))
}

// run is the command, started in dir. It returns the exit status.
func run(dir string, args []string, stdout, stderr io.Writer) int {
	flags := flag.NewFlagSet("beanmigrate", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Usage = func() {
		fmt.Fprint(stderr, "usage: beanmigrate [flags] [packages]\n\n"+
			"Beanmigrate prints a diff that moves the packages, by default ./..., from wire to bean.\n\n")
		flags.PrintDefaults()
	}
	write := flags.Bool("w", false, "write the changes, and print no diff")
	tags := flags.String("tags", "", "the `list` of build tags that wire was run with")
	showVersion := flags.Bool("version", false, "print the version of beanmigrate and of the Go that built it")
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return exitUsage
	}
	if *showVersion {
		fmt.Fprintln(stdout, "beanmigrate", ownVersion(), runtime.Version())
		return 0
	}
	patterns := flags.Args()
	if i := slices.IndexFunc(patterns, func(arg string) bool { return strings.HasPrefix(arg, "-") }); i >= 0 {
		fmt.Fprintf(stderr, "beanmigrate: put %s before the packages\n", patterns[i])
		return exitUsage
	}
	if len(patterns) == 0 {
		patterns = []string{"./..."}
	}

	out := report{stderr, dir}
	m, err := plan(dir, patterns, strings.FieldsFunc(*tags, func(r rune) bool { return r == ',' || r == ' ' }))
	if err == nil && *write {
		err = change.Apply(m.changes)
	}
	if err != nil {
		out.failure(err)
		return exitFailure
	}
	for _, c := range m.changes {
		if *write {
			out.printf("%s %s\n", map[bool]string{false: "rewrote", true: "removed"}[c.New == nil], c.Path)
		} else if _, err := stdout.Write(c.Diff(dir)); err != nil {
			out.failure(err)
			return exitFailure
		}
	}
	out.list(m.notes, "note: ")
	if len(m.changes) == 0 {
		out.printf("beanmigrate: nothing to migrate\n")
		return 0
	}
	heading, steps := "Next, run:", m.nextSteps(dir)
	if !*write {
		heading, steps = "Nothing was written. "+heading, slices.Insert(steps, 0, m.command("beanmigrate", append([]string{"-w"}, args...)...))
	}
	out.printf("\n%s\n\n\t%s\n", heading, strings.Join(steps, "\n\t"))
	return 0
}

func ownVersion() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "(unknown)"
	}
	return cmp.Or(info.Main.Version, "(devel)")
}

// A report prints messages with their paths relative to dir.
type report struct {
	w   io.Writer
	dir string
}

func (r report) printf(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if filepath.Dir(r.dir) != r.dir {
		text = strings.ReplaceAll(text, r.dir+string(filepath.Separator), "")
	}
	fmt.Fprint(r.w, text)
}

func (r report) list(list scanner.ErrorList, prefix string) {
	list.Sort()
	for _, e := range slices.CompactFunc(list, func(a, b *scanner.Error) bool { return *a == *b }) {
		r.printf("%v: %s%s\n", e.Pos, prefix, e.Msg)
	}
}

func (r report) failure(err error) {
	if list := (scanner.ErrorList)(nil); errors.As(err, &list) {
		r.list(list, "")
		r.printf("beanmigrate: nothing was written\n")
	} else {
		r.printf("beanmigrate: %v\n", err)
	}
}
