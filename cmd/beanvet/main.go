// Beanvet reports mistakes in the wiring of bean containers without running the program.
//
//	beanvet ./...
//	go vet -vettool=$(which beanvet) ./...
//
// docs/beanvet.md is its manual.
package main

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"golang.org/x/tools/go/analysis/singlechecker"

	"github.com/bean/bean/cmd/beanvet/analyzer"
)

func main() {
	// The driver has a -V, which identifies the binary to the go command's cache.
	flag.BoolFunc("version", "print the version of beanvet and of the Go that built it", func(string) error {
		fmt.Println("beanvet", version(), runtime.Version())
		os.Exit(0)
		return nil
	})
	singlechecker.Main(analyzer.Analyzer)
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(unknown)"
}
