package bean

import (
	"context"
	"fmt"
	"reflect"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/life"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/store"
)

// A Publisher delivers events to listeners. [*Container] is one, and it is what
// a bean gets that depends on a Publisher, unless a bean is declared as one.
// So does one that depends on an identical interface which no bean implements.
type Publisher interface {
	Publish(ctx context.Context, event any) error
}

// The container's own events. They reach only its own listeners, not its parent's.
type (
	// SingletonsReady comes when Refresh has built its singletons, called each
	// Invoke and started nothing. A listener's error fails Refresh.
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

var ownEvents = &life.Events{SingletonsReady: SingletonsReady{}, Refreshed: Refreshed{}, Started: Started{}, Stopped: Stopped{}, Closing: Closing{}}

// Listen has listen called with every event that is an E.
func Listen[E any](listen func(context.Context, E) error) Part {
	at := callSite()
	h := newHearing(hook.Action{Kind: hook.KindListen, Label: "Listen", Source: at},
		func(_ any, ctx context.Context, event E) error { return listen(ctx, event) })
	return extension(at, ifNil(listen == nil, "Listen"), func(a *assembly) {
		a.listeners = append(a.listeners, store.Listening{Hearing: h, After: a.after})
	})
}

// WithListener has listen called on the bean with every event that is an E. The
// first such event builds the bean if it does not exist. A scoped bean hears only
// the events that are published with a context that carries its scope.
func WithListener[T, E any](listen func(T, context.Context, E) error) Option[T] {
	h := newHearing(hook.Action{Kind: hook.KindListen, Label: fmt.Sprintf("WithListener(%s)", reflect.TypeFor[E]())}, listen)
	return attach(&plan.Attachment{Option: "WithListener", Role: plan.ListenerRole, For: reflect.TypeFor[T](), Nil: listen == nil, Impl: h})
}

func newHearing[T, E any](a hook.Action, listen func(T, context.Context, E) error) *store.Hearing {
	return &store.Hearing{
		Action: a,
		Wants: func(event any) bool {
			_, ok := event.(E)
			return ok
		},
		Hear: func(ctx context.Context, bean, event any) (any, error) {
			return nil, listen(as[T](bean), ctx, event.(E))
		},
	}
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
		return invalid("the event is nil")
	}
	return coreOf(c).store.Publish(ctx, event)
}
