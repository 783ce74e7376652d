// Package analyzer has beanvet's [Analyzer], for drivers such as golangci-lint.
package analyzer

import (
	"github.com/bean/bean/cmd/beanvet/internal/vet"
)

// Analyzer reports mistakes in the wiring of bean containers. It needs type
// information and facts. Its flag "unseen" makes it also report what it could not work out.
//
// A report may be for a line in a package that the analysed one imports. The
// Category of a report is its name.
var Analyzer = vet.New(false)
