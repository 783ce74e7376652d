// Package table holds values by their type, or by a name and their type, and finds
// one in a few nanoseconds without a lock.
package table

import (
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/word"
)

// Types holds at most one *T for each type T. It is safe for concurrent use. The zero value is empty.
type Types struct{ table }

// Names holds at most one *T for each name and type T. It is safe for concurrent use. The zero value is empty.
type Names struct{ table }

type table struct {
	// slots is open-addressed. Its length is a power of two, it is at most half
	// full, and a filled slot never changes.
	slots atomic.Pointer[[]atomic.Pointer[entry]]

	mu   sync.Mutex // held by writers
	used int
}

type entry struct {
	value any
	name  string
	hash  uint
}

// ByType returns the *T in t, or nil.
func ByType[T any](t *Types) *T {
	p := t.slots.Load()
	if p == nil {
		return nil
	}
	slots := *p
	for i := hashType((*T)(nil)); ; i++ {
		e := slots[i&uint(len(slots)-1)].Load()
		if e == nil {
			return nil
		}
		if v, ok := e.value.(*T); ok {
			return v
		}
	}
}

// ByName returns the *T of that name in t, or nil.
func ByName[T any](t *Names, name string) *T {
	p := t.slots.Load()
	if p == nil {
		return nil
	}
	slots := *p
	for i := hashName(name); ; i++ {
		e := slots[i&uint(len(slots)-1)].Load()
		if e == nil {
			return nil
		}
		if v, ok := e.value.(*T); ok && e.name == name {
			return v
		}
	}
}

// AddType puts v in t unless a *T is there already, and returns the one in t.
func AddType[T any](t *Types, v *T) *T {
	t.mu.Lock()
	defer t.mu.Unlock()
	if old := ByType[T](t); old != nil {
		return old
	}
	t.add(&entry{value: v, hash: hashType(v)})
	return v
}

// AddName puts v in t unless a *T of that name is there already.
func AddName[T any](t *Names, name string, v *T) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if ByName[T](t, name) == nil {
		t.add(&entry{v, name, hashName(name)})
	}
}

func (t *table) add(e *entry) {
	t.used++
	var slots []atomic.Pointer[entry]
	if p := t.slots.Load(); p != nil {
		slots = *p
	}
	if 2*t.used > len(slots) {
		grown := make([]atomic.Pointer[entry], max(16, 2*len(slots)))
		for i := range slots {
			if old := slots[i].Load(); old != nil {
				insert(grown, old)
			}
		}
		t.slots.Store(&grown)
		slots = grown
	}
	insert(slots, e)
}

func insert(slots []atomic.Pointer[entry], e *entry) {
	for i := e.hash; !slots[i&uint(len(slots)-1)].CompareAndSwap(nil, e); {
		i++
	}
}

const fibonacci = 0x9E3779B97F4A7C15

func hashType(v any) uint { return uint(uint64(word.Type(v)) * fibonacci >> 32) }

// hashName needs no secret seed: only names that the program itself has defined are added.
func hashName(name string) uint {
	h := uint64(len(name))
	for ; len(name) > 4; name = name[4:] {
		h = (h ^ h>>32 ^ first4(name)) * fibonacci
	}
	if len(name) == 4 {
		return uint((h ^ h>>32 ^ first4(name)) * fibonacci >> 32)
	}
	for i := range len(name) {
		h ^= uint64(name[i]) << (8 * i)
	}
	return uint((h ^ h>>32) * fibonacci >> 32)
}

// first4 returns the first four bytes, which the compiler loads at once.
func first4(s string) uint64 {
	return uint64(uint32(s[0]) | uint32(s[1])<<8 | uint32(s[2])<<16 | uint32(s[3])<<24)
}
