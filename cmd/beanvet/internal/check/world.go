package check

import "github.com/bean/bean/cmd/beanvet/internal/eval"

// maxWorlds is how many cases are tried one by one. Right wiring needs only a few.
const maxWorlds = 256

// A world is one case: it gives each unknown condition an outcome, when it is first asked.
// The nil world gives none, and so stands for all cases at once.
type world struct {
	first    bool   // the outcome that is tried first
	outcomes []bool // in the order in which they are asked
	asked    int
	decided  map[any]bool
}

// next moves on to the next world, and reports whether there is one.
func (w *world) next() bool {
	for last := len(w.outcomes) - 1; last >= 0; last-- {
		if w.outcomes[last] == w.first {
			*w = world{first: w.first, outcomes: append(w.outcomes[:last], !w.first)}
			return true
		}
	}
	return false
}

// decide returns the outcome of the question, which is the same each time.
func (w *world) decide(question any) bool {
	return w.remember(question, func() bool {
		if w.asked++; w.asked > len(w.outcomes) {
			w.outcomes = append(w.outcomes, w.first)
		}
		return w.outcomes[w.asked-1]
	})
}

func (w *world) remember(question any, answer func() bool) bool {
	outcome, ok := w.decided[question]
	if !ok {
		if outcome = answer(); w.decided == nil {
			w.decided = map[any]bool{}
		}
		w.decided[question] = outcome
	}
	return outcome
}

func (w *world) holds(cond eval.Value) bool {
	switch cond := cond.(type) {
	case eval.Bool:
		return bool(cond)
	case *eval.Choice:
		return w.remember(cond, func() bool { return w.holds(w.resolve(cond)) })
	}
	return w.decide(cond)
}

// resolve returns what v is in this world.
func (w *world) resolve(v eval.Value) eval.Value {
	for {
		switch c, ok := v.(*eval.Choice); {
		case !ok || w == nil:
			return v
		case w.holds(c.Cond):
			v = c.Then
		default:
			v = c.Else
		}
	}
}

// elements returns those of a list. In the nil world, a Choice among them may be
// one of lists. An Unknown stands for any number.
func (w *world) elements(list eval.Value) (all []eval.Value) {
	switch list := w.resolve(list).(type) {
	case eval.Nil:
	case *eval.List:
		for _, item := range list.Items {
			if splice, ok := item.(eval.Splice); ok {
				all = append(all, w.elements(splice.Of)...)
			} else {
				all = append(all, w.resolve(item))
			}
		}
	default:
		all = append(all, list)
	}
	return all
}
