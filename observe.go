package bean

import (
	"cmp"
	"context"
	"reflect"
	"runtime/debug"
	"slices"
)

// A Step is one call from the container into the program's code.
type Step struct {
	Kind   StepKind
	Bean   string       // empty for a function given to Listen
	Type   reflect.Type // the bean's declared type
	Scope  Scope
	Hook   string // as "PostConstruct" or "WithInit(Warm)"; empty for a constructor
	Source string // where the bean, or the part that adds the hook, was registered
}

// A StepKind says what a [Step] is for.
type StepKind string

// The kinds of step.
const (
	StepConstruct StepKind = "construct"
	StepInject    StepKind = "inject" // a setter
	StepInit      StepKind = "init"   // an init hook or a post-processor
	StepDecorate  StepKind = "decorate"
	StepStart     StepKind = "start"
	StepRun       StepKind = "run" // lasts as long as the WithRun function
	StepStop      StepKind = "stop"
	StepDestroy   StepKind = "destroy"
	StepListen    StepKind = "listen"
	StepCheck     StepKind = "check"
)

// Observe has begin called before each step, and the function that it returns
// after, with the step's error. The step runs with the context that begin
// returns, which must derive from the one it was given; a constructor does not,
// as it has its arguments by then. Either result may be nil.
//
// Both functions run on the step's goroutine and must be safe for concurrent
// use. They cannot change the outcome: a panic in one goes to the [Logger].
func Observe(begin func(ctx context.Context, step Step) (_ context.Context, end func(error))) Part {
	return newDirective(callSite(), textIf(begin == nil, "Observe was given a nil function"), func(r *registry, _ placement) {
		r.c.observing = append(slices.Clip(r.c.observing), begin)
	})
}

type observer = func(context.Context, Step) (context.Context, func(error))

func (s step) export() Step {
	out := Step{Kind: s.kind, Hook: s.label}
	at := s.source
	if n := s.node; n != nil {
		out.Bean, out.Type, out.Scope = n.id, n.typ, n.lifetime.name
		at = cmp.Or(at, n.source)
	}
	out.Source = at.String()
	return out
}

func (c *Container) observe(ctx context.Context, s step) (_ context.Context, ends []func(error)) {
	if len(c.observers) == 0 {
		return ctx, nil
	}
	exported := s.export()
	for _, begin := range c.observers {
		c.shielded(func() {
			inner, end := begin(ctx, exported)
			if inner != nil {
				ctx = inner
			}
			if end != nil {
				ends = append(ends, end)
			}
		})
	}
	return ctx, ends
}

func (c *Container) observeEnd(ends []func(error), err error) {
	for _, end := range slices.Backward(ends) {
		c.shielded(func() { end(err) })
	}
}

// shielded keeps an observer's panic from the step that it watches.
func (c *Container) shielded(f func()) {
	defer func() {
		if v := recover(); v != nil {
			c.warn("bean: an observer panicked", "panic", v, "stack", string(debug.Stack()))
		}
	}()
	f()
}
