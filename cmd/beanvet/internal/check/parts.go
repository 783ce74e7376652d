package check

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/bean/bean/cmd/beanvet/internal/eval"
	"github.com/bean/bean/cmd/beanvet/internal/ir"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/plan/gotypes"
	"github.com/bean/bean/internal/profile"
)

// A source is a plan.Source.
type source struct {
	*eval.Place
	unsure bool // what it makes may not be there
}

func (s source) String() string { return s.Site.Label }

// A translation turns terms into the planner's parts, as package bean does with its calls, in one world.
type translation struct {
	types *gotypes.Types
	*world
	anyProfiles bool // each Profile may or may not hold

	parts        map[reached]plan.Part
	placeholders int
	unsure       bool // it is inside a condition that the world leaves open

	// What it has met.
	unseen    []unseen
	blind     bool                     // there are parts that are not known
	overrides bool                     // there is an Override
	named     map[string][]*eval.Place // the calls of Named, by their names
	profiles  []string                 // those that the Profiles name
	unset     []*plan.ActiveProfiles   // those whose names are not known
	unsettled bool                     // an ActiveProfiles may not be there
}

// unseen is something about a call that is not known.
type unseen struct {
	at   *eval.Place
	what string
}

// at returns the source of a part. Like package bean, it passes over beanfx.
func (t *translation) at(p *eval.Place) source {
	for p.Site.Pkg == ir.BeanPath+"/beanfx" && p.Caller != nil && p.Caller.Site != nil {
		p = p.Caller
	}
	return source{p, t.unsure}
}

type reached struct {
	eval.Value
	unsure bool
}

func (t *translation) list(list eval.Value, at *eval.Place) (parts []plan.Part) {
	for i, v := range t.elements(list) {
		if _, unknown := v.(*eval.Unknown); unknown {
			t.unseen = append(t.unseen, unseen{at, fmt.Sprintf("part %d", i+1)})
		}
		parts = append(parts, t.part(v, at))
	}
	return parts
}

func (t *translation) part(v eval.Value, at *eval.Place) plan.Part {
	key := reached{v, t.unsure}
	if part, again := t.parts[key]; again {
		return part
	}
	var part plan.Part
	switch v := v.(type) {
	case eval.Nil:
		if t.unsure {
			part = t.group(at)
		}
	case *eval.Term:
		part = t.term(v)
	case *eval.Choice:
		part = t.perhaps(at, v.Then, v.Else)
	default:
		part = t.gap(at, anyParts)
	}
	t.parts[key] = part
	return part
}

// perhaps returns all the parts in the lists, as ones that may or may not be there.
func (t *translation) perhaps(at *eval.Place, lists ...eval.Value) plan.Part {
	defer func(unsure bool) { t.unsure = unsure }(t.unsure)
	t.unsure = true
	parts := []plan.Part{t.gap(at, anyNames)}
	for _, list := range lists {
		parts = append(parts, t.list(list, at)...)
	}
	return t.group(at, parts...)
}

func (t *translation) group(at *eval.Place, parts ...plan.Part) *plan.Group {
	return &plan.Group{Source: t.at(at), Kind: plan.IfGroup, Cond: true, Parts: parts}
}

// gap returns a part that stands for what cannot be seen. The plan has it among its
// extensions unless it is left out. Unknown parts may include default hooks.
func (t *translation) gap(at *eval.Place, d doubt) plan.Part {
	if d != anyParts {
		return &plan.Extension{Source: t.at(at), Impl: d}
	}
	t.blind = true
	return t.group(at,
		&plan.Extension{Source: t.at(at), Impl: d, Default: plan.InitRole},
		&plan.Extension{Source: t.at(at), Impl: d, Default: plan.DestroyRole})
}

// A call is a term under translation.
type call struct {
	*translation
	*eval.Term
	doubt *doubt // what the part that it belongs to leaves unknown
}

func (t *translation) term(term *eval.Term) plan.Part {
	c := call{t, term, new(doubt)}
	part := c.part()
	if *c.doubt&anyParts != 0 {
		return t.gap(term.Place, anyParts)
	}
	if *c.doubt != 0 {
		return t.group(term.Place, part, t.gap(term.Place, *c.doubt))
	}
	return part
}

