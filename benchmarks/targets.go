package main

import "fmt"

const (
	subject = "bean"
	byHand  = "by hand"
	// Some targets name sarulabs/di, which is not among the contenders. They
	// are reported as not measured, never as met.
	sarulabs = "sarulabs/di"
)

// A target is a bound on one of bean's figures in a row.
type target struct {
	text    string
	figure  func(all results, row string) (value float64, measured bool)
	format  func(float64) string
	bound   float64
	atLeast bool
}

func (t target) judge(all results, row string) (figure, verdict string) {
	value, measured := t.figure(all, row)
	switch {
	case !measured:
		return "", "not measured"
	case t.atLeast && value >= t.bound, !t.atLeast && value <= t.bound:
		return t.format(value), "met"
	}
	return t.format(value), "**missed**"
}

func allocates(n float64) target {
	text := fmt.Sprintf("allocations: at most %g, counting the bean's own", n)
	if n == 0 {
		text = "no allocation"
	}
	return target{text: text, format: count, bound: n, figure: func(all results, row string) (float64, bool) {
		return median(all[cell{row, subject}].allocs), true
	}}
}

func faster(peer string, factor float64) target {
	text := fmt.Sprintf("at least %g× as fast as %s", factor, peer)
	if factor == 1 {
		text = "no slower than " + peer
	}
	return target{text: text, format: times, bound: factor, atLeast: true, figure: func(all results, row string) (float64, bool) {
		return ratio(all[cell{row, peer}].ns, all[cell{row, subject}].ns)
	}}
}

func nearHand(factor float64) target {
	text := fmt.Sprintf("at most %g× the time by hand", factor)
	return target{text: text, format: times, bound: factor, figure: func(all results, row string) (float64, bool) {
		return ratio(all[cell{row, subject}].ns, all[cell{row, byHand}].ns)
	}}
}

// scalesFrom bounds a row's time and memory by those of its row of 1,000 beans.
func scalesFrom(smaller string, factor float64) []target {
	of := func(what string, figures func(result) []float64) target {
		text := fmt.Sprintf("at most %g× the %s of 1,000 beans", factor, what)
		return target{text: text, format: times, bound: factor, figure: func(all results, row string) (float64, bool) {
			return ratio(figures(all[cell{row, subject}]), figures(all[cell{smaller, subject}]))
		}}
	}
	return []target{
		of("time", func(r result) []float64 { return r.ns }),
		of("bytes allocated", func(r result) []float64 { return r.bytes }),
	}
}
