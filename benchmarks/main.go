// Benchmarks runs the same work through bean and other containers, and prints
// the results as Markdown. Run it from its own directory:
//
//	go run . [-rows regexp] [-peers regexp] [-reps n] [-time d] [-keep dir] [-w page]
//
// README.md describes the rows, and docs/performance.md the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bean/bean/benchmarks/internal/contender"
	"github.com/bean/bean/benchmarks/internal/graph"
)

const everything = ".*"

type options struct {
	rows, peers string
	reps        int
	time        time.Duration
	keep, page  string
}

func main() {
	log.SetFlags(0)
	var o options
	flags := flag.NewFlagSet("benchmarks", flag.ExitOnError)
	flags.StringVar(&o.rows, "rows", everything, fmt.Sprintf("run the rows that this `regexp` matches in full, of\n%v", names(allRows(nil), rowID)))
	flags.StringVar(&o.peers, "peers", everything, "set bean beside the contenders that this `regexp` matches in full")
	flags.IntVar(&o.reps, "reps", 7, "repetitions of each measurement")
	flags.DurationVar(&o.time, "time", 150*time.Millisecond, "least duration of one repetition")
	flags.StringVar(&o.keep, "keep", "", "leave the programs that rows build in this new `directory`")
	flags.StringVar(&o.page, "w", "", "also rewrite the results in this Markdown `file`")
	_ = flags.Parse(os.Args[1:]) // exits on an error
	if flags.NArg() > 0 {
		log.Fatalf("unexpected argument %q: choose rows with -rows", flags.Arg(0))
	}
	testing.Init()
	if err := run(os.Stdout, os.Stderr, o); err != nil {
		log.Fatal(err)
	}
}

func run(out, progress io.Writer, o options) error {
	if err := o.check(); err != nil {
		return err
	}
	dir, err := o.makeDir()
	if err != nil {
		return err
	}
	if o.keep == "" {
		defer os.RemoveAll(dir)
	}
	var r report
	if r.rows, err = choose("-rows", o.rows, allRows(newWorkspace(dir, graph.AppSize)), rowID); err != nil {
		return err
	}
	if r.contenders, err = choose("-peers", o.peers, contender.All(), contender.Contender.Name, subject); err != nil {
		return err
	}
	// testing.Benchmark takes its duration from this flag alone.
	if err := flag.Set("test.benchtime", o.time.String()); err != nil {
		return err
	}
	if r.results, err = measure(r.rows, r.contenders, o.reps, progress); err != nil {
		return err
	}
	results := setting(o) + r.table() + r.summary()
	fmt.Fprint(out, results, r.targets())
	if o.page == "" {
		return nil
	}
	return rewrite(o.page, results)
}

func (o options) check() error {
	switch {
	case o.reps < 1 || o.time <= 0:
		return errors.New("-reps and -time must be positive")
	case o.page == "":
		return nil
	case o.rows != everything || o.peers != everything:
		return errors.New("-w records a whole run, so it takes neither -rows nor -peers")
	}
	_, _, err := aroundResults(o.page)
	return err
}

func (o options) makeDir() (string, error) {
	if o.keep == "" {
		return os.MkdirTemp("", "bean-benchmarks")
	}
	if err := os.Mkdir(o.keep, 0o755); err != nil {
		return "", fmt.Errorf("-keep: %w", err)
	}
	return filepath.Abs(o.keep)
}

// choose returns the items whose names the pattern matches in full, and those named in always.
func choose[T any](flag, pattern string, items []T, name func(T) string, always ...string) ([]T, error) {
	chosen, err := regexp.Compile("^(?:" + pattern + ")$")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	if all := names(items, name); !slices.ContainsFunc(all, chosen.MatchString) {
		return nil, fmt.Errorf("%s %q matches none of %q", flag, pattern, all)
	}
	return slices.DeleteFunc(items, func(item T) bool {
		return !chosen.MatchString(name(item)) && !slices.Contains(always, name(item))
	}), nil
}

func rowID(r row) string { return r.id }

func names[T any](items []T, name func(T) string) []string {
	var all []string
	for _, item := range items {
		all = append(all, name(item))
	}
	return all
}

const beginResults, endResults = "<!-- results: begin -->", "<!-- results: end -->"

// aroundResults returns the text of a page before and after its results.
func aroundResults(page string) (before, after string, err error) {
	text, err := os.ReadFile(page)
	if err != nil {
		return "", "", fmt.Errorf("-w: %w", err)
	}
	before, rest, _ := strings.Cut(string(text), beginResults)
	_, after, found := strings.Cut(rest, endResults)
	if !found {
		return "", "", fmt.Errorf("-w: %s has no %s followed by %s", page, beginResults, endResults)
	}
	return before, after, nil
}

func rewrite(page, results string) error {
	before, after, err := aroundResults(page)
	if err != nil {
		return err
	}
	return os.WriteFile(page, []byte(before+beginResults+"\n"+results+endResults+after), 0o644)
}
