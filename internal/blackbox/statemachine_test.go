package bean_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/bean/bean"
)

func drawRig(t *rapid.T) (*rig, *bean.Container) {
	specs := make([]rigSpec, rapid.IntRange(1, 6).Draw(t, "beans"))
	for i := range specs {
		spec := &specs[i]
		if i > 0 {
			spec.deps = rapid.SliceOfN(rapid.IntRange(0, i-1), 0, 2).Draw(t, "deps")
		}
		spec.lazy = rapid.Bool().Draw(t, "lazy")
		if spec.service = rapid.IntRange(0, 3).Draw(t, "plain") < 3; spec.service {
			spec.worker = rapid.IntRange(0, 2).Draw(t, "worker") == 2
			spec.phase = rapid.IntRange(-1, 1).Draw(t, "phase")
			spec.startup = rapid.SampledFrom([]bean.Startup{bean.Auto, bean.OnDemand, bean.Manual}).Draw(t, "startup")
		}
	}
	r := newRig(specs)
	c, err := bean.New(r.parts(0, len(specs)), bean.Parallel(rapid.IntRange(1, 3).Draw(t, "parallel")))
	if err != nil {
		t.Fatal(err)
	}
	return r, c
}

// drawRigStep leaves out the workers' step, which is not part of any one call.
func drawRigStep(t *rapid.T, r *rig) rigStep {
	what := rapid.SampledFrom(slices.Concat([]string{"start", "stop", "destroy", "listen", "phase"}, rigCreation)).Draw(t, "step")
	if what == "listen" {
		events := []string{"bean.SingletonsReady", "bean.Refreshed", "bean.Started", "bean.Stopped", "bean.Closing"}
		return rigStep{rapid.SampledFrom(events).Draw(t, "event"), noBean}
	}
	return rigStep{what, rapid.IntRange(0, len(r.specs)-1).Draw(t, "of")}
}

// A lifeModel is what docs/lifecycle.md says that a container does, with no goroutines and no clock.
type lifeModel struct {
	specs          []rigSpec
	state          bean.State
	built, running []bool
	exited         bool
	cause          error

	// What goes wrong in the current call.
	at     rigStep
	how    mishap
	timed  bool // a hang is a failure
	failed bool
}

func (m *lifeModel) step(what string, i int) (ok bool) {
	if m.at == (rigStep{what, i}) && (m.how != byHang || m.timed) {
		m.failed = true
		return false
	}
	return true
}

func (m *lifeModel) build(i int) bool {
	spec := m.specs[i]
	if m.built[i] {
		return true
	}
	for _, dep := range spec.deps {
		if !m.build(dep) {
			return false
		}
	}
	for _, what := range rigCreation {
		if !m.step(what, i) {
			return false
		}
	}
	if spec.service && (!m.step("phase", i) || m.state == bean.StateRunning && spec.startup == bean.Auto && !m.start(i, false)) {
		return false
	}
	m.built[i] = true
	return true
}

func (m *lifeModel) start(i int, manualToo bool) bool {
	spec := m.specs[i]
	for _, dep := range spec.deps {
		if !m.start(dep, manualToo) {
			return false
		}
	}
	if spec.service && !m.running[i] && (manualToo || spec.startup != bean.Manual) {
		m.running[i] = m.step("start", i)
		return m.running[i]
	}
	return true
}

func (m *lifeModel) forAll(do func(int, rigSpec) bool) bool {
	for i, spec := range m.specs {
		if !do(i, spec) {
			return false
		}
	}
	return true
}

func (m *lifeModel) refresh() {
	if m.state != bean.StateNew {
		return
	}
	// A worker's lifecycle is the only one that shows before the bean is built.
	if m.forAll(func(i int, s rigSpec) bool { return s.lazy && (!s.worker || s.startup == bean.OnDemand) || m.build(i) }) &&
		m.step("bean.SingletonsReady", noBean) &&
		m.forAll(func(i int, s rigSpec) bool {
			return !m.built[i] || !s.service || s.startup != bean.Auto || m.start(i, false)
		}) &&
		m.step("bean.Refreshed", noBean) {
		m.state = bean.StateRunning
	} else {
		m.close()
	}
}

func (m *lifeModel) startAll() {
	state, running := m.state, slices.Clone(m.running)
	if m.refresh(); m.failed {
		return
	}
	started := m.forAll(func(i int, _ rigSpec) bool { return !m.built[i] || m.start(i, true) })
	switch {
	case started && (m.step("bean.Started", noBean) || m.how == byError || m.how == byPanic):
		m.state = bean.StateRunning
	case state == bean.StateRunning:
		m.running = running
	default:
		m.state, m.running = bean.StateStopped, running
	}
}

func (m *lifeModel) undo(what string, done []bool) {
	for i := range done {
		if done[i] {
			m.step(what, i)
		}
	}
	clear(done)
}

