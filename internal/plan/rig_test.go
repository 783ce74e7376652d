package plan_test

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/internal/plan"
)

// These stand for the types of package bean, which the planner knows only through Types.
type (
	In              struct{}
	Out             struct{}
	Hooks           struct{}
	Resolver        interface{ resolver() }
	Publisher       interface{ Publish(any) }
	Provider[T any] struct{ _ *T }
	Tagged[T any]   struct{ Fields T }
)

// These are the beans. A Store and an Archive have the same methods.
type (
	Store   interface{ Get() }
	Archive interface{ Get() }
	Flusher interface{ Flush() }

	Disk   struct{} // a Store and a Flusher
	Memory struct{} // the same
	Fake   struct{} // only a Store
	Config struct{}
	App    struct{}
	Server struct{} // it starts and stops
	Sloppy struct{} // its PostConstruct is misshapen
)

func (*Disk) Get()     {}
func (*Disk) Flush()   {}
func (*Memory) Get()   {}
func (*Memory) Flush() {}
func (*Fake) Get()     {}

type types struct{ plan.Reflection }

var known = map[plan.Type]plan.Known{
	of[string](): plan.KnownString, of[error](): plan.KnownError, of[context.Context](): plan.KnownContext,
	of[In](): plan.KnownIn, of[Out](): plan.KnownOut, of[*Hooks](): plan.KnownHooks,
	of[Resolver](): plan.KnownResolver, of[Publisher](): plan.KnownPublisher,
}

func (types) Known(t plan.Type) plan.Known {
	generic, _, _ := strings.Cut(t.Name(), "[")
	return max(known[t], map[string]plan.Known{"Provider": plan.KnownProvider, "Tagged": plan.KnownTagged}[generic])
}

func (ts types) Target(t plan.Type) plan.Type { return ts.Elem(ts.Fields(t)[0].Type) }
func (types) Publisher() plan.Type            { return of[Publisher]() }

func (types) Methods(t plan.Type) plan.Methods {
	return map[plan.Type]plan.Methods{of[*Server](): plan.Start | plan.Stop, of[*Sloppy](): plan.MisshapenPostConstruct}[t]
}

func of[T any]() plan.Type { return reflect.TypeFor[T]() }

// A text is a source or the name of a function.
type text string

func (t text) String() string { return string(t) }

const here = text("main.go:1")

type (
	parts  = []plan.Part
	option = func(*plan.Definition)
)

func define(origin plan.Origin, t plan.Type, opts []option) *plan.Definition {
	d := &plan.Definition{Source: here, Origin: origin, Type: t}
	if origin == plan.Autowired || origin == plan.Invoked {
		d.Func = text("f")
	}
	for _, opt := range opts {
		opt(d)
	}
	return d
}

func provide[T any](opts ...option) *plan.Definition  { return define(plan.Provided, of[T](), opts) }
func supply[T any](opts ...option) *plan.Definition   { return define(plan.Supplied, of[T](), opts) }
func autowire[F any](opts ...option) *plan.Definition { return define(plan.Autowired, of[F](), opts) }
func invoke[F any](opts ...option) *plan.Definition   { return define(plan.Invoked, of[F](), opts) }

// app defines the bean "app", which needs a D.
func app[D any](opts ...option) *plan.Definition { return provide[*App](append(opts, takes[D])...) }

// step defines a bean of that name, which depends on those of the others.
func step(id string, needs string, opts ...option) *plan.Definition {
	return provide[int](append(opts, name(id), dependsOn(strings.Fields(needs)...))...)
}

var (
	primary    = (*plan.Definition).SetPrimary
	fallback   = (*plan.Definition).SetFallback
	private    = (*plan.Definition).SetPrivate
	byNameOnly = (*plan.Definition).SetByNameOnly
	lazy       = (*plan.Definition).SetLazy

	inRequest = scope("request")
	prototype = scope("prototype")
)

