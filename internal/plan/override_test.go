package plan_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bean/bean/internal/plan"
)

// replaced names the beans that overrides stand for.
func replaced(p *plan.Plan) string {
	var words []string
	for _, n := range p.Nodes().All() {
		if n.Replaced() != nil {
			words = append(words, n.Name()+"="+strings.ReplaceAll(n.Type().String(), "plan_test.", ""))
		}
	}
	return strings.Join(words, " ")
}

func TestWhichBeanAnOverrideReplaces(t *testing.T) {
	disk, memory := provide[*Disk](alias("x")), provide[*Memory](primary)
	check(t, replaced, []row{
		{"by name, of any type", parts{disk, memory, override(supply[*Fake](name("disk")))}, "disk=*Fake"},
		{"by an alias", parts{disk, override(supply[*Fake](name("x")))}, "disk=*Fake"},
		{"what a lookup would pick", parts{override(supply[Store]()), disk, memory}, "memory=Store"},
		{"a private one", parts{module("m", provide[*Disk](private)), override(supply[Store]())}, "disk=Store"},
		{"the last wins", parts{disk, override(supply[Store]()), override(supply[*Disk]())}, "disk=*Disk"},
		{"by the type of an earlier one", parts{disk, override(supply[*Fake](name("disk")), supply[*Fake]())}, "disk=*Fake"},
		{"a Bind's, by its interface", parts{explicit(disk), memory, bind[Store, *Disk](), override(supply[Store]())}, "disk=Store"},
		{"none", parts{disk, override(supply[*Fake]())}, "not found()"},
		{"not one of several", parts{disk, provide[*Fake](), override(supply[Store]())}, "ambiguous()"},
		{"not a parent's", parts{disk, child, override(supply[*Disk]())}, "not found()"},
		{"not an Invoke", parts{invoke[func()](name("x")), override(supply[int](name("x")))}, "not found()"},
		{"and not by an Invoke", parts{override(invoke[func()]())}, "invalid()"},
	})
}

func TestAnOverrideWithAQualifierReplacesTheBeanThatHasIt(t *testing.T) {
	q := qualifier("q")
	main, fake := provide[*Disk](name("main"), primary), override(supply[*Disk](q))
	check(t, replaced, []row{
		{"against a primary", parts{main, provide[*Disk](q), fake}, "disk=*Disk"},
		{"against a Bind", parts{main, provide[*Memory](q), bind[Store, *Disk](), override(supply[Store](q))}, "memory=Store"},
		{"one that is declared as an interface", parts{main, provide[Store](q), fake}, "store=*Disk"},
		{"one that is not offered as the override's type", parts{main, explicit(provide[*Memory](q)), override(supply[Store](q))}, "memory=Store"},
		{"one that is only found by name", parts{main, provide[*Disk](q, byNameOnly), fake}, "disk=*Disk"},
		{"one of a call's results", parts{provide[Stores](), override(supply[Store](qualifier("slow")))}, "backup=Store"},
		{"the nearest in type", parts{main, provide[*Config](q), provide[Store](q), provide[*Disk](q), fake}, "disk=*Disk"},
		{"of any type, if none has its own", parts{main, provide[*Memory](q), override(supply[*Fake](q))}, "memory=*Fake"},
		{"but not of any if one has", parts{main, provide[*Config](q), fake}, "main=*Disk"},
		{"if none has it, the usual", parts{main, provide[*Disk](), fake}, "main=*Disk"},
		{"if several have it, the usual", parts{provide[*Disk](q), provide[*Disk](q), fake}, "ambiguous()"},
	})
}

func TestWhatAnOverrideInherits(t *testing.T) {
	old := module("m", provide[*Disk](qualifier("q"), alias("x"), order(3), primary, inRequest, takes[*Config], hook[*Disk](plan.InitRole)))
	check(t, func(p *plan.Plan) string {
		n := p.Nodes().At(0)
		return fmt.Sprintln(n.Name(), n.Module(), n.Aliases(), n.Qualifiers(), n.Rank(), n.Primary(), n.Scope().Name(), n.Has(plan.InitRole))
	}, []row{
		{"its place and traits, but no hook or need", parts{old, provide[int](), override(provide[Store]())}, "disk m [x] [q] 3 true request false\n"},
		{"what it states wins", parts{old, override(provide[Store](qualifier(), order(0), prototype))}, "disk m [x] [] 0 true prototype false\n"},
	})
	check(t, argsOf("app"), []row{
		{"the sight of the module", parts{module("m", provide[*Disk](private), provide[*App]()), override(app[Store]())}, "disk"},
		{"WithAs", parts{provide[*Disk](as[Store]), override(supply[*Disk]()), app[[]Flusher]()}, "[]"},
		{"but not one that was refused", parts{provide[*Fake](as[Flusher]), override(supply[*Fake]()), app[Store]()}, "fake"},
		{"Explicit", parts{explicit(provide[*Disk]()), override(supply[*Disk]()), app[[]Store]()}, "[]"},
		{"a Bind", parts{provide[*Disk](), provide[*Memory](primary), bind[Store, *Disk](), override(supply[*Fake](name("disk"))), app[Store]()}, "disk"},
		{"but not the type", parts{provide[*Disk](), override(supply[Store]()), app[*Disk]()}, "not found(app)"},
	})
}

func TestOverridesAndSeveralResults(t *testing.T) {
	both, fakes := autowire[func(*Config) (*Disk, *Memory)], override(autowire[func() (*Memory, *Disk)]())
	check(t, replaced, []row{
		{"the call is still made for the other", parts{both(), override(supply[*Disk]())}, "not found(memory)"},
		{"but not for none", parts{both(), override(supply[*Disk](), supply[*Memory]())}, "disk=*Disk memory=*Memory"},
		{"a call replaces a call", parts{both(), fakes}, "disk=*Disk memory=*Memory"},
		{"each result needs a bean to replace", parts{provide[*Disk](), fakes}, "not found()"},
		{"of one scope", parts{provide[*Disk](), provide[*Memory](inRequest), fakes}, "invalid(memory disk)"},
		{"whose depends-on the call inherits", parts{both(dependsOn("gone")), fakes}, "not found(memory disk)"},
	})
	wraps := autowire[func(Store, []Store) (*Disk, int)]()
	check(t, argsOf("f"), []row{
		{"a call does not get what replaces its result", parts{provide[*Memory](), wraps, override(supply[*Disk]())}, "memory [memory]"},
		{"even if that is bound", parts{provide[*Memory](), wraps, bind[Store, *Disk](), override(supply[Store]())}, "memory [memory]"},
	})
}
