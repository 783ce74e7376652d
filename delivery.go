package bean

import (
	"context"
	"slices"
)

// A delivery is one event on its way to one listener.
type delivery struct {
	ctx              context.Context
	to               *listener
	event            any
	publisher, owner *Container
	source           *instance // the build that published it, once it has been postponed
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

// postpone hands the delivery to the outermost build that the publisher is part of,
// if there is one. To build the listener now could need the very bean that is publishing.
func (d delivery) postpone() bool {
	var (
		who       *caller
		outermost *instance
		in        *store
	)
	for _, s := range d.stores() {
		for _, inst := range s.underWay() {
			if who == nil {
				found := callerOf(d.ctx, nil)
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

// stores returns those whose builds the delivery can wait for. For a scoped
// listener that is no wider one, as its scope could be closed by then.
func (d delivery) stores() (stores []*store) {
	lifetime := d.to.node.lifetime
	anywhere := lifetime == singletonScope || lifetime == prototypeScope
	for c := d.publisher; c != nil && anywhere; c = c.parent {
		stores = append(stores, &c.singletons)
	}
	for scope := scopeOf(d.ctx); scope != nil; scope = scope.outer {
		if anywhere || scope.def.liesWithin(lifetime) {
			stores = append(stores, &scope.store)
		}
	}
	return stores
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
// The event of a bean that was built all the same then waits for its listener.
func redeliver(pending []delivery, failed bool) error {
	var errs []error
	for _, d := range pending {
		lasts := failed && d.source.isReady()
		if s := d.to.node.storeOf(request{ctx: d.ctx}); lasts && s != nil && s.park(d) {
			continue
		}
		errs = append(errs, d.deliver(failed && !lasts))
		d.to.pending.Add(-1)
	}
	return join(errs...)
}

// park keeps d for the next build of its listener, unless that has begun.
func (s *store) park(d delivery) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.slots[d.to.node.slot].Load() != nil {
		return false
	}
	s.parked = append(s.parked, d)
	return true
}

// unpark takes the deliveries that wait for n. The store's mu is held.
func (s *store) unpark(n *node) (taken []delivery) {
	s.parked = slices.DeleteFunc(s.parked, func(d delivery) bool {
		if d.to.node == n {
			taken = append(taken, d)
		}
		return d.to.node == n
	})
	return taken
}
