package main

import (
	"errors"
	"testing"

	"github.com/bean/bean/benchmarks/internal/contender"
)

// BenchmarkRows offers each cell of the table to go test's profilers.
func BenchmarkRows(b *testing.B) {
	for _, r := range allRows() {
		for _, c := range contender.All() {
			b.Run(r.id+"/"+c.Name(), func(b *testing.B) {
				op, err := r.warmUp(c)
				if errors.As(err, new(contender.Unsupported)) {
					b.Skip(err)
				}
				if err == nil {
					b.ReportAllocs()
					err = r.loop(b, op)
				}
				if err != nil {
					b.Fatal(err)
				}
			})
		}
	}
}