// cannotSee notes that something about the call is unknown.
func (c call) cannotSee(what string, d doubt) {
	*c.doubt |= d
	c.unseen = append(c.unseen, unseen{c.Place, what + " of " + c.Name})
}

func (c call) part() plan.Part {
	at := c.at(c.Place)
	if slices.Contains(c.Types, nil) {
		c.cannotSee("the type", anyParts)
		return nil
	}
	switch c.Name {
	case "Provide", "Supply", "Input", "OptionalInput", "Autowire", "Invoke":
		return c.definition()
	case "Parts":
		return c.group(c.Place, c.list(c.Args[0], c.Place)...)
	case "Module":
		name, known := c.resolve(c.Args[0]).(eval.String)
		if !known {
			name = "?"
		}
		return &plan.Group{Source: at, Kind: plan.ModuleGroup, Text: string(name), Parts: c.list(c.Args[1], c.Place)}
	case "Override":
		c.overrides = true
		return &plan.Group{Source: at, Kind: plan.OverrideGroup, Parts: c.list(c.Args[0], c.Place)}
	case "Explicit":
		return &plan.Group{Source: at, Kind: plan.ExplicitGroup, Parts: c.list(c.Args[0], c.Place)}
	case "If":
		return c.conditional(c.Args[0])
	case "Profile":
		return c.profile()
	case "ActiveProfiles":
		return c.activeProfiles()
	case "Bind":
		bind := &plan.Bind{Source: at, As: c.typeArg(0), Type: c.typeArg(1), Selection: c.selection(c.Args[0])}
		if c.unsure || *c.doubt != 0 {
			*c.doubt |= anyParts
		}
		return bind
	case "DefaultInit", "DefaultDestroy":
		role := map[string]plan.Role{"DefaultInit": plan.InitRole, "DefaultDestroy": plan.DestroyRole}[c.Name]
		return &plan.Extension{Source: at, Fault: c.fault(), Default: role, Impl: c.typeArg(0)}
	}
	return c.inessential()
}

// inessential translates the parts that offer no bean, and so can be dropped where they are in doubt.
func (c call) inessential() (part plan.Part) {
	switch at := c.at(c.Place); c.Name {
	case "Alias":
		part = &plan.Alias{Source: at, Name: c.text(c.Args[0]), Alias: c.text(c.Args[1])}
	case "DefineScope":
		part = &plan.ScopeSpec{Source: at, Name: c.text(c.Args[0]), Within: c.text(c.Args[1])}
		if c.unsure || *c.doubt != 0 {
			*c.doubt |= anyScopes
		}
	case "Decorate", "Wrap":
		d := &plan.Decorator{Source: at, Label: c.Name, Type: c.typeArg(0), Selection: c.selection(c.Args[1]), Nil: c.isNil(0), Impl: c.function()}
		if part = d; c.Name == "Decorate" {
			d.Params = c.types.Params(c.typeArg(1))
		}
	case "BeforeInit", "AfterInit", "Listen", "Observe", "Logger", "StopTimeout", "ShutdownTimeout", "Parallel", "Invalid":
		part = &plan.Extension{Source: at, Fault: c.fault()}
	default:
		c.cannotSee("the meaning", anyParts) // the program's bean is newer than beanvet's
	}
	if c.unsure || *c.doubt != 0 {
		return c.group(c.Place)
	}
	return part
}

// fault returns what package bean finds wrong with the argument of a setting or a shared hook.
func (c call) fault() string {
	switch n, known := c.resolve(c.Args[0]).(eval.Int); {
	case c.unsure:
	case c.Name == "Invalid":
		text, _ := c.resolve(c.Args[0]).(eval.String)
		return string(text)
	case c.isNil(0) && c.Name == "Logger":
		return "Logger was given a nil logger"
	case c.isNil(0):
		return c.Name + " was given a nil function"
	case known && c.Name == "StopTimeout" && n <= 0:
		return fmt.Sprintf("StopTimeout(%v) is not positive", time.Duration(n))
	case known && c.Name == "ShutdownTimeout" && n < 0:
		return fmt.Sprintf("ShutdownTimeout(%v) is negative", time.Duration(n))
	case known && c.Name == "Parallel" && n < 1:
		return fmt.Sprintf("Parallel(%d) is not positive", n)
	}
	return ""
}

