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
	"strings"

	"golang.org/x/tools/go/analysis/singlechecker"

	"github.com/bean/bean/cmd/beanvet/internal/vet"
)

func main() {
	// The driver has a -V, which identifies the binary to the go command's cache.
	flag.BoolFunc("version", "print the version of beanvet and of the Go that built it", func(string) error {
		fmt.Println("beanvet", version(), runtime.Version())
		os.Exit(0)
		return nil
	})
	// The go command passes the description of one package, and prints all that is said of each.
	underGoVet := strings.HasSuffix(os.Args[len(os.Args)-1], ".cfg")
	singlechecker.Main(vet.New(!underGoVet))
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(unknown)"
}