func takes[D any](d *plan.Definition)  { d.Params = append(d.Params, of[D]()) }
func as[I any](d *plan.Definition)     { d.AddAs(of[I]()) }
func isNil(d *plan.Definition)         { d.Nil = true }
func name(s string) option             { return func(d *plan.Definition) { d.SetName(s) } }
func alias(s string) option            { return func(d *plan.Definition) { d.AddAliases(s) } }
func qualifier(s ...string) option     { return func(d *plan.Definition) { d.AddQualifiers(s...) } }
func dependsOn(names ...string) option { return func(d *plan.Definition) { d.AddDependsOn(names...) } }
func argNames(names ...string) option  { return func(d *plan.Definition) { d.NameArgs(names...) } }
func scope(s string) option            { return func(d *plan.Definition) { d.SetScope(s) } }
func order(n int) option               { return func(d *plan.Definition) { d.SetOrder(n) } }
func phase(n int) option               { return func(d *plan.Definition) { d.SetPhase(n) } }

func arg(i int, sel ...plan.Selector) option {
	return func(d *plan.Definition) { d.SelectArg(i, selection(sel)) }
}

func hook[T any](role plan.Role) option {
	return func(d *plan.Definition) { d.Attach(&plan.Attachment{Option: "WithHook", Role: role, For: of[T]()}) }
}

func setter[T, D any](sel ...plan.Selector) option {
	a := &plan.Attachment{Option: "WithSetter", Role: plan.SetterRole, For: of[T](), Params: []plan.Type{of[D]()}, Selection: selection(sel)}
	return func(d *plan.Definition) { d.Attach(a) }
}

var (
	optional    = plan.Selector{Kind: plan.IfDefined}
	undecorated = plan.Selector{Kind: plan.Undecorated}
)

func named(s string) plan.Selector     { return plan.Selector{Kind: plan.ByName, Text: s} }
func qualified(s string) plan.Selector { return plan.Selector{Kind: plan.ByQualifier, Text: s} }

func selection(selectors []plan.Selector) (s plan.Selection) {
	for _, sel := range selectors {
		s.Add(sel)
	}
	return s
}

func group(kind plan.GroupKind, text string, p parts) plan.Part {
	return &plan.Group{Source: here, Kind: kind, Text: text, Parts: p}
}

func module(name string, p ...plan.Part) plan.Part  { return group(plan.ModuleGroup, name, p) }
func profile(expr string, p ...plan.Part) plan.Part { return group(plan.ProfileGroup, expr, p) }
func override(p ...plan.Part) plan.Part             { return group(plan.OverrideGroup, "", p) }
func explicit(p ...plan.Part) plan.Part             { return group(plan.ExplicitGroup, "", p) }
func never(p ...plan.Part) plan.Part                { return group(plan.IfGroup, "", p) }

func bind[I, T any](sel ...plan.Selector) plan.Part {
	return &plan.Bind{Source: here, As: of[I](), Type: of[T](), Selection: selection(sel)}
}

func farAlias(name, alias string) plan.Part {
	return &plan.Alias{Source: here, Name: name, Alias: alias}
}

// decorate wraps each T, for which it needs a D.
func decorate[T, D any](sel ...plan.Selector) plan.Part {
	return &plan.Decorator{Source: here, Label: "Decorate", Type: of[T](), Params: []plan.Type{of[D]()}, Selection: selection(sel)}
}

func wrap[T any](sel ...plan.Selector) plan.Part { return decorate[T, In](sel...) }

// child stands between the parts of a plan and those of its child.
var child plan.Part = new(plan.Extension)

// build returns the youngest plan, or the problems of the first that has any.
func build(all parts) (p *plan.Plan, problems []*plan.Problem) {
	for {
		end := slices.Index(all, child)
		if end < 0 {
			return plan.New(types{}, p, here, all)
		}
		if p, problems = plan.New(types{}, p, here, all[:end]); problems != nil {
			return p, problems
		}
		all = all[end+1:]
	}
}

