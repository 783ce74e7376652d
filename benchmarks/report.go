package main

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/bean/bean/benchmarks/internal/contender"
)

// A report is the results of a run, to be written as Markdown.
type report struct {
	rows       []row
	contenders []contender.Contender
	results    results
}

func (r report) table() string {
	var lines [][]string
	for _, row := range r.rows {
		line := []string{row.title}
		for _, c := range r.contenders {
			line = append(line, r.cell(row, c.Name()))
		}
		lines = append(lines, line)
	}
	return markdownTable(append([]string{"work"}, names(r.contenders, contender.Contender.Name)...), lines)
}

// cell gives the time of another container as a multiple of bean's.
func (r report) cell(row row, name string) string {
	s, measured := r.results.median(cell{row.id, name})
	if !measured {
		return ""
	}
	if x, ok := r.against(row, name); ok {
		return row.work.format(times(x), s)
	}
	return row.work.format(duration(s.ns), s)
}

// against returns the time of another container over bean's, or false if name is not one that was timed.
func (r report) against(row row, name string) (float64, bool) {
	x, ok := r.results.ratio(cell{row.id, name}, cell{row.id, subject}, timeOf)
	return x, ok && name != subject && name != byHand
}

// summary says how steady the run was, and names the targets that were missed.
func (r report) summary() string {
	var spreads []float64
	var misses []string
	for _, row := range r.rows {
		if ns := r.results.sorted(cell{row.id, subject}, timeOf); len(ns) > 1 && ns[0] > 0 {
			spreads = append(spreads, 100*(ns[len(ns)-1]-ns[0])/middle(ns))
		}
		for _, t := range row.targets {
			if figure, verdict := t.judge(r.results, row.id); verdict == missed {
				misses = append(misses, fmt.Sprintf("- %s: %s, where the aim is %s\n", row.title, figure, t.text))
			}
		}
	}
	var text string
	if slices.Sort(spreads); spreads != nil {
		text = fmt.Sprintf("\nbean's spread is %.0f%% in the median row and %.0f%% in the worst.\n", middle(spreads), slices.Max(spreads))
	}
	if misses != nil {
		text += "\nTargets missed:\n\n" + strings.Join(misses, "")
	}
	return text
}

func (r report) targets() string {
	var lines [][]string
	for _, row := range r.rows {
		for _, t := range row.targets {
			figure, verdict := t.judge(r.results, row.id)
			lines = append(lines, []string{row.id, t.text, figure, verdict})
		}
	}
	if lines == nil {
		return ""
	}
	return markdownTable([]string{"row", "target", "measured", "verdict"}, lines)
}

// setting says what was run, and on what.
func setting(o options) string {
	text := fmt.Sprintf("Medians of %d repetitions of %s on %s, GOMAXPROCS %d, %s %s/%s",
		o.reps, o.time, processor(), runtime.GOMAXPROCS(0), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	if info, ok := debug.ReadBuildInfo(); ok {
		peers := map[string]string{"github.com/samber/do/v2": "do", "go.uber.org/dig": "dig", "go.uber.org/fx": "fx"}
		for _, m := range info.Deps {
			if name, ok := peers[m.Path]; ok {
				text += fmt.Sprintf(", %s %s", name, m.Version)
			}
		}
	}
	return text + ".\n"
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if m := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); m != nil {
		return string(m[1])
	}
	return "an unknown processor"
}

func markdownTable(head []string, lines [][]string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "\n| %s |\n|%s\n", strings.Join(head, " | "), strings.Repeat(" --- |", len(head)))
	for _, line := range lines {
		fmt.Fprintf(&b, "| %s |\n", strings.Join(line, " | "))
	}
	return b.String()
}

func duration(ns float64) string {
	switch {
	case ns >= 1e9:
		return digits(ns/1e9) + " s"
	case ns >= 1e6:
		return digits(ns/1e6) + " ms"
	case ns >= 1e3:
		return digits(ns/1e3) + " µs"
	}
	return digits(ns) + " ns"
}

func times(x float64) string { return digits(x) + "×" }
func count(n float64) string { return grouped(int(math.Round(n))) }

// digits keeps three significant digits, or all that come before the point.
func digits(x float64) string {
	if x >= 100 {
		return count(x)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}
