package scan

import (
	"cmp"
	"go/types"
	"slices"
	"strings"
	"unicode"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
)

// A name is one of the names of a bean.
type name struct {
	text     string
	explicit bool
}

// names returns the bean's name and then its aliases.
func (b *Bean) names() []name {
	var names []name
	switch {
	case b.Proxy != nil:
		return []name{{cmp.Or(b.Proxy.Name, b.ProxyType), b.Proxy.Name != ""}}
	case b.Component.Name != "":
		names = []name{{b.Component.Name, true}}
	default:
		names = []name{{defaultName(b.Type), false}}
	}
	for _, alias := range b.Component.Aliases {
		names = append(names, name{alias, true})
	}
	return names
}

// defaultName is the name that the container derives from a type.
func defaultName(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return defaultName(t.Elem())
	case *types.Named:
		return lowerFirstWord(t.Obj().Name())
	case *types.Basic:
		return types.Typ[t.Kind()].Name() // byte is uint8
	case *types.Slice:
		return defaultName(t.Elem()) + "Slice"
	case *types.Array:
		return defaultName(t.Elem()) + "Array"
	case *types.Map:
		return defaultName(t.Elem()) + "Map"
	case *types.Chan:
		return defaultName(t.Elem()) + "Chan"
	case *types.Signature:
		return "func"
	case *types.Interface:
		return "interface"
	}
	return "struct"
}

// lowerFirstWord turns SQLOrders into sqlOrders, and URLs into urls.
func lowerFirstWord(s string) string {
	runes := []rune(s)
	end := slices.IndexFunc(runes, func(r rune) bool { return !unicode.IsUpper(r) })
	if end < 0 {
		return strings.ToLower(s)
	}
	if end > 1 && unicode.IsLower(runes[end]) && string(runes[end:]) != "s" {
		end-- // the last capital starts the next word
	}
	return strings.ToLower(string(runes[:end])) + string(runes[end:])
}

// checkNames reports the beans that cannot both have the name they ask for.
// Two default names may be equal: the container tells such beans apart.
func checkNames(pkgs []*Package, errs *problems) {
	type claim struct {
		pkg      *Package
		bean     *Bean
		explicit bool
	}
	claims := make(map[string][]claim)
	for _, pkg := range pkgs {
		for _, b := range pkg.Beans {
			for _, name := range b.names() {
				i := slices.IndexFunc(claims[name.text], func(c claim) bool {
					separatePrograms := c.pkg != pkg && c.pkg.Name == "main" && pkg.Name == "main"
					return (c.explicit || name.explicit) && c.bean != b && !separatePrograms && alwaysMeet(c.bean, b)
				})
				if i >= 0 {
					first := claims[name.text][i].bean
					errs.addf(b.Pos, "two components are named %q; rename one\n\t%s: %s\n\t%s: %s",
						name.text, first.Pos, first.Name, b.Pos, b.Name)
				}
				claims[name.text] = append(claims[name.text], claim{pkg, b, name.explicit})
			}
		}
	}
}

// alwaysMeet reports whether one of the beans cannot be defined without the
// other. If each has a build or a profile to itself, they are alternatives.
func alwaysMeet(a, b *Bean) bool {
	return buildtag.Implies(defined{a}, defined{b}) || buildtag.Implies(defined{b}, defined{a})
}

// defined is the condition, over build tags and profiles, on which a bean is defined.
type defined struct{ *Bean }

func (b defined) Eval(on func(tag string) bool) bool {
	active := b.Profile().Eval(func(name string) bool { return on("profile:" + name) })
	return (b.Build == nil || b.Build.Eval(on)) && active
}
