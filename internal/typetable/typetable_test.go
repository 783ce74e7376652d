package typetable_test

import (
	"sync"
	"testing"

	"github.com/bean/bean/internal/typetable"
)

type (
	a[T any] struct{ _ int }
	b[T any] struct{ _ int }
)

// A probe adds a value of one type, and returns what the table then has for that type.
type probe func(*typetable.Table) (added, got any)

func one[T any]() []probe {
	return []probe{func(t *typetable.Table) (any, any) { return typetable.Add(t, new(T)), typetable.Get[T](t) }}
}

func two[T any]() []probe       { return append(one[a[T]](), one[b[T]]()...) }
func four[T any]() []probe      { return append(two[a[T]](), two[b[T]]()...) }
func eight[T any]() []probe     { return append(four[a[T]](), four[b[T]]()...) }
func sixteen[T any]() []probe   { return append(eight[a[T]](), eight[b[T]]()...) }
func thirtyTwo[T any]() []probe { return append(sixteen[a[T]](), sixteen[b[T]]()...) }

func TestEachTypeKeepsItsFirstValueAsTheTableGrows(t *testing.T) {
	var (
		table  typetable.Table
		probes = append(thirtyTwo[int](), thirtyTwo[string]()...)
		values sync.Map
		wg     sync.WaitGroup
	)
	if typetable.Get[int](&table) != nil {
		t.Error("an empty table has a value")
	}
	for range 8 {
		wg.Go(func() {
			for i, p := range append(probes[:len(probes):len(probes)], probes...) {
				added, got := p(&table)
				if first, _ := values.LoadOrStore(i%len(probes), added); added != first || got != first {
					t.Errorf("type %d has several values", i)
				}
			}
		})
	}
	wg.Wait()
	if typetable.Get[int](&table) != nil {
		t.Error("the table has a value that was never added")
	}
}
