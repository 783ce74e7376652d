package foreign

import (
	"example.com/library"
	"github.com/bean/bean"
)

func Main() {
	bean.New( // want `(?s)no bean of type \*library.Key.*library/library.go:8`
		library.Variable,
		library.Function(), // want `(?s)no bean of type library.Key.*library/library.go:10`
	)
}
