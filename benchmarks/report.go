package main

import (
	"fmt"
	"io"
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

func (r report) write(w io.Writer) {
	if len(r.rows) == 0 {
		return
	}
	r.writeTimes(w)
	r.writeLosses(w)
	r.writeTargets(w)
}

func (r report) writeTimes(w io.Writer) {
	head := []string{"work"}
	for _, c := range r.contenders {
		head = append(head, c.Name())
	}
	var notes []string
	lines := make([][]string, len(r.rows))
	for i, row := range r.rows {
		own := r.results[cell{row.id, subject}]
		lines[i] = []string{row.title}
		for _, c := range r.contenders {
			res := r.results[cell{row.id, c.Name()}]
			if res.unsupported != "" {
				note := fmt.Sprintf("%s: %s", c.Name(), res.unsupported)
				if !slices.Contains(notes, note) {
					notes = append(notes, note)
				}
				lines[i] = append(lines[i], fmt.Sprintf("note %d", slices.Index(notes, note)+1))
				continue
			}
			text := fmt.Sprintf("%s (%s)", duration(median(res.ns)), count(median(res.allocs)))
			if x, ok := ratio(res.ns, own.ns); ok && c.Name() != subject {
				text += ", " + times(x)
			}
			lines[i] = append(lines[i], text)
		}
		lines[i] = append(lines[i], fmt.Sprintf("%.0f%%", 100*(slices.Max(own.ns)-slices.Min(own.ns))/median(own.ns)))
	}
	fmt.Fprint(w, "\nMedian time (allocations), and that time as a multiple of bean's:\n")
	writeTable(w, append(head, "bean's spread"), lines)
	if len(notes) > 0 {
		fmt.Fprintln(w)
	}
	for i, note := range notes {
		fmt.Fprintf(w, "%d. %s.\n", i+1, note)
	}
}

func (r report) writeLosses(w io.Writer) {
	var losses []string
	for _, row := range r.rows {
		for _, c := range r.contenders {
			x, ok := ratio(r.results[cell{row.id, c.Name()}].ns, r.results[cell{row.id, subject}].ns)
			if ok && x < 1 && c.Name() != byHand {
				losses = append(losses, fmt.Sprintf("%s (to %s)", row.title, c.Name()))
			}
		}
	}
	if losses == nil {
		losses = []string{"none"}
	}
	fmt.Fprintf(w, "\nRows that bean loses to one of these containers: %s.\n", strings.Join(losses, "; "))
}

func (r report) writeTargets(w io.Writer) {
	var lines [][]string
	for _, row := range r.rows {
		title := row.title
		for _, t := range row.targets {
			figure, verdict := t.judge(r.results, row.id)
			lines = append(lines, []string{title, t.text, figure, verdict})
			title = ""
		}
	}
	if lines != nil {
		writeTable(w, []string{"work", "target", "measured", "verdict"}, lines)
	}
}

func writeSizes(w io.Writer, sizes []binarySize) {
	var lines [][]string
	for _, s := range sizes {
		lines = append(lines, []string{s.container, kibibytes(s.plain), kibibytes(s.stripped)})
	}
	writeTable(w, []string{"container", "adds to a minimal program", "with `-ldflags='-s -w'`"}, lines)
}

// writeSetting says what was run, and on what.
func writeSetting(w io.Writer, o options) {
	fmt.Fprintf(w, "`go run . -rows '%s' -reps %d -time %s` on %s, GOMAXPROCS %d, %s %s/%s.\n",
		o.rows, o.reps, o.time, processor(), runtime.GOMAXPROCS(0), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return
	}
	var peers []string
	for _, m := range info.Deps {
		if slices.Contains([]string{"github.com/samber/do/v2", "go.uber.org/dig", "go.uber.org/fx"}, m.Path) {
			peers = append(peers, m.Path+" "+m.Version)
		}
	}
	fmt.Fprintf(w, "Peers: %s.\n", strings.Join(peers, ", "))
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if m := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); m != nil {
		return string(m[1])
	}
	return "an unknown processor"
}

func writeTable(w io.Writer, head []string, lines [][]string) {
	fmt.Fprintf(w, "\n| %s |\n|%s\n", strings.Join(head, " | "), strings.Repeat(" --- |", len(head)))
	for _, line := range lines {
		fmt.Fprintf(w, "| %s |\n", strings.Join(line, " | "))
	}
}

func duration(ns float64) string {
	switch {
	case ns >= 1e6:
		return digits(ns/1e6) + " ms"
	case ns >= 1e3:
		return digits(ns/1e3) + " µs"
	}
	return digits(ns) + " ns"
}

func times(x float64) string   { return digits(x) + "×" }
func count(n float64) string   { return grouped(int(math.Round(n))) }
func kibibytes(n int64) string { return count(float64(n)/1024) + " KiB" }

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
