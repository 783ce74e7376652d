package directive

import (
	"go/ast"
	"go/parser"
	"strings"
	"unicode"
)

// Bind is //bean:bind, which makes a component the answer for an interface.
type Bind struct {
	Interface string // a type, as Go source
}

// Verb returns "bind".
func (*Bind) Verb() string { return "bind" }

// maxTypeDepth bounds the recursion of all that reads the type later.
const maxTypeDepth = 100

func (b *Bind) parse(args []word) error {
	var words []string
	for _, w := range args {
		if w.hasValue {
			return w.errorf("%sbind has no options; it takes an interface, as in %[1]sbind shop.Ledger", prefix)
		}
		words = append(words, w.key)
	}
	b.Interface = strings.Join(words, " ")
	expr, err := parser.ParseExpr(b.Interface)
	if err != nil {
		return errorAt(0, "%sbind takes one interface, as in %[1]sbind shop.Ledger; write a line for each", prefix)
	}
	if nestsDeeper(expr, maxTypeDepth) {
		return args[0].errorf("the type nests more than %d levels deep; give it a name", maxTypeDepth)
	}
	return nil
}

func nestsDeeper(root ast.Node, limit int) (deeper bool) {
	ast.PreorderStack(root, nil, func(_ ast.Node, around []ast.Node) bool {
		deeper = deeper || len(around) > limit
		return !deeper
	})
	return deeper
}

// Names returns the identifiers in the type.
func (b *Bind) Names() []string {
	return strings.FieldsFunc(b.Interface, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
