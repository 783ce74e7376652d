package bean

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bean/bean/internal/graph"
	"github.com/bean/bean/internal/stackmark"
)

// An outcome keeps apart why a start-up failed and what went wrong in undoing it.
type outcome struct {
	interruption error // from outside: its context ended, or Close was called
	failure      error
	cleanUp      error
}

func (o outcome) err() error {
	if o.interruption == nil || errors.Is(o.failure, o.interruption) {
		return join(o.failure, o.cleanUp)
	}
	return join(fmt.Errorf("bean: start-up was interrupted: %w", o.interruption), o.failure, o.cleanUp)
}

// startUp is Refresh or, if the goal is starting, Start.
//
// The work is done on a goroutine of its own while the caller watches, so that
// the caller can clean up and return even if a hook hangs or ends the goroutine.
func (c *Container) startUp(ctx context.Context, goal stage) outcome {
	if ctx == nil {
		return outcome{failure: errNilContext()}
	}
	op, err := c.beginStartUp(ctx, goal)
	if op == nil {
		if err != nil && errors.Is(err, ctx.Err()) {
			return outcome{interruption: ctx.Err(), failure: err}
		}
		return outcome{failure: err}
	}

	var heard error // by the listeners for Started, who cannot undo it
	refresh := op.before == StateNew
	go under(op.marks, func() {
		defer close(op.worked)
		defer op.failUnlessOver(errEndedEarly)
		if refresh {
			op.refresh()
		}
		if goal == starting && op.advance(starting) {
			op.startServices(true)
			op.startArrivals()
			if op.ctx.Err() == nil {
				heard = c.announce(op.ctx, Started{})
			}
		}
		op.advance(succeeded)
	})
	<-op.ctx.Done()

	c.mu.Lock()
	if op.stage == starting && c.closing == nil {
		op.stage = stopping
	}
	stage := op.stage
	c.mu.Unlock()

	var cleanUp error
	switch stage {
	case succeeded:
		<-op.worked
		return c.record(outcome{failure: heard})
	case stopping:
		t := c.newTeardown(callerOf(ctx, nil).context(context.WithoutCancel(ctx), op.mark))
		op.windDown(t)
		c.stopServices(t, op)
		cleanUp = t.result()
	default:
		cleanUp = c.Close(context.WithoutCancel(ctx))
	}
	defer op.end(op.before)

	op.mu.Lock()
	failure := join(op.errs...)
	op.mu.Unlock()
	return c.record(outcome{op.interruption(), failure, cleanUp})
}

// record keeps the outcome for StartErr.
func (c *Container) record(o outcome) outcome {
	err := o.err()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.startErr = err
	return o
}

func (op *operation) refresh() {
	op.buildSingletons()
	op.announce(SingletonsReady{})
	op.startArrivals()
	op.announce(Refreshed{})
}

// advance starts what has yet to be started, and then takes the start-up to the
// next stage. It reports false if the start-up has failed.
func (op *operation) advance(next stage) bool {
	c := op.c
	for {
		c.mu.Lock()
		if op.ctx.Err() != nil {
			c.mu.Unlock()
			return false
		}
		if !op.arrivals || op.stage == next {
			break
		}
		c.mu.Unlock()
		op.startArrivals()
	}
	defer c.mu.Unlock()
	if op.stage, c.refreshed = next, true; next == succeeded {
		op.endLocked(StateRunning)
		op.cancel(nil)
	}
	return true
}

// buildSingletons builds the eager ones in registration order, and then the lazy
// ones that Refresh has to start or that Start must find built.
func (op *operation) buildSingletons() {
	c := op.c
	order, lazy := make([]int, 0, len(c.nodes)), []int(nil)
	for i, n := range c.nodes {
		switch {
		case n.lifetime != singletonScope:
		case !n.lazy:
			order = append(order, i)
		case n.declared.hasLifecycle() && n.startup.value != OnDemand:
			lazy = append(lazy, i)
		}
	}
	order = append(order, lazy...)
	var held graph.Graph
	if c.parallel > 1 {
		// A build would get its dependencies one by one, so they are scheduled before it.
		held = c.heldGraph()
		roots, walker := order, held.Walker()
		order = nil
		for _, root := range roots {
			walker.Walk(root, func(v int) { order = append(order, v) })
		}
	}
	op.each(held, order, &creating, func(n *node) (err error) {
		if n.lifetime == singletonScope {
			_, err = n.instance(request{ctx: op.ctx})
		}
		return err
	})
}

// startArrivals starts the Auto beans that are built, and then those that their start hooks build.
func (op *operation) startArrivals() {
	for op.ctx.Err() == nil && op.hasArrivals() {
		op.startServices(false)
	}
}

func (op *operation) hasArrivals() bool {
	op.c.mu.Lock()
	defer op.c.mu.Unlock()
	return op.arrivals
}

