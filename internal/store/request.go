package store

import (
	"context"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/stackmark"
)

// A request is what a lookup passes down through the builds that it causes.
// At four words, it still travels in registers.
type request struct {
	ctx   context.Context
	scope *Scope    // the scope in which the asker lives, if any
	from  *instance // the build that asks for a dependency of its own, on this goroutine
}

var buildKey = hook.NewInsideKey("build") // *instance

// mark returns the mark that a build further up has put on the stack, or zero.
func (req request) mark() stackmark.Mark {
	if req.from == nil {
		return 0
	}
	return req.from.mark
}

// build returns the build on whose behalf the request is made, or nil.
func (req request) build() *instance {
	if req.from != nil {
		return req.from
	}
	if from, _ := req.ctx.Value(buildKey).(*instance); from.inFlight() {
		return from
	}
	return nil
}

// patience returns the context of the lookup at the bottom of it all, which
// ends when nobody wants to wait for another goroutine's build any more.
func (req request) patience() context.Context {
	if req.from != nil {
		return req.from.patience
	}
	return req.ctx
}

// context returns the context to hand to user code.
func (req request) context() context.Context {
	if req.from == nil {
		return req.ctx
	}
	return context.WithValue(req.from.context(), buildKey, req.from)
}

// scopes yields those that the asker lives in, and those that its context carries.
func (req request) scopes(yield func(*Scope) bool) {
	for l := req.scope.chain(); l != nil; l = l.next {
		if !yield(l.scope) {
			return
		}
	}
	if carried := ScopeOf(req.ctx); carried != req.scope {
		for l := carried.chain(); l != nil && yield(l.scope); {
			l = l.next
		}
	}
}

// A Build is the request on whose behalf a singleton is enlisted.
type Build struct{ req request }

// Outside returns a Build for work that is part of none.
func Outside(ctx context.Context) Build { return Build{request{ctx: ctx}} }

// Context returns the context for the hooks that the build runs.
func (b Build) Context() context.Context { return b.req.context() }

// Await waits for done, which other closes when it has done the step,
// unless other is itself waiting for b.
func (b Build) Await(other Build, done <-chan struct{}, step hook.Step) error {
	if inst := other.req.from; inst != nil {
		return inst.bean.c.singletons.await(inst, done, b.req)
	}
	if ctx := b.Context(); !hook.Await(ctx, done) {
		return step.Failed(ctx.Err())
	}
	return nil
}
