package bean

import (
	"errors"
	"fmt"
	"strings"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// The kinds of error. Test for them with [errors.Is].
var (
	// ErrNotFound means that no bean has the type, name or qualifier.
	ErrNotFound = plan.ErrNotFound
	// ErrAmbiguous means that several beans match and nothing decides among them.
	ErrAmbiguous = plan.ErrAmbiguous
	// ErrWrongType means that the named bean is not of the wanted type.
	ErrWrongType = plan.ErrWrongType
	// ErrCycle means that a bean is needed for its own creation.
	ErrCycle = plan.ErrCycle
	// ErrDuplicate means that two beans have one name, or two values are for one input.
	ErrDuplicate = plan.ErrDuplicate
	// ErrScope means that a bean would hold a narrower one, or that its scope is not open.
	ErrScope = plan.ErrScope
	// ErrInvalid means that a part, an option or an argument makes no sense.
	ErrInvalid = plan.ErrInvalid
	// ErrClosed means that the container or the scope is closed.
	ErrClosed = plan.ErrClosed
)

// A WiringError is what [New] returns for wrong wiring.
type WiringError struct {
	Problems []*Problem
	Beans    []Info // every definition, so that a tool can draw what was refused
}

func newWiringError(p *plan.Plan, finder *hook.Finder, problems []*plan.Problem) *WiringError {
	e := new(WiringError)
	for _, problem := range problems {
		e.Problems = append(e.Problems, exportProblem(problem))
	}
	e.Beans = describeAll(p, func(n *plan.Node) Info {
		return describe(n, finder.Declared(n), hook.None, func(*plan.Node) []plan.Reach { return nil })
	})
	return e
}

// Error lists the problems, and shortens a very long list.
func (e *WiringError) Error() string {
	if len(e.Problems) == 1 {
		return e.Problems[0].Error()
	}
	var b strings.Builder
	fmt.Fprintf(&b, "bean: %d problems in the wiring", len(e.Problems))
	for _, p := range e.Problems[:min(len(e.Problems), plan.MaxProblems)] {
		b.WriteString("\n\n" + p.Error())
	}
	if rest := len(e.Problems) - plan.MaxProblems; rest > 0 {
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

	also error
	text string
}

func exportProblem(p *plan.Problem) *Problem {
	out := &Problem{Kind: p.Kind, also: p.Also, text: p.Text()}
	for _, n := range p.Nodes {
		out.Beans = append(out.Beans, n.Name())
	}
	return out
}

func invalid(text string) error { return &Problem{Kind: ErrInvalid, text: text} }
func errNilContext() error      { return invalid("the context is nil") }

// Error says what was wanted, by whom, where, and what to do about it.
func (p *Problem) Error() string { return "bean: " + p.text }

// Unwrap returns the kind. It adds [ErrInvalid] for a scope that does not exist,
// and the error that was given to [Invalid].
func (p *Problem) Unwrap() []error {
	if p.also != nil {
		return []error{p.Kind, p.also}
	}
	return []error{p.Kind}
}

// A PanicError is a panic in a constructor, a hook or any other function that
// the container called.
type PanicError struct {
	Value any    // what was passed to panic
	Stack []byte // the stack of the goroutine at that moment
}

// Error gives the value, and the function, file and line that panicked.
func (e *PanicError) Error() string {
	return fmt.Sprintf("panic: %v%s", e.Value, hook.PanicSite(e.Stack))
}

// Unwrap returns the value if it is an error.
func (e *PanicError) Unwrap() error {
	if err, ok := e.Value.(error); ok && !hook.IsNil(err) {
		return err
	}
	return nil
}

// exportedErrors implements [hook.Errors].
type exportedErrors struct{}

func (exportedErrors) Problem(p *plan.Problem) error       { return exportProblem(p) }
func (exportedErrors) Panic(value any, stack []byte) error { return &PanicError{value, stack} }

func (exportedErrors) IsProblem(err error) bool {
	_, is := err.(*Problem) //nolint:errorlint // a wrapped one is the user's
	return is
}

func (exportedErrors) StackOf(err error) []byte {
	if p := (*PanicError)(nil); errors.As(err, &p) {
		return p.Stack
	}
	return nil
}
