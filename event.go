package bean

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"
)

// A Publisher delivers events to listeners. [*Container] is one, and it is what
// a bean gets that depends on a Publisher, unless a bean is declared as one.
// So does one that depends on an identical interface which no bean implements.
type Publisher interface {
	Publish(ctx context.Context, event any) error
}

// The container's own events. They reach only its own listeners, not its parent's.
type (
	// SingletonsReady comes when Refresh has built its singletons and started
	// nothing. A listener's error fails Refresh.
	SingletonsReady struct{}
	// Refreshed comes at the end of Refresh. A listener's error fails Refresh.
	Refreshed struct{}
	// Started comes at the end of each Start that succeeds. Run calls Refresh and
	// not Start, so to learn that the application is up, listen for Refreshed.
	Started struct{}
	// Stopped comes when Stop has stopped a running container. Close does not publish it.
	Stopped struct{}
	// Closing comes at the beginning of Close, before anything stops.
	Closing struct{}
)

// Listen has listen called with every event that is an E.
func Listen[E any](listen func(context.Context, E) error) Part {
	at := callSite()
	h := newListener(action{StepListen, "Listen", at}, func(_ any, ctx context.Context, event E) error { return listen(ctx, event) })
	return newDirective(at, textIf(listen == nil, "Listen was given a nil function"), func(r *registry, _ placement) {
		r.c.listeners = append(r.c.listeners, &listener{hearing: h, after: len(r.c.nodes)})
	})
}

// WithListener has listen called on the bean with every event that is an E. The
// first such event builds the bean if it does not exist. A scoped bean hears only
// the events that are published with a context that carries its scope.
func WithListener[T, E any](listen func(T, context.Context, E) error) Option[T] {
	h := newListener(action{kind: StepListen, label: fmt.Sprintf("WithListener(%s)", reflect.TypeFor[E]())}, listen)
	return typedOption[T]("WithListener", listen == nil, func(d *definition) { d.listeners = append(d.listeners, h) })
}

// A hearing is a function for one type of event.
type hearing struct {
	action
	wants func(event any) bool
	hear  func(ctx context.Context, bean, event any) error
}

func newListener[T, E any](a action, listen func(T, context.Context, E) error) *hearing {
	return &hearing{
		action: a,
		wants: func(event any) bool {
			_, ok := event.(E)
			return ok
		},
		hear: func(ctx context.Context, bean, event any) error {
			receiver, _ := bean.(T)
			return listen(receiver, ctx, event.(E))
		},
	}
}

// A listener is a hearing in one container.
type listener struct {
	*hearing
	node    *node        // nil for a function given to Listen
	after   int          // how many beans were registered before it
	pending atomic.Int32 // deliveries to it that wait for a build to end
}

func (l *listener) step() step { return step{l.node, &l.action} }

// orderListeners adds those of the beans, and sorts all by WithOrder and then registration.
func (c *Container) orderListeners() {
	for _, n := range c.nodes {
		for _, h := range n.listeners {
			c.listeners = append(c.listeners, &listener{hearing: h, node: n, after: n.index})
		}
	}
	order := func(l *listener) (order maybe[int]) {
		if l.node != nil {
			order = l.node.order
		}
		return order
	}
	slices.SortStableFunc(c.listeners, func(a, b *listener) int {
		if byOrder := compareOrder(order(a), order(b)); byOrder != 0 {
			return byOrder
		}
		return a.after - b.after
	})
}

// Publish delivers an event, on the caller's goroutine, to each listener for a
// type that the event has or implements: first the container's own, by [WithOrder]
// and then registration, and then its parent's. It returns all their errors.
//
// If a constructor or an init hook publishes, a listener bean that does not exist
// yet hears the event when that build, and any that it is part of, has ended. Its
// error then goes to whoever asked for the build.
func (c *Container) Publish(ctx context.Context, event any) error {
	switch {
	case ctx == nil:
		return errNilContext()
	case event == nil:
		return newProblem(ErrInvalid, "the event is nil")
	case c.singletons.closed.Load():
		return errClosed()
	}
	var errs []error
	for owner := c; owner != nil; owner = owner.parent {
		errs = append(errs, c.deliverTo(ctx, owner, event)...)
	}
	return join(errs...)
}

// deliverTo delivers c's event to the listeners of owner, which is c or a parent.
func (c *Container) deliverTo(ctx context.Context, owner *Container, event any) (errs []error) {
	for _, l := range owner.listeners {
		if !l.wants(event) {
			continue
		}
		if err := (delivery{ctx: ctx, to: l, event: event, publisher: c, owner: owner}).deliver(false); err != nil {
			errs = append(errs, err)
		}
	}
	return errs
}

// announce publishes one of the container's own events during a start-up.
func (c *Container) announce(ctx context.Context, event any) error {
	return join(c.deliverTo(ctx, c, event)...)
}

// announce publishes one of the container's own events with a deadline for the listeners.
func (t *teardown) announce(event any, onlyToBuilt bool) {
	defer t.renew()
	for _, l := range t.c.listeners {
		if l.wants(event) {
			t.run(l.step(), func(ctx context.Context) error {
				return delivery{ctx: ctx, to: l, event: event, publisher: t.c, owner: t.c}.deliver(onlyToBuilt)
			})
		}
	}
}
