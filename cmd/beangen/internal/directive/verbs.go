package directive

import "go/token"

// Component is //bean:component, which defines a bean.
type Component struct {
	Name       string
	Aliases    []string
	Qualifiers []string
	Primary    bool
	Fallback   bool
	ByNameOnly bool
	Scope      string
	Lazy       bool
	Order      *int
	Phase      *int
	DependsOn  []string
	Profile    Profile
	Init       []string // method names
	Destroy    []string
}

// Verb returns "component".
func (*Component) Verb() string { return "component" }

func (c *Component) options() options {
	return options{
		"name":         name(&c.Name),
		"alias":        names(&c.Aliases),
		"qualifier":    names(&c.Qualifiers),
		"primary":      flag(&c.Primary),
		"fallback":     flag(&c.Fallback),
		"by-name-only": flag(&c.ByNameOnly),
		"scope":        name(&c.Scope),
		"lazy":         flag(&c.Lazy),
		"order":        number(&c.Order),
		"phase":        number(&c.Phase),
		"depends-on":   names(&c.DependsOn),
		"profile":      condition(&c.Profile),
		"init":         names(&c.Init),
		"destroy":      names(&c.Destroy),
	}
}

func (c *Component) parse(args []word) error {
	if err := c.options().set(c, args); err != nil {
		return err
	}
	// bean.New would refuse these too, but only once the program runs.
	singleton := c.Scope == "" || c.Scope == "singleton"
	for _, w := range args {
		switch {
		case !singleton && (w.key == "lazy" || w.key == "phase"):
			return w.errorf("%s applies to singletons only, and the scope is %q", w.key, c.Scope)
		case c.Scope == "prototype" && w.key == "destroy":
			return w.errorf("destroy would never run: the container does not keep prototypes")
		case c.Primary && w.key == "fallback":
			return w.errorf("a component cannot be both primary and a fallback")
		}
	}
	return nil
}

// Invoke is //bean:invoke, which calls a function during start-up.
type Invoke struct {
	Phase     *int
	DependsOn []string
	Profile   Profile
}

// Verb returns "invoke".
func (*Invoke) Verb() string { return "invoke" }

func (i *Invoke) parse(args []word) error {
	return options{
		"phase":      number(&i.Phase),
		"depends-on": names(&i.DependsOn),
		"profile":    condition(&i.Profile),
	}.set(i, args)
}

// Param is //bean:param, which selects the bean for one parameter.
type Param struct {
	Param       string // the parameter's name
	Name        string
	Qualifier   string
	Optional    bool
	Undecorated bool
}

// Verb returns "param".
func (*Param) Verb() string { return "param" }

func (p *Param) parse(args []word) error {
	const example = prefix + "param db name=replica"
	if len(args) == 0 || args[0].hasValue || !token.IsIdentifier(args[0].key) {
		return errorAt(0, "%sparam starts with the name of a parameter, as in %s", prefix, example)
	}
	if len(args) == 1 {
		return errorAt(0, "%sparam needs a parameter and a selector, as in %s", prefix, example)
	}
	p.Param = args[0].key
	err := options{
		"name":        name(&p.Name),
		"qualifier":   name(&p.Qualifier),
		"optional":    flag(&p.Optional),
		"undecorated": flag(&p.Undecorated),
	}.set(p, args[1:])
	if err == nil && p.Name != "" && p.Qualifier != "" {
		return args[1].errorf("give name or qualifier, not both: a name already picks one bean")
	}
	return err
}

// Proxy is //bean:proxy, which defines a scoped proxy.
type Proxy struct {
	Name    string
	Target  string // the name of the bean that calls go to
	Profile Profile
}

// Verb returns "proxy".
func (*Proxy) Verb() string { return "proxy" }

func (p *Proxy) parse(args []word) error {
	return options{
		"name":    name(&p.Name),
		"target":  name(&p.Target),
		"profile": condition(&p.Profile),
	}.set(p, args)
}
