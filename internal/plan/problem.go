package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// The kinds of error.
var (
	ErrNotFound  = errors.New("bean: not found")
	ErrAmbiguous = errors.New("bean: ambiguous")
	ErrWrongType = errors.New("bean: wrong type")
	ErrCycle     = errors.New("bean: dependency cycle")
	ErrDuplicate = errors.New("bean: duplicate name")
	ErrScope     = errors.New("bean: wrong scope")
	ErrInvalid   = errors.New("bean: invalid")
	ErrClosed    = errors.New("bean: closed")
)

// MaxProblems is how many a message shows before it only counts the rest.
const MaxProblems = 40

// The same, for the lines of a list and the beans of a path.
const (
	maxItems = 8
	maxPath  = 24
)

// A Problem is one mistake in the wiring, or the reason why a lookup has no answer.
type Problem struct {
	Kind  error
	Also  error   // another error that it is, if any
	Nodes []*Node // the beans to mend; for a cycle, in the order of the path
	At    Source  // the line to mend; nil for a lookup

	lines []string
	items int // in the list that is being written
}

// NewProblem returns a Problem with its first line.
func NewProblem(kind error, format string, args ...any) *Problem {
	return (&Problem{Kind: kind}).Line(format, args...)
}

// clone returns a Problem that its receiver may change, for one that a plan keeps.
func (p *Problem) clone() *Problem {
	own := *p
	own.Nodes, own.lines = slices.Clone(p.Nodes), slices.Clip(p.lines)
	return &own
}

// Text says what was wanted, by whom, where, and what to do about it.
func (p *Problem) Text() string { return strings.Join(p.lines, "\n  ") }

// Line adds a line, and returns p.
func (p *Problem) Line(format string, args ...any) *Problem {
	p.lines = append(p.lines, fmt.Sprintf(format, args...))
	return p
}

// item adds a line to a list, unless the list is long already. endList must follow.
func (p *Problem) item(format string, args ...any) {
	if p.items++; p.items <= maxItems {
		p.Line(format, args...)
	}
}

func (p *Problem) endList() *Problem {
	if p.items > maxItems {
		p.Line("... and %d more", p.items-maxItems)
	}
	p.items = 0
	return p
}

// about adds beans to mend. A call stands for its results.
func (p *Problem) about(nodes ...*Node) *Problem {
	for _, n := range nodes {
		if p.At == nil {
			p.At = n.Source()
		}
		if n.kind == CallNode {
			p.about(filter(n.results, func(r *Node) bool { return !r.dropped })...)
		} else if len(p.Nodes) == 0 || p.Nodes[len(p.Nodes)-1].id != n.id {
			p.Nodes = append(p.Nodes, n)
		}
	}
	return p
}

func (p *Problem) at(source Source) *Problem {
	p.At = source
	return p
}

// Shorten describes the beans of a path, leaving out the middle of a long one.
func Shorten(path []*Node, describe func(int, *Node) string) []string {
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

// TextIf returns the formatted text if cond holds, and otherwise nothing.
func TextIf(cond bool, format string, args ...any) string {
	if !cond {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

func isBlank(name string) bool {
	return (name == "" || name[0] <= ' ' || name[0] >= utf8.RuneSelf) && strings.TrimSpace(name) == ""
}
