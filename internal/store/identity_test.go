package store

import (
	"testing"

	"pgregory.net/rapid"
)

// The addresses are few and mostly share a shard, so that searches collide, wrap round and cross gaps.
func TestPropertyTheObjectsAreAMultiset(t *testing.T) {
	identities := rapid.Custom(func(t *rapid.T) identity {
		page := rapid.SampledFrom([]uintptr{0, 0, shards, 1}).Draw(t, "page")
		return identity{rapid.UintptrRange(1, 2).Draw(t, "type"), page<<13 + 8*rapid.UintptrRange(1, 24).Draw(t, "word")}
	})
	rapid.Check(t, func(t *rapid.T) {
		var (
			table objects
			added []identity
			model = map[identity]int{}
		)
		add := func(t *rapid.T) {
			id := identities.Draw(t, "object")
			if fresh := table.add(id); fresh != (model[id] == 0) {
				t.Fatalf("add(%v) = %t, though it is there %d times", id, fresh, model[id])
			}
			model[id]++
			added = append(added, id)
		}
		remove := func(t *rapid.T) {
			if len(added) == 0 {
				t.Skip()
			}
			at := rapid.IntRange(0, len(added)-1).Draw(t, "which")
			table.remove(added[at])
			model[added[at]]--
			added = append(added[:at], added[at+1:]...)
		}
		compare := func(t *rapid.T) {
			for id, count := range model {
				if table.has(id) != (count > 0) {
					t.Fatalf("has(%v) = %t, though it is there %d times", id, table.has(id), count)
				}
			}
		}
		t.Repeat(map[string]func(*rapid.T){"": compare, "add": add, "add more": add, "remove": remove})
		for len(added) > 0 {
			remove(t)
			compare(t)
		}
	})
}
