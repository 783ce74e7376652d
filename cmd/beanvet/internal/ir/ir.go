// Package ir is the small language in which beanvet keeps the code that takes
// part in wiring. It is plain data, so it can be passed on as an analysis fact,
// and it has only what is needed to follow parts: all else is [Unknown].
package ir

import (
	"go/token"

	"github.com/bean/bean/cmd/beanvet/internal/shape"
)

// BeanPath is the import path of package bean, whose functions the evaluator knows by name.
const BeanPath = "github.com/bean/bean"

// Code is the wiring code of one package.
type Code struct {
	Funcs []*Func
	Types []*shape.Decl
}

// A Func is a function, a method, a function literal, or what initialises a package variable.
type Func struct {
	Name     string  // as "path/pkg.F" or "path/pkg.T.M"; a literal has none
	Params   []*Node // a Local or an Unknown for each, the receiver first
	Slots    int     // how many variables it has; a literal uses those of its function
	Body     *Node
	Variable bool // it gives the initial value of the package variable Name
	Open     bool // that variable is a list or a function that importers can change
	Test     bool // it stands in a test file
	TakesTB  bool // it has a testing.TB for a parameter
	Helper   bool // it calls testing's Helper, and so asks that its caller be blamed
}

// A Node is an expression or a statement. Its Op says which fields count.
type Node struct {
	Op    Op
	N     int64
	Text  string
	Args  []*Node
	Types []*shape.Type
	Site  *Site
	Func  *Func
	Ref   *Ref
	Use   Use
}

// An Op is a kind of [Node].
type Op uint8

// Expressions.
const (
	Unknown  Op = iota // anything; Args are evaluated, and may be changed from then on
	Nil                //
	Bool               // N != 0
	Int                // N
	String             // Text
	Local              // the variable N
	Global             // the package variable Text
	Function           // Ref, with the type arguments Types; Func if it is a literal
	Typed              // Args[0], which has the type Types[0]
	Call               // of Args[0] with the other Args, the variadic ones as one List; Site, Use
	Tuple              // of Args
	List               // a slice or an array of Args
	Concat             // a new list of the lists Args
	Append             // the list Args[0] and then the list Args[1], perhaps in the first one's array
	Slice              // Args[0][Args[1]:], or Args[0][Args[1]:Args[2]]
	Index              // the element Args[1] of the list or tuple Args[0]
	Len                // of Args[0]
	Struct             // with the fields Args
	Field              // number N of the struct Args[0]
	Choose             // Args[1] if Args[0] is true, and otherwise Args[2]
	Binary             // Args[0] and Args[1], with the token.Token N between them
)

// Statements. An expression is one too.
const (
	Block   Op = iota + Binary + 1 // Args; a Jump can leave it if N is not 0
	Assign                         // Args[0], a tuple if there are several, to the other Args
	If                             // Args[0], then Args[1], else Args[2]
	For                            // while Args[0], Args[1]; Args[2] assigns what any number of rounds leave
	Range                          // over Args[0], with Args[1] and Args[2] as in For, and the key and the element in Args[3:]
	Jump                           // to the end of the Block N
	Return                         // Args[0]
	Abandon                        // the function fails, or the program ends: nothing that follows from it counts
)

// A Ref says what is known of a function without its body.
type Ref struct {
	Name      string      // as in Func
	Signature *shape.Type // nil where the function is only called
	Params    []string    // their names
	Symbol    string      // as the running program has it, without directories
	Method    string      // its name, if the function is a method expression
	Hidden    bool        // the compiler makes a closure of that, as its type has a type parameter in it
}

// A Use is what a caller does if a call fails.
type Use uint8

// The uses.
const (
	Returned Use = iota // it fails too
	Demanded            // it cannot go on, or it does not look
	Examined            // it looks at the error in some other way
	Expected            // it tests for one of bean's errors, recovers, or passes a testing.TB of its own
)

// A Site is a place in the source.
type Site struct {
	Pkg, Module string
	File        string         // the file that was parsed
	Position    token.Position // as line directives have it; the Offset is in File
	Label       string         // as package bean prints it, such as "shop/module.go:31"
	Ignored     []string       // the names of the reports that a comment silences here
}
