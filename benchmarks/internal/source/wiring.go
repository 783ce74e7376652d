package source

import "fmt"

// A Wiring is one way to write the application.
type Wiring struct {
	Name    string // of its package
	Beangen bool   // whether beangen has to complete it

	imports      string
	declarations func(Graph) string
	build        func(Graph) string
}

// File returns the whole package as one file. Its function Build returns the
// first bean.
func (w Wiring) File(g Graph) string {
	return fmt.Sprintf("package %s\n\nimport (%s)\n\n%sfunc Build() (*S0, error) {\n%s\n}\n",
		w.Name, w.imports, w.declarations(g), w.build(g))
}

// The wirings without bean.
var (
	ByHand = Wiring{Name: "hand", declarations: Graph.Declarations, build: func(g Graph) string {
		return g.Calls() + "return s0, nil"
	}}

	Do = Wiring{Name: "withdo", imports: `"github.com/samber/do/v2"`, declarations: Graph.Declarations, build: func(g Graph) string {
		return "i := do.New()\n" + g.lines(func(i int) string {
			return fmt.Sprintf("do.Provide(i, func(i do.Injector) (*S%[1]d, error) { return NewS%[1]d(%[2]s), nil })",
				i, g.list(i, "do.MustInvoke[*S%d](i)", ", "))
		}) + "return do.Invoke[*S0](i)"
	}}

	Dig = Wiring{Name: "withdig", imports: `"go.uber.org/dig"`, declarations: Graph.Declarations, build: func(g Graph) string {
		return fmt.Sprintf(`c := dig.New()
			for _, ctor := range []any{%s} {
				if err := c.Provide(ctor); err != nil {
					return nil, err
				}
			}
			var root *S0
			err := c.Invoke(func(s *S0) { root = s })
			return root, err`, g.Constructors())
	}}

	Fx = Wiring{Name: "withfx", imports: `"go.uber.org/fx"`, declarations: Graph.Declarations, build: func(g Graph) string {
		return fmt.Sprintf(`var root *S0
			err := fx.New(fx.NopLogger, fx.Provide(%s), fx.Populate(&root)).Err()
			return root, err`, g.Constructors())
	}}
)

const beanImport = `"github.com/bean/bean"`

// The wirings with bean.
var (
	FuncN = Wiring{Name: "funcn", imports: beanImport, declarations: Graph.Declarations, build: func(g Graph) string {
		return beanBuild(g.lines(func(i int) string { return fmt.Sprintf("bean.Provide(bean.Func%d(NewS%d)),", len(g[i]), i) }))
	}}

	Autowire = Wiring{Name: "autowire", imports: beanImport, declarations: Graph.Declarations, build: func(g Graph) string {
		return beanBuild(g.lines(func(i int) string { return fmt.Sprintf("bean.Autowire(NewS%d),", i) }))
	}}

	Beangen = Wiring{Name: "scanned", Beangen: true, imports: beanImport, declarations: components, build: func(Graph) string {
		return beanBuild("Beans")
	}}

	InStructs = Wiring{Name: "instructs", imports: beanImport, declarations: withInStructs, build: func(g Graph) string {
		return beanBuild(g.lines(func(i int) string { return fmt.Sprintf("bean.Provide(NewS%d),", i) }))
	}}
)

func beanBuild(parts string) string {
	return fmt.Sprintf(`c, err := bean.New(%s)
		if err != nil {
			return nil, err
		}
		return bean.Resolve[*S0](c)`, parts)
}

func components(g Graph) string {
	return g.lines(func(i int) string { return g.structType(i) + "//bean:component\n" + g.constructor(i) })
}

// withInStructs gives each constructor one struct in place of its arguments.
func withInStructs(g Graph) string {
	const format = `type In%[1]d struct {
		bean.In
		%[2]s
	}

	func NewS%[1]d(in In%[1]d) (*S%[1]d, error) { return &S%[1]d{%[3]s}, nil }
	`
	return g.lines(func(i int) string {
		return g.structType(i) + fmt.Sprintf(format, i, g.list(i, "S%[1]d *S%[1]d", "\n"), g.list(i, "in.S%d", ", "))
	})
}
