package scan

import (
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
)

// A name is one of the names of a bean.
type name struct {
	text     string
	explicit bool
}

// names returns the names of the values, and then the aliases.
func (b *Bean) names() (names []name) {
	for _, v := range b.Values {
		if resolved(v.Type) || v.Stated {
			names = append(names, name{v.Name, v.Stated})
		}
	}
	if b.Component != nil {
		for _, alias := range b.Component.Aliases {
			names = append(names, name{alias, true})
		}
	}
	return names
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
