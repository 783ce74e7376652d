package main

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"testing"

	"github.com/bean/bean/benchmarks/internal/contender"
)

// timed is work that runs in this process, and is timed by package testing.
type timed struct {
	prepare  func(contender.Contender) (contender.Op, error)
	parallel bool
}

// sample makes a new container each time, so that no contender's heap is there
// to change the pace of the garbage collector for another.
func (t timed) sample(c contender.Contender) (sample, error) {
	op, err := t.warmUp(c)
	if err != nil {
		return sample{}, err
	}
	b := testing.Benchmark(func(b *testing.B) { err = errors.Join(err, t.loop(b, op)) })
	n := float64(b.N)
	return sample{ns: float64(b.T) / n, allocs: math.Round(float64(b.MemAllocs) / n), bytes: float64(b.MemBytes) / n}, err
}

func (timed) format(time string, s sample) string {
	return fmt.Sprintf("%s (%s)", time, count(s.allocs))
}

func (t timed) warmUp(c contender.Contender) (contender.Op, error) {
	op, err := t.prepare(c)
	if err == nil {
		_, err = op()
	}
	return op, err
}

func (t timed) loop(b *testing.B, op contender.Op) error {
	if t.parallel {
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
