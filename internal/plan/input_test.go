package plan_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bean/bean/internal/plan"
)

func input[T any](opts ...option) *plan.Definition {
	d := define(plan.Input, of[T](), opts)
	d.InputOf("request")
	return d
}

func value[T any](sel ...plan.Selector) plan.Given {
	return plan.Given{Type: of[T](), Selection: selection(sel)}
}

// opening shows which input each of the values goes to.
func opening(values ...plan.Given) func(*plan.Plan) string {
	return func(p *plan.Plan) string {
		layout, _ := p.Scope("request")
		var taken []string
		if problem := layout.Match(values, func(input, value int) {
			taken = append(taken, fmt.Sprint(layout.Inputs().At(input).Name(), "=", value))
		}); problem != nil {
			return "open: " + verdict([]*plan.Problem{problem})
		}
		return strings.Join(taken, " ")
	}
}

func TestWhichInputAValueIsFor(t *testing.T) {
	mayLack := func(d *plan.Definition) { d.Origin = plan.OptionalInput }
	check(t, opening(value[*Disk]()), []row{
		{"of its type", parts{input[*Disk]()}, "disk=0"},
		{"of an interface that it has", parts{input[Store]()}, "store=0"},
		{"its type first", parts{input[Store](mayLack), input[*Disk]()}, "disk=0"},
		{"a child's and the one that it shadows", parts{input[*Disk](), child, input[*Disk]()}, "disk=0 disk=0"},
		{"one of two", parts{input[Store](), input[Flusher]()}, "open: ambiguous()"},
		{"none", nil, "open: invalid()"},
		{"another is left without", parts{input[*Disk](), input[int]()}, "open: not found(int)"},
	})
	two := parts{input[int](name("a")), input[int](name("b"), qualifier("q"))}
	for _, test := range []struct {
		name   string
		values []plan.Given
		want   string
	}{
		{"by selectors", []plan.Given{value[int](qualified("q")), value[bool](optional), value[int](named("a"))}, "b=0 a=2"},
		{"twice", []plan.Given{value[int](named("b")), value[int](qualified("q"))}, "open: duplicate name()"},
		{"of the wrong type", []plan.Given{value[bool](named("a"), optional)}, "open: wrong type()"},
		{"nil", []plan.Given{{Type: of[int](), Selection: selection([]plan.Selector{named("a")}), Nil: true}}, "open: invalid()"},
		{"the zero value", []plan.Given{{}}, "open: invalid()"},
	} {
		check(t, opening(test.values...), []row{{test.name, two, test.want}})
	}
}

func TestAnInputThatIsOverriddenIsStillTaken(t *testing.T) {
	old := input[*Disk](qualifier("q"))
	rows := []row{
		{"by a value", parts{old, override(supply[Store]())}, "disk=0"},
		{"by a singleton", parts{old, override(provide[*Disk](scope("singleton")))}, "disk=0"},
		{"by one with another qualifier", parts{old, override(supply[Store](qualifier("r")))}, "disk=0"},
		{"by a result", parts{old, provide[int](inRequest), override(autowire[func() (*Disk, int)]())}, "disk=0"},
	}
	check(t, opening(value[*Disk](qualified("q"))), rows)
	check(t, opening(value[*Disk](qualified("r"))), rows[2:3])
	check(t, opening(), []row{{"but need not be given", rows[0].parts, ""}})
}

func TestAnInputNeedsAScopeThatOpens(t *testing.T) {
	never := define(plan.Input, of[int](), nil)
	never.InputOf("singleton")
	checkMessages(t, plan.ErrInvalid, []row{
		{"the singleton scope", parts{never}, "is never opened"},
		{"two scopes", parts{input[int](scope("session"))}, "WithScope cannot change"},
	})
}
