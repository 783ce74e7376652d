package bean

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bean/bean/internal/stackmark"
)

// An operation is one Refresh, Start or Stop. A container runs one at a time.
//
// A start-up works on a goroutine of its own while the caller watches, so that
// the caller can return and clean up even if a hook hangs or ends the goroutine.
type operation struct {
	c      *Container
	kind   operationKind
	before State
	mark   stackmark.Mark
	ctx    context.Context
	done   chan struct{} // closed when it is over, clean-up included

	// The rest is for start-ups.
	cancel    context.CancelCauseFunc
	worked    chan struct{} // closed when the goroutine has ended
	abandoned atomic.Bool   // the goroutine outlived its time
	passes    int           // over the start order; the goroutine's own

	// Guarded by the container's mu.
	arrivals  bool // there may be services to start
	succeeded bool
	undoing   bool // a failed Start is stopping what it started

	mu      sync.Mutex
	steps   map[int]step // those under way, by ticket
	tickets int
	errs    []error
}

type operationKind uint8

const (
	refreshing operationKind = iota
	starting
	stopping
)

type operationKey struct{}

// errStepFailed is the cause with which a start-up cancels itself.
var errStepFailed = errors.New("bean: another step of the start-up failed")

// operationOf returns the start-up under way, if ctx comes from it.
func (c *Container) operationOf(ctx context.Context) *operation {
	if op := c.op.Load(); op != nil && ctx.Value(operationKey{}) == op {
		return op
	}
	return nil
}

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

// startUp runs work as a Refresh or a Start, and undoes it if it fails.
func (c *Container) startUp(ctx context.Context, kind operationKind, work func(*operation)) (result outcome) {
	op, err := c.beginStartUp(ctx, kind)
	switch {
	case op != nil:
	case err != nil && ctx != nil && errors.Is(err, ctx.Err()):
		return outcome{interruption: ctx.Err(), failure: err}
	default:
		return outcome{failure: err}
	}
	go op.mark.Run(func() {
		defer close(op.worked)
		defer op.cancel(errStepFailed) // also if a hook ends the goroutine
		for work(op); !op.commit(); {
			op.startServices()
		}
	})
	<-op.ctx.Done()

	c.mu.Lock()
	succeeded, closing := op.succeeded, c.closing != nil
	op.undoing = !succeeded && !closing && kind == starting
	c.mu.Unlock()
	switch {
	case succeeded:
		<-op.worked
		return result
	case op.undoing:
		t := c.newTeardown(context.WithoutCancel(ctx))
		op.windDown(t)
		c.stopServices(t, op)
		result.cleanUp = t.result()
	default:
		result.cleanUp = c.shutDown(context.WithoutCancel(ctx), time.Time{})
	}
	c.end(op, op.before)

	switch cause := context.Cause(op.ctx); {
	case cause == errStepFailed: //nolint:errorlint // a caller's own cause could wrap it
	case errors.Is(cause, ErrClosed), errors.Is(cause, op.ctx.Err()):
		result.interruption = cause
	default:
		result.interruption = fmt.Errorf("%w: %w", op.ctx.Err(), cause)
	}
	op.mu.Lock()
	defer op.mu.Unlock()
	if result.failure = join(op.errs...); result.failure == nil && result.interruption == nil {
		result.failure = fmt.Errorf("bean: start-up ended early: %w", errGoexit)
	}
	return result
}

// beginStartUp waits for its turn. It returns no operation if there is nothing to do.
func (c *Container) beginStartUp(ctx context.Context, kind operationKind) (*operation, error) {
	if ctx == nil {
		return nil, errNilContext()
	}
	who := callerOf(ctx, nil)
	building := c.isBuilding(who)
	for {
		c.mu.Lock()
		other := c.op.Load()
		switch {
		case c.closing != nil:
			c.mu.Unlock()
			return nil, errClosed()
		case kind == refreshing && c.refreshed:
			c.mu.Unlock()
			return nil, nil
		case building || other != nil && who.inside(other.mark):
			c.mu.Unlock()
			return nil, newProblem(ErrInvalid, "Refresh or Start was called from a constructor or a hook, and would wait for it").
				line("call it when that has returned")
		case other == nil:
			defer c.mu.Unlock()
			op := c.begin(ctx, kind, who)
			// Singletons are built with this context, and must not find the caller's scopes in it.
			op.ctx = context.WithValue(&scopeContext{op.ctx, nil}, operationKey{}, op)
			op.ctx, op.cancel = context.WithCancelCause(op.ctx)
			op.worked, op.arrivals = make(chan struct{}), true
			if c.state != StateRunning {
				c.state = StateStarting
			}
			c.op.Store(op)
			return op, nil
		}
		c.mu.Unlock()
		if !await(ctx, other.done) {
			return nil, fmt.Errorf("bean: gave up waiting for another Refresh, Start or Stop: %w", ctx.Err())
		}
	}
}

