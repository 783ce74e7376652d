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
		for _, l := range owner.listeners {
			if !l.wants(event) {
				continue
			}
			if err := (delivery{ctx, l, event, c, owner}).deliver(false); err != nil {
				errs = append(errs, err)
			}
		}
	}
	return join(errs...)
}

// announce publishes one of the container's own events during a start-up.
func (c *Container) announce(ctx context.Context, event any) error {
	var errs []error
	for _, l := range c.listeners {
		if l.wants(event) {
			errs = append(errs, delivery{ctx, l, event, c, c}.deliver(false))
		}
	}
	return join(errs...)
}

// announce publishes one of the container's own events with a deadline for the listeners.
func (t *teardown) announce(event any, onlyToBuilt bool) {
	defer t.renew()
	for _, l := range t.c.listeners {
		if l.wants(event) {
			t.run(l.step(), func(ctx context.Context) error { return delivery{ctx, l, event, t.c, t.c}.deliver(onlyToBuilt) })
		}
	}
}

// A delivery is one event on its way to one listener.
type delivery struct {
	ctx              context.Context
	to               *listener
	event            any
	publisher, owner *Container
}

func (d delivery) deliver(onlyToBuilt bool) error {
	var bean any
	if n := d.to.node; n != nil {
		req := request{ctx: d.ctx}
		built, reachable := n.peek(req)
		if !reachable || built == nil && onlyToBuilt {
			return nil
		}
		// An event must not overtake an earlier one that is still waiting.
		if (built == nil || d.to.pending.Load() > 0) && d.postpone() {
			return nil
		}
		var err error
		if bean, err = n.undecorated(req); err != nil {
			return err
		}
	}
	return d.owner.call(d.ctx, d.to.step(), func(ctx context.Context) error { return d.to.hear(ctx, bean, d.event) })
}

// peek returns the bean if it is built, and reports whether the request could have it at all.
func (n *node) peek(req request) (built *instance, reachable bool) {
	s := &n.c.singletons
	switch n.lifetime {
	case prototypeScope:
		return nil, true
	case singletonScope:
	default:
		scope := n.findScope(req)
		if scope == nil {
			return nil, false
		}
		s = &scope.store
	}
	if inst := s.slots[n.slot].Load(); inst.isReady() {
		return inst, true
	}
	return nil, n.lifetime == singletonScope || !s.sealed.Load()
}

func (n *node) undecorated(req request) (any, error) {
	if n.lifetime == prototypeScope {
		p, err := n.newPrototype(req)
		return p.raw, err
	}
	inst, err := n.instance(req)
	if err != nil {
		return nil, err
	}
	return inst.raw, nil
}

// postpone hands the delivery to a build that the publisher is part of, if there
// is one. To build the listener now could need the very bean that is publishing.
func (d delivery) postpone() bool {
	var stores []*store
	for c := d.publisher; c != nil; c = c.parent {
		stores = append(stores, &c.singletons)
	}
	for scope := scopeOf(d.ctx); scope != nil; scope = scope.outer {
		stores = append(stores, &scope.store)
	}
	var who *caller
	for _, s := range stores {
		for _, inst := range s.underWay() {
			if who == nil {
				found := callerOf(d.ctx, nil)
				who = &found
			}
			if who.mayHold(inst) && s.attach(inst, d) {
				return true
			}
		}
	}
	return false
}

func (s *store) attach(inst *instance, d delivery) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !inst.inFlight() {
		return false
	}
	d.to.pending.Add(1)
	inst.pending = append(inst.pending, d)
	return true
}

// redeliver delivers what waited for a build. After a failed one no listener is
// built, as that might run the failed constructor again, and so on without end.
func redeliver(pending []delivery, failed bool) error {
	var errs []error
	for _, d := range pending {
		errs = append(errs, d.deliver(failed))
		d.to.pending.Add(-1)
	}
	return join(errs...)
}
