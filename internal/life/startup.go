package life

import (
	"context"
	"errors"
	"fmt"

	"github.com/bean/bean/internal/graph"
	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
	"github.com/bean/bean/internal/store"
)

// Refresh builds the eager singletons, calls the Invokes and starts the Auto beans.
func (c *Container) Refresh(ctx context.Context) error { return c.startUp(ctx, refreshing).err() }

// Start does what Refresh does, unless that is done, and starts every other service.
func (c *Container) Start(ctx context.Context) error { return c.startUp(ctx, starting).err() }

// An outcome keeps apart why a start-up failed and what went wrong in undoing it.
type outcome struct {
	hook.Outcome
	cleanUp error
}

func (o outcome) err() error {
	if o.Interruption == nil || errors.Is(hook.Join(o.CutShort, o.Failure), o.Interruption) {
		return hook.Join(o.CutShort, o.Failure, o.cleanUp)
	}
	return hook.Join(fmt.Errorf("bean: start-up was interrupted: %w", o.Interruption), o.CutShort, o.Failure, o.cleanUp)
}

// startUp is Refresh or, if the goal is starting, Start.
//
// The work is done on a goroutine of its own while the caller watches, so that
// the caller can clean up and return even if a hook hangs or ends the goroutine.
func (c *Container) startUp(ctx context.Context, goal stage) (result outcome) {
	op, err := c.beginStartUp(ctx, goal)
	switch {
	case op != nil:
	case err != nil && errors.Is(err, ctx.Err()):
		return outcome{Outcome: hook.Outcome{Interruption: ctx.Err(), CutShort: err}}
	default:
		return outcome{Outcome: hook.Outcome{Failure: err}}
	}

	var heard error // by the listeners for Started, who cannot undo it
	go hook.Under(op.marks, func() {
		defer close(op.worked)
		returned := false
		defer func() {
			if !returned {
				op.Exited(errEndedEarly)
			}
		}()
		if op.before == New {
			op.refresh()
		}
		if goal == starting && op.advance(starting) {
			op.startServices(true)
			op.startArrivals()
			if op.ctx.Err() == nil {
				heard = c.store.Announce(op.ctx, c.events.Started)
			}
		}
		if !op.advance(succeeded) {
			op.Fail(heard)
		}
		returned = true
	})
	<-op.ctx.Done()

	c.mu.Lock()
	if op.stage == starting && c.closing == nil {
		op.stage = stopping
	}
	stage := op.stage
	c.mu.Unlock()

	switch stage {
	case succeeded:
		<-op.worked
		result.Failure = heard
	case stopping:
		defer op.end(op.before)
		result.cleanUp = op.undo(ctx)
		result.Outcome = op.Outcome()
	default:
		defer op.end(op.before)
		result.cleanUp = c.Close(context.WithoutCancel(ctx))
		result.Outcome = op.Outcome()
	}
	err = result.err()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.startErr = err
	return result
}

var errEndedEarly = fmt.Errorf("bean: start-up ended early: %w", hook.ErrGoexit)

// undo stops what a Start that has failed has started.
func (op *operation) undo(ctx context.Context) error {
	c := op.c
	defer c.store.Drain()()
	t := c.runner.Teardown(hook.CallerOf(ctx).Context(context.WithoutCancel(ctx), op.mark))
	op.windDown(t)
	c.stopServices(t, op)
	return t.Result()
}

func (op *operation) refresh() {
	op.buildSingletons()
	op.invoke()
	op.announce(op.c.events.SingletonsReady)
	op.startArrivals()
	op.announce(op.c.events.Refreshed)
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
		op.endLocked(Running)
		op.Succeed()
	}
	return true
}

func (op *operation) buildSingletons() {
	c := op.c
	order := c.plan.Eager()
	var held graph.Graph
	if c.settings.Parallel > 1 {
		// A build would get its dependencies one by one, so they are scheduled before it.
		held = c.plan.Held()
		order = dependenciesFirst(held.Walker(), order...)
	}
	op.each(held, order, c.settings.Parallel, hook.Creation, func(n *plan.Node) error {
		if n.Scope() != plan.Singleton || n.Kind() == plan.CallNode { // its results have it built
			return nil
		}
		return c.store.Build(n, op.Startup)
	})
}

// invoke calls the Invokes, one at a time.
func (op *operation) invoke() {
	var order []int
	for i, n := range op.c.plan.Nodes().All() {
		if n.Kind() == plan.InvokeNode {
			order = append(order, i)
		}
	}
	op.each(nil, order, 1, hook.Creation, func(n *plan.Node) error { return op.c.store.Build(n, op.Startup) })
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
	order := c.startOrder(func(s *service) bool { return all || s.isAuto() })
	by := store.Outside(op.ctx)
	for _, phase := range order.phases {
		op.each(order.graph, phase, c.settings.Parallel, hook.Starting, func(n *plan.Node) error {
			if err := c.demand(by, n); err != nil {
				return err
			}
			if s := c.service(n); s != nil && (all || n.Startup() != plan.Manual) {
				return s.start(by, op, false)
			}
			return nil
		})
	}
}

// each does one action to the beans of order, up to limit at a time, until one fails.
func (op *operation) each(g graph.Graph, order []int, limit int, a *hook.Action, do func(*plan.Node) error) {
	var marks []stackmark.Mark
	if limit > 1 {
		marks = op.marks // a new goroutine has none
	}
	g.Run(order, limit, func(v int) {
		if op.ctx.Err() != nil {
			return
		}
		n, returned := op.c.plan.Nodes().At(v), false
		defer func() {
			if !returned {
				op.Exited(hook.Step{Node: n, Action: a}.Failed(hook.ErrGoexit))
			}
		}()
		hook.Under(marks, func() { op.Fail(do(n)) })
		returned = true
	})
}

func (op *operation) announce(event any) {
	if op.ctx.Err() == nil {
		op.Fail(op.c.store.Announce(op.ctx, event))
	}
}

// windDown waits for the goroutine of a start-up that was cancelled, and
// abandons it if it takes too long. One whose own deadline has passed gets only grace.
func (op *operation) windDown(t *hook.Teardown) {
	defer t.Renew()
	ctx, cancel := t.Next()
	defer cancel()
	if errors.Is(op.ctx.Err(), context.DeadlineExceeded) {
		ctx, cancel = context.WithTimeout(ctx, hook.Grace)
		defer cancel()
	}
	if hook.Await(ctx, op.worked) {
		return
	}
	for _, s := range append(op.Abandon(), op.c.store.InheritedBuilds(op.Startup)...) {
		t.Abandon(s)
	}
	op.c.store.Overdue()
}
