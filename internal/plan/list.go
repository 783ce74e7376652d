package plan

import (
	"iter"
	"slices"
)

// Nodes is a slice that cannot be written to. It is not generic, as each package that
// names a Part would have to compile its instances.
type Nodes struct{ items []*Node }

// Len returns the number of nodes.
func (l Nodes) Len() int { return len(l.items) }

// At returns one node.
func (l Nodes) At(i int) *Node { return l.items[i] }

// All yields the nodes with their places.
func (l Nodes) All() iter.Seq2[int, *Node] { return slices.All(l.items) }

// Clone returns the nodes in a slice of the caller's own.
func (l Nodes) Clone() []*Node { return slices.Clone(l.items) }

// Bindings is like [Nodes].
type Bindings struct{ items []Binding }

// Len returns the number of bindings.
func (l Bindings) Len() int { return len(l.items) }

// At returns one binding.
func (l Bindings) At(i int) *Binding { return &l.items[i] }

// All yields the bindings with their places.
func (l Bindings) All() iter.Seq2[int, *Binding] {
	return func(yield func(int, *Binding) bool) {
		for i := range l.items {
			if !yield(i, &l.items[i]) {
				return
			}
		}
	}
}

// appendNew appends the items that are not in list yet.
func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// filter returns, in a new slice, the items to keep.
func filter[T any](items []T, keep func(T) bool) (kept []T) {
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// settle offers the items to take until it takes no more, and returns the rest.
// It is for parts that may refer to others of their kind in any order.
func settle[T any](items []T, take func(T) bool) []T {
	for before := -1; len(items) != before; {
		before = len(items)
		items = filter(items, func(item T) bool { return !take(item) })
	}
	return items
}

func listOr[T any](list, otherwise []T) []T {
	if list == nil {
		return otherwise
	}
	return list
}