func (c call) conditional(cond eval.Value) plan.Part {
	holds, known := cond.(eval.Bool)
	if !known {
		if c.cannotSee("the condition", 0); c.world == nil {
			return c.perhaps(c.Place, c.Args[1])
		}
		holds = eval.Bool(c.holds(cond))
	}
	g := c.group(c.Place, c.list(c.Args[1], c.Place)...)
	g.Cond = bool(holds)
	return g
}

func (c call) profile() plan.Part {
	expr, known := c.resolve(c.Args[0]).(eval.String)
	if !known || c.anyProfiles {
		return c.conditional(c.Term)
	}
	_, _ = profile.Eval(string(expr), func(name string) bool { // the planner reports what is malformed
		if !slices.Contains(c.profiles, name) {
			c.profiles = append(c.profiles, name)
		}
		return false
	})
	return &plan.Group{Source: c.at(c.Place), Kind: plan.ProfileGroup, Text: string(expr), Parts: c.list(c.Args[1], c.Place)}
}

func (c call) activeProfiles() plan.Part {
	active := c.group(c.Place)
	c.unsettled = c.unsettled || c.unsure
	var names []string
	for _, v := range c.elements(c.Args[0]) {
		if name, known := v.(eval.String); known {
			names = append(names, string(name))
		} else if active.Parts == nil {
			c.cannotSee("the profiles", 0)
			c.unset = append(c.unset, &plan.ActiveProfiles{Source: c.at(c.Place)})
			active.Parts = append(active.Parts, c.unset[len(c.unset)-1])
		}
	}
	if names != nil || active.Parts == nil {
		active.Parts = append(active.Parts, &plan.ActiveProfiles{Source: c.at(c.Place), Names: strings.Join(names, ",")})
	}
	return active
}

func (c call) typeArg(i int) plan.Type { return c.types.Of(c.Types[i]) }

func (c call) isNil(arg int) bool { return c.resolve(c.Args[arg]) == eval.Nil{} }

// function returns the first argument if it is a function that is known, and otherwise nil.
func (c call) function() *eval.Func {
	f, _ := c.resolve(c.Args[0]).(*eval.Func)
	return f
}

// text returns the string v, or else a name that stands for it.
func (c call) text(v eval.Value) string {
	if s, known := c.resolve(v).(eval.String); known {
		return string(s)
	}
	c.cannotSee("a name", anyNames)
	c.placeholders++
	return fmt.Sprintf("?%d", c.placeholders)
}

func (c call) texts(list eval.Value) (texts []string) {
	for _, v := range c.elements(list) {
		texts = append(texts, c.text(v))
	}
	return texts
}

var selectorKinds = map[string]plan.SelectorKind{
	"Named": plan.ByName, "Qualified": plan.ByQualifier, "Optional": plan.IfDefined, "Undecorated": plan.Undecorated,
}

func (c call) selection(list eval.Value) (s plan.Selection) {
	for _, v := range c.elements(list) {
		switch term, ok := v.(*eval.Term); {
		case eval.IsZeroStruct(v):
			s.Add(plan.Selector{})
		case !ok || selectorKinds[term.Name] == 0:
			c.cannotSee("a selector", anyNames|anyOptions)
		case len(term.Args) == 0:
			s.Add(plan.Selector{Kind: selectorKinds[term.Name]})
		default:
			text := c.text(term.Args[0])
			if s.Add(plan.Selector{Kind: selectorKinds[term.Name], Text: text}); term.Name == "Named" {
				c.named[text] = append(c.named[text], term.Place)
			}
			if *c.doubt&anyNames != 0 {
				*c.doubt |= anyOptions // two that are not known may be the same
			}
		}
	}
	return s
}
