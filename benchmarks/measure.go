package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/bean/bean/benchmarks/internal/contender"
)

// A cell is a place in the table.
type cell struct{ row, contender string }

// A result holds a cell's figures for one operation, one from each repetition.
type result struct {
	ns, allocs, bytes []float64
	unsupported       contender.Unsupported
}

type results map[cell]result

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
				at := cell{r.id, c.Name()}
				res := all[at]
				if err := res.repeat(r, c); err != nil && !errors.As(err, &res.unsupported) {
					return nil, fmt.Errorf("%s, %s: %w", r.id, c.Name(), err)
				}
				all[at] = res
			}
		}
	}
	return all, nil
}

// repeat makes a new container each time, so that no contender's heap is there
// to change the pace of the garbage collector for another.
func (res *result) repeat(r row, c contender.Contender) error {
	op, err := r.warmUp(c)
	if err != nil {
		return err
	}
	b := testing.Benchmark(func(b *testing.B) { err = errors.Join(err, r.loop(b, op)) })
	if err != nil {
		return err
	}
	n := float64(b.N)
	res.ns = append(res.ns, float64(b.T)/n)
	res.allocs = append(res.allocs, math.Round(float64(b.MemAllocs)/n))
	res.bytes = append(res.bytes, float64(b.MemBytes)/n)
	return nil
}

func (r row) warmUp(c contender.Contender) (contender.Op, error) {
	op, err := r.prepare(c)
	if err == nil {
		_, err = op()
	}
	return op, err
}

func (r row) loop(b *testing.B, op contender.Op) error {
	if r.parallel {
		return loopParallel(b, op)
	}
	for b.Loop() {
		if _, err := op(); err != nil {
			return err
		}
	}
	return nil
}

func loopParallel(b *testing.B, op contender.Op) (first error) {
	var once sync.Once
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			if _, err := op(); err != nil {
				once.Do(func() { first = err })
			}
		}
	})
	return first
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// ratio returns a's median over b's, or false if either was not measured.
func ratio(a, b []float64) (float64, bool) {
	if len(a) == 0 || len(b) == 0 {
		return 0, false
	}
	return median(a) / median(b), true
}
