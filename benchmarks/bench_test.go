package main

import (
	"errors"
	"testing"

	"github.com/bean/bean/benchmarks/internal/contender"
)

// BenchmarkRows offers each timed cell of the table to go test's profilers.
func BenchmarkRows(b *testing.B) {
	for _, r := range timedRows() {
		work := r.work.(timed)
		for _, c := range contender.All() {
			b.Run(r.id+"/"+c.Name(), func(b *testing.B) {
				op, err := work.warmUp(c)
				if errors.As(err, new(contender.Unsupported)) {
					b.Skip(err)
				}
				if err == nil {
					b.ReportAllocs()
					err = work.loop(b, op)
				}
				if err != nil {
					b.Fatal(err)
				}
			})
		}
	}
}
