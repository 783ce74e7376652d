package hook

import (
	"fmt"

	"github.com/bean/bean/internal/plan"
)

// A Kind says what a step is for. The texts are those of the API.
type Kind string

// The kinds of step.
const (
	KindConstruct Kind = "construct"
	KindInject    Kind = "inject"
	KindInit      Kind = "init"
	KindDecorate  Kind = "decorate"
	KindInvoke    Kind = "invoke"
	KindStart     Kind = "start"
	KindRun       Kind = "run"
	KindStop      Kind = "stop"
	KindDestroy   Kind = "destroy"
	KindListen    Kind = "listen"
	KindCheck     Kind = "check"
)

// An Action is the part of a step that does not depend on the bean.
type Action struct {
	Kind   Kind
	Label  string      // empty for a constructor
	Source plan.Source // nil if it is the bean's
	Yields bool        // it returns the bean, which must not be nil
}

// The actions of a definition's own function.
var (
	Constructing = &Action{Kind: KindConstruct, Yields: true}
	Invoking     = &Action{Kind: KindInvoke, Label: "Invoke"}
)

// Actions that stand for whichever step of their stage is under way.
var (
	Creation = &Action{Kind: KindConstruct, Label: "creation"}
	Starting = &Action{Kind: KindStart, Label: "start"}
)

// A Step is one call into user code. Only a function given to Listen has no node.
type Step struct {
	Node *plan.Node
	*Action
}

func (s Step) String() string {
	what := s.Label
	switch {
	case s.Node == nil:
		return fmt.Sprintf("%s at %s", s.Label, s.Source)
	case s.Label == "":
		what = "constructor"
	case s.Source != nil:
		what = fmt.Sprintf("%s at %s", s.Label, s.Source)
	}
	return fmt.Sprintf("%s of %s", what, s.Node.Placed())
}

// Where returns the place at which the step's part was registered.
func (s Step) Where() string {
	if s.Source != nil {
		return s.Source.String()
	}
	return s.Node.Source().String()
}

// Failed returns err as the failure of the step.
func (s Step) Failed(err error) error { return &stepError{step: s, err: err} }

// Abandoned returns the error of a step that outlived its deadline.
func (s Step) Abandoned() error { return s.Failed(ErrAbandoned) }