func (m *lifeModel) stop() {
	if m.state == bean.StateRunning {
		m.undo("stop", m.running)
		m.step("bean.Stopped", noBean)
		m.state = bean.StateStopped
	}
}

func (m *lifeModel) close() {
	if m.state != bean.StateClosed {
		m.exit(nil)
		m.step("bean.Closing", noBean)
		m.undo("stop", m.running)
		m.undo("destroy", m.built)
		m.state = bean.StateClosed
	}
}

func (m *lifeModel) exit(cause error) {
	if !m.exited {
		m.exited, m.cause = true, cause
	}
}

// A lifeMachine makes each call on a container and on the model.
type lifeMachine struct {
	r *rig
	c *bean.Container
	m lifeModel
}

// call makes a call in which one step may go wrong, and compares the error with the model's.
func (lm *lifeMachine) call(t *rapid.T, timed, needsOpen bool, model func(), call func(context.Context) error) {
	m := &lm.m
	m.at, m.how, m.timed, m.failed = rigStep{}, "", timed, false
	if rapid.Bool().Draw(t, "goes wrong") {
		m.at, m.how = drawRigStep(t, lm.r), rapid.SampledFrom(mishaps).Draw(t, "how")
	}
	lm.r.befall(m.at, m.how)
	refused := needsOpen && m.state == bean.StateClosed
	if !refused {
		model()
	}

	began := time.Now()
	err := apart(func() error { return within(time.Minute, call) })
	switch took := time.Since(began); {
	case refused && !errors.Is(err, bean.ErrClosed):
		t.Fatalf("got %v, want ErrClosed", err)
	case !refused && !m.failed && err != nil:
		t.Fatalf("got %v, want no error", err)
	case m.failed && !m.how.explains(err) && (timed || !errors.Is(err, errCallerEnded)):
		t.Fatalf("got %v, want the %s at %v", err, m.how, m.at)
	case m.how != byHang && took > 0, timed && took > 2*time.Minute:
		t.Fatalf("the call took %v", took)
	}
}

func (lm *lifeMachine) actions() map[string]func(*rapid.T) {
	r, c, m := lm.r, lm.c, &lm.m
	drawBean := func(t *rapid.T) int { return rapid.IntRange(0, len(r.specs)-1).Draw(t, "bean") }
	return map[string]func(*rapid.T){
		"":        lm.compare,
		"Refresh": func(t *rapid.T) { lm.call(t, true, true, m.refresh, c.Refresh) },
		"Start":   func(t *rapid.T) { lm.call(t, true, true, m.startAll, c.Start) },
		"Stop":    func(t *rapid.T) { lm.call(t, true, false, m.stop, c.Stop) },
		"Lookup": func(t *rapid.T) {
			i := drawBean(t)
			lm.call(t, false, true, func() { m.build(i) }, func(context.Context) error { return r.lookup(c, i) })
		},
		// These come last, as rapid favours the first and little happens in a closed container.
		"then Exit": func(t *rapid.T) {
			cause := rapid.SampledFrom([]error{nil, errBoom}).Draw(t, "cause")
			c.Exit(cause)
			m.exit(cause)
		},
		"then a worker fails": func(t *rapid.T) {
			i := drawBean(t)
			r.mu.Lock()
			defer r.mu.Unlock()
			for _, b := range r.beans {
				if b.id == i && b.workers > 0 && !m.exited {
					b.crash <- struct{}{}
					m.exit(errBoom)
				}
			}
		},
		"when done, Close": func(t *rapid.T) {
			if rapid.IntRange(0, 2).Draw(t, "now") == 2 {
				lm.call(t, true, false, m.close, c.Close)
			}
		},
	}
}

func (lm *lifeMachine) compare(t *rapid.T) {
	settleBubble()
	c, m := lm.c, &lm.m
	if err := lm.r.verdict(m.state == bean.StateClosed); err != nil {
		t.Fatal(err)
	}
	clear(lm.r.excused)
	if open, running := lm.r.now(); !slices.Equal(open, m.built) || !slices.Equal(running, m.running) {
		t.Fatalf("open are %v and running %v, want %v and %v", open, running, m.built, m.running)
	}
	if c.State() != m.state || hasEnded(c.Done()) != m.exited || !errors.Is(c.ExitCause(), m.cause) {
		t.Fatalf("the container is %s, done %t, with the cause %v; want %s, %t, %v",
			c.State(), hasEnded(c.Done()), c.ExitCause(), m.state, m.exited, m.cause)
	}
}

func hasEnded(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// A goroutine that is left behind fails the bubble.
func TestStateMachine(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			r, c := drawRig(t)
			n := len(r.specs)
			lm := &lifeMachine{r, c, lifeModel{specs: r.specs, state: bean.StateNew, built: make([]bool, n), running: make([]bool, n)}}
			defer func() { // also when rapid gives the case up
				r.befall(rigStep{}, "")
				_ = c.Close(context.Background())
				settleBubble()
			}()
			t.Repeat(lm.actions())
			lm.call(t, true, false, lm.m.close, c.Close)
			lm.compare(t)
		})
	})
}

