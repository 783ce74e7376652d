// Package emit writes scanned beans out as calls to the container's public API.
//
// Text from a directive reaches the code only as a string literal. The
// identifiers and types come from the type checker.
package emit

import (
	"fmt"
	"go/build/constraint"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
	"github.com/bean/bean/cmd/beangen/internal/output"
	"github.com/bean/bean/cmd/beangen/internal/scan"
)

// Files returns the content that each generated file should have, by path. It
// is nil for a file that should be removed.
func Files(result *scan.Result) (map[string][]byte, error) {
	sources := make(map[string][]byte)
	files := make(map[string]*file)
	for _, pkg := range result.Packages {
		for _, path := range pkg.Generated {
			if filepath.Base(path) != output.GatherFile {
				sources[path] = nil
			}
		}
		for name, f := range packageFiles(pkg) {
			files[filepath.Join(pkg.Dir, name)] = f
		}
	}
	if g := result.Gather; g != nil {
		files[filepath.Join(g.Into.Dir, output.GatherFile)] = gather(g)
	}
	for path, f := range files {
		var err error
		if sources[path], err = f.source(); err != nil {
			return nil, err
		}
	}
	return sources, nil
}

// topLevel returns the names that an import in pkg must not have.
func topLevel(pkg *scan.Package) namespace {
	names := namespace{"init": true, pkg.Var: true, "All" + pkg.Var: true}
	for _, name := range types.Universe.Names() {
		names[name] = true
	}
	for name := range pkg.Declared {
		names[name] = true
	}
	for _, b := range pkg.Beans {
		names[b.ProxyType] = true
	}
	return names
}

// baseBuild is the constraint on all of a package's generated files. A library
// has none, so that Beans can be gathered in every build. A program must not
// come to exist, without a main function, in builds that had none of its files.
func baseBuild(pkg *scan.Package) constraint.Expr {
	if pkg.Name == "main" {
		return pkg.Build
	}
	return nil
}

// A variant is the beans of a package that share a build constraint. It is
// written as a pair of files, of which every build takes exactly one.
type variant struct {
	build constraint.Expr
	beans []*scan.Bean
	slug  string // for its file names
	ident string // of its variable
}

// packageFiles returns the files of a package by name.
func packageFiles(pkg *scan.Package) map[string]*file {
	if len(pkg.Beans) == 0 {
		return nil
	}
	names := topLevel(pkg)
	common, variants := split(pkg, names)
	main := newFile(pkg, baseBuild(pkg), names)
	files := map[string]*file{output.FileName(""): main}
	var others []string
	for _, v := range variants {
		others = append(others, v.ident)

		on := newFile(pkg, v.build, names)
		on.declare(v.beans, v.ident, func(parts []string) {
			on.printf("var %s = %s\n", v.ident, on.group("Parts", parts))
		})
		files[output.FileName("if_"+v.slug)] = on

		off := newFile(pkg, buildtag.And(baseBuild(pkg), buildtag.Not(v.build)), names)
		off.printf("var %s = %s\n", v.ident, off.call("Parts"))
		files[output.FileName("unless_"+v.slug)] = off
	}
	main.declare(common, pkg.Var, func(parts []string) {
		main.printf("// %s defines the components of package %s.\n", pkg.Var, pkg.Name)
		main.printf("var %s = %s\n", pkg.Var, main.group("Module", append(parts, others...), strconv.Quote(pkg.Path)))
	})
	return files
}

// declare writes all that the beans need, and has variable declare the one that
// holds their parts. The definitions come last, since all that follows a line
// directive is taken to be in the user's file. For the same reason they hold no
// function literal, which would count towards that file's test coverage.
func (f *file) declare(beans []*scan.Bean, name string, variable func(parts []string)) {
	parts := f.parts(beans)
	if !f.pkg.RefersToOutput(beans) {
		variable(parts)
		return
	}
	// Making a definition reads no variable of the user's, so it is safe to hide
	// its references from the order of initialization.
	holder := f.topLevelName("partsOf" + capitalize(name))
	variable([]string{fmt.Sprintf("interface{ parts() %s }(%s{}).parts()", f.bean("Part"), holder)})
	f.printf("\n// %s is called through an interface, because a component may refer to\n", holder)
	f.printf("// %s, and that would otherwise be an initialization cycle.\n", name)
	f.printf("type %s struct{}\n\n", holder)
	f.printf("func (%s) parts() %s {\nreturn %s\n}\n", holder, f.bean("Part"), f.group("Parts", parts))
}

// split sorts the beans by build constraint, and adds the variables of the
// variants to names.
func split(pkg *scan.Package, names namespace) (common []*scan.Bean, variants []variant) {
	byBuild := make(map[string][]*scan.Bean)
	for _, b := range pkg.Beans {
		if buildtag.Implies(baseBuild(pkg), b.Build) {
			common = append(common, b)
		} else {
			byBuild[b.Build.String()] = append(byBuild[b.Build.String()], b)
		}
	}
	slugs := namespace{}
	for _, build := range slices.Sorted(maps.Keys(byBuild)) {
		words := spell(build)
		v := variant{build: byBuild[build][0].Build, beans: byBuild[build], slug: slugs.fresh(strings.Join(words, "_"))}
		base := "beansIf"
		for _, word := range words {
			base += capitalize(word)
		}
		v.ident = names.declare(base, pkg)
		variants = append(variants, v)
	}
	return common, variants
}

var (
	operators = strings.NewReplacer("&&", " and ", "||", " or ", "!", " not ")
	asciiWord = regexp.MustCompile(`[a-z0-9]+`)
)

// spell turns "linux && !cgo" into words fit for a file name.
func spell(build string) []string {
	const maxWords = 12
	if words := asciiWord.FindAllString(operators.Replace(strings.ToLower(build)), maxWords); words != nil {
		return words
	}
	return []string{"tag"}
}

func (f *file) parts(beans []*scan.Bean) []string {
	var parts []string
	for _, b := range beans {
		add := func(pos token.Position, part string) {
			if profile := b.Profile().Text; profile != "" {
				part = fmt.Sprintf("%s(%q, %s)", f.bean("Profile"), profile, part)
			}
			parts = append(parts, lineDirective(pos)+part)
		}
		switch {
		case b.Proxy != nil:
			add(b.Start, f.proxy(b))
		case b.Invoke != nil:
			add(b.Start, f.invoke(b))
		default:
			add(b.Start, f.component(b))
		}
		for _, bind := range b.Binds {
			add(bind.Pos, f.bind(bind))
		}
	}
	return parts
}

// lineDirective puts what follows it on the line of pos. The container records
// where each part is made, so its messages then point there. It is a block
// comment, since linters fault the style of "//line", and in the user's file.
func lineDirective(pos token.Position) string {
	name := strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return '_'
		}
		return r
	}, filepath.Base(pos.Filename))
	return fmt.Sprintf("/*line %s:%d*/ ", name, pos.Line)
}

// gather groups with Parts, because a Module would become part of the name of
// each module inside it.
func gather(g *scan.Gather) *file {
	f := newFile(g.Into, baseBuild(g.Into), topLevel(g.Into))
	var parts []string
	for _, pkg := range g.From {
		if pkg == g.Into {
			parts = append(parts, pkg.Var)
		} else {
			parts = append(parts, f.importName(pkg.Path, pkg.Name)+"."+pkg.Var)
		}
	}
	f.printf("// %s defines the components of all scanned packages.\n", g.Var)
	f.printf("var %s = %s\n", g.Var, f.group("Parts", parts))
	return f
}
