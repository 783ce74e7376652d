// Package word reads the two machine words of an interface value, which reflect
// does at ten times the cost.
//
// It is the only package of the module that imports unsafe. It gives numbers to
// hash and compare, and turns none of them back into a pointer.
package word

import "unsafe"

// Type returns the address of v's dynamic type, or zero if v is nil.
func Type(v any) uintptr { return (*[2]uintptr)(unsafe.Pointer(&v))[0] }

// Data returns the address that v holds if it is a pointer, a map, a channel or
// a function, and so zero if that or v is nil. For other values it has no meaning.
func Data(v any) uintptr { return (*[2]uintptr)(unsafe.Pointer(&v))[1] }
