package gotypes_test

// This file is compiled, and is also type-checked by the test, so it imports nothing.

type (
	Plain          struct{ N int }
	Pair[K, V any] struct{}
	Alias          = Plain
	Names          []string
	sealed         interface{ seal() }
	Closer         interface{ Close() error }
	Conn           struct{ Plain }
)

func (*Conn) Close() error { return nil }
func (Conn) seal()         {}

var samples struct {
	Int       int
	Byte      byte
	Error     error
	Any       any
	Named     Plain
	Alias     Alias
	Pointer   **Plain
	Generic   Pair[*Plain, map[string]Pair[rune, any]]
	Slice     Names
	Array     [3][]Plain
	Map       map[string]Plain
	Chan      chan (<-chan int)
	Send      chan<- Plain
	Func      func(int, ...Plain) (func() error, error)
	Empty     struct{}
	Sealed    sealed
	Closer    Closer
	Conn      Conn
	ConnPtr   *Conn
	Interface interface {
		Closer
		seal()
	}
	Struct struct {
		Plain
		*Conn `bean:"name=x"`
		n     int
	}
}
