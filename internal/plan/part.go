package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bean/bean/internal/profile"
)

// A Part is something to put in a plan. One that a plan reaches twice counts once.
type Part interface {
	addTo(*builder, placement)
}

// A Source is the line that made a part.
type Source interface{ String() string }

// A placement is where in the tree of parts a part stands.
type placement struct {
	module   *module
	override bool
	explicit bool
	profiled bool   // inside a Profile
	off      string // why the part is left out, if it is
}

// A sighting is a part in a placement, as far as that matters to it.
type sighting struct {
	part                              Part
	module                            *module
	override, explicit, profiled, off bool
}

// first reports whether the part is met for the first time, and is not left out.
func (b *builder) first(p Part, in placement) bool {
	return in.off == "" && b.firstSighting(sighting{part: p})
}

func (b *builder) firstSighting(key sighting) bool {
	if _, again := b.seen[key]; again {
		return false
	}
	b.seen[key] = nil
	return true
}

func (b *builder) addAll(at Source, parts []Part, in placement) {
	for i, part := range parts {
		if part != nil {
			part.addTo(b, in)
		} else if in.off == "" {
			b.invalid(at, "part %d of %d is nil", i+1, len(parts))
		}
	}
}

func (d *Definition) addTo(b *builder, in placement) {
	switch n, again := b.defined[d]; {
	case in.off != "":
		b.leftOut = append(b.leftOut, leftOut{d, in.off})
	case in.override:
		b.addOverride(d, in)
	case !again:
		first := len(b.nodes)
		if b.nodes = b.define(b.nodes, d, in); len(b.nodes) > first {
			n = b.nodes[first]
		}
		b.defined[d] = n
	case n == nil:
	case n.explicit != in.explicit:
		b.refuseBothSides(d, d.Source, "definition")
	default:
		for _, n := range append([]*Node{n}, n.results...) {
			n.module = n.module.and(in.module)
		}
	}
}

// leftOut is a definition that If or Profile kept out, remembered for messages.
type leftOut struct {
	*Definition
	why string
}

func (b *builder) refuseBothSides(p Part, at Source, what string) {
	if b.firstSighting(sighting{part: p, explicit: true}) {
		b.report(NewProblem(ErrInvalid, "the %s at %s is reached both inside Explicit and outside", what, at).at(at).
			Line("its beans cannot follow both sets of rules: include it on one side only"))
	}
}

// A Group is a part made of parts.
type Group struct {
	Source Source
	Kind   GroupKind
	Text   string // a module's name, or a profile's expression
	Cond   bool   // of an IfGroup
	Parts  []Part
}

// A GroupKind is the function that made a Group.
type GroupKind uint8

// The kinds of group.
const (
	IfGroup GroupKind = iota
	ModuleGroup
	ProfileGroup
	OverrideGroup
	ExplicitGroup
)

func (g *Group) addTo(b *builder, in placement) {
	switch g.Kind {
	case ModuleGroup:
		b.addModule(g, in)
		return
	case IfGroup:
		if !g.Cond && in.off == "" {
			in.off = fmt.Sprintf("the condition of the If at %s is false", g.Source)
		}
	case ProfileGroup:
		// A malformed expression is a mistake even under a profile that is not active today.
		holds, err := profile.Match(g.Text, b.profiles)
		if err != nil && b.first(g, placement{}) {
			b.invalid(g.Source, "the profile expression %.80q is malformed: %v", g.Text, err)
		}
		if in.profiled = true; !holds && in.off == "" {
			active := strings.Join(listOr(b.profiles, []string{profile.Default}), ", ")
			in.off = fmt.Sprintf("its profile %.80q is not active (active: %s)", g.Text, active)
		}
	case OverrideGroup:
		in.override = true
	case ExplicitGroup:
		in.explicit = true
	}
	if b.firstSighting(sighting{g, in.module, in.override, in.explicit, in.profiled, in.off != ""}) {
		b.addAll(g.Source, g.Parts, in)
	}
}

// ActiveProfiles activates profiles for the whole plan.
type ActiveProfiles struct {
	Source Source
	Names  string // separated by commas or spaces
}

func (a *ActiveProfiles) addTo(b *builder, in placement) {
	if in.profiled && b.first(a, placement{}) {
		b.invalid(a.Source, "ActiveProfiles stands inside a Profile, which it would have to decide; move it out")
	}
}

// activateProfiles finds the ActiveProfiles before any Profile is judged.
func (b *builder) activateProfiles(parts []Part, seen map[*Group]bool) {
	for _, part := range parts {
		switch p := part.(type) {
		case *Group:
			if p.Kind != ProfileGroup && (p.Kind != IfGroup || p.Cond) && !seen[p] {
				seen[p] = true
				b.size += len(p.Parts)
				b.activateProfiles(p.Parts, seen)
			}
		case *ActiveProfiles:
			names, err := profile.Names(p.Names)
			if err != nil {
				b.invalid(p.Source, "ActiveProfiles: %v", err)
			}
			b.profiles = appendNew(slices.Clip(b.profiles), names...)
		}
	}
}

// An Extension is a part that adds no bean and needs none, such as a setting or a
// listener. The plan only says whether it counts, and where.
type Extension struct {
	Source  Source
	Fault   string // what is wrong with it, if anything
	Cause   error  // of the fault, if it has one
	Default Role   // if it is a default hook
	Impl    any
}

// Extended is an Extension that counts.
type Extended struct {
	Extension
	After int // how many nodes were registered before it
}

func (e *Extension) addTo(b *builder, in placement) {
	switch {
	case !b.first(e, in):
	case e.Fault != "":
		b.invalid(e.Source, "%s", e.Fault).Also = e.Cause
	default:
		b.extensions = append(b.extensions, Extended{*e, len(b.nodes)})
	}
}
