package bean

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bean/bean/internal/profile"
)

// If includes the parts only if cond is true.
func If(cond bool, parts ...Part) Part {
	return &ifPart{group{callSite(), slices.Clone(parts)}, cond}
}

// Profile includes the parts only if expr holds for the [ActiveProfiles].
//
// An expression is a name, as in "dev", or is made of names with "!" (not), "|"
// (or), "&" (and) and parentheses. Case does not matter. The profile "default"
// is active when no other is.
func Profile(expr string, parts ...Part) Part {
	return &profilePart{group{callSite(), slices.Clone(parts)}, expr}
}

// ActiveProfiles activates profiles for the whole container, wherever it stands.
// Each argument may hold several names, or none, separated by commas or spaces,
// so the value of an environment variable can be passed as it is.
func ActiveProfiles(names ...string) Part {
	return &activeProfilesPart{callSite(), strings.Join(names, ",")}
}

type ifPart struct {
	group
	cond bool
}

func (p *ifPart) addTo(r *registry, in placement) {
	if !p.cond && in.off == "" {
		in.off = fmt.Sprintf("the condition of the If at %s is false", p.source)
	}
	r.enter(p, p.group, in)
}

type profilePart struct {
	group
	expr string
}

func (p *profilePart) addTo(r *registry, in placement) {
	// A malformed expression is a mistake even under a profile that is not active today.
	holds, err := profile.Match(p.expr, r.c.profiles)
	if err != nil && r.first(p, placement{}) {
		r.invalid(p.source, "the profile expression %q is malformed: %v", p.expr, err)
	}
	if !holds && in.off == "" {
		active := strings.Join(listOr(r.c.profiles, []string{profile.Default}), ", ")
		in.off = fmt.Sprintf("its profile %q is not active (active: %s)", p.expr, active)
	}
	in.profiled = true
	r.enter(p, p.group, in)
}

type activeProfilesPart struct {
	source source
	names  string
}

func (p *activeProfilesPart) addTo(r *registry, in placement) {
	if in.profiled && r.first(p, placement{}) {
		r.invalid(p.source, "ActiveProfiles stands inside a Profile, which it would have to decide; move it out")
	}
}

// activateProfiles finds the ActiveProfiles before any Profile is judged.
func (r *registry) activateProfiles(parts []Part, seen map[Part]bool) {
	for _, part := range parts {
		var inner []Part
		switch p := part.(type) {
		case *modulePart:
			inner = p.parts
		case *overridePart:
			inner = p.parts
		case *ifPart:
			if p.cond {
				inner = p.parts
			}
		case *activeProfilesPart:
			names, err := profile.Names(p.names)
			if err != nil {
				r.invalid(p.source, "ActiveProfiles: %v", err)
			}
			r.c.profiles = appendNew(slices.Clip(r.c.profiles), names...)
		}
		if inner != nil && !seen[part] {
			seen[part] = true
			r.activateProfiles(inner, seen)
		}
	}
}
