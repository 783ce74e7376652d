// Both is go vet's own tool with beanvet's analyzer added.
package main

import (
	"golang.org/x/tools/go/analysis/suite/vet"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/bean/bean/cmd/beanvet/analyzer"
)

func main() { unitchecker.Main(append(vet.Suite, analyzer.Analyzer)...) }
