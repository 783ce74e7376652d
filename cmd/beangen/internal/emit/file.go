package emit

import (
	"fmt"
	"go/build/constraint"
	"go/format"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bean/bean/cmd/beangen/internal/output"
	"github.com/bean/bean/cmd/beangen/internal/scan"
)

// A namespace hands out identifiers that do not collide.
type namespace map[string]bool

// fresh takes and returns base, with a number after it if need be.
func (ns namespace) fresh(base string) string {
	name := base
	for n := 2; ns[name] || token.IsKeyword(name); n++ {
		name = base + strconv.Itoa(n)
	}
	ns[name] = true
	return name
}

// declare is like fresh, for a name that is declared at the top level of pkg.
func (ns namespace) declare(base string, pkg *scan.Package) string {
	for {
		if name := ns.fresh(base); !pkg.Uses(name) {
			return name
		}
	}
}

func capitalize(name string) string {
	runes := []rune(name)
	if len(runes) > 0 {
		runes[0] = unicode.ToUpper(runes[0])
	}
	return string(runes)
}

// A file is a Go file in the making. It imports what its body refers to.
type file struct {
	pkg      *scan.Package
	build    constraint.Expr
	topLevel namespace           // shared by the files of the package
	names    namespace           // of the package and of this file's imports
	imports  map[string]imported // by path
	body     strings.Builder
}

// imported is a package's own name, and its name in the file.
type imported struct{ own, local string }

func newFile(pkg *scan.Package, build constraint.Expr, topLevel namespace) *file {
	f := &file{pkg: pkg, build: build, topLevel: topLevel, names: maps.Clone(topLevel), imports: map[string]imported{}}
	f.importName(scan.BeanPath, "bean") // first, so that it gets the plain name
	return f
}

// topLevelName returns a name for a declaration in this file that no other has.
func (f *file) topLevelName(base string) string {
	for {
		if name := f.topLevel.declare(base, f.pkg); !f.names[name] {
			return f.names.fresh(name)
		}
	}
}

func (f *file) printf(format string, args ...any) { fmt.Fprintf(&f.body, format, args...) }

// importName imports a package and returns its name in this file. If its own
// name is taken, the directory above helps out, as in htmltemplate.
func (f *file) importName(importPath, name string) string {
	if known, ok := f.imports[importPath]; ok {
		return known.local
	}
	local := name
	if longer := path.Base(path.Dir(importPath)) + name; f.names[name] && token.IsIdentifier(longer) {
		local = longer
	}
	local = f.names.fresh(local)
	f.imports[importPath] = imported{name, local}
	return local
}

// bean returns a reference to one of the container's declarations.
func (f *file) bean(name string) string { return f.imports[scan.BeanPath].local + "." + name }

// call returns a call of one of the container's functions.
func (f *file) call(name string, args ...string) string {
	return f.bean(name) + "(" + arguments(args) + ")"
}

// arguments joins args on one line if they are short, else puts each on its own.
func arguments(args []string) string {
	const maxInline = 72
	joined := strings.Join(args, ", ")
	if len(args) > 1 && (len(joined) > maxInline || strings.Contains(joined, "\n")) {
		return "\n" + lines(args)
	}
	return joined
}

// group returns a call with the leading arguments on its first line, and the parts
// after them, one on a line.
func (f *file) group(name string, parts []string, leading ...string) string {
	if len(parts) == 0 {
		return f.call(name, leading...)
	}
	return f.bean(name) + "(" + strings.TrimSuffix(strings.Join(append(leading, ""), ", "), " ") + "\n" + lines(parts) + ")"
}

func lines(args []string) string { return strings.Join(args, ",\n") + ",\n" }

func quoted(texts ...string) []string {
	literals := make([]string, len(texts))
	for i, text := range texts {
		literals[i] = strconv.Quote(text)
	}
	return literals
}

func (f *file) typeString(t types.Type) string {
	return types.TypeString(t, func(p *types.Package) string {
		if p.Path() == f.pkg.Path {
			return ""
		}
		return f.importName(p.Path(), p.Name())
	})
}

// source returns the finished file.
func (f *file) source() ([]byte, error) {
	var std, others strings.Builder
	for _, importPath := range slices.Sorted(maps.Keys(f.imports)) {
		group := &std
		if first, _, _ := strings.Cut(importPath, "/"); strings.Contains(first, ".") {
			group = &others
		}
		if name := f.imports[importPath]; name.local != name.own || name.local != path.Base(importPath) {
			group.WriteString(name.local + " ")
		}
		group.WriteString(strconv.Quote(importPath) + "\n")
	}

	head := output.Header + "\n\n"
	if f.build != nil {
		line := "//go:build " + f.build.String()
		if _, err := constraint.Parse(line); err != nil {
			return nil, fmt.Errorf("the build constraints in %s do not fit into one line: %w", f.pkg.Dir, err)
		}
		head += line + "\n\n"
	}
	imports := "(\n" + std.String() + "\n" + others.String() + ")"
	if len(f.imports) == 1 {
		imports = others.String()
	}
	src, err := format.Source(fmt.Appendf(nil, "%spackage %s\n\nimport %s\n\n%s", head, f.pkg.Name, imports, &f.body))
	if err != nil {
		return nil, fmt.Errorf("internal error: the code for %s does not parse: %w", f.pkg.Path, err)
	}
	return src, nil
}
