package bean

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The kinds of error. Test for them with [errors.Is].
var (
	// ErrNotFound means that no bean has the type, name or qualifier.
	ErrNotFound = errors.New("bean: not found")
	// ErrAmbiguous means that several beans match and nothing decides among them.
	ErrAmbiguous = errors.New("bean: ambiguous")
	// ErrWrongType means that the named bean is not of the wanted type.
	ErrWrongType = errors.New("bean: wrong type")
	// ErrCycle means that a bean is needed for its own creation.
	ErrCycle = errors.New("bean: dependency cycle")
	// ErrDuplicate means that two beans have one name, or two values are for one input.
	ErrDuplicate = errors.New("bean: duplicate name")
	// ErrScope means that a bean would hold a narrower one, or that its scope is not open.
	ErrScope = errors.New("bean: wrong scope")
	// ErrInvalid means that a part, an option or an argument makes no sense.
	ErrInvalid = errors.New("bean: invalid")
	// ErrClosed means that the container or the scope is closed.
	ErrClosed = errors.New("bean: closed")
)

// How much a message shows before it only counts the rest.
const (
	maxProblems = 40
	maxItems    = 8
	maxPath     = 24
)

// A WiringError is what [New] returns for wrong wiring.
type WiringError struct {
	Problems []*Problem
	Beans    []Info // every definition, so that a tool can draw what was refused
}

// Error lists the problems, and shortens a very long list.
func (e *WiringError) Error() string {
	if len(e.Problems) == 1 {
		return e.Problems[0].Error()
	}
	var b strings.Builder
	fmt.Fprintf(&b, "bean: %d problems in the wiring", len(e.Problems))
	for _, p := range e.Problems[:min(len(e.Problems), maxProblems)] {
		b.WriteString("\n\n" + p.Error())
	}
	if rest := len(e.Problems) - maxProblems; rest > 0 {
		fmt.Fprintf(&b, "\n\n... and %d more, in WiringError.Problems", rest)
	}
	return b.String()
}

// Unwrap returns the problems.
func (e *WiringError) Unwrap() []error {
	errs := make([]error, len(e.Problems))
	for i, p := range e.Problems {
		errs[i] = p
	}
	return errs
}

// A Problem is one mistake in the wiring, or the reason why a lookup has no answer.
type Problem struct {
	Kind  error    // ErrNotFound, ErrCycle and so on
	Beans []string // the beans to mend; for a cycle, in the order of the path

	alsoInvalid bool
	lines       []string
	items       int // in the list that is being written
}

// Error says what was wanted, by whom, where, and what to do about it.
func (p *Problem) Error() string { return "bean: " + strings.Join(p.lines, "\n  ") }

// Unwrap returns the kind and, for a scope that does not exist, [ErrInvalid] as well.
func (p *Problem) Unwrap() []error {
	if p.alsoInvalid {
		return []error{p.Kind, ErrInvalid}
	}
	return []error{p.Kind}
}

func newProblem(kind error, format string, args ...any) *Problem {
	return (&Problem{Kind: kind}).line(format, args...)
}

func (p *Problem) line(format string, args ...any) *Problem {
	p.lines = append(p.lines, fmt.Sprintf(format, args...))
	return p
}

// item adds a line to a list, unless the list is long already. endList must follow.
func (p *Problem) item(format string, args ...any) {
	if p.items++; p.items <= maxItems {
		p.line(format, args...)
	}
}

func (p *Problem) endList() *Problem {
	if p.items > maxItems {
		p.line("... and %d more", p.items-maxItems)
	}
	p.items = 0
	return p
}

func (p *Problem) about(nodes ...*node) *Problem {
	for _, n := range nodes {
		if len(p.Beans) == 0 || p.Beans[len(p.Beans)-1] != n.id {
			p.Beans = append(p.Beans, n.id)
		}
	}
	return p
}

func errClosed() error     { return newProblem(ErrClosed, "the container is closed") }
func errNilContext() error { return newProblem(ErrInvalid, "the context is nil") }

// A PanicError is a panic in a constructor, a hook or any other function that
// the container called.
type PanicError struct {
	Value any    // what was passed to panic
	Stack []byte // the stack of the goroutine at that moment
}

// Error gives the value. It leaves out the stack.
func (e *PanicError) Error() string { return fmt.Sprintf("panic: %v", e.Value) }

// Unwrap returns the value if it is an error.
func (e *PanicError) Unwrap() error {
	if err, ok := e.Value.(error); ok && !isNil(err) {
		return err
	}
	return nil
}

// Ways in which a step fails without returning an error.
var (
	errGoexit    = errors.New("it called runtime.Goexit")
	errNilResult = &reason{ErrInvalid, "it returned nil and no error"}
)

// A reason is an error of some kind with a text of its own.
type reason struct {
	kind error
	text string
}

func (r *reason) Error() string { return r.text }
func (r *reason) Unwrap() error { return r.kind }

// A stepError is the failure of a call into user code.
type stepError struct {
	step
	err error
}

func (e *stepError) Error() string { return fmt.Sprintf("bean: %s: %v", e.step, e.err) }
func (e *stepError) Unwrap() error { return e.err }

// A neededError is a failure seen from a bean that depends on the one that
// failed. The links form a list, so a long chain costs no more than its length.
type neededError struct {
	by    *node
	inner *neededError
	cause error
}

func neededBy(n *node, err error) error {
	if inner, ok := err.(*neededError); ok { //nolint:errorlint // a wrapped one has words around it that must stay
		return &neededError{n, inner, inner.cause}
	}
	return &neededError{by: n, cause: err}
}

func (e *neededError) Error() string {
	var path []*node
	for link := e; link != nil; link = link.inner {
		path = append(path, link.by)
	}
	slices.Reverse(path)
	lines := shorten(path, func(_ int, n *node) string { return fmt.Sprint("needed by ", n.placed()) })
	return fmt.Sprintf("%v\n  %s", e.cause, strings.Join(lines, "\n  "))
}

func (e *neededError) Unwrap() error { return e.cause }

// shorten describes the beans of a path, leaving out the middle of a long one.
func shorten(path []*node, describe func(int, *node) string) []string {
	var lines []string
	for i := 0; i < len(path); i++ {
		if skipped := len(path) - maxPath; skipped > 1 && i == maxPath/2 {
			lines = append(lines, fmt.Sprintf("... %d more ...", skipped))
			i += skipped
		}
		lines = append(lines, describe(i, path[i]))
	}
	return lines
}

// join is errors.Join, except that a single error comes back as it is.
func join(errs ...error) error {
	errs = slices.DeleteFunc(slices.Clone(errs), func(err error) bool { return err == nil })
	switch {
	case len(errs) == 1:
		return errs[0]
	case len(errs) > maxProblems:
		return manyErrors(errs)
	default:
		return errors.Join(errs...)
	}
}

// manyErrors is a joined error that prints only its beginning.
type manyErrors []error

func (e manyErrors) Error() string {
	return fmt.Sprintf("%v\n... and %d more errors", errors.Join(e[:maxProblems]...), len(e)-maxProblems)
}

func (e manyErrors) Unwrap() []error { return e }
