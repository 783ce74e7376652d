package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// largeProgram has 200 packages of five beans, each of which needs one of an earlier
// package, and a command that wires them all. A new edition is in no cache.
func largeProgram(edition int64) map[string]string {
	const packages, beans = 200, 5
	files, imports, modules := map[string]string{}, "", ""
	for p := range packages {
		var text, parts strings.Builder
		earlier, dependency := "", "*slog.Logger"
		if p > 0 {
			earlier, dependency = fmt.Sprintf("%q", fmt.Sprint("example.com/app/p", p/2)), fmt.Sprintf("*p%d.Service0", p/2)
		}
		fmt.Fprintf(&text, largePackage, p, earlier, edition)
		for b := range beans {
			fmt.Fprintf(&text, largeBean, b, dependency)
			fmt.Fprintf(&parts, "bean.Provide(bean.Func2(NewService%d)),\n", b)
		}
		fmt.Fprintf(&text, "var Module = bean.Module(\"p%d\",\n%s)\n", p, &parts)
		files[fmt.Sprintf("p%d/p.go", p)] = text.String()
		imports, modules = imports+fmt.Sprintf("\"example.com/app/p%d\"\n", p), modules+fmt.Sprintf("p%d.Module,\n", p)
	}
	files["main.go"] = fmt.Sprintf(largeMain, imports, modules)
	return files
}

const (
	largePackage = `package p%d

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"

	%s
	"github.com/bean/bean"
)

const Edition = %d
`
	largeBean = `
type Service%d struct {
	next %s
	log  *slog.Logger
	seen map[string]int
}

func NewService%[1]d(next %[2]s, log *slog.Logger) *Service%[1]d {
	return &Service%[1]d{next, log, map[string]int{}}
}

func (s *Service%[1]d) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var names []string
	if err := json.NewDecoder(r.Body).Decode(&names); err != nil {
		http.Error(w, fmt.Sprintf("reading the names: %%v", err), http.StatusBadRequest)
		return
	}
	for _, name := range names {
		s.seen[name]++
	}
	s.log.InfoContext(r.Context(), "counted", "names", len(names))
}
`
	largeMain = `package main

import (
	"log/slog"

	%s
	"github.com/bean/bean"
)

func main() {
	if _, err := bean.New(bean.Supply(slog.Default()), %s); err != nil {
		panic(err)
	}
}
`
)

// BenchmarkAgainstGoVet reports processor times as shares of go vet's, for a program that is
// new to the build cache while the standard library and bean are not. So go vet has to compile
// it first; "built" leaves that out. "added" is what the analyzer adds to those of go vet in one tool.
func BenchmarkAgainstGoVet(b *testing.B) {
	cost := func(dir string, command ...string) (seconds float64) {
		for _, pattern := range []string{"./p0", "./..."} { // the first fills the cache
			cmd := exec.Command(command[0], append(command[1:], pattern)...)
			cmd.Dir = dir
			cmd.Env = append(cmd.Environ(), "GOWORK=off")
			if out, err := cmd.CombinedOutput(); err != nil || len(out) > 0 {
				b.Fatalf("%s: %v\n%s", command, err, out)
			}
			seconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
		}
		return seconds
	}
	tools := b.TempDir()
	if output, ok := run(b, ".", "go", "build", "-o", tools, "./testdata/suite/plain", "./testdata/suite/both"); !ok {
		b.Fatal(output)
	}
	var build, vet, added, alone, vettool float64
	for b.Loop() {
		dir := newModule(b, largeProgram(time.Now().UnixNano()))
		build += cost(dir, "go", "build")
		plain := cost(dir, "go", "vet", "-vettool="+filepath.Join(tools, "plain"))
		vet, added = vet+plain, added+cost(dir, "go", "vet", "-vettool="+filepath.Join(tools, "both"))-plain
		alone += cost(dir, beanvet)
		vettool += cost(dir, "go", "vet", "-vettool="+beanvet)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric((build+vet)/float64(b.N), "vet-s")
	b.ReportMetric(vet/float64(b.N), "built-vet-s")
	for name, seconds := range map[string]float64{"added": added, "beanvet": alone, "vettool": vettool} {
		b.ReportMetric(seconds/(build+vet), name+"/vet")
		b.ReportMetric(seconds/vet, name+"/built-vet")
	}
}
