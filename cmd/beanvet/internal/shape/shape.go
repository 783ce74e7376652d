// Package shape carries Go types from one package's analysis to another's.
//
// Export data will not do for that. It lacks the types that a package wires but
// does not export, and those of packages further away. So every type that takes
// part in wiring is written down by a [Writer], and a [Universe] makes go/types
// values of them again. Only those are ever compared, whichever package they are from.
package shape

// A Kind says which of the fields of a [Type] count.
type Kind uint8

// The kinds, each with the fields that it uses.
const (
	Basic     Kind = iota // N is the types.BasicKind
	Named                 // ID, and the type arguments in Elems
	Param                 // N counts the type parameters in scope; it is -1 for any other
	Pointer               // Elems[0]
	Slice                 // Elems[0]
	Array                 // N of Elems[0]
	Chan                  // of Elems[0]; N is the types.ChanDir
	Map                   // from Elems[0] to Elems[1]
	Func                  // Elems has N parameters and then the results; Variadic
	Struct                // Members
	Interface             // Members, with those of embedded interfaces
)

// A Type is a type expression.
type Type struct {
	Kind     Kind
	ID       string
	N        int64
	Variadic bool
	Elems    []*Type
	Members  []Member
}

// A Member is a field or a method.
type Member struct {
	Name     string
	Pkg      string // the import path, if the name is not exported
	Type     *Type
	Tag      string
	Embedded bool
	Pointer  bool // the method has a pointer receiver
}

// A Decl declares a named type.
//
// Most of the types that a bean's type leads to matter only for their identity,
// such as the results of its methods. Their Decl has no Underlying and no Methods,
// which keeps a package that wires an *http.Server from describing all of net/http.
type Decl struct {
	ID           string
	Pkg, PkgName string
	Name         string
	Params       int // a local type has those of its function first
	Underlying   *Type
	Methods      []Member
}
