package plan

import (
	"fmt"
	"path"
	"reflect"
	"strings"
)

// What a port from fx leaves behind. Its types are known by their names, as bean does not import it.

// TagFromFx returns the `bean` tag that says what fx's tags on a field do, or nothing if it has none of those.
func TagFromFx(tag reflect.StructTag) string {
	var words []string
	name, named := tag.Lookup("name")
	group, grouped := tag.Lookup("group")
	optional, hasOptional := tag.Lookup("optional")
	if !named && !grouped && !hasOptional {
		return ""
	}
	if name != "" {
		words = append(words, "name="+name)
	}
	if group, _, _ = strings.Cut(group, ","); group != "" {
		words = append(words, "qualifier="+group)
	}
	if hasOptional && optional != "false" {
		words = append(words, "optional")
	}
	return fmt.Sprintf("bean:%q", strings.Join(words, ","))
}

// fxMarker returns "In" or "Out" if t, or what it points to, embeds that type of fx's.
func (p *Plan) fxMarker(t Type) string {
	if t.Kind() == reflect.Pointer {
		t = p.types.Elem(t)
	}
	marker := ""
	p.embeds(t, func(t Type) bool {
		if name := t.Name(); (name == "In" || name == "Out") && path.Base(t.PkgPath()) == "dig" {
			marker = name
		}
		return marker != ""
	})
	return marker
}

// fxAdvice says what to write in place of a type of fx's, if t is one or embeds one.
func (p *Plan) fxAdvice(t Type) string {
	if marker := p.fxMarker(t); marker != "" {
		return fmt.Sprintf("%s embeds fx.%s: embed bean.%[2]s in its place, and write its tags as `bean:\"name=x\"`", t, marker)
	}
	switch t.String() {
	case "fx.Lifecycle":
		return "that is fx's: take a *bean.Hooks, and add the hooks with its OnStart and OnStop"
	case "fx.Shutdowner":
		return "that is fx's: take the *bean.Container, and call its Exit"
	}
	return ""
}

// refuseFxStructs is for the forms that code from fx is likely to be given to. In
// the others such a struct has always been an ordinary type, and so it stays.
func (n *Node) refuseFxStructs() {
	if !n.explicit && n.def.Origin != Autowired && n.def.Origin != Invoked {
		return
	}
	for i, t := range n.params() {
		if t.Kind() == reflect.Struct && n.plan.fxMarker(t) != "" {
			n.refuse("argument %d: %s", i, n.plan.fxAdvice(t))
			n.Args().At(i).fault = refused
		}
	}
	if n.isBean() && n.def.Origin.IsConstructed() && n.typ.Kind() == reflect.Struct && n.plan.fxMarker(n.typ) != "" {
		n.refuse("its result %s", n.plan.fxAdvice(n.typ))
	}
}
