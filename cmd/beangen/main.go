// Beangen finds the components of a program that uses bean, and writes their
// definitions.
//
// Usage:
//
//	beangen [flags] [directories]
//
// A directory that ends in "/..." includes those below it; the default is ".".
// Each package that has components gets a file, beans_gen.go, that declares
// them as a bean.Part named Beans. Directives mark what goes into it:
//
//	//bean:component [options]    on a constructor or a struct: define its beans
//	//bean:bind Interface         on a component: make it the answer for the interface
//	//bean:invoke [options]       on a function: call it in Refresh
//	//bean:param name selectors   on a marked function: select for one parameter
//	//bean:proxy [options]        on an interface: define a scoped proxy
//
// The flags are:
//
//	-check
//		Write nothing, and fail if a file is not up to date.
//	-gather dir
//		Also write AllBeans, which holds every Beans, into the package in dir.
//	-include rule, -exclude rule
//		Filter by package=dir, name=glob or implements=package.Type.
//	-var name
//		Use another name than Beans.
//	-version
//		Print the version of beangen and of the Go that built it.
//
// The manual is docs/beangen.md in the bean repository.
package main

import (
	"errors"
	"flag"
	"fmt"
	"go/scanner"
	"go/token"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/emit"
	"github.com/bean/bean/cmd/beangen/internal/output"
	"github.com/bean/bean/cmd/beangen/internal/scan"
	"github.com/bean/bean/cmd/beangen/internal/source"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	dir, err := os.Getwd()
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "beangen:", err)
		os.Exit(exitFailure)
	}
	os.Exit(run(dir, os.Args[1:], os.Stderr))
}

// run is the command, started in dir. It returns the exit status.
func run(dir string, args []string, stderr io.Writer) int {
	req := scan.Request{Dir: dir, Var: "Beans"}
	flags := newFlags(&req, stderr)
	check := flags.Bool("check", false, "write nothing, and fail if a file is not up to date")
	version := flags.Bool("version", false, "print the version of beangen and of the Go that built it")
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return exitUsage
	}
	if *version {
		fmt.Println(versionLine())
		return 0
	}
	var err error
	if req.Patterns, err = patterns(dir, flags.Args()); err != nil {
		report(stderr, dir, err)
		return exitUsage
	}
	if err := generate(req, *check); err != nil {
		report(stderr, dir, err)
		return exitFailure
	}
	return 0
}

func versionLine() string {
	version := "(unknown)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	return "beangen " + version + " " + runtime.Version()
}

func newFlags(req *scan.Request, stderr io.Writer) *flag.FlagSet {
	flags := flag.NewFlagSet("beangen", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Usage = func() {
		fmt.Fprint(stderr, "usage: beangen [flags] [directories]\n\n"+
			"Beangen writes a bean.Part for each package with //bean: directives.\n\n")
		flags.PrintDefaults()
	}
	flags.Func("gather", "also write a Part that holds all others into the package in `dir`", func(text string) error {
		if req.Gather != "" {
			return errors.New("give it once")
		}
		pattern, err := source.ParsePattern(req.Dir, text)
		if pattern.Tree {
			return errors.New("want the one package to write into; those to scan come after the flags")
		}
		req.Gather = pattern.Dir
		return err
	})
	flags.Func("include", "keep only what matches `rule`: package=DIR, name=GLOB or implements=PACKAGE.TYPE (repeatable)",
		func(rule string) error { return req.Include.Add(req.Dir, rule) })
	flags.Func("exclude", "leave out what matches `rule`, written as for -include (repeatable)",
		func(rule string) error { return req.Exclude.Add(req.Dir, rule) })
	flags.Func("var", "the `name` of each package's Part (default Beans)", func(name string) error {
		if !token.IsIdentifier(name) || !token.IsExported(name) {
			return errors.New("want an exported Go identifier")
		}
		req.Var = name
		return nil
	})
	return flags
}

func patterns(dir string, args []string) ([]source.Pattern, error) {
	if len(args) == 0 {
		args = []string{"."}
	}
	var list []source.Pattern
	for _, arg := range args {
		if strings.HasPrefix(arg, "-") {
			return nil, fmt.Errorf("put %s before the directories", arg)
		}
		pattern, err := source.ParsePattern(dir, arg)
		if err != nil {
			return nil, err
		}
		list = append(list, pattern)
	}
	return list, nil
}

// generate touches no file until it knows the content of all.
func generate(req scan.Request, check bool) error {
	result, err := scan.Scan(req)
	if err != nil {
		return err
	}
	files, err := emit.Files(result)
	if err != nil {
		return err
	}
	changes, err := output.Plan(files)
	if err != nil {
		return err
	}
	if check {
		return stale(changes)
	}
	// go generate lists all files before it runs anything, and fails on one that has gone.
	if os.Getenv("GOFILE") != "" && os.Getenv("GOLINE") != "" {
		changes = output.WithoutRemovals(changes)
	}
	return output.Apply(changes)
}

func stale(changes []output.Change) error {
	var errs []error
	for _, c := range changes {
		if c.Needed() {
			errs = append(errs, fmt.Errorf("%v; run beangen without -check", c))
		}
	}
	return errors.Join(errs...)
}

// report prints each error in err, with paths relative to dir.
func report(w io.Writer, dir string, err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			report(w, dir, err)
		}
		return
	}
	var text strings.Builder
	if list := (scanner.ErrorList)(nil); errors.As(err, &list) {
		list.Sort()
		scanner.PrintError(&text, list)
	} else {
		fmt.Fprintln(&text, "beangen:", err)
	}
	message := text.String()
	if prefix := dir + string(filepath.Separator); filepath.Dir(dir) != dir {
		message = strings.ReplaceAll(message, prefix, "")
	}
	fmt.Fprint(w, message)
}
