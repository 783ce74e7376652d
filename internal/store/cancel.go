package store

import (
	"context"
	"errors"
	"slices"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// A bean outlives whoever asked for it first, so in a running container no asker's
// context ends its build. During a shutdown, or the Close of its scope, a build that
// nobody wants any more is called off, as that would otherwise have to wait for it.

// A cancellation is the context of a build that has handed one to user code.
// It is guarded by the shelf's mu.
type cancellation struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	wants   []context.Context // of the asker and of those who wait; each ends when that one gives up
	unwatch func() bool
	overdue bool // the shutdown has waited for it once already
}

var errCalledOff = hook.Reason(context.Canceled, "bean: its container or scope is shutting down, and nobody wants the bean any more")

// home returns the shelf of an instance that is no prototype, and the context that it is built in.
func (inst *instance) home() (*shelf, context.Context) {
	switch c := inst.bean.c; {
	case inst.scope != nil:
		return &inst.scope.shelf, &inst.scope.ctx
	case inst.startup != nil:
		return &c.singletons, inst.startup.Context()
	default:
		return &c.singletons, c.ctx
	}
}

// context returns the context for the build's user code. Only its own goroutine calls it.
func (inst *instance) context() context.Context {
	b := inst.bean
	switch {
	case b.scope != plan.Prototype:
	case inst.direct:
		return inst.parent.Load().context()
	default:
		return inst.patience
	}
	s, base := inst.home()
	if inst.startup != nil && inst.led {
		return base
	}
	e := inst.rare()
	if e.ctx != nil {
		return e.ctx
	}
	if inst.startup.IsCaller() {
		inst.led = true
		return base
	}

	if inst.startup != nil { // it merely began during the start-up, and must not end with that
		base = hook.Detach(base)
	}
	ctx, cancel := context.WithCancelCause(base)
	if inst.startup != nil {
		context.AfterFunc(b.c.ctx, func() { cancel(nil) })
	}
	asked := request{ctx: inst.patience}
	if inst.direct {
		asked.from = inst.parent.Load()
	}
	want := b.c.want(asked)
	s.mu.Lock()
	e.ctx, e.cancel, e.wants = ctx, cancel, append(e.wants, want)
	if e.overdue && s.sealed.Load() {
		cancel(errCalledOff)
	}
	s.mu.Unlock()
	s.review(inst)
	return ctx
}

// want returns a context that ends when whoever makes the request gives up.
func (c *Container) want(req request) context.Context {
	if req.from != nil {
		return c.onBehalfOfWorker(req.from.context())
	}
	return c.onBehalfOfWorker(req.ctx)
}

// onBehalfOfWorker gives a lookup that was made with no context, if a worker made it, that worker's.
func (c *Container) onBehalfOfWorker(patience context.Context) context.Context {
	if asked, _ := patience.Value(containerKey{}).(*Container); asked != nil && asked.ctx == patience {
		if ctx := c.line[0].life.WorkerContext(hook.CallerOf(patience)); ctx != nil && ctx.Err() == nil {
			return ctx
		}
	}
	return patience
}

// review calls the build off if a shutdown is under way and nobody wants it. If
// somebody does, it looks again when they give up.
func (s *shelf) review(inst *instance) {
	c, e := inst.bean.c, inst.extra.Load()
	if e == nil || c.family.draining.Load() == 0 && !s.sealed.Load() {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if e.ctx == nil || !inst.inFlight() {
		return
	}
	if i := slices.IndexFunc(e.wants, func(want context.Context) bool { return want.Err() == nil }); i >= 0 {
		e.stopWatching()
		e.unwatch = context.AfterFunc(e.wants[i], func() { s.review(inst) })
		return
	}
	// If it is only a child that shuts down, just those builds count that a container has let go of.
	if c.draining.Load() > 0 || s.sealed.Load() || slices.ContainsFunc(e.wants, func(want context.Context) bool {
		return hook.Handed(want) != nil || errors.Is(context.Cause(want), errCalledOff)
	}) {
		e.cancel(errCalledOff)
	}
}

func (e *cancellation) stopWatching() {
	if e.unwatch != nil {
		e.unwatch()
		e.unwatch = nil
	}
}

// conclude ends the watch on a build, and says so in err if that was called off.
func (e *cancellation) conclude(c *Container, err error) error {
	e.stopWatching()
	e.wants = nil
	switch {
	case err == nil || e.ctx == nil || !c.Sealed() && !errors.Is(context.Cause(e.ctx), errCalledOff):
	case hook.Excused(e.ctx, err):
		return c.CalledOff(err)
	case c.closing.Load() && errors.Is(err, e.ctx.Err()): // it has more to tell, such as a panic
		return hook.Join(c.runner.Closed(), err)
	}
	return err
}

// dropContext releases the context of a build whose bean is gone.
func (inst *instance) dropContext() {
	if e := inst.extra.Load(); e != nil && e.cancel != nil {
		e.cancel(nil)
	}
}

// calledOff is the error of a step that a shutdown has cancelled.
type calledOff struct {
	error
	closing bool
}

// CalledOff marks err as the doing of a shutdown.
func (c *Container) CalledOff(err error) error {
	if errors.As(err, new(*calledOff)) {
		return err
	}
	return &calledOff{err, c.closing.Load()}
}

func (e *calledOff) Error() string {
	if e.closing {
		return "bean: the container is closed\n" + e.error.Error()
	}
	return e.error.Error()
}

func (e *calledOff) Is(target error) bool {
	return target == errCalledOff || e.closing && target == plan.ErrClosed
}

func (e *calledOff) Unwrap() error { return e.error }

// IsCalledOff reports whether err tells of nothing but steps that a shutdown has cancelled.
func IsCalledOff(err error) bool { return hook.IsOnly(err, errCalledOff) }

// BeginClosing says that the shutdown to come is for good.
func (c *Container) BeginClosing() { c.closing.Store(true) }

// Drain has the builds called off that nobody wants, from now until end is called.
func (c *Container) Drain() (end func()) {
	c.draining.Add(1)
	c.family.draining.Add(1)
	for _, s := range c.shelves() {
		for _, inst := range s.underWay() {
			s.review(inst)
		}
	}
	return func() {
		c.draining.Add(-1)
		c.family.draining.Add(-1)
	}
}

// Overdue says that a wait has run into its deadline. The builds under way may be
// what held it up, so the shutdown does not wait as long for them again.
func (c *Container) Overdue() {
	for _, s := range c.shelves() {
		for _, inst := range s.underWay() {
			if inst.bean.c.closing.Load() {
				s.mu.Lock()
				inst.rare().overdue = true
				s.mu.Unlock()
			}
		}
	}
}

// shelves returns all in which a lookup on c can be building.
func (c *Container) shelves() (all []*shelf) {
	for _, container := range c.line {
		all = append(all, &container.singletons)
	}
	for _, scope := range c.open.list() {
		all = append(all, &scope.shelf)
	}
	return all
}