// beginStop waits for its turn. It returns no operation if there is nothing left to do.
func (c *Container) beginStop(ctx context.Context) (*operation, error) {
	who := callerOf(ctx, nil)
	waitedFor := c.waitsFor(who)
	patience := c.newTeardown(ctx)
	for {
		c.mu.Lock()
		other, closing := c.op.Load(), c.closing
		if !waitedFor && other == nil && closing == nil {
			defer c.mu.Unlock()
			op := c.begin(ctx, stopping, who)
			c.state = StateStopping
			c.op.Store(op)
			return op, nil
		}
		c.mu.Unlock()

		switch {
		case waitedFor || c.waitsFor(who):
			if closing == nil && (other == nil || other.kind != stopping) {
				go c.inBackground(ctx, "Stop", c.Stop)
			}
			return nil, nil
		case closing != nil:
			return nil, patience.awaitTeardown(closing.done)
		case other.kind == stopping:
			if err := patience.awaitTeardown(other.done); err != nil {
				return nil, err
			}
		case !patience.await(other.done):
			return nil, fmt.Errorf("bean: Stop gave up waiting for the start-up: %w", context.DeadlineExceeded)
		}
	}
}

func (c *Container) begin(ctx context.Context, kind operationKind, who caller) *operation {
	mark := stackmark.New()
	return &operation{c: c, kind: kind, before: c.state, mark: mark, ctx: who.context(ctx, mark), done: make(chan struct{})}
}

func (c *Container) end(op *operation, state State) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.refreshed {
		state = StateNew
	}
	c.endLocked(op, state)
}

func (c *Container) endLocked(op *operation, state State) {
	if c.closing == nil {
		c.state = state
	}
	c.op.Store(nil)
	close(op.done)
}

// takeArrivals reports whether a further pass over the start order is needed.
func (op *operation) takeArrivals() bool {
	op.c.mu.Lock()
	defer op.c.mu.Unlock()
	arrivals := op.arrivals
	if op.arrivals = false; arrivals {
		op.passes++
	}
	return arrivals
}

// commit ends a start-up that has not failed. It reports false if more has come to start.
func (op *operation) commit() bool {
	c := op.c
	c.mu.Lock()
	defer c.mu.Unlock()
	if op.ctx.Err() != nil {
		return true
	}
	if op.arrivals {
		return false
	}
	op.succeeded, c.refreshed = true, true
	c.endLocked(op, StateRunning)
	return true
}

// fail records an error, if it is one and says something new, and cancels the start-up.
func (op *operation) fail(err error) {
	if err == nil {
		return
	}
	op.mu.Lock()
	cause := err
	if needed := (*neededError)(nil); errors.As(err, &needed) {
		cause = needed.cause
	}
	if len(op.errs) == 0 || !errors.Is(err, context.Canceled) && !errors.Is(errors.Join(op.errs...), cause) {
		op.errs = append(op.errs, err)
	}
	op.mu.Unlock()
	op.cancel(errStepFailed)
}

func (op *operation) announce(event any) {
	if op.ctx.Err() == nil {
		op.fail(op.c.announce(op.ctx, event))
	}
}

// enter notes that a step is under way, so that it can be named if it hangs.
func (op *operation) enter(s step) (ticket int) {
	if op == nil {
		return 0
	}
	op.mu.Lock()
	defer op.mu.Unlock()
	if op.steps == nil {
		op.steps = map[int]step{}
	}
	op.tickets++
	op.steps[op.tickets] = s
	return op.tickets
}

func (op *operation) leave(ticket int, s step, err error) {
	if op == nil {
		return
	}
	op.mu.Lock()
	delete(op.steps, ticket)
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
	op.mu.Lock()
	defer op.mu.Unlock()
	for _, ticket := range slices.Sorted(maps.Keys(op.steps)) {
		t.abandon(op.steps[ticket])
	}
}

func (op *operation) wasAbandoned() bool { return op != nil && op.abandoned.Load() }
