package store

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// A Hearing is a function for one type of event. Containers share it.
type Hearing struct {
	hook.Action
	Wants func(event any) bool
	Hear  hook.Func // whose arg is the event
}

// A Listening is a Hearing in its place among the nodes.
type Listening struct {
	*Hearing
	After int // how many were registered before it
}

// A listener is a Listening in one container.
type listener struct {
	Listening
	bean    *bean        // nil for a function given to Listen
	pending atomic.Int32 // deliveries to it that wait for a build to end
}

func (l *listener) step() hook.Step {
	if l.bean == nil {
		return hook.Step{Action: &l.Action}
	}
	return hook.Step{Node: l.bean.node, Action: &l.Action}
}

// withBeanListeners adds those of the beans, and sorts all by order and then registration.
func (c *Container) withBeanListeners(functions []Listening) (all []*listener) {
	for _, f := range functions {
		all = append(all, &listener{Listening: f})
	}
	for i := range c.beans {
		for _, a := range c.beans[i].node.Attachments() {
			if a.Role == plan.ListenerRole {
				all = append(all, &listener{Listening: Listening{a.Impl.(*Hearing), i}, bean: &c.beans[i]})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b *listener) int {
		return cmp.Or(cmp.Compare(a.step().Node.Rank(), b.step().Node.Rank()), a.After-b.After)
	})
	return all
}

// Publish delivers an event to the container's listeners, and then to its parents'.
func (c *Container) Publish(ctx context.Context, event any) (err error) {
	if c.singletons.closed.Load() {
		return c.runner.Closed()
	}
	var errs []error
	for _, owner := range slices.Backward(c.line) {
		errs = c.deliverTo(ctx, owner, event, errs)
	}
	return hook.Join(errs...)
}

// Announce delivers one of the container's own events during a start-up.
func (c *Container) Announce(ctx context.Context, event any) error {
	return hook.Join(c.deliverTo(ctx, c, event, nil)...)
}

// AnnounceWithin delivers one of the container's own events as a stage of a teardown.
func (c *Container) AnnounceWithin(t *hook.Teardown, event any, onlyToBuilt bool) {
	defer t.Renew()
	for _, l := range c.listeners {
		if l.Wants(event) {
			t.Go(l.step(), func(ctx context.Context) error {
				return delivery{ctx: ctx, to: l, event: event, publisher: c, owner: c}.deliver(onlyToBuilt)
			})
		}
	}
}

// deliverTo delivers c's event to the listeners of owner, which is c or a parent, and appends their errors.
func (c *Container) deliverTo(ctx context.Context, owner *Container, event any, errs []error) []error {
	for _, l := range owner.listeners {
		if !l.Wants(event) {
			continue
		}
		if err := (delivery{ctx: ctx, to: l, event: event, publisher: c, owner: owner}).deliver(false); err != nil {
			errs = append(errs, err)
		}
	}
	return errs
}

// A delivery is one event on its way to one listener.
type delivery struct {
	ctx              context.Context
	to               *listener
	event            any
	publisher, owner *Container
	source           *instance // the build that published it, once it has been postponed
}

func (d delivery) deliver(onlyToBuilt bool) error {
	var receiver any
	if b := d.to.bean; b != nil {
		req := request{ctx: d.ctx}
		inst := b.built(req)
		if inst == nil && (onlyToBuilt || !b.canBeBuilt(req)) {
			return nil
		}
		// An event must not overtake an earlier one that is still waiting.
		if (inst == nil || d.to.pending.Load() > 0) && d.postpone() {
			return nil
		}
		var err error
		if receiver, err = b.raw(req); err != nil {
			return err
		}
	}
	_, err := d.owner.runner.Call(d.ctx, d.to.step(), d.to.Hear, receiver, d.event)
	return err
}

func (b *bean) canBeBuilt(req request) bool {
	if b.scope == plan.Prototype {
		return !b.c.Sealed()
	}
	s, _ := b.shelf(req)
	return s != nil && !s.sealed.Load()
}

// raw creates the bean in full, and returns it without its decorators.
func (b *bean) raw(req request) (any, error) {
	if b.scope == plan.Prototype {
		p, err := b.newPrototype(req)
		return p.raw, err
	}
	inst, err := b.instance(req)
	if err != nil {
		return nil, err
	}
	return inst.raw, nil
}

// postpone hands the delivery to the outermost build that the publisher is part of,
// if there is one. To build the listener now could need the very bean that is publishing.
func (d delivery) postpone() bool {
	var (
		who       *Caller
		outermost *instance
		in        *shelf
	)
	for _, s := range d.shelves() {
		for _, inst := range s.underWay() {
			if who == nil {
				found := CallerOf(d.ctx)
				who = &found
			}
			if !who.mayHold(inst) {
				continue
			}
			if outermost == nil {
				outermost, in = inst, s
			}
			if d.source == nil || d.source.inFlight() {
				d.source = inst // the last of them is the innermost
			}
		}
	}
	return outermost != nil && in.attach(outermost, d)
}

// shelves returns those whose builds the delivery can wait for. For a scoped
// listener that is no wider one, as its scope could be closed by then.
func (d delivery) shelves() (all []*shelf) {
	lifetime := d.to.bean.scope
	anywhere := lifetime == plan.Singleton || lifetime == plan.Prototype
	for _, c := range slices.Backward(d.publisher.line) {
		if anywhere {
			all = append(all, &c.singletons)
		}
	}
	for scope := range (request{ctx: d.ctx}).scopes {
		if anywhere || scope.def.LiesWithin(lifetime) {
			all = append(all, &scope.shelf)
		}
	}
	return all
}

func (s *shelf) attach(inst *instance, d delivery) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !inst.inFlight() {
		return false
	}
	d.to.pending.Add(1)
	inst.rare().pending = append(inst.rare().pending, d)
	return true
}

// redeliver delivers what waited for a build. After a failed one no listener is
// built, as that might run the failed constructor again, and so on without end.
// The event of a bean that was built all the same then waits for its listener.
func redeliver(pending []delivery, failed bool) error {
	var errs []error
	for _, d := range pending {
		lasts := failed && d.source.isReady()
		if s, _ := d.to.bean.shelf(request{ctx: d.ctx}); lasts && s != nil && s.park(d) {
			continue
		}
		errs = append(errs, d.deliver(failed && !lasts))
		d.to.pending.Add(-1)
	}
	return hook.Join(errs...)
}

// park keeps d for the next build of its listener, unless that has begun.
func (s *shelf) park(d delivery) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.slots[d.to.bean.slot].Load() != nil {
		return false
	}
	s.note().parked = append(s.note().parked, d)
	return true
}

// unpark hands a build the deliveries that wait for its bean. The shelf's mu is held.
func (s *shelf) unpark(inst *instance) {
	s.note().parked = slices.DeleteFunc(s.note().parked, func(d delivery) bool {
		if d.to.bean == inst.bean {
			inst.rare().pending = append(inst.rare().pending, d)
		}
		return d.to.bean == inst.bean
	})
}
