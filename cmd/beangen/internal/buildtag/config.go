package buildtag

import (
	"go/build"
	"go/build/constraint"
	"slices"
	"strings"
)

// A Port is a platform that the go command can build for.
type Port struct{ GOOS, GOARCH string }

// sets reports whether every build for the port has the tag.
func (p Port) sets(tag string) bool {
	return match(build.Context{GOOS: p.GOOS, GOARCH: p.GOARCH}, "p.go", &constraint.TagExpr{Tag: tag})
}

// A Config is one way to build: it decides which files make up a package.
type Config struct {
	Port
	Tags []string // all that hold beside the port's, "cgo" and "go1.1" among them
}

// Default returns the configuration that is tried first. It is not the host's,
// so that every machine sees the same files.
func Default(releaseTags []string) Config {
	return Config{Port{"linux", "amd64"}, append([]string{"cgo", "gc"}, releaseTags...)}
}

// Equal reports whether c and d are the same build.
func (c Config) Equal(d Config) bool { return c.Port == d.Port && slices.Equal(c.Tags, d.Tags) }

// Includes reports whether a file with the constraint is part of the build.
func (c Config) Includes(expr constraint.Expr) bool {
	return holds(expr, func(tag string) bool { return slices.Contains(c.Tags, tag) || c.sets(tag) })
}

// Satisfy returns a variation of c that includes expr, on c's own port if it
// can and otherwise on the first of ports that will do. It varies no more than
// [MaxVaried] tags.
func (c Config) Satisfy(expr constraint.Expr, ports []Port) (Config, bool) {
	tags := Tags(expr)
	free := slices.DeleteFunc(slices.Clone(tags), func(tag string) bool { return tag == "ignore" || isPlatform(tag) })
	flips := subsets(free[:min(len(free), MaxVaried)])

	for _, port := range slices.Concat([]Port{c.Port}, ports) {
		given := slices.DeleteFunc(slices.Clone(tags), func(tag string) bool { return !port.sets(tag) && !slices.Contains(c.Tags, tag) })
		for _, flip := range flips {
			if holds(expr, func(tag string) bool { return slices.Contains(given, tag) != slices.Contains(flip, tag) }) {
				return Config{port, flipped(c.Tags, flip)}, true
			}
		}
	}
	return Config{}, false
}

// flipped returns the tags that are in just one of the lists.
func flipped(tags, flip []string) []string {
	return slices.DeleteFunc(slices.Concat(tags, flip), func(tag string) bool {
		return slices.Contains(tags, tag) && slices.Contains(flip, tag)
	})
}

func isPlatform(tag string) bool {
	return tag == "unix" || !strings.ContainsAny(tag, "._") && len(platformInName("p_"+tag+".go")) > 0
}

// AsksToolchain reports whether expr has a tag that says what the go command is
// or how it is set up, such as go1.27, amd64.v3 or goexperiment.jsonv2. No flag
// of the go command turns one of those off.
func AsksToolchain(expr constraint.Expr) bool {
	return slices.ContainsFunc(Tags(expr), func(tag string) bool {
		family, _, dotted := strings.Cut(tag, ".")
		return tag == "gc" || tag == "gccgo" || tag == "boringcrypto" ||
			dotted && (family == "go1" || family == "goexperiment" || isPlatform(family))
	})
}
