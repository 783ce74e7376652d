package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanvet/internal/eval"
)

// The names of findings. Users write them in comments, so they never change.
const (
	Wiring  = "wiring"
	Profile = "profile"
	Lookup  = "lookup"
	Unseen  = "unseen"

	Misnamed  = "misnamed"
	Outranked = "outranked"
	Publisher = "publisher"
	Unclosed  = "unclosed"
	FxTag     = "fxtag"
	Context   = "context"
	Receiver  = "receiver"
	Setter    = "setter"
	Twice     = "twice"
	Shutdown  = "shutdown"
)

// Names lists the names of findings.
func Names() []string {
	return []string{Wiring, Profile, Lookup, Unseen, Misnamed, Outranked, Publisher, Unclosed, FxTag, Context, Receiver, Setter, Twice, Shutdown}
}

// A Finding is something to report.
type Finding struct {
	Name string
	Text string
	At   *eval.Place
	Fix  Fix // nil unless there is just one

	shared  bool       // it is about a question, which another bean may ask in another world
	subject *eval.Term // the definition that it is about, if it says nothing of a world without that
}

// Headline returns the first line of the text, which says what is wrong and no more.
func (f *Finding) Headline() string {
	line, _, _ := strings.Cut(f.Text, "\n")
	return line
}

// Warning returns the text of a warning.
func Warning(name, headline string, lines ...string) string {
	return strings.Join(append([]string{fmt.Sprintf("%s [%s]", headline, name)}, lines...), "\n  ")
}

// An identity is what a finding has in common with itself in another world.
type identity struct {
	name, headline string
	at             *eval.Place
}

func (f *Finding) identity() identity {
	if f.shared {
		return identity{f.Name, f.Headline(), nil}
	}
	return identity{f.Name, f.Headline(), f.At}
}

func (f *Finding) same(other *Finding) bool { return f.identity() == other.identity() }

// merge appends those of more that are not in found.
func merge(found, more []*Finding) []*Finding {
	known := len(found)
	for _, f := range more {
		if !slices.ContainsFunc(found[:known], f.same) {
			found = append(found, f)
		}
	}
	return found
}
