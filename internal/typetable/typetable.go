// Package typetable holds at most one *T for each type T, and finds it in a few
// nanoseconds without a lock.
//
// It is the only package of the module that imports unsafe, and it does so only
// to compute a hash: a hit is confirmed by an ordinary type assertion.
package typetable

import (
	"sync"
	"sync/atomic"
	"unsafe"
)

// A Table is safe for concurrent use. The zero value is empty.
type Table struct {
	// slots is open-addressed. Its length is a power of two, it is at most half
	// full, and a filled slot never changes.
	slots atomic.Pointer[[]atomic.Pointer[any]]

	mu   sync.Mutex // held by writers
	used int
}

// Get returns the *T in t, or nil.
func Get[T any](t *Table) *T {
	p := t.slots.Load()
	if p == nil {
		return nil
	}
	slots := *p
	for i := hash((*T)(nil)); ; i++ {
		entry := slots[i&uint(len(slots)-1)].Load()
		if entry == nil {
			return nil
		}
		if v, ok := (*entry).(*T); ok {
			return v
		}
	}
}

// Add puts v in t unless a *T is there already, and returns the one in t.
func Add[T any](t *Table, v *T) *T {
	t.mu.Lock()
	defer t.mu.Unlock()
	if old := Get[T](t); old != nil {
		return old
	}
	t.add(v)
	return v
}

func (t *Table) add(entry any) {
	t.used++
	var slots []atomic.Pointer[any]
	if p := t.slots.Load(); p != nil {
		slots = *p
	}
	if 2*t.used > len(slots) {
		grown := make([]atomic.Pointer[any], max(16, 2*len(slots)))
		for i := range slots {
			if old := slots[i].Load(); old != nil {
				insert(grown, old)
			}
		}
		t.slots.Store(&grown)
		slots = grown
	}
	insert(slots, &entry)
}

func insert(slots []atomic.Pointer[any], entry *any) {
	i := hash(*entry)
	for !slots[i&uint(len(slots)-1)].CompareAndSwap(nil, entry) {
		i++
	}
}

// hash scatters the address of v's type, which is the first word of an interface.
func hash(v any) uint {
	const fibonacci = 0x9E3779B97F4A7C15
	return uint(uint64(*(*uintptr)(unsafe.Pointer(&v))) * fibonacci >> 32)
}
