package main

import (
	"fmt"
	"os"

	"github.com/bean/bean/benchmarks/internal/contender"
	"github.com/bean/bean/benchmarks/internal/source"
)

// wirings holds a wiring for each contender that takes part in a row.
type wirings map[string]source.Wiring

// compiled is the compiler's work on the package that holds an application. Its
// time is processor time, and its bytes are the archive's for each bean. It leaves
// out go build, whose own work grows with a container's imports.
type compiled struct {
	*workspace
	wirings wirings
}

func (w compiled) sample(c contender.Contender) (sample, error) {
	wiring, ok := w.wirings[c.Name()]
	if !ok {
		return sample{}, contender.Unsupported("stands in another row")
	}
	if err := w.add(wiring); err != nil {
		return sample{}, err
	}
	sources := []string{w.path(wiring.Name, "app.go")}
	if wiring.Beangen {
		sources = append(sources, w.path(wiring.Name, "beans_gen.go"))
	}
	archive := w.path(wiring.Name + ".a")
	flags := []string{"tool", "compile", "-p", "app/" + wiring.Name, "-complete", "-pack", "-importcfg", w.importcfg(wiring), "-o", archive}
	_, took, err := command(w.dir, "go", append(flags, sources...)...)
	if err != nil {
		return sample{}, err
	}
	size, err := fileSize(archive)
	return sample{ns: float64(took), bytes: float64(size) / float64(len(w.graph))}, err
}

func (compiled) format(time string, s sample) string {
	return fmt.Sprintf("%s (%s kB)", time, digits(s.bytes/1000))
}

// linked is the bytes that a container adds to the minimal program.
type linked struct {
	*workspace
	ldflags string
}

func (w linked) sample(c contender.Contender) (sample, error) {
	if c.Name() == byHand || c.Name() == "dig" {
		return sample{}, contender.Unsupported("has no minimal program to set against the one by hand")
	}
	hand, err := w.link("hand")
	if err != nil {
		return sample{}, err
	}
	size, err := w.link(c.Name())
	return sample{bytes: float64(size - hand)}, err
}

func (linked) format(_ string, s sample) string { return digits(s.bytes/1e6) + " MB" }

// link builds one of the minimal programs, once, and returns its size.
func (w linked) link(name string) (int64, error) {
	if size, ok := w.sizes[name+w.ldflags]; ok {
		return size, nil
	}
	file := w.path(name + ".exe")
	_, _, err := command(".", "go", "build", "-buildvcs=false", "-ldflags="+w.ldflags, "-o", file, beanModule+"/benchmarks/minimal/"+name)
	if err != nil {
		return 0, err
	}
	w.sizes[name+w.ldflags], err = fileSize(file)
	return w.sizes[name+w.ldflags], err
}

func fileSize(file string) (int64, error) {
	info, err := os.Stat(file)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}
