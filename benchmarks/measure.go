package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/bean/bean/benchmarks/internal/contender"
)

// A work is what a row measures.
type work interface {
	// sample measures once. The error may be a contender.Unsupported.
	sample(contender.Contender) (sample, error)
	// format returns the text of a cell, given that of its time.
	format(time string, s sample) string
}

// A sample holds the figures for one operation. Those that a work has no use for are zero.
type sample struct{ ns, allocs, bytes float64 }

func timeOf(s sample) float64   { return s.ns }
func allocsOf(s sample) float64 { return s.allocs }
func bytesOf(s sample) float64  { return s.bytes }

// A cell is a place in the table.
type cell struct{ row, contender string }

// results holds a sample from each repetition, for the cells that were measured.
type results map[cell][]sample

// measure goes through the whole table once for each repetition, so that a
// drift in the machine's load meets all cells alike. The contenders also take
// turns to go first.
func measure(rows []row, contenders []contender.Contender, reps int, progress io.Writer) (results, error) {
	all := results{}
	for rep := range reps {
		fmt.Fprintf(progress, "repetition %d of %d\n", rep+1, reps)
		for _, r := range rows {
			for i := range contenders {
				c := contenders[(i+rep)%len(contenders)]
				s, err := r.work.sample(c)
				if errors.As(err, new(contender.Unsupported)) {
					continue
				} else if err != nil {
					return nil, fmt.Errorf("%s, %s: %w", r.id, c.Name(), err)
				}
				at := cell{r.id, c.Name()}
				all[at] = append(all[at], s)
			}
		}
	}
	return all, nil
}

func (all results) sorted(at cell, figure func(sample) float64) []float64 {
	var values []float64
	for _, s := range all[at] {
		values = append(values, figure(s))
	}
	slices.Sort(values)
	return values
}

// median returns the median of each figure, or false if the cell was not measured.
func (all results) median(at cell) (sample, bool) {
	if len(all[at]) == 0 {
		return sample{}, false
	}
	of := func(figure func(sample) float64) float64 { return middle(all.sorted(at, figure)) }
	return sample{ns: of(timeOf), allocs: of(allocsOf), bytes: of(bytesOf)}, true
}

func middle(sorted []float64) float64 { return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2 }

// ratio returns a's median over b's, or false if either lacks the figure.
func (all results) ratio(a, b cell, figure func(sample) float64) (float64, bool) {
	x, _ := all.median(a)
	y, _ := all.median(b)
	return figure(x) / figure(y), figure(x) > 0 && figure(y) > 0
}
