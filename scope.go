package bean

import (
	"context"
	"reflect"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

// A Scope says how long a bean lives. [DefineScope] adds to the five that are built in.
type Scope string

const (
	// Singleton beans are built once for their container.
	Singleton Scope = "singleton"
	// Prototype beans are built for each who asks, and are never kept or destroyed.
	Prototype Scope = "prototype"
	// Request beans live as long as one request. The scope lies within Session.
	Request Scope = "request"
	// Session beans live as long as one user's session.
	Session Scope = "session"
	// WebSocket beans live as long as one connection. The scope lies within Session.
	WebSocket Scope = "websocket"
)

// DefineScope adds the scope s, whose beans may depend directly on those of
// within and of the scopes around that. Use [Singleton] for an outermost scope.
func DefineScope(s, within Scope) Part {
	return part{&plan.ScopeSpec{Source: callSite(), Name: string(s), Within: string(within)}}
}

// Input declares a bean that is handed in, with [Value], each time s opens. Like
// a supplied value it stays the caller's: only the hooks given as options run.
func Input[T any](s Scope, opts ...Option[T]) Part { return input(callSite(), plan.Input, s, opts) }

// OptionalInput is an [Input] that s may be opened without. A bean that needs it
// then fails with [ErrNotFound], an [Optional] dependency on it gets the zero
// value, and lists leave it out.
func OptionalInput[T any](s Scope, opts ...Option[T]) Part {
	return input(callSite(), plan.OptionalInput, s, opts)
}

func input[T any](at source, origin plan.Origin, s Scope, opts []Option[T]) Part {
	r := define(at, origin, reflect.TypeFor[T]())
	for _, opt := range opts {
		r.edit.apply(opt)
	}
	r.def.InputOf(string(s))
	return r
}

// An InputValue is a value for an [Input]. Make one with [Value].
type InputValue struct {
	given plan.Given
	value any
}

// Value is the value for the scope's [Input] of type T, or of an interface that T
// implements. Among several such inputs, [Named] or [Qualified] says which. With
// [Optional], it is no error if the scope has no such input.
func Value[T any](v T, sel ...Selector) InputValue {
	in := InputValue{plan.Given{Type: reflect.TypeFor[T](), Selection: selection(sel)}, v}
	in.given.Nil = hook.IsNil(in.value)
	return in
}

// A Scoped is an open scope. It builds each of its beans on first use, and
// destroys them when it closes. It is safe for concurrent use.
type Scoped struct {
	c     *Container
	scope openScope
}

// Open opens a scope, inside those that ctx carries. There must be one input for
// each [Input] of the scope, and may be one for each [OptionalInput]. The
// caller must close the scope.
//
// The scope's beans are built with ctx, so a scope that outlives its opener's
// call, as a session does, needs a context that does too.
func (c *Container) Open(ctx context.Context, s Scope, inputs ...InputValue) (*Scoped, error) {
	if ctx == nil {
		return nil, errNilContext()
	}
	given := make([]plan.Given, 0, 2)
	for i := range inputs {
		given = append(given, inputs[i].given)
	}
	both := new(struct {
		public Scoped
		store.Scope
	})
	both.public = Scoped{c, &both.Scope}
	if err := coreOf(c).store.Open(ctx, &both.Scope, &both.public, string(s), given, func(i int) any { return inputs[i].value }); err != nil {
		return nil, err
	}
	return &both.public, nil
}

// Context returns the context given to Open, carrying this scope and those around it.
func (s *Scoped) Context() context.Context { return s.scope.Context() }

// Attach returns a context that has the values and the cancellation of ctx, and
// carries this scope and those around it in place of any that ctx carries. It is
// how a request enters a session that was opened earlier.
func (s *Scoped) Attach(ctx context.Context) context.Context { return s.orNone().Attach(ctx) }

//go:noinline
func (s *Scoped) orNone() openScope {
	if s == nil {
		return (*store.Scope)(nil)
	}
	return s.scope
}

// Close destroys the scope's beans, the last built first, on the caller's
// goroutine. It goes on past errors and returns them all. The hooks get the
// values of ctx and the [StopTimeout], whether or not ctx has ended.
//
// If scopes that lie within this one are open, no more can be opened, and the
// Close of the last of them destroys this one's beans too.
func (s *Scoped) Close(ctx context.Context) error {
	if ctx == nil {
		return errNilContext()
	}
	return s.scope.Close(ctx)
}

func (s *Scoped) standpoint() any {
	if s == nil {
		return nil
	}
	return s.scope
}

// From returns the innermost scope that ctx carries. If it carries none, every
// lookup in the result gives [ErrScope].
func From(ctx context.Context) Resolver {
	if ctx == nil {
		return &resolver{err: errNilContext()}
	}
	if s := store.ScopeOf(ctx); s != nil {
		return s.Public().(*Scoped)
	}
	return &resolver{err: exportProblem(plan.NoScopeInContext())}
}
