package main

import (
	"errors"
	"flag"
	"io"
	"os/exec"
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

func TestRunPrintsTheChosenRows(t *testing.T) {
	briefly(t)
	var out strings.Builder
	if err := run(&out, io.Discard, options{rows: "type|parallel", reps: 1, time: time.Millisecond}); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{
		"| warm singleton by type |": true, "| by type, on all cores |": true, "among 10,000": false, "KiB": false,
	} {
		if strings.Contains(out.String(), text) != want {
			t.Errorf("has %q: want %t, in\n%s", text, want, &out)
		}
	}
}

func TestRunRefusesBadOptions(t *testing.T) {
	for want, o := range map[string]options{
		"must be positive": {rows: "type", time: time.Second},
		"-rows: ":          {rows: "(", reps: 1, time: time.Second},
		"matches none of":  {rows: "typo", reps: 1, time: time.Second},
	} {
		if err := run(io.Discard, io.Discard, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("run(%+v) = %v, want an error with %q", o, err, want)
		}
	}
}

func TestMeasureInterleaves(t *testing.T) {
	briefly(t)
	var order []string
	logged := func(id string) row {
		return row{id: id, prepare: func(c contender.Contender) (contender.Op, error) {
			order = append(order, id+" "+c.Name())
			return c.ByName()
		}}
	}
	all, err := measure([]row{logged("a"), logged("b")}, contender.All()[1:3], 2, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"a bean", "a do", "b bean", "b do", "a do", "a bean", "b do", "b bean"}
	if diff := cmp.Diff(want, order); diff != "" {
		t.Errorf("order (-want +got):\n%s", diff)
	}
	if got := len(all[cell{"b", "do"}].ns); got != 2 {
		t.Errorf("%d repetitions, want 2", got)
	}
}

func TestMeasureReportsAFailureAfterTheWarmUp(t *testing.T) {
	briefly(t)
	broken := errors.New("broken")
	for _, parallel := range []bool{false, true} {
		r := row{parallel: parallel, prepare: func(contender.Contender) (contender.Op, error) {
			outcome := make(chan error, 1)
			outcome <- nil
			return func() (any, error) {
				err := <-outcome
				outcome <- broken
				return nil, err
			}, nil
		}}
		if _, err := measure([]row{r}, contender.All(), 1, io.Discard); !errors.Is(err, broken) {
			t.Errorf("parallel %t: got %v, want %v", parallel, err, broken)
		}
	}
}

func TestReport(t *testing.T) {
	took := func(allocs float64, ns ...float64) result {
		return result{ns: ns, allocs: []float64{allocs}, bytes: []float64{allocs * 8}}
	}
	r := report{
		contenders: contender.All()[:3],
		rows: []row{
			{id: "s", title: "small", targets: []target{allocates(0), nearHand(2), faster("do", 50), faster(sarulabs, 1)}},
			{id: "l", title: "large", targets: scalesFrom("s", 13)},
		},
		results: results{
			{"s", byHand}: took(0, 20), {"s", subject}: took(100, 90, 30, 40), {"s", "do"}: took(1005, 1000, 3000),
			{"l", byHand}: {unsupported: "cannot"}, {"l", subject}: took(1300, 600), {"l", "do"}: took(1, 300),
		},
	}
	const want = `
Median time (allocations), and that time as a multiple of bean's:

| work | by hand | bean | do | bean's spread |
| --- | --- | --- | --- | --- |
| small | 20 ns (0), 0.5× | 40 ns (100) | 2 µs (1,005), 50× | 150% |
| large | note 1 | 600 ns (1,300) | 300 ns (1), 0.5× | 0% |

1. by hand: cannot.

Rows that bean loses to one of these containers: large (to do).

| work | target | measured | verdict |
| --- | --- | --- | --- |
| small | no allocation | 100 | **missed** |
|  | at most 2× the time by hand | 2× | met |
|  | at least 50× as fast as do | 50× | met |
|  | no slower than sarulabs/di |  | not measured |
| large | at most 13× the time of 1,000 beans | 15× | **missed** |
|  | at most 13× the bytes allocated of 1,000 beans | 13× | met |
`
	var got strings.Builder
	r.write(&got)
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Errorf("report (-want +got):\n%s", diff)
	}
}

func TestMinimalProgramsDoTheSame(t *testing.T) {
	for _, name := range []string{"hand", "bean", "do", "fx"} {
		file := filepath.Join(t.TempDir(), name+".exe")
		if _, err := buildMinimal(name, file, "-s -w"); err != nil {
			t.Fatal(err)
		}
		if out, err := exec.Command(file).CombinedOutput(); err != nil || string(out) != "1\n" {
			t.Errorf("%s printed %q, %v; want 1", name, out, err)
		}
	}
}
