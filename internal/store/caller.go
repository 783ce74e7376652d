package store

import (
	"context"
	"slices"

	"github.com/bean/bean/internal/hook"
)

// A Caller says what a call into the container is made from inside of, builds included.
type Caller struct {
	hook.Caller
	from *instance // its context, Resolver or Provider comes from this build
}

// CallerOf reads the stack, so it is not for a hot path.
func CallerOf(ctx context.Context) Caller { return callerOf(request{ctx: ctx}) }

func callerOf(req request) Caller { return Caller{hook.CallerOf(req.ctx), req.build()} }

// IsOutside reports whether the call comes from nothing that a container called.
func (who Caller) IsOutside() bool {
	return len(who.Stack) == 0 && len(who.Handed) == 0 && who.from == nil
}

// holds reports whether the build is further up the caller's own stack.
func (who Caller) holds(inst *instance) bool { return slices.Contains(who.Stack, inst.mark) }

// mayHold also counts a build that handed its work to the caller's goroutine.
// Such a build may be waiting for the caller, or it may not.
func (who Caller) mayHold(inst *instance) bool {
	for from := who.from; from != nil; from = from.parent.Load() {
		if from == inst {
			return true
		}
	}
	return who.Inside(inst.mark)
}

// IsBuilding reports whether the caller is part of a singleton's creation.
func (c *Container) IsBuilding(who Caller) bool {
	return slices.ContainsFunc(c.singletons.underWay(), who.mayHold)
}

// ScopeWaitsFor reports whether an open scope cannot finish closing until the caller returns.
func (c *Container) ScopeWaitsFor(who Caller) bool {
	return slices.ContainsFunc(c.open.list(), func(s *Scope) bool { return s.waitsFor(who) })
}

// InheritedBuilds returns the builds of a parent's beans that the start-up is
// inside of. Their steps are the parent's, so the start-up does not know them.
func (c *Container) InheritedBuilds(s *hook.Startup) (steps []hook.Step) {
	for _, parent := range slices.Backward(c.line[:len(c.line)-1]) {
		for _, inst := range parent.singletons.underWay() {
			if inst.served() == s {
				steps = append(steps, inst.bean.creation())
			}
		}
	}
	return slices.Compact(steps)
}
