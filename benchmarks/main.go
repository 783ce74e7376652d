// Benchmarks runs the same work through bean and other containers, and prints
// the results as Markdown. Run it from its own directory:
//
//	go run . [-rows regexp] [-reps n] [-time d]
//
// docs/performance.md describes the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/bean/bean/benchmarks/internal/contender"
)

// sizeID selects the table of binary sizes as if it were a row.
const sizeID = "size"

type options struct {
	rows string
	reps int
	time time.Duration
}

func main() {
	log.SetFlags(0)
	var o options
	flags := flag.NewFlagSet("benchmarks", flag.ExitOnError)
	flags.StringVar(&o.rows, "rows", ".*", fmt.Sprintf("run the rows that this `regexp` matches in full, of\n%v", rowIDs()))
	flags.IntVar(&o.reps, "reps", 7, "repetitions of each measurement")
	flags.DurationVar(&o.time, "time", 150*time.Millisecond, "least duration of one repetition")
	_ = flags.Parse(os.Args[1:]) // exits on an error
	if flags.NArg() > 0 {
		log.Fatalf("unexpected argument %q: choose rows with -rows", flags.Arg(0))
	}
	testing.Init()
	if err := run(os.Stdout, os.Stderr, o); err != nil {
		log.Fatal(err)
	}
}

func rowIDs() []string {
	var ids []string
	for _, r := range allRows() {
		ids = append(ids, r.id)
	}
	return append(ids, sizeID)
}

func run(out, progress io.Writer, o options) error {
	if o.reps < 1 || o.time <= 0 {
		return errors.New("-reps and -time must be positive")
	}
	chosen, err := regexp.Compile("^(?:" + o.rows + ")$")
	if err != nil {
		return fmt.Errorf("-rows: %w", err)
	}
	if !slices.ContainsFunc(rowIDs(), chosen.MatchString) {
		return fmt.Errorf("-rows %q matches none of %v", o.rows, rowIDs())
	}
	// testing.Benchmark takes its duration from this flag alone.
	if err := flag.Set("test.benchtime", o.time.String()); err != nil {
		return err
	}

	r := report{
		rows:       slices.DeleteFunc(allRows(), func(r row) bool { return !chosen.MatchString(r.id) }),
		contenders: contender.All(),
	}
	if r.results, err = measure(r.rows, r.contenders, o.reps, progress); err != nil {
		return err
	}
	writeSetting(out, o)
	r.write(out)
	if !chosen.MatchString(sizeID) {
		return nil
	}
	sizes, err := measureSizes()
	if err != nil {
		return err
	}
	writeSizes(out, sizes)
	return nil
}
