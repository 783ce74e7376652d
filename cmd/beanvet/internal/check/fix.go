package check

import (
	"errors"
	"fmt"
	"go/types"
	"reflect"
	"strings"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/plan/gotypes"
)

// A Fix is an [*AddOption], a [*Rename] or a [*Retag].
type Fix interface{ fix() }

// AddOption adds an option to the call that defines a bean.
type AddOption struct {
	To   *ir.Site
	Type types.Type // the one that the option mentions

	format string
}

// Text returns the option, given what stands before a name of package bean and how the type is spelled.
func (a *AddOption) Text(qualifier, typ string) string { return fmt.Sprintf(a.format, qualifier, typ) }

// Rename changes the argument of a call of Named.
type Rename struct {
	In       *ir.Site
	From, To string
}

// Retag changes the tag of a field.
type Retag struct {
	Struct   types.Type
	Field    string
	From, To string
}

func (*AddOption) fix() {}
func (*Rename) fix()    {}
func (*Retag) fix()     {}

func addOption(n *plan.Node, format string, t plan.Type) *AddOption {
	return &AddOption{definitionOf(n).Place.Site, gotypes.Source(t), format}
}

// retagFromFx returns the fix for a field that has only fx's tags to say what it needs, or nil.
func retagFromFx(in plan.Type, f plan.Field) *Retag {
	if _, has := f.Tag.Lookup("bean"); has || plan.TagFromFx(f.Tag) == "" {
		return nil
	}
	return &Retag{gotypes.Source(in), f.Name, string(f.Tag), plan.TagFromFx(f.Tag)}
}

// fixFor returns the fix for a problem, if it has just one. unanswered are the questions that it is about.
func (t *trial) fixFor(p *plan.Problem, unanswered []*plan.Binding) (fix Fix) {
	if errors.Is(p.Kind, plan.ErrInvalid) && len(p.Nodes) > 0 {
		t.eachDependency(p.Nodes[0].Maker(), func(b *plan.Binding, _ string) {
			if b.Form() != plan.StructForm || b.Type().Kind() != reflect.Struct {
				return
			}
			for _, f := range t.types.Fields(b.Type()) {
				if retag := retagFromFx(b.Type(), f); retag != nil && strings.Contains(p.Text(), fmt.Sprintf("field %s of %s: the tag", f.Name, b.Type())) {
					fix = retag
				}
			}
		})
	}
	if len(unanswered) == 0 {
		return fix
	}
	b := unanswered[0]
	if withheld := b.Withheld(); len(withheld) == 1 {
		return addOption(withheld[0], "%sWithAs[%s]()", b.Type())
	}
	if asked, meant, ok := b.Misspelt(); ok && len(unanswered) == 1 {
		return t.respell(b, asked, meant)
	}
	return nil
}

// respell returns the fix for the tag or the selector by which b asks for a name.
func (t *trial) respell(b *plan.Binding, asked, meant string) (fix Fix) {
	if b.Holder() != nil {
		t.eachDependency(b.Holder(), func(in *plan.Binding, _ string) {
			if in.Form() != plan.StructForm {
				return
			}
			for _, field := range in.Fields().All() {
				if f := t.types.Fields(in.Type())[field.Field()]; field == b && strings.Count(string(f.Tag), "name="+asked) == 1 {
					fix = &Retag{gotypes.Source(in.Type()), f.Name, "name=" + asked, "name=" + meant}
				}
			}
		})
	}
	if calls := t.named[asked]; fix == nil && len(calls) == 1 {
		return &Rename{calls[0].Site, asked, meant}
	}
	return fix
}
