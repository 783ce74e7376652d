// Package stackmark lets a goroutine find out which marked calls it is inside.
//
// Code that is about to wait for a piece of work must know whether that work is
// further up its own stack, and Go gives a goroutine no identity to compare.
// [Mark.Run] therefore spells a number on the stack, one nested call for each
// hexadecimal digit, and [Current] reads the numbers back. Marking costs tens of
// nanoseconds and takes no lock. Reading costs microseconds, and is
// for those who are about to wait anyway.
package stackmark

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
)

// A Mark identifies a call. The zero Mark is none.
type Mark uint32

const digits = 8

// New returns a random Mark. Marks are only compared among the few calls that
// are under way together, where one pair in four billion is equal.
func New() Mark {
	return Mark(max(1, rand.Uint32()))
}

// Plus returns the nth Mark after m. Run is quicker on marks that count up than
// on marks from New, as the processor can predict its calls.
func (m Mark) Plus(n int) Mark { return max(1, m+Mark(n)) }

// Run calls f with m on the stack.
func (m Mark) Run(f func()) {
	spell(1<<(4*digits)|uint64(m), f)
}

// Current returns the marks on the calling goroutine's stack, innermost first.
func Current() (marks []Mark) {
	pcs := make([]uintptr, 64)
	n := runtime.Callers(2, pcs)
	for n == len(pcs) {
		pcs = make([]uintptr, 4*len(pcs))
		n = runtime.Callers(2, pcs)
	}

	sites, m, count := callSites(), Mark(0), 0
	for _, pc := range pcs[:n] {
		if digit := slices.Index(sites, pc); digit >= 0 {
			if m, count = m<<4|Mark(digit), count+1; count%digits == 0 {
				marks = append(marks, m)
			}
		}
	}
	return marks
}

// callSites returns the return address that each digit leaves on the stack.
var callSites = sync.OnceValue(func() []uintptr {
	sites := make([]uintptr, 16)
	for digit := range sites {
		spell(16|uint64(digit), func() { runtime.Callers(3, sites[digit:digit+1]) })
	}
	return sites
})

// spell calls itself from the place for the lowest digit of rest, which ends in a 1 bit.
//
//go:noinline
func spell(rest uint64, f func()) {
	if rest == 1 {
		f()
		return
	}
	switch next := rest >> 4; rest & 15 {
	case 0x0:
		spell(next, f)
	case 0x1:
		spell(next, f)
	case 0x2:
		spell(next, f)
	case 0x3:
		spell(next, f)
	case 0x4:
		spell(next, f)
	case 0x5:
		spell(next, f)
	case 0x6:
		spell(next, f)
	case 0x7:
		spell(next, f)
	case 0x8:
		spell(next, f)
	case 0x9:
		spell(next, f)
	case 0xA:
		spell(next, f)
	case 0xB:
		spell(next, f)
	case 0xC:
		spell(next, f)
	case 0xD:
		spell(next, f)
	case 0xE:
		spell(next, f)
	case 0xF:
		spell(next, f)
	}
}
