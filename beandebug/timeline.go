package beandebug

import (
	"slices"
	"time"

	"github.com/bean/bean"
)

// A timeline is the stages of the singletons on one axis, which begins with the first.
type timeline struct {
	Bars     []*bar        `json:"bars"` // by beginning
	Pauses   []pause       `json:"pauses"`
	Path     []int         `json:"path"`     // the critical path, as indexes of Bars
	Length   time.Duration `json:"length"`   // of the axis
	PathTime time.Duration `json:"pathTime"` // the sum of Own over Path
}

// A bar is one stage of one bean, or of the call that several results share.
type bar struct {
	Box     int           `json:"box"`
	Shared  []int         `json:"shared,omitempty"` // the boxes of the call's other results
	Stage   bean.StepKind `json:"stage"`
	At      time.Duration `json:"at"` // on the axis
	Took    time.Duration `json:"took"`
	Own     time.Duration `json:"own"`               // Took, less the builds of what it looked up meanwhile
	Running bool          `json:"running,omitempty"` // so Took is the time so far
	Later   bool          `json:"later,omitempty"`   // after start-up, and so not on the axis
	Error   string        `json:"error,omitempty"`

	begin time.Time
}

func (b *bar) end() time.Time { return b.begin.Add(b.Took) }

// A pause is a stretch without any stage that was cut out of the axis.
type pause struct {
	At   time.Duration `json:"at"`
	Took time.Duration `json:"took"`
}

// stages is the bars of one bean.
type stages struct {
	build []*bar // its constructor and its init, as far as they have begun
	start []*bar // at most one
}

func (g *Graph) timeline(d *drawing) (t timeline) {
	byBox := g.stages(d)
	for i, s := range byBox {
		for _, b := range slices.Concat(s.build, s.start) {
			if b.Box == i {
				t.Bars = append(t.Bars, b)
			}
		}
	}
	slices.SortStableFunc(t.Bars, byBegin)
	if g.state != bean.StateStarting {
		markLater(d, byBox, t.Bars, g.startErr != nil)
	}
	t.place()

	index := make(map[*bar]int, len(t.Bars))
	for i, b := range t.Bars {
		index[b] = i
	}
	for _, b := range criticalPath(d, byBox) {
		t.Path, t.PathTime = append(t.Path, index[b]), t.PathTime+b.Own
	}
	return t
}

// stages returns the bars of each box. Every result of a call reports that call's spans,
// and they get one bar between them, so that its time counts once.
func (g *Graph) stages(d *drawing) []stages {
	type callSpan struct {
		call, err string
		stage     bean.StepKind
		begin     time.Time
		duration  time.Duration
	}
	byBox, shared := make([]stages, len(d.boxes)), map[callSpan]*bar{}
	for i, info := range g.beans {
		add := func(bars *[]*bar, stage bean.StepKind, span bean.Span, running bool) {
			if span.Begin.IsZero() {
				return
			}
			key := callSpan{info.Call, message(span.Err), stage, span.Begin, span.Duration}
			b := shared[key]
			if b == nil {
				b = &bar{Box: i, Stage: stage, Took: span.Duration, Error: key.err, begin: span.Begin}
			} else {
				b.Shared = append(b.Shared, i)
			}
			if info.Call != "" {
				shared[key] = b
			}
			if running {
				b.Running, b.Took = true, g.taken.Sub(span.Begin) // a Span does not count a step until it ends
			}
			b.Own, *bars = b.Took, append(*bars, b)
		}
		s, building, first := &byBox[i], info.State == bean.StateBuilding, bean.StepConstruct
		if info.Invoke {
			first = bean.StepInvoke
		}
		add(&s.build, first, info.Construct, building && info.Construct.Duration == 0 && info.Init.Begin.IsZero())
		add(&s.build, bean.StepInit, info.Init, building)
		add(&s.start, bean.StepStart, info.Start, info.State == bean.StateStarting)
	}
	return byBox
}

// markLater marks what began after the last thing that Refresh is sure to do: a lazy
// bean that a request built an hour later would otherwise dwarf the start-up. One that
// failed lasted until its failure.
func markLater(d *drawing, byBox []stages, bars []*bar, failed bool) {
	held := make([][]int, len(d.boxes))
	for _, a := range d.arrows {
		if !deferred(a.edge) {
			held[a.from] = append(held[a.from], a.to)
		}
	}
	sure := map[int]bool{}
	for i, b := range d.boxes {
		if b.isEager() || b.isInvoke() {
			visit(held, i, sure, func(int) {})
		}
	}

	var over time.Time
	for _, b := range bars {
		due := slices.ContainsFunc(append([]int{b.Box}, b.Shared...), func(v int) bool {
			if b.Stage != bean.StepStart {
				return sure[v]
			}
			lookedUp := slices.ContainsFunc(byBox[v].build, func(b *bar) bool { return b.begin.Before(over) })
			return d.boxes[v].info.Startup == bean.Auto && (sure[v] || lookedUp)
		})
		if (due || failed && b.Error != "") && b.end().After(over) {
			over = b.end()
		}
	}
	for _, b := range bars {
		b.Later = !over.IsZero() && b.begin.After(over)
	}
}

// isEager reports whether Refresh builds the bean even if nothing needs it.
func (b box) isEager() bool {
	if b.info == nil || b.info.Scope != bean.Singleton || b.info.Invoke {
		return false
	}
	var starts, listens bool
	for _, h := range b.info.Hooks {
		if h.Hook != "OnStart" && h.Hook != "OnRun" { // what a constructor adds cannot have had it called
			starts, listens = starts || h.Kind == bean.StepStart || h.Kind == bean.StepRun, listens || h.Kind == bean.StepListen
		}
	}
	if b.info.Lazy {
		return starts && b.info.Startup != bean.OnDemand
	}
	return !b.info.Explicit || starts || listens
}

// place puts the bars on the axis. It cuts out each gap that is longer than both a
// second and all the work together, such as the one before a restart.
func (t *timeline) place() {
	bars := slices.DeleteFunc(slices.Clone(t.Bars), func(b *bar) bool { return b.Later })
	if len(bars) == 0 {
		return
	}
	origin, reached := bars[0].begin, bars[0].begin
	longestGap := max(time.Second, covered(bars, origin, slices.MaxFunc(bars, byEnd).end()))
	for _, b := range bars {
		if gap := b.begin.Sub(reached); gap > longestGap {
			t.Pauses = append(t.Pauses, pause{reached.Sub(origin), gap})
			origin = origin.Add(gap)
		}
		b.At = b.begin.Sub(origin)
		if b.end().After(reached) {
			reached = b.end()
		}
	}
	t.Length = reached.Sub(origin)
}

func byBegin(a, b *bar) int { return a.begin.Compare(b.begin) }
func byEnd(a, b *bar) int   { return a.end().Compare(b.end()) }

// covered returns for how much of the time between from and to any of the bars ran.
func covered(bars []*bar, from, to time.Time) (total time.Duration) {
	var reached time.Duration
	for _, b := range slices.SortedFunc(slices.Values(bars), byBegin) {
		begin, end := max(b.begin.Sub(from), reached), min(b.end().Sub(from), to.Sub(from))
		if end > begin {
			total, reached = total+end-begin, end
		}
	}
	return total
}
