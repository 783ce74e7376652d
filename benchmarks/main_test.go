package main

import (
	"errors"
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/benchmarks/internal/contender"
)

// briefly makes measurements short, and gives benchmarks their duration back.
func briefly(t *testing.T) {
	benchtime := flag.Lookup("test.benchtime").Value
	before := benchtime.String()
	t.Cleanup(func() { _ = benchtime.Set(before) })
	if err := benchtime.Set("1x"); err != nil {
		t.Fatal(err)
	}
}

func TestRunPrintsTheChosenCells(t *testing.T) {
	briefly(t)
	var out strings.Builder
	if err := run(&out, io.Discard, options{rows: "type|parallel", peers: "do", reps: 1, time: time.Millisecond}); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{
		"| work | bean | do |\n": true, "| singleton by type |": true, "| by type, on all cores |": true, "among 10,000": false,
	} {
		if strings.Contains(out.String(), text) != want {
			t.Errorf("has %q: want %t, in\n%s", text, want, &out)
		}
	}
}

func TestRunRefusesBadOptions(t *testing.T) {
	for want, spoil := range map[string]func(*options){
		"must be positive":         func(o *options) { o.reps = 0 },
		"-rows: ":                  func(o *options) { o.rows = "(" },
		`-rows "typo" matches no`:  func(o *options) { o.rows = "typo" },
		`-peers "wire" matches no`: func(o *options) { o.peers = "wire" },
		"-keep: ":                  func(o *options) { o.keep = t.TempDir() },
		"records a whole run":      func(o *options) { o.rows, o.page = "type", "README.md" },
		"README.md has no <!--":    func(o *options) { o.page = "README.md" },
	} {
		o := options{rows: everything, peers: everything, reps: 1, time: time.Second}
		spoil(&o)
		if err := run(io.Discard, io.Discard, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("run(%+v) = %v, want an error with %q", o, err, want)
		}
	}
}

func TestRewriteKeepsTheRestOfThePage(t *testing.T) {
	page := filepath.Join(t.TempDir(), "page.md")
	around := func(results string) string {
		return "above\n" + beginResults + "\n" + results + endResults + "\nbelow\n"
	}
	if err := errors.Join(os.WriteFile(page, []byte(around("old\n")), 0o644), rewrite(page, "new\n")); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(page); err != nil || string(got) != around("new\n") {
		t.Errorf("the page is %q, %v", got, err)
	}
	if _, _, err := aroundResults("../docs/performance.md"); err != nil {
		t.Error(err)
	}
}

func TestMeasureInterleaves(t *testing.T) {
	briefly(t)
	var order []string
	logged := func(id string) row {
		return row{id: id, work: timed{prepare: func(c contender.Contender) (contender.Op, error) {
			order = append(order, id+" "+c.Name())
			return c.ByName()
		}}}
	}
	all, err := measure([]row{logged("a"), logged("b")}, contender.All()[1:3], 2, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"a bean", "a do", "b bean", "b do", "a do", "a bean", "b do", "b bean"}
	if diff := cmp.Diff(want, order); diff != "" {
		t.Errorf("order (-want +got):\n%s", diff)
	}
	if got := len(all[cell{"b", "do"}]); got != 2 {
		t.Errorf("%d repetitions, want 2", got)
	}
}

func TestMeasureReportsAFailureAfterTheWarmUp(t *testing.T) {
	briefly(t)
	broken := errors.New("broken")
	for _, parallel := range []bool{false, true} {
		work := timed{parallel: parallel, prepare: func(contender.Contender) (contender.Op, error) {
			outcome := make(chan error, 1)
			outcome <- nil
			return func() (any, error) {
				err := <-outcome
				outcome <- broken
				return nil, err
			}, nil
		}}
		if _, err := measure([]row{{work: work}}, contender.All(), 1, io.Discard); !errors.Is(err, broken) {
			t.Errorf("parallel %t: got %v, want %v", parallel, err, broken)
		}
	}
}

func TestReport(t *testing.T) {
	took := func(allocs float64, ns ...float64) (samples []sample) {
		for _, ns := range ns {
			samples = append(samples, sample{ns: ns, allocs: allocs, bytes: allocs * 8})
		}
		return samples
	}
	r := report{
		contenders: contender.All()[:3],
		rows: []row{
			{"s", "small", timed{}, []target{allocates(0), near(byHand, 2), faster("do", 50), faster("fx", 1)}},
			{"l", "large", timed{}, scalesFrom("s", 13)},
			{"c", "compile", compiled{}, []target{near("do", 2)}},
			{"b", "binary", linked{}, nil},
		},
		results: results{
			{"s", byHand}: took(0, 20), {"s", subject}: took(100, 90, 30, 40), {"s", "do"}: took(1005, 1000, 3000),
			{"l", subject}: took(1300, 600), {"l", "do"}: took(1, 300),
			{"c", subject}: {{ns: 1.5e9, bytes: 2500}}, {"c", "do"}: {{ns: 1e9, bytes: 40_000}},
			{"b", subject}: {{bytes: 1_250_000}}, {"b", "do"}: {{bytes: 900_000}},
		},
	}
	const want = `
| work | by hand | bean | do |
| --- | --- | --- | --- |
| small | 20 ns (0) | 40 ns (100) | 50× (1,005) |
| large |  | 600 ns (1,300) | 0.5× (1) |
| compile |  | 1.5 s (2.5 kB) | 0.667× (40 kB) |
| binary |  | 1.25 MB | 0.9 MB |

bean's spread is 150% in the median row and 150% in the worst.

Targets missed:

- small: 100, where the aim is no allocation
- large: 15×, where the aim is at most 13× the time of 1,000 beans

| row | target | measured | verdict |
| --- | --- | --- | --- |
| s | no allocation | 100 | **missed** |
| s | at most 2× the time by hand | 2× | met |
| s | at least 50× as fast as do | 50× | met |
| s | at least 1× as fast as fx |  | not measured |
| l | at most 13× the time of 1,000 beans | 15× | **missed** |
| l | at most 13× the bytes allocated of 1,000 beans | 13× | met |
| c | at most 2× the time of do | 1.5× | met |
`
	if diff := cmp.Diff(want, r.table()+r.summary()+r.targets()); diff != "" {
		t.Errorf("report (-want +got):\n%s", diff)
	}
}
