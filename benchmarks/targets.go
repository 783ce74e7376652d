package main

import "fmt"

const (
	subject = "bean"
	byHand  = "by hand"
)

// A target is a bound on one of bean's figures in a row.
type target struct {
	text    string
	figure  func(all results, row string) (value float64, measured bool)
	format  func(float64) string
	bound   float64
	atLeast bool
}

const missed = "**missed**"

func (t target) judge(all results, row string) (figure, verdict string) {
	value, measured := t.figure(all, row)
	switch {
	case !measured:
		return "", "not measured"
	case t.atLeast && value >= t.bound, !t.atLeast && value <= t.bound:
		return t.format(value), "met"
	}
	return t.format(value), missed
}

func allocates(n float64) target {
	text := fmt.Sprintf("an allocation count of at most %g, with the bean's own", n)
	if n == 0 {
		text = "no allocation"
	}
	return target{text: text, format: count, bound: n, figure: func(all results, row string) (float64, bool) {
		s, ok := all.median(cell{row, subject})
		return s.allocs, ok
	}}
}

func faster(peer string, factor float64) target {
	text := fmt.Sprintf("at least %g× as fast as %s", factor, peer)
	return target{text: text, format: times, bound: factor, atLeast: true, figure: func(all results, row string) (float64, bool) {
		return all.ratio(cell{row, peer}, cell{row, subject}, timeOf)
	}}
}

// near bounds bean's time by a peer's.
func near(peer string, factor float64) target {
	text := fmt.Sprintf("at most %g× the time of %s", factor, peer)
	if peer == byHand {
		text = fmt.Sprintf("at most %g× the time %s", factor, peer)
	}
	return target{text: text, format: times, bound: factor, figure: func(all results, row string) (float64, bool) {
		return all.ratio(cell{row, subject}, cell{row, peer}, timeOf)
	}}
}

// nearRow bounds one of bean's figures by the same in another row.
func nearRow(other, what string, figure func(sample) float64, factor float64) target {
	text := fmt.Sprintf("at most %g× the %s", factor, what)
	return target{text: text, format: times, bound: factor, figure: func(all results, row string) (float64, bool) {
		return all.ratio(cell{row, subject}, cell{other, subject}, figure)
	}}
}

// scalesFrom bounds a row's time and memory by those of its row of 1,000 beans.
func scalesFrom(smaller string, factor float64) []target {
	return []target{
		nearRow(smaller, "time of 1,000 beans", timeOf, factor),
		nearRow(smaller, "bytes allocated of 1,000 beans", bytesOf, factor),
	}
}
