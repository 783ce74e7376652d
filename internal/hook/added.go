package hook

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/bean/bean/internal/plan"
)

// An Added collects the hooks that a constructor adds. The zero value is ready
// for use. A copy of one that has been used shares its hooks.
type Added struct{ list *addedList }

type addedList struct {
	mu     sync.Mutex
	hooks  []*Hook
	sealed bool
}

// NewAdded returns an Added that is safe for concurrent use.
func NewAdded() Added { return Added{new(addedList)} }

// Add adds f, which the method called label was given. It panics after [Added.Seal].
func (a *Added) Add(kind Kind, label string, f func(context.Context) error) {
	if f == nil {
		panic("bean: " + label + " was given a nil function")
	}
	if a.list == nil {
		*a = NewAdded()
	}
	a.list.mu.Lock()
	defer a.list.mu.Unlock()
	if a.list.sealed {
		panic("bean: " + label + " was called after the constructor had returned; add every hook before it returns")
	}
	a.list.hooks = append(a.list.hooks, &Hook{
		Action: Action{Kind: kind, Label: label},
		Run:    func(ctx context.Context, _, _ any) (any, error) { return nil, f(ctx) },
	})
}

// Seal returns the hooks, and ends the adding.
func (a *Added) Seal() []*Hook {
	if a == nil || a.list == nil {
		return nil
	}
	a.list.mu.Lock()
	defer a.list.mu.Unlock()
	a.list.sealed = true
	return a.list.hooks
}

// CheckAdded returns an error if one of the hooks could never run on n.
func CheckAdded(n *plan.Node, added []*Hook) error {
	for _, h := range added {
		var why string
		switch {
		case n.Scope() == plan.Prototype:
			why = "a prototype is neither started nor destroyed"
		case n.Scope() != plan.Singleton && h.Kind != KindDestroy:
			why = "only singletons are started, and the bean is in the " + n.Scope().Name() + " scope"
		default:
			continue
		}
		return Step{n, &h.Action}.Failed(Reason(plan.ErrInvalid, fmt.Sprintf("it could never run, since %s", why)))
	}
	return nil
}

// With returns s and the hooks that its bean's constructor added or, as a clean-up, returned.
func (s *Set) With(added []*Hook, cleanUp *Hook) *Set {
	if added == nil && cleanUp == nil {
		return s
	}
	with := *s
	with.added, with.ownStop = added, s.Stop
	with.Start = slices.Concat(s.Start, ofKind(added, KindStart))
	with.Run = slices.Concat(s.Run, ofKind(added, KindRun))
	with.Stop = undoing(added, KindStop, s.Stop)
	with.Destroy = undoing(added, KindDestroy, s.Destroy)
	with.Close = undoing(added, KindDestroy, s.Close)
	if cleanUp != nil {
		with.Destroy, with.Close = append(with.Destroy, cleanUp), append(with.Close, cleanUp)
	}
	return &with
}

// Undo returns the stop hooks that undo a start which has come as far as the given
// hook: those that stand before it. They are the last of Stop. It reports false for
// one of the bean's own, which are undone together or not at all.
func (s *Set) Undo(start *Hook) (_ []*Hook, added bool) {
	at := slices.Index(s.added, start)
	if at < 0 {
		return nil, false
	}
	return undoing(s.added[:at], KindStop, s.ownStop), true
}

func ofKind(hooks []*Hook, kind Kind) []*Hook {
	return filter(hooks, func(h *Hook) bool { return h.Kind == kind })
}

// undoing returns the added hooks of a kind, the last first, and then the bean's own.
func undoing(added []*Hook, kind Kind, own []*Hook) []*Hook {
	hooks := ofKind(added, kind)
	slices.Reverse(hooks)
	return append(hooks, own...)
}