// startServices makes one pass over the start order, for all services or for the Auto ones and what they need.
func (op *operation) startServices(all bool) {
	c := op.c
	c.mu.Lock()
	op.arrivals = false
	c.mu.Unlock()
	order := c.startOrder(func(s *service) bool { return all || s.startup == Auto })
	for _, phase := range order.phases {
		op.each(order.graph, phase, &startAction, func(n *node) error {
			if s := n.service.Load(); s != nil && (all || s.startup != Manual) {
				return s.start(request{ctx: op.ctx}, op)
			}
			return nil
		})
	}
}

// each does one action to the beans of order, as many at a time as Parallel allows, until one fails.
func (op *operation) each(g graph.Graph, order []int, a *action, do func(*node) error) {
	var marks []stackmark.Mark
	if op.c.parallel > 1 {
		marks = op.marks // a new goroutine has none
	}
	g.Run(order, op.c.parallel, func(v int) {
		if op.ctx.Err() != nil {
			return
		}
		n, returned := op.c.nodes[v], false
		defer func() {
			if !returned {
				op.failUnlessOver(&stepError{step{n, a}, errGoexit})
			}
		}()
		under(marks, func() { op.fail(do(n)) })
		returned = true
	})
}

func (op *operation) announce(event any) {
	if op.ctx.Err() == nil {
		op.fail(op.c.announce(op.ctx, event))
	}
}

var errEndedEarly = fmt.Errorf("bean: start-up ended early: %w", errGoexit)

// stepFailed is the cause with which a start-up cancels itself. It says which
// one, since the context of one start-up may be handed to another.
type stepFailed struct{ op *operation }

func (stepFailed) Error() string { return "bean: another step of the start-up failed" }

// fail records an error, if it is one and says something new, and cancels the start-up.
func (op *operation) fail(err error) {
	if err == nil {
		return
	}
	cause := err
	if needed := (*neededError)(nil); errors.As(err, &needed) {
		cause = needed.cause
	}
	op.mu.Lock()
	if len(op.errs) == 0 || !errors.Is(err, context.Canceled) && !errors.Is(errors.Join(op.errs...), cause) {
		op.errs = append(op.errs, err)
	}
	op.mu.Unlock()
	op.cancel(stepFailed{op})
}

// failUnlessOver is for a goroutine that ends early. Most often the step that
// ended it has said so, but an observer or a parent's constructor cannot.
func (op *operation) failUnlessOver(err error) {
	if op != nil && op.ctx.Err() == nil {
		op.fail(err)
	}
}

// interruption returns what ended the start-up from outside, if anything did.
func (op *operation) interruption() error {
	cause := context.Cause(op.ctx)
	switch {
	case cause == stepFailed{op}: //nolint:errorlint // only this very value is the start-up's own
		return nil
	case errors.Is(cause, ErrClosed), errors.Is(cause, op.ctx.Err()):
		return cause
	default:
		return fmt.Errorf("%w: %w", op.ctx.Err(), cause)
	}
}

// enter notes that a step is under way, so that it can be named if it hangs.
func (op *operation) enter(s step) {
	if op != nil {
		op.mu.Lock()
		defer op.mu.Unlock()
		op.steps = append(op.steps, s)
	}
}

func (op *operation) leave(s step, err error) {
	if op == nil {
		return
	}
	op.mu.Lock()
	i := len(op.steps) - 1
	for op.steps[i] != s {
		i--
	}
	op.steps = slices.Delete(op.steps, i, i+1)
	op.mu.Unlock()
	// No error will come up the stack of a goroutine that is ending. A clean-up
	// hook has a goroutine of its own, and whoever started that reports it.
	if err == errGoexit && s.kind != StepDestroy && s.kind != StepStop { //nolint:errorlint // a wrapped one was returned
		op.fail(s.failed(err))
	}
}

// windDown waits for the goroutine of a start-up that was cancelled, and
// abandons it if it takes too long. One whose own deadline has passed gets only grace.
func (op *operation) windDown(t *teardown) {
	defer t.renew()
	ctx, cancel := t.next()
	defer cancel()
	if errors.Is(op.ctx.Err(), context.DeadlineExceeded) {
		ctx, cancel = context.WithTimeout(ctx, grace)
		defer cancel()
	}
	if await(ctx, op.worked) {
		return
	}
	op.abandoned.Store(true)
	own := op.stepsUnderWay()
	for _, s := range own {
		s.span().fail(&stepError{s, errAbandoned})
	}
	for _, s := range slices.Concat(own, op.inheritedBuilds()) {
		t.abandon(s)
	}
}

func (op *operation) stepsUnderWay() []step {
	op.mu.Lock()
	defer op.mu.Unlock()
	return slices.Clone(op.steps)
}

// inheritedBuilds returns the builds of a parent's beans that the start-up is inside of. Their steps are the parent's.
func (op *operation) inheritedBuilds() (steps []step) {
	for p := op.c.parent; p != nil; p = p.parent {
		for _, inst := range p.singletons.underWay() {
			if inst.serves.Load() == op {
				steps = append(steps, inst.node.creation())
			}
		}
	}
	return steps
}

func (op *operation) wasAbandoned() bool { return op != nil && op.abandoned.Load() }
