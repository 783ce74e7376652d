// Package emit writes scanned beans out as calls to the container's public API.
//
// Text from a directive reaches the code only as a string literal. The
// identifiers come from the type checker.
package emit

import (
	"go/build/constraint"
	"go/types"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
	"github.com/bean/bean/cmd/beangen/internal/output"
	"github.com/bean/bean/cmd/beangen/internal/scan"
)

// gatherFile is only touched by a run that gathers, so that running beangen on
// one package does not undo a run on all of them.
var gatherFile = output.FileName("all")

// Files returns the content that each generated file should have, by path. It
// is nil for a file that should be removed.
func Files(result *scan.Result) (map[string][]byte, error) {
	sources := make(map[string][]byte)
	files := make(map[string]*file)
	for _, pkg := range result.Packages {
		for _, path := range pkg.Generated {
			if filepath.Base(path) != gatherFile {
				sources[path] = nil
			}
		}
		for name, f := range packageFiles(pkg) {
			files[filepath.Join(pkg.Dir, name)] = f
		}
	}
	if g := result.Gather; g != nil {
		files[filepath.Join(g.Into.Dir, gatherFile)] = gather(g)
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
	parts := main.parts(common)
	for _, v := range variants {
		parts = append(parts, v.ident)

		on := newFile(pkg, v.build, names)
		on.printf("var %s = %s\n", v.ident, on.group("Parts", on.parts(v.beans)))
		on.proxyTypes(v.beans)
		files[output.FileName("if_"+v.slug)] = on

		off := newFile(pkg, buildtag.And(baseBuild(pkg), buildtag.Not(v.build)), names)
		off.printf("var %s = %s\n", v.ident, off.call("Parts"))
		files[output.FileName("unless_"+v.slug)] = off
	}
	main.printf("// %s defines the components of package %s.\n", pkg.Var, pkg.Name)
	main.printf("var %s = %s\n", pkg.Var, main.group("Module", parts, strconv.Quote(pkg.Path)))
	main.proxyTypes(common)
	return files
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
			base += strings.ToUpper(word[:1]) + word[1:]
		}
		for v.ident == "" || pkg.Uses(v.ident) {
			v.ident = names.fresh(base)
		}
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
		var part string
		if b.Proxy != nil {
			part = f.proxy(b)
		} else {
			part = f.component(b)
		}
		if profile := b.Profile().Text; profile != "" {
			part = f.group("Profile", []string{part}, strconv.Quote(profile))
		}
		parts = append(parts, part)
	}
	return parts
}

// gather groups with If, because a Module would become part of the name of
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
