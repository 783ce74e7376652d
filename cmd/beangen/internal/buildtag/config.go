package buildtag

import (
	"go/build"
	"go/build/constraint"
	"slices"
	"strings"
)

// A Port is a platform that the go command can build for.
type Port struct{ GOOS, GOARCH string }

// A Config is one way to build: it decides which files make up a package.
type Config struct {
	Port
	Cgo     bool
	Tags    []string
	Release []string // go1.1 and so on, up to the go command's version
}

// Includes reports whether a file with the constraint is part of the build.
func (c Config) Includes(expr constraint.Expr) bool {
	return match(build.Context{
		GOOS: c.GOOS, GOARCH: c.GOARCH, CgoEnabled: c.Cgo, Compiler: "gc",
		BuildTags: c.Tags, ReleaseTags: c.Release,
	}, "p.go", expr)
}

// Satisfy returns a variation of c that includes expr, on c's own port if it
// can and otherwise on the first of ports that will do.
func (c Config) Satisfy(expr constraint.Expr, ports []Port) (Config, bool) {
	// Only a tag that the go command does not set itself may go in -tags.
	free := slices.DeleteFunc(Tags(expr), func(tag string) bool {
		return tag == "unix" || tag == "gc" || tag == "gccgo" || strings.HasPrefix(tag, "go1.") ||
			len(platformInName("p_"+tag+".go")) > 0 && !strings.Contains(tag, "_")
	})
	kept := slices.DeleteFunc(slices.Clone(c.Tags), func(tag string) bool { return slices.Contains(free, tag) })
	sets := subsets(free[:min(len(free), maxTags)])

	for _, port := range slices.Concat([]Port{c.Port}, ports) {
		for _, set := range sets {
			try := Config{Port: port, Cgo: c.Cgo && !slices.Contains(free, "cgo"), Tags: slices.Clone(kept), Release: c.Release}
			for _, tag := range set {
				if tag == "cgo" {
					try.Cgo = true
				} else {
					try.Tags = append(try.Tags, tag)
				}
			}
			if try.Includes(expr) {
				return try, true
			}
		}
	}
	return Config{}, false
}