func mustBuild(t *testing.T, all ...plan.Part) *plan.Plan {
	t.Helper()
	p, problems := build(all)
	if problems != nil {
		t.Fatal(problems[0].Text())
	}
	return p
}

// A row wants what is seen of its plan or else, as [verdict] puts them, its problems.
type row struct {
	name  string
	parts parts
	want  string
}

func check(t *testing.T, see func(*plan.Plan) string, rows []row) {
	t.Helper()
	for _, r := range rows {
		t.Run(r.name, func(t *testing.T) {
			p, problems := build(r.parts)
			got := verdict(problems)
			if problems == nil {
				got = see(p)
			}
			if got != r.want {
				t.Errorf("got %q, want %q\n%s", got, r.want, messages(problems))
			}
		})
	}
}

// checkMessages is for rows that have one problem, and want a part of its text.
func checkMessages(t *testing.T, kind error, rows []row) {
	t.Helper()
	for _, r := range rows {
		t.Run(r.name, func(t *testing.T) {
			_, problems := build(r.parts)
			if len(problems) != 1 || problems[0].Kind != kind || !strings.Contains(messages(problems), r.want) { //nolint:errorlint // a kind is never wrapped
				t.Errorf("want one %q with %q, got %s\n%s", kind, r.want, verdict(problems), messages(problems))
			}
		})
	}
}

// verdict gives the kind and the beans of each problem, as in "not found(app)".
func verdict(problems []*plan.Problem) string {
	return join(problems, func(p *plan.Problem) string {
		return fmt.Sprintf("%s(%s)", strings.TrimPrefix(p.Kind.Error(), "bean: "), join(p.Nodes, (*plan.Node).Name))
	})
}

func messages(problems []*plan.Problem) string {
	return strings.ReplaceAll(join(problems, (*plan.Problem).Text), "plan_test.", "")
}

func join[T any](items []T, show func(T) string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = show(item)
	}
	return strings.Join(words, " ")
}

func accepted(*plan.Plan) string { return "ok" }
func names(p *plan.Plan) string  { return join(p.Nodes().Clone(), (*plan.Node).Name) }

// ask looks up a T.
func ask[T any](sel ...plan.Selector) func(*plan.Plan) string {
	return func(p *plan.Plan) string {
		b := p.Lookup(of[T](), selection(sel), false, nil)
		if !b.OK() {
			return "lookup: " + verdict(b.Problems())
		}
		return answer(p, b)
	}
}

// argsOf shows the arguments of the node of that name.
func argsOf(id string) func(*plan.Plan) string {
	return func(p *plan.Plan) string { return answers(p, node(p, id).Args()) }
}

func node(p *plan.Plan, id string) *plan.Node {
	nodes := p.Nodes().Clone()
	return nodes[slices.IndexFunc(nodes, func(n *plan.Node) bool { return n.Name() == id })]
}

func answers(p *plan.Plan, list plan.Bindings) string {
	var words []string
	for _, b := range list.All() {
		words = append(words, answer(p, b))
	}
	return strings.Join(words, " ")
}

// answer shows a binding. A bean has a "^" for each plan by which it is above p.
func answer(p *plan.Plan, b *plan.Binding) string {
	beans := join(b.Nodes().Clone(), func(n *plan.Node) string { return strings.Repeat("^", p.Depth()-n.Depth()) + n.Name() })
	switch b.Form() {
	case plan.OneBean:
		return beans
	case plan.ListForm:
		return "[" + beans + "]"
	case plan.MapForm:
		return "map[" + beans + "]"
	case plan.StructForm:
		return "{" + answers(p, b.Fields()) + "}"
	case plan.ProviderForm, plan.FuncForm:
		return "later(" + answer(p, b.Inner()) + ")"
	default:
		return map[plan.Form]string{
			plan.Absent: "<absent>", plan.ContextForm: "<context>", plan.ContainerForm: "<container>", plan.ResolverForm: "<resolver>", plan.HooksForm: "<hooks>",
		}[b.Form()]
	}
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
