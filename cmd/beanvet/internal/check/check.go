// Package check hands the containers that package eval has found to the planner,
// and says what is wrong with them.
//
// The planner needs definite parts. So each unknown condition is tried both ways,
// as a [world], and a finding counts if no world refutes it. What stays unknown in
// a world is a [doubt], which rules out the findings that could depend on it.
package check

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beanvet/internal/eval"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/plan/gotypes"
	"github.com/bean/bean/internal/profile"
)

// A Checker checks the containers of one [eval.Machine].
type Checker struct {
	types  *gotypes.Types
	unseen bool
}

// New returns a Checker for which bean.Publisher is publisher. If unseen, it also
// makes findings of what it cannot see.
func New(publisher types.Type, unseen bool) *Checker {
	return &Checker{gotypes.New(publisher), unseen}
}

// Container returns what is wrong with c, and with the lookups in it.
func (k *Checker) Container(c *eval.Container) []*Finding {
	s := &survey{Checker: k, container: c}
	found := s.inEveryWorld(true)
	if s.varies {
		// A warning needs a world that has its bean, and the first has none from an else.
		found = merge(found, s.inEveryWorld(false))
	}
	if s.unset && !c.Place.InTest() && !c.Place.MayFail() {
		found = s.addProfiles(found)
	}
	// A bean that is missing for another need not be reported for a lookup as well.
	wiring := slices.DeleteFunc(slices.Clone(found), func(f *Finding) bool { return f.Name != Wiring })
	found = slices.DeleteFunc(found, func(f *Finding) bool {
		return f.Name == Lookup && slices.ContainsFunc(wiring, func(w *Finding) bool { return w.Headline() == f.Headline() })
	})
	return append(found, s.unseenFindings...)
}

// A survey tries the cases of one container.
type survey struct {
	*Checker
	container *eval.Container
	assumed   *string // the profiles that stand for those that are not known; if nil, each world has its own

	// What the cases have shown.
	varies         bool // there is more than one
	unset          bool // the active profiles are not constant
	profiles       []string
	unseenFindings []*Finding
}

// inEveryWorld returns the findings that hold in all worlds. It begins with the one
// in which each condition has the outcome first.
func (s *survey) inEveryWorld(first bool) []*Finding {
	w := &world{first: first}
	found := s.try(w).findings
	s.varies = w.asked > 0
	for tried := 1; w != nil && len(found) > 0 && w.next(); tried++ {
		if tried == maxWorlds {
			w = nil
			s.noteUnseen(unseen{s.container.Place, fmt.Sprintf("each case by itself, as there are more than %d", maxWorlds)})
		}
		found = slices.DeleteFunc(found, s.try(w).refutes)
	}
	return found
}

// addProfiles adds the mistakes that there are with no profile, or with just one.
func (s *survey) addProfiles(found []*Finding) []*Finding {
	cases := map[identity][]string{}
	general := len(found)
	for _, name := range append([]string{""}, s.profiles...) {
		if name == profile.Default {
			continue
		}
		s.assumed = &name
		mistakes := slices.DeleteFunc(s.inEveryWorld(true), func(f *Finding) bool { return f.Name != Wiring })
		for _, f := range mistakes {
			cases[f.identity()] = append(cases[f.identity()], name)
		}
		found = merge(found, mistakes)
	}
	for _, f := range found[general:] {
		var with []string
		for _, name := range cases[f.identity()] {
			with = append(with, "with "+plan.TextIf(name == "", "no profile")+plan.TextIf(name != "", "the profile %q", name))
		}
		f.Name, f.Text = Profile, fmt.Sprintf("%s\n  that is so %s [%s]", f.Text, strings.Join(with, ", and "), Profile)
	}
	return found
}

// A trial is a container in one world.
type trial struct {
	*translation
	container *eval.Container
	plan      *plan.Plan
	doubt     doubt
	findings  []*Finding
}

