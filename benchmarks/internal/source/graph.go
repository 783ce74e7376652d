// Package source writes an application as Go source: beans that each have a
// type and a constructor of their own, and their wiring for each container.
package source

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A Graph holds, for each bean, the later beans that it needs. Every bean can
// be reached from the first, so a lazy container builds them all.
type Graph [][]int

// NewGraph returns a graph of n beans, the same each time. They take from six
// arguments down to none in turn, as far as there are later beans to take.
func NewGraph(n int) Graph {
	random := rand.New(rand.NewPCG(1, 2))
	g := make(Graph, n)
	unneeded := 1 // the first bean that no other needs yet
	for i := range g {
		for len(g[i]) < min(6-i%7, n-1-i) {
			need := i + 1 + random.IntN(n-1-i)
			if len(g[i]) < 2 && unneeded < n {
				need = unneeded
				unneeded++
			}
			if !slices.Contains(g[i], need) {
				g[i] = append(g[i], need)
			}
		}
	}
	return g
}

// list formats each bean that i needs, which the format calls %[1]d.
func (g Graph) list(i int, format, separator string) string {
	var items []string
	for _, need := range g[i] {
		items = append(items, fmt.Sprintf(format, need))
	}
	return strings.Join(items, separator)
}

// lines joins a line for each bean, dependencies first.
func (g Graph) lines(line func(i int) string) string {
	var b strings.Builder
	for i := range slices.Backward(g) {
		b.WriteString(line(i) + "\n")
	}
	return b.String()
}

// Declarations returns the types S0, S1 and so on, with their constructors.
func (g Graph) Declarations() string {
	return g.lines(func(i int) string { return g.structType(i) + g.constructor(i) })
}

func (g Graph) structType(i int) string {
	if len(g[i]) == 0 {
		return fmt.Sprintf("type S%d struct{ _ int }\n\n", i) // with a size, for an address of its own
	}
	return fmt.Sprintf("type S%d struct {\n%s\n}\n\n", i, g.list(i, "s%[1]d *S%[1]d", "\n"))
}

func (g Graph) constructor(i int) string {
	return fmt.Sprintf("func NewS%[1]d(%[2]s) *S%[1]d { return &S%[1]d{%[3]s} }\n",
		i, g.list(i, "s%[1]d *S%[1]d", ", "), g.list(i, "s%d", ", "))
}

// Constructors returns the constructors' names, each on a line and with a comma.
func (g Graph) Constructors() string {
	return g.lines(func(i int) string { return fmt.Sprintf("NewS%d,", i) })
}

// Calls returns statements that call every constructor, and leave the first bean in s0.
func (g Graph) Calls() string {
	return g.lines(func(i int) string { return fmt.Sprintf("s%[1]d := NewS%[1]d(%[2]s)", i, g.list(i, "s%d", ", ")) })
}
