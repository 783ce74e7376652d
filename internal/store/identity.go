package store

import (
	"math"
	"reflect"
	"sync"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/word"
)

// An identity tells one object from all others, as long as something keeps the object alive.
type identity struct{ typ, address uintptr }

func identityOf(object any) identity { return identity{word.Type(object), word.Data(object)} }

// identify returns the identity of a value that is an object, and otherwise zero.
func identify(value any) identity {
	if word.Data(value) == 0 || !hook.IsObject(reflect.TypeOf(value)) {
		return identity{}
	}
	return identityOf(value)
}

// shards is how many parts a table has that all cores write to.
const shards = 16

// shardOf picks the part for an address. Each core allocates from pages of its
// own, so one tends to stay with a part while the others are elsewhere.
func shardOf(address uintptr) uintptr { return address >> 13 % shards }

// objects has each object that is a bean, once for each bean that is it. Every
// request adds to it and takes from it, for which a map is several times too slow.
type objects [shards]objectShard

type objectShard struct {
	mu    sync.Mutex
	slots []identity // open-addressed; its length is a power of two, and it is at most half full
	used  int
	_     [24]byte // so that no two share a cache line
}

// home returns the slot at which the search for an object begins.
func (s *objectShard) home(id identity) int {
	return int(uint64(id.address)*0x9E3779B97F4A7C15>>33) & (len(s.slots) - 1)
}

func (s *objectShard) after(i int) int { return (i + 1) & (len(s.slots) - 1) }

// search returns the first free slot from the object's home on, and whether it has passed the object.
func (s *objectShard) search(id identity) (free int, passed bool) {
	for free = s.home(id); s.slots[free].address != 0; free = s.after(free) {
		passed = passed || s.slots[free] == id
	}
	return free, passed
}

// add reports whether the object was no bean before.
func (o *objects) add(id identity) bool {
	s := &o[shardOf(id.address)]
	s.mu.Lock()
	if s.used++; 2*s.used > len(s.slots) {
		s.grow()
	}
	free, known := s.search(id)
	s.slots[free] = id
	s.mu.Unlock()
	return !known
}

func (s *objectShard) grow() {
	old := s.slots
	s.slots = make([]identity, max(8, 2*len(old)))
	for _, id := range old {
		if id.address != 0 {
			free, _ := s.search(id)
			s.slots[free] = id
		}
	}
}

// remove undoes one add.
func (o *objects) remove(id identity) {
	s := &o[shardOf(id.address)]
	s.mu.Lock()
	gap := s.home(id)
	for s.slots[gap] != id {
		gap = s.after(gap)
	}
	// Each later one whose search would end at the gap moves into it.
	for i, mask := s.after(gap), len(s.slots)-1; s.slots[i].address != 0; i = s.after(i) {
		if (i-s.home(s.slots[i]))&mask >= (i-gap)&mask {
			s.slots[gap], gap = s.slots[i], i
		}
	}
	s.slots[gap] = identity{}
	s.used--
	s.mu.Unlock()
}

func (o *objects) has(id identity) (known bool) {
	s := &o[shardOf(id.address)]
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.used > 0 {
		_, known = s.search(id)
	}
	return known
}

// same reports whether a is a copy of b. Unlike ==, it works on functions, slices and NaNs.
func same(a, b any) bool { return sameValue(reflect.ValueOf(a), reflect.ValueOf(b)) }

func sameValue(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return !a.IsValid() && !b.IsValid()
	}
	a, b = readable(a), readable(b)
	switch a.Kind() {
	case reflect.Interface:
		return sameValue(a.Elem(), b.Elem())
	case reflect.Struct:
		for i := range a.NumField() {
			if !sameValue(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	case reflect.Array:
		for i := range a.Len() {
			if !sameValue(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Func: // Pointer would give the code, which closures share
		closure := func(f reflect.Value) uint64 {
			return reflect.NewAt(reflect.TypeFor[uintptr](), f.Addr().UnsafePointer()).Elem().Uint()
		}
		return closure(a) == closure(b)
	case reflect.Slice, reflect.Map:
		return a.Pointer() == b.Pointer() && (a.Kind() == reflect.Map || a.Len() == b.Len())
	case reflect.Float32, reflect.Float64:
		return math.Float64bits(a.Float()) == math.Float64bits(b.Float())
	default:
		return a.Equal(b)
	}
}

// readable returns v, or a copy, with an address and with its unexported fields open to reading.
func readable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
	}
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}
