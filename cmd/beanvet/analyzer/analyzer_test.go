package analyzer_test

import (
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"github.com/bean/bean/cmd/beanvet/analyzer"
)

// The command's tests have the cases. This one is a driver of its own, as golangci-lint is.
func TestInAnotherDriver(t *testing.T) {
	t.Setenv("GOWORK", "off")
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Dir: "../testdata/cases"}, "./across/boot")
	if err != nil {
		t.Fatal(err)
	}
	graph, err := checker.Analyze([]*analysis.Analyzer{analyzer.Analyzer}, pkgs, &checker.Options{SanityCheck: true})
	if err != nil {
		t.Fatal(err)
	}
	if root := graph.Roots[0]; root.Err != nil || len(root.Diagnostics) != 1 || root.Diagnostics[0].Category != "wiring" {
		t.Errorf("got the error %v and the reports %+v, want one of wiring", root.Err, root.Diagnostics)
	}
}
