package scan

import (
	"errors"
	"fmt"
	"go/build"
	"go/build/constraint"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/source"
	"github.com/bean/bean/cmd/beangen/internal/suggest"
	"github.com/bean/bean/cmd/beangen/internal/typecheck"
)

// A Filter is the rules of all -include flags, or of all -exclude flags.
type Filter struct {
	packages   []source.Pattern
	names      []string
	interfaces []typeRef
}

// A typeRef names a type by its package's import path or directory.
type typeRef struct{ pkg, name string }

// Add adds a rule of the form kind=value. Paths are relative to dir.
func (f *Filter) Add(dir, rule string) error {
	kind, value, _ := strings.Cut(rule, "=")
	if value == "" {
		return errors.New("want package=DIR, name=GLOB or implements=PACKAGE.TYPE")
	}
	switch kind {
	case "package":
		pattern, err := source.ParsePattern(dir, value)
		f.packages = append(f.packages, pattern)
		return err
	case "name":
		f.names = append(f.names, value)
		_, err := path.Match(value, "")
		return err
	case "implements":
		ref, err := parseTypeRef(dir, value)
		f.interfaces = append(f.interfaces, ref)
		return err
	}
	return fmt.Errorf("filters go by package, name or implements%s", suggest.Advice(kind, "package", "name", "implements"))
}

func parseTypeRef(dir, text string) (typeRef, error) {
	i := strings.LastIndex(text, ".")
	ref := typeRef{text[:max(i, 0)], text[i+1:]}
	if ref.pkg == "" || !token.IsIdentifier(ref.name) || strings.Contains(ref.pkg, "...") {
		return ref, errors.New("name an interface by its package and type, as in io.Closer or ./shop.Discount")
	}
	if !build.IsLocalImport(ref.pkg) {
		return ref, nil
	}
	pattern, err := source.ParsePattern(dir, ref.pkg)
	return typeRef{pattern.Dir, ref.name}, err
}

func (f Filter) selectsBeans() bool { return len(f.names)+len(f.interfaces) > 0 }

// scans reports whether the filters let the directory be scanned.
func (r Request) scans(dir string) bool {
	return (len(r.Include.packages) == 0 || r.Include.matchDir(dir)) && !r.Exclude.matchDir(dir)
}

// keeps reports whether the filters let b through: it must match each kind of
// include rule that there is, and no exclude rule.
func (r Request) keeps(b *Bean, prog *typecheck.Program) (bool, error) {
	included, err := r.Include.matchType(b, prog)
	if err != nil {
		return false, err
	}
	excluded, err := r.Exclude.matchType(b, prog)
	if err != nil {
		return false, err
	}
	return (len(r.Include.interfaces) == 0 || included) && !excluded &&
		(len(r.Include.names) == 0 || r.Include.matchName(b)) && !r.Exclude.matchName(b), nil
}

// interfacesElsewhere returns the constraints of the files that prog leaves out
// and that may declare the interfaces of the filters.
func (r Request) interfacesElsewhere(prog *typecheck.Program) (found []constraint.Expr) {
	for _, ref := range r.interfaces() {
		if pkg, err := prog.Package(ref.pkg); err == nil {
			found = append(found, pkg.Elsewhere(token.Position{}, token.Position{}, []string{ref.name})...)
		}
	}
	return found
}

func (r Request) interfaces() []typeRef {
	return slices.Concat(r.Include.interfaces, r.Exclude.interfaces)
}

func (f Filter) matchDir(dir string) bool {
	return slices.ContainsFunc(f.packages, func(p source.Pattern) bool { return p.Match(dir) })
}

func (f Filter) matchName(b *Bean) bool {
	names := b.names()
	if b.Invoke != nil {
		names = []name{{text: b.Name}}
	}
	for _, glob := range f.names {
		for _, name := range names {
			if ok, _ := path.Match(glob, name.text); ok { // Add has checked the glob
				return true
			}
		}
	}
	return false
}

func (f Filter) matchType(b *Bean, prog *typecheck.Program) (bool, error) {
	matched := false
	for _, ref := range f.interfaces {
		iface, err := ref.resolve(prog)
		if err != nil {
			return false, fmt.Errorf("implements=%s.%s: %w", ref.pkg, ref.name, err)
		}
		matched = matched || slices.ContainsFunc(b.Values, func(v Value) bool { return implements(v.Type, iface) })
	}
	return matched, nil
}

func (r typeRef) resolve(prog *typecheck.Program) (*types.Interface, error) {
	pkg, err := prog.Package(r.pkg)
	if err != nil {
		return nil, err
	}
	scope := pkg.Types().Scope()
	obj, ok := scope.Lookup(r.name).(*types.TypeName)
	if !ok {
		return nil, fmt.Errorf("no such type%s", suggest.Advice(r.name, scope.Names()...))
	}
	iface, ok := obj.Type().Underlying().(*types.Interface)
	switch {
	case !ok:
		return nil, errors.New("not an interface")
	case isGeneric(obj.Type()):
		return nil, errors.New("it has type parameters; name an alias that fills them in")
	case !complete(iface):
		return nil, errors.New("its declaration does not compile")
	}
	return iface, nil
}
