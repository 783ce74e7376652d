package table_test

import (
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/bean/bean/internal/table"
)

type (
	a[T any] struct{ _ int }
	b[T any] struct{ _ int }
)

// A probe adds a value of one type, and returns what the table then has for that type.
type probe func(*table.Types) (added, got any)

func one[T any]() []probe {
	return []probe{func(t *table.Types) (any, any) { return table.AddType(t, new(T)), table.ByType[T](t) }}
}

func two[T any]() []probe       { return append(one[a[T]](), one[b[T]]()...) }
func four[T any]() []probe      { return append(two[a[T]](), two[b[T]]()...) }
func eight[T any]() []probe     { return append(four[a[T]](), four[b[T]]()...) }
func sixteen[T any]() []probe   { return append(eight[a[T]](), eight[b[T]]()...) }
func thirtyTwo[T any]() []probe { return append(sixteen[a[T]](), sixteen[b[T]]()...) }

func TestEachTypeKeepsItsFirstValueAsTheTableGrows(t *testing.T) {
	var (
		types  table.Types
		probes = append(thirtyTwo[int](), thirtyTwo[string]()...)
		values sync.Map
		wg     sync.WaitGroup
	)
	if table.ByType[int](&types) != nil {
		t.Error("an empty table has a value")
	}
	for range 8 {
		wg.Go(func() {
			for i, p := range append(probes[:len(probes):len(probes)], probes...) {
				added, got := p(&types)
				if first, _ := values.LoadOrStore(i%len(probes), added); added != first || got != first {
					t.Errorf("type %d has several values", i)
				}
			}
		})
	}
	wg.Wait()
	if table.ByType[int](&types) != nil {
		t.Error("the table has a value that was never added")
	}
}

func TestANameHasOneValueForEachType(t *testing.T) {
	var names table.Names
	numbers, words := map[string]*int{}, map[string]*string{}
	for i := range 500 {
		name := strings.Repeat("n", i%13) + strconv.Itoa(i)[:1+i%len(strconv.Itoa(i))]
		if numbers[name] == nil {
			numbers[name], words[name] = new(int), new(string)
			table.AddName(&names, name, numbers[name])
			table.AddName(&names, name, words[name])
		}
		table.AddName(&names, name, new(int))
	}
	for name := range numbers {
		if table.ByName[int](&names, name) != numbers[name] || table.ByName[string](&names, name) != words[name] {
			t.Errorf("%q has another value than its first", name)
		}
		if table.ByName[bool](&names, name) != nil || table.ByName[int](&names, name+"?") != nil {
			t.Errorf("near %q, the table has a value that was never added", name)
		}
	}
}
