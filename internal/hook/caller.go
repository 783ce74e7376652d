package hook

import (
	"context"
	"slices"

	"github.com/bean/bean/internal/stackmark"
)

// A Caller says which marked calls a call into the container is made from inside
// of, so that it never waits for something that is waiting for it.
type Caller struct {
	Stack  []stackmark.Mark // it is certainly inside these
	Handed []stackmark.Mark // its context comes from inside these
}

// An InsideKey is the key of a context value that says where the context comes
// from. [Detach] hides all of them.
type InsideKey struct{ name string }

// NewInsideKey returns a key that differs from all others.
func NewInsideKey(name string) *InsideKey { return &InsideKey{name} }

var marksKey = NewInsideKey("marks") // []stackmark.Mark

// CallerOf reads the stack, so it is not for a hot path.
func CallerOf(ctx context.Context) Caller { return Caller{stackmark.Current(), Handed(ctx)} }

// Handed returns the marks of the calls that ctx comes from.
func Handed(ctx context.Context) []stackmark.Mark {
	marks, _ := ctx.Value(marksKey).([]stackmark.Mark)
	return marks
}

// Inside reports whether the caller's stack or context has the mark.
func (who Caller) Inside(m stackmark.Mark) bool {
	return slices.Contains(who.Stack, m) || slices.Contains(who.Handed, m)
}

// Context returns a context that tells those who are handed it that they are
// inside m, and inside all that the caller is.
func (who Caller) Context(ctx context.Context, m stackmark.Mark) context.Context {
	return context.WithValue(ctx, marksKey, union(who.Stack, who.Handed, []stackmark.Mark{m}))
}

func union(lists ...[]stackmark.Mark) []stackmark.Mark {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}

// Detach returns a context with the values of ctx, that never ends and is inside nothing.
func Detach(ctx context.Context) context.Context {
	return detached{context.WithoutCancel(ctx)}
}

type detached struct{ context.Context }

func (d detached) Value(key any) any {
	if _, inside := key.(*InsideKey); inside {
		return nil
	}
	return d.Context.Value(key)
}

// Under calls f with the marks on the stack, for a goroutine that acts for the one that had them.
func Under(marks []stackmark.Mark, f func()) {
	if len(marks) == 0 {
		f()
		return
	}
	marks[0].Run(func() { Under(marks[1:], f) })
}
