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
	"reflect"
	"runtime"
	"strconv"
	"strings"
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
func Current() []Mark {
	pcs := make([]uintptr, 64)
	n := runtime.Callers(2, pcs)
	for n == len(pcs) {
		pcs = make([]uintptr, 4*len(pcs))
		n = runtime.Callers(2, pcs)
	}

	var (
		prefix = reflect.TypeFor[Mark]().PkgPath() + ".digit"
		marks  []Mark
		text   string
	)
	for _, pc := range pcs[:n] {
		digit, ok := strings.CutPrefix(runtime.FuncForPC(pc-1).Name(), prefix)
		if !ok {
			continue
		}
		if text += digit; len(text) == digits {
			m, _ := strconv.ParseUint(text, 16, 32) // the names below hold only digits
			marks, text = append(marks, Mark(m)), ""
		}
	}
	return marks
}

// spell calls the function for the lowest digit of rest, which ends in a 1 bit.
// The calls are direct so that f does not escape.
func spell(rest uint64, f func()) {
	if rest == 1 {
		f()
		return
	}
	switch rest & 15 {
	case 0x0:
		digit0(rest, f)
	case 0x1:
		digit1(rest, f)
	case 0x2:
		digit2(rest, f)
	case 0x3:
		digit3(rest, f)
	case 0x4:
		digit4(rest, f)
	case 0x5:
		digit5(rest, f)
	case 0x6:
		digit6(rest, f)
	case 0x7:
		digit7(rest, f)
	case 0x8:
		digit8(rest, f)
	case 0x9:
		digit9(rest, f)
	case 0xA:
		digitA(rest, f)
	case 0xB:
		digitB(rest, f)
	case 0xC:
		digitC(rest, f)
	case 0xD:
		digitD(rest, f)
	case 0xE:
		digitE(rest, f)
	case 0xF:
		digitF(rest, f)
	}
}

//go:noinline
func digit0(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digit1(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digit2(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digit3(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digit4(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digit5(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digit6(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digit7(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digit8(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digit9(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digitA(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digitB(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digitC(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digitD(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digitE(rest uint64, f func()) { spell(rest>>4, f) }

//go:noinline
func digitF(rest uint64, f func()) { spell(rest>>4, f) }
