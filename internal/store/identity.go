package store

import (
	"math"
	"reflect"
	"sync"
)

// An identity tells one object from all others. That of any other value is zero.
type identity struct {
	typ     reflect.Type
	address uintptr
}

func identify(value any) identity {
	v := reflect.ValueOf(value)
	switch kind := v.Kind(); {
	case kind != reflect.Pointer && kind != reflect.Map && kind != reflect.Chan, v.IsNil():
		return identity{}
	case kind == reflect.Pointer && v.Type().Elem().Size() == 0: // all values of no size may have one address
		return identity{}
	}
	return identity{v.Type(), uintptr(v.UnsafePointer())}
}

// shards is how many parts a table has that all cores write to.
const shards = 16

// shardOf picks the part for an address. Each core allocates from pages of its
// own, so one tends to stay with a part while the others are elsewhere.
func shardOf(address uintptr) int { return int(address >> 13 % shards) }

// objects counts, for each object, the beans that are it.
type objects [shards]struct {
	mu    sync.Mutex
	count map[identity]int
	_     [48]byte // so that no two share a cache line
}

// add reports whether the object was no bean before.
func (o *objects) add(id identity) bool {
	shard := &o[shardOf(id.address)]
	shard.mu.Lock()
	defer shard.mu.Unlock()
	if shard.count == nil {
		shard.count = map[identity]int{}
	}
	before := len(shard.count)
	shard.count[id]++
	return len(shard.count) > before
}

func (o *objects) remove(ids ...identity) {
	for _, id := range ids {
		shard := &o[shardOf(id.address)]
		shard.mu.Lock()
		if shard.count[id]--; shard.count[id] == 0 {
			delete(shard.count, id)
		}
		shard.mu.Unlock()
	}
}

func (o *objects) has(id identity) bool {
	shard := &o[shardOf(id.address)]
	shard.mu.Lock()
	defer shard.mu.Unlock()
	return shard.count[id] > 0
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
