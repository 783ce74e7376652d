package plan_test

import (
	"context"
	"fmt"
	"io/fs"
	"testing"

	"github.com/bean/bean/internal/plan"
)

type Stores struct {
	Out
	Main   *Disk   `bean:"primary"`
	Backup *Memory `bean:"name=backup, qualifier=slow"`
	Note   string  `bean:"-"`
}

// shape shows the nodes, and what the first one's function returns besides.
func shape(p *plan.Plan) string {
	first := p.Nodes().At(0)
	return names(p) + plan.TextIf(first.CleansUp(), " +clean-up") + plan.TextIf(first.Fails(), " +error")
}

func TestShapesOfConstructors(t *testing.T) {
	type Cancel func()
	check(t, shape, []row{
		{"a value", parts{autowire[func() *Disk]()}, "disk"},
		{"and an error", parts{autowire[func() (*Disk, error)]()}, "disk +error"},
		{"a plain clean-up", parts{autowire[func() (*Disk, func())]()}, "disk +clean-up"},
		{"one that fails", parts{autowire[func() (*Disk, func() error, error)]()}, "disk +clean-up +error"},
		{"one with a context", parts{autowire[func() (*Disk, int, func(context.Context) error)]()}, "f disk int +clean-up"},
		{"a function that follows no value", parts{autowire[func() (func(), error)]()}, "func +error"},
		{"a named function", parts{autowire[func() (*Disk, Cancel)]()}, "f disk cancel"},
		{"a function of another shape", parts{autowire[func() (*Disk, func(context.Context))]()}, "f disk func"},
		{"an error type that is not last", parts{autowire[func() (*fs.PathError, error)]()}, "pathError +error"},
		{"a struct of results", parts{autowire[func() (Stores, func(), error)]()}, "f disk backup +clean-up +error"},
		{"which is a plain value if supplied", parts{supply[Stores]()}, "stores"},
		{"an Invoke", parts{invoke[func() error]()}, "f +error"},
	})
}

func TestShapesThatAreRefused(t *testing.T) {
	checkMessages(t, plan.ErrInvalid, []row{
		{"nil", parts{define(plan.Autowired, nil, nil)}, "Autowire cannot take its argument: it is nil"},
		{"a nil function", parts{autowire[func() int](isNil)}, "cannot take a func() int: it is nil"},
		{"no function", parts{autowire[*Disk]()}, "pass the function without calling it, or the value to Supply"},
		{"no result", parts{autowire[func()]()}, "f (func()): it returns no value"},
		{"only an error", parts{autowire[func() error]()}, "use Invoke"},
		{"an error first", parts{autowire[func() (error, *Disk)]()}, "not its last result"},
		{"two errors", parts{autowire[func() (*Disk, error, error)]()}, "not its last result"},
		{"a concrete error", parts{autowire[func() (*Disk, *fs.PathError)]()}, "could be a bean or a failure"},
		{"two clean-ups", parts{autowire[func() (*Disk, func(), func())]()}, "could be a clean-up"},
		{"a clean-up between values", parts{autowire[func() (*Disk, func(), int)]()}, "could be a clean-up"},
		{"a clean-up of a prototype", parts{autowire[func() (*Disk, func())](prototype)}, "would never run"},
		{"Out beside a value", parts{autowire[func() (Stores, int)]()}, "beside another value"},
		{"a pointer to Out", parts{autowire[func() *Stores]()}, "return the struct by value"},
		{"an Invoke with a result", parts{invoke[func() (int, error)]()}, "its result int would be thrown away"},
	})
}

func TestFieldsOfAStructOfResults(t *testing.T) {
	type (
		More struct {
			Out
			Config *Config
		}
		nested struct {
			Stores
			More More
			Port int
		}
		unexported struct {
			Out
			Port int
			_    error
			_    *More
		}
	)
	check(t, func(p *plan.Plan) string {
		return join(p.Nodes().At(0).Results().Clone(), func(n *plan.Node) string {
			_, _, path := n.Pick()
			return fmt.Sprint(n.Name(), path, n.Qualifiers(), plan.TextIf(n.Primary(), "!"))
		})
	}, []row{
		{"have their tags", parts{provide[Stores]()}, "disk[1] []! backup[2] [slow]"},
		{"may be nested", parts{provide[nested]()}, "disk[0 1] []! backup[0 2] [slow] config[1 1] [] int[2] []"},
		{"count only if exported", parts{provide[unexported]()}, "int[1] []"},
	})

	type (
		misspelt struct {
			Out
			N int `bean:"primery"`
		}
		twoNames struct {
			Out
			N int `bean:"name=a,name=b"`
		}
		hidden struct {
			Out
			_ int `bean:"name=a"`
		}
		failure struct {
			Out
			Err error
		}
		pointer struct {
			Out
			More *More
		}
	)
	checkMessages(t, plan.ErrInvalid, []row{
		{"none", parts{provide[struct{ Out }]()}, "has no field to make a bean of"},
		{"an unknown word", parts{provide[misspelt](), app[int]()}, `unknown tag word "primery"`},
		{"two names", parts{provide[twoNames]()}, `both "a" and "b"`},
		{"a tag on an unexported one", parts{provide[hidden]()}, "export it"},
		{"an error", parts{provide[failure]()}, "return it after the struct"},
		{"a pointer to more", parts{provide[pointer]()}, "make it the struct itself"},
	})
}

func TestOptionsOfACall(t *testing.T) {
	both := autowire[func() (*Disk, *Fake)]
	check(t, func(p *plan.Plan) string {
		return join(p.Nodes().Clone()[1:], func(n *plan.Node) string {
			return n.Scope().Name() + plan.TextIf(n.Lazy(), "+lazy") + plan.TextIf(n.Private(), "+private") + plan.TextIf(n.Has(plan.InitRole), "+init")
		})
	}, []row{
		{"hold for all", parts{module("m", both(lazy, private))}, "singleton+lazy+private singleton+lazy+private"},
		{"the scope too", parts{both(inRequest)}, "request request"},
		{"a typed one finds its bean", parts{both(hook[*Fake](plan.InitRole))}, "singleton singleton+init"},
	})
	check(t, ask[[]Store](), []row{{"so does WithAs", parts{both(as[Flusher])}, "[fake]"}})
	checkMessages(t, plan.ErrInvalid, []row{
		{"a name", parts{both(name("x"))}, "WithName is for one bean, and this makes 2"},
		{"an alias", parts{both(alias("x"))}, "WithAlias is for one bean"},
		{"primary", parts{both(primary)}, "WithPrimary is for one bean"},
		{"a type that fits two", parts{both(as[Store])}, "fits 2 of the results"},
		{"or none", parts{both(hook[int](plan.InitRole))}, "fits none of the results: *Disk, *Fake"},
		{"the wrong type for the only one", parts{autowire[func() *Disk](hook[int](plan.InitRole))}, "is for a int"},
	})
}

func TestAnInvokeRefusesTheOptionsOfBeans(t *testing.T) {
	var rows []row
	for want, opt := range map[string]option{
		"WithScope": inRequest, "WithLazy": lazy, "WithPrimary": primary, "WithFallback": fallback, "WithAlias": alias("x"), "WithQualifier": qualifier("q"),
		"WithOrder": order(1), "WithByNameOnly": byNameOnly, "WithAs": as[Store], "WithHook": hook[int](plan.InitRole),
	} {
		rows = append(rows, row{want, parts{invoke[func()](opt)}, want + " is for a bean"})
	}
	checkMessages(t, plan.ErrInvalid, rows)
}