// A riot is calls from many goroutines at once, with steps that are slow, go wrong or call back.
type riot struct {
	r       *rig
	c       *bean.Container
	quirks  map[rigStep]chan riotQuirk
	delays  []time.Duration // for the steps of each bean
	callers [][]riotCall
	hangs   bool
}

type riotQuirk struct {
	how      mishap
	callBack riotCall // if there is no mishap
	ownCtx   bool
}

type riotCall struct {
	name  string
	bean  int
	pause time.Duration
}

func drawRiotCall(t *rapid.T, r *rig) riotCall {
	names := []string{"Lookup", "Start", "Stop", "Refresh", "Lookup", "Start", "hasty Start", "Inspect", "Exit", "Close"}
	return riotCall{rapid.SampledFrom(names).Draw(t, "call"), rapid.IntRange(0, len(r.specs)-1).Draw(t, "bean"), drawPause(t)}
}

// drawPause mostly gives the same few values, so that calls meet at one instant and really race.
func drawPause(t *rapid.T) time.Duration {
	return time.Duration(rapid.IntRange(0, 2).Draw(t, "pause")) * time.Millisecond
}

func drawRiot(t *rapid.T) *riot {
	rt := &riot{quirks: map[rigStep]chan riotQuirk{}}
	rt.r, rt.c = drawRig(t)
	rt.r.onStep = rt.step
	for range rt.r.specs {
		rt.delays = append(rt.delays, drawPause(t))
	}
	for range rapid.IntRange(0, 4).Draw(t, "quirks") {
		at := drawRigStep(t, rt.r)
		if at.bean != noBean && rt.r.specs[at.bean].worker && rapid.Bool().Draw(t, "in the worker") {
			at.what = "run"
		}
		var q riotQuirk
		if rapid.Bool().Draw(t, "calls back") {
			q.callBack, q.ownCtx = drawRiotCall(t, rt.r), rapid.Bool().Draw(t, "own context")
			rt.r.excuse(at.bean) // it uses the container behind the graph's back
		} else {
			q.how = rapid.SampledFrom(mishaps).Draw(t, "how")
			rt.hangs = rt.hangs || q.how == byHang
		}
		rt.quirks[at] = make(chan riotQuirk, 1)
		rt.quirks[at] <- q
	}
	rt.r.unordered = rt.hangs // any bean may then be abandoned while it waits
	for range rapid.IntRange(2, 6).Draw(t, "goroutines") {
		rt.callers = append(rt.callers, rapid.SliceOfN(rapid.Custom(func(t *rapid.T) riotCall { return drawRiotCall(t, rt.r) }), 1, 5).Draw(t, "calls"))
	}
	return rt
}

func (rt *riot) step(ctx context.Context, s rigStep) error {
	if s.bean != noBean {
		time.Sleep(rt.delays[s.bean])
	}
	select {
	case q := <-rt.quirks[s]:
		if q.how != "" {
			return q.how.happen()
		}
		if !q.ownCtx {
			ctx = context.Background()
		}
		rt.do(ctx, q.callBack)
	default:
	}
	return nil
}

// do ignores errors, as any call may meet a mishap or a closed container. The rig is the judge.
func (rt *riot) do(ctx context.Context, call riotCall) {
	time.Sleep(call.pause)
	switch c := rt.c; call.name {
	case "Lookup":
		_ = rt.r.lookup(c, call.bean)
	case "Refresh":
		_ = c.Refresh(ctx)
	case "Start":
		_ = c.Start(ctx)
	case "hasty Start":
		ctx, cancel := context.WithTimeout(ctx, 2*time.Millisecond)
		defer cancel()
		_ = c.Start(ctx)
	case "Stop":
		_ = c.Stop(ctx)
	case "Close":
		_ = c.Close(ctx)
	case "Exit":
		c.Exit(errBoom)
	case "Inspect":
		_, _, _ = c.Beans(), c.State(), c.Ready()
	}
}

func TestStateMachineFromManyGoroutines(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			rt := drawRiot(t)
			began, done := time.Now(), make(chan struct{})
			for _, calls := range rt.callers {
				go func() {
					for _, call := range calls {
						_ = apart(func() error {
							rt.do(context.Background(), call)
							return nil
						})
					}
					done <- struct{}{}
				}()
			}
			for range rt.callers {
				<-done
			}
			_ = rt.c.Close(context.Background())
			took, state, early := time.Since(began), rt.c.State(), rt.r.verdict(!rt.hangs)
			settleBubble()
			if err := errors.Join(early, rt.r.verdict(true)); err != nil {
				t.Fatal(err)
			}
			if state != bean.StateClosed {
				t.Fatalf("after Close the container is %s", state)
			}
			// Without a hang, only a call that waits for itself can run into a timeout.
			if !rt.hangs && took > 10*time.Second {
				t.Fatalf("the calls took %v", took)
			}
		})
	})
}
