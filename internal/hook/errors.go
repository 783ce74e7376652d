package hook

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/word"
)

// Errors makes the errors whose types the API declares.
type Errors interface {
	Problem(*plan.Problem) error
	IsProblem(error) bool
	Panic(value any, stack []byte) error
	StackOf(error) []byte // of a panic in the error's tree, or nil
}

// Ways in which a step fails without returning an error.
var (
	ErrGoexit    = errors.New("it called runtime.Goexit")
	ErrNilResult = Reason(plan.ErrInvalid, "it returned nil and no error")
	ErrAbandoned = Reason(context.DeadlineExceeded, "abandoned, as it was still running at its deadline")
)

// Reason returns an error of some kind with a text of its own.
func Reason(kind error, text string) error { return &reason{kind, text} }

type reason struct {
	kind error
	text string
}

func (r *reason) Error() string { return r.text }
func (r *reason) Unwrap() error { return r.kind }

// IsNil reports whether v is a nil that would panic in use. A nil slice or map is a value.
func IsNil(v any) bool { return word.Data(v) == 0 && isNil(v) }

func isNil(v any) bool {
	rv := reflect.ValueOf(v)
	kind := rv.Kind()
	return kind == reflect.Invalid || (kind == reflect.Pointer || kind == reflect.Func) && rv.IsNil()
}

// A stepError is the failure of a call into user code.
type stepError struct {
	step     Step
	err      error
	panicked bool
}

func (e *stepError) Error() string { return fmt.Sprintf("bean: %s: %v", e.step, e.err) }
func (e *stepError) Unwrap() error { return e.err }

// A neededError is a failure seen from a bean that depends on the one that
// failed. The links form a list, so a long chain costs no more than its length.
type neededError struct {
	by    *plan.Node
	inner *neededError
	cause error
}

// NeededBy adds to err that n was waiting for what failed.
func NeededBy(n *plan.Node, err error) error {
	if inner, ok := err.(*neededError); ok { //nolint:errorlint // a wrapped one has words around it that must stay
		return &neededError{n, inner, inner.cause}
	}
	return &neededError{by: n, cause: err}
}

func (e *neededError) Error() string {
	var path []*plan.Node
	for link := e; link != nil; link = link.inner {
		path = append(path, link.by)
	}
	slices.Reverse(path)
	lines := plan.Shorten(path, func(_ int, n *plan.Node) string { return "needed by " + n.Placed() })
	return fmt.Sprintf("%v\n  %s", e.cause, strings.Join(lines, "\n  "))
}

func (e *neededError) Unwrap() error { return e.cause }

// Join is errors.Join, except that a single error comes back as it is.
func Join(errs ...error) error {
	var failed joined
	for _, err := range errs {
		if err != nil {
			failed = append(failed, err)
		}
	}
	switch len(failed) {
	case 0:
		return nil
	case 1:
		return failed[0]
	}
	several := failed // so that no error costs no allocation
	return &several
}

// joined is several errors, of which it prints only the beginning.
type joined []error

func (e *joined) Error() string {
	shown := min(len(*e), plan.MaxProblems)
	text := errors.Join((*e)[:shown]...).Error()
	if rest := len(*e) - shown; rest > 0 {
		text += fmt.Sprintf("\n... and %d more errors", rest)
	}
	return text
}

func (e *joined) Unwrap() []error { return *e }

// causes returns the failures that err is made of, without who needed them.
func causes(err error) []error {
	switch e := err.(type) { //nolint:errorlint // only the container's own wrapping is taken off
	case *neededError:
		return causes(e.cause)
	case *joined:
		var all []error
		for _, part := range *e {
			all = append(all, causes(part)...)
		}
		return all
	}
	return []error{err}
}

// Excused reports whether the end of ctx is all that err has to tell: each of its
// branches leads to the context's error, its cause or one of also, and none is a panic.
func Excused(ctx context.Context, err error, also ...error) bool {
	return ctx.Err() != nil && leadsOnlyTo(err, append(also, context.Canceled, ctx.Err(), context.Cause(ctx)))
}

// IsOnly reports whether each branch of err leads to target, and none is a panic.
func IsOnly(err, target error) bool { return leadsOnlyTo(err, []error{target}) }

func leadsOnlyTo(err error, targets []error) bool {
	if err == nil {
		return false
	}
	// This is errors.Is for one link of the chain.
	matcher, _ := err.(interface{ Is(error) bool })
	if slices.ContainsFunc(targets, func(target error) bool {
		return reflect.ValueOf(target).Comparable() && err == target || matcher != nil && matcher.Is(target) //nolint:errorlint // see above
	}) {
		return true
	}
	switch e := err.(type) { //nolint:errorlint // this walks the tree itself
	case *stepError:
		return !e.panicked && leadsOnlyTo(e.err, targets)
	case interface{ Unwrap() error }:
		return leadsOnlyTo(e.Unwrap(), targets)
	case interface{ Unwrap() []error }:
		branches := e.Unwrap()
		return len(branches) > 0 && !slices.ContainsFunc(branches, func(b error) bool { return !leadsOnlyTo(b, targets) })
	}
	return false
}
