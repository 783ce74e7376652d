package bean

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"
)

// An action is the part of a step that does not depend on the bean.
type action struct {
	kind   StepKind
	label  string // empty for a constructor
	source source // zero if it is the bean's
}

// A step is one call into user code. Only a function given to Listen has no node.
type step struct {
	node *node
	*action
}

var creating = action{kind: StepConstruct, label: "creation"}

// creation stands for whichever step of the bean's creation is under way.
func (n *node) creation() step { return step{n, &creating} }

func (s step) String() string {
	var what string
	switch {
	case s.node == nil:
		return fmt.Sprintf("%s at %s", s.label, s.source)
	case s.label == "":
		what = "constructor"
	case s.source != 0:
		what = fmt.Sprintf("%s at %s", s.label, s.source)
	default:
		what = s.label
	}
	return fmt.Sprintf("%s of %s", what, s.node.placed())
}

// call is the one way into user code. It turns a panic into an error, names the
// step in an error, and lets those who watch know. No lock is held.
func (c *Container) call(ctx context.Context, s step, fn func(context.Context) error) (err error) {
	var w *watch
	if len(c.observers) > 0 || c.op.Load() != nil || s.node != nil && s.node.lifetime == singletonScope {
		w = new(watch)
		ctx = w.begin(c, ctx, s)
	}
	returned := false
	defer func() {
		if !returned {
			err = errGoexit
			if v := recover(); v != nil {
				err = &PanicError{Value: v, Stack: debug.Stack()}
			}
		}
		if w != nil {
			w.end(c, s, err)
		}
		if err != nil {
			err = s.failed(err)
		}
	}()
	err = fn(ctx)
	returned = true
	if err != nil && isNil(err) {
		// Its methods would panic later, in whoever looks at it.
		return &reason{ErrInvalid, fmt.Sprintf("it returned a nil %T as its error, which is not a nil error", err)}
	}
	return err
}

func (s step) failed(err error) error {
	switch err.(type) { //nolint:errorlint // only one that comes back untouched is the container's own
	case *neededError, *stepError, *Problem:
		if s.kind == StepConstruct {
			return neededBy(s.node, err) // the constructor passed on the failure of its own lookup
		}
	}
	return &stepError{s, err}
}

// A watch tells the bean's status, the start-up and the observers of one step.
type watch struct {
	op    *operation
	span  *span
	began time.Duration
	ends  []func(error)
}

func (w *watch) begin(c *Container, ctx context.Context, s step) context.Context {
	w.op, w.span = c.operationOf(ctx), s.span()
	if w.span != nil && s.kind == StepConstruct {
		s.node.status.construct.reset()
		s.node.status.init.reset()
	}
	w.op.enter(s)
	w.began = w.span.begin(c)
	ctx, w.ends = c.observe(ctx, s)
	return ctx
}

func (w *watch) end(c *Container, s step, err error) {
	w.span.end(c, w.began)
	if err != nil {
		w.span.fail(s.failed(err))
	}
	c.observeEnd(w.ends, err)
	w.op.leave(s, err)
}