func (s *survey) try(w *world) *trial {
	t, chain, parts := s.translate(w, false)
	if w == nil && (t.blind || t.unsettled || t.unset != nil && s.assumed == nil) {
		t, chain, parts = s.translate(w, true)
	}
	s.note(t)
	s.activate(t, parts)

	var problems []*plan.Problem
	for i, c := range chain {
		t.plan, problems = plan.New(s.types, t.plan, t.at(c.Place), parts[i])
		for _, e := range t.plan.Extensions() {
			d, _ := e.Impl.(doubt)
			t.doubt |= d
		}
	}
	if !s.container.Place.MayFail() {
		t.addMistakes(problems)
	}
	answers := t.addLookups()
	if !s.container.Place.InTest() { // which may well do on purpose what a program should not
		t.addWarnings(answers)
	}
	return t
}

// translate returns the container and its known ancestors, the oldest first, and the parts of each.
func (s *survey) translate(w *world, anyProfiles bool) (t *trial, chain []*eval.Container, parts [][]plan.Part) {
	t = &trial{container: s.container, translation: &translation{
		types: s.types, world: w, anyProfiles: anyProfiles, parts: map[reached]plan.Part{}, named: map[string][]*eval.Place{},
	}}
	for c := s.container; c != nil; {
		chain = append(chain, c)
		parent, known := w.resolve(c.Parent).(*eval.Container)
		if c.Parent != nil && !known {
			t.doubt, t.blind = anyParent|anyScopes, true
			t.unseen = append(t.unseen, unseen{c.Place, "the parent container"})
		}
		c = parent
	}
	slices.Reverse(chain)
	for _, c := range chain {
		parts = append(parts, t.list(c.Parts, c.Place))
	}
	return t, chain, parts
}

// note keeps what the translation has met.
func (s *survey) note(t *trial) {
	s.unset = s.unset || t.unset != nil
	for _, name := range t.profiles {
		if !slices.Contains(s.profiles, name) {
			s.profiles = append(s.profiles, name)
		}
	}
	for _, u := range t.unseen {
		s.noteUnseen(u)
	}
}

func (s *survey) noteUnseen(u unseen) {
	if s.unseen {
		s.unseenFindings = merge(s.unseenFindings, []*Finding{{Name: Unseen, Text: Warning(Unseen, "cannot work out "+u.what), At: u.at}})
	}
}

// activate gives names to the ActiveProfiles that are not known, and to one that
// parts or a parent that are not known may have.
func (s *survey) activate(t *trial, parts [][]plan.Part) {
	if t.blind && s.assumed == nil && t.profiles != nil {
		hidden := &plan.ActiveProfiles{Source: t.at(s.container.Place)}
		t.unset, parts[0] = append(t.unset, hidden), append(parts[0], hidden)
	}
	for i, active := range t.unset {
		if s.assumed != nil {
			active.Names = *s.assumed
			continue
		}
		for _, name := range t.profiles {
			if name == profile.Default {
				name = "another" // any that is active turns the default off
			}
			if !t.decide([2]any{i, name}) { // the first world has none
				active.Names += name + ","
			}
		}
	}
}

// refutes reports whether the trial shows that a finding of another does not always hold.
func (t *trial) refutes(f *Finding) bool {
	if slices.ContainsFunc(t.findings, f.same) {
		return false
	}
	return f.subject == nil || t.world == nil || slices.ContainsFunc(t.plan.Nodes().Clone(), func(n *plan.Node) bool {
		return definitionOf(n).Term == f.subject
	})
}

// addMistakes adds those of New's problems that are certain.
func (t *trial) addMistakes(problems []*plan.Problem) {
	for _, p := range problems {
		if unanswered := p.Unanswered(); t.isCertain(p, unanswered) {
			at, _ := p.At.(source)
			t.findings = append(t.findings, &Finding{
				Name: Wiring, Text: p.Text(), At: cmp.Or(at.Place, t.container.Place), Fix: t.fixFor(p, unanswered), shared: unanswered != nil,
			})
		}
	}
}
