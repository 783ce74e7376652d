package load

import (
	"go/ast"
	"go/build"
	"go/build/constraint"
	"path/filepath"
	"slices"
	"strings"
)

// A Config decides which files are part of a build.
type Config struct {
	GOOS, GOARCH string
	Cgo          bool
	Tags         []string

	goflags []string // GOFLAGS, less what a Config decides
}

func defaultConfig(dir string) (Config, error) {
	type environment struct {
		GOOS, GOARCH, GOFLAGS string
		Cgo                   string `json:"CGO_ENABLED"`
	}
	out, err := goJSON[environment](dir, nil, "env", "-json", "GOOS", "GOARCH", "GOFLAGS", "CGO_ENABLED")
	if err != nil {
		return Config{}, err
	}
	env := out[0]
	c := Config{GOOS: env.GOOS, GOARCH: env.GOARCH, Cgo: env.Cgo == "1"}
	for flag := range strings.FieldsSeq(env.GOFLAGS) {
		switch name, value, _ := strings.Cut(strings.TrimLeft(flag, "-"), "="); {
		case name == "tags":
			c.Tags = strings.Split(value, ",")
		case name == "mod" && value == "mod": // it would let go list write to go.mod
			c.goflags = append(c.goflags, "-mod=readonly")
		}
	}
	return c, nil
}

// With returns c with a tag set or cleared.
func (c Config) With(tag string, on bool) Config {
	if tag == "cgo" {
		c.Cgo = on
		return c
	}
	c.Tags = slices.DeleteFunc(slices.Clone(c.Tags), func(t string) bool { return t == tag })
	if on {
		c.Tags = append(c.Tags, tag)
	}
	return c
}

// String gives the platform and the tags, for a message.
func (c Config) String() string {
	text := c.GOOS + "/" + c.GOARCH
	if len(c.Tags) > 0 {
		text += " with -tags " + strings.Join(c.Tags, ",")
	}
	return text
}

// Includes reports whether f is built.
func (c Config) Includes(f *File) bool {
	ctx := build.Default
	ctx.GOOS, ctx.GOARCH, ctx.CgoEnabled, ctx.BuildTags = c.GOOS, c.GOARCH, c.Cgo, c.Tags
	ok, err := ctx.MatchFile(filepath.Split(f.Path))
	return ok && err == nil && (c.Cgo || !needsCgo(f))
}

func needsCgo(f *File) bool {
	return slices.ContainsFunc(f.Syntax.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` })
}

// platforms has each system and each architecture at least once, and the usual pairs.
var platforms = strings.Fields(`
	linux/amd64 linux/arm64 darwin/arm64 darwin/amd64 windows/amd64 windows/arm64 windows/386 js/wasm wasip1/wasm
	linux/386 linux/arm linux/loong64 linux/mips linux/mipsle linux/mips64 linux/mips64le linux/ppc64 linux/ppc64le
	linux/riscv64 linux/s390x freebsd/amd64 netbsd/amd64 openbsd/amd64 dragonfly/amd64 solaris/amd64 illumos/amd64
	aix/ppc64 plan9/amd64 android/arm64 ios/arm64`)

// maxTags bounds the search among the settings of one file's tags.
const maxTags = 10

// Including returns a configuration near c in which f is built, if there is one.
func (c Config) Including(f *File) (Config, bool) {
	expr, _ := Constraint(f.Syntax)
	tags := slices.DeleteFunc(Tags(expr), func(tag string) bool { return !settable(tag) })
	tags = tags[:min(len(tags), maxTags)]
	for _, platform := range append([]string{c.GOOS + "/" + c.GOARCH}, platforms...) {
		for flips := range 1 << len(tags) {
			near := c
			near.GOOS, near.GOARCH, _ = strings.Cut(platform, "/")
			near.Cgo = needsCgo(f) || c.Cgo && near.GOOS == c.GOOS && near.GOARCH == c.GOARCH
			for i, tag := range tags {
				if flips&(1<<i) != 0 {
					near = near.With(tag, !slices.Contains(c.Tags, tag) && (tag != "cgo" || !near.Cgo))
				}
			}
			if near.Includes(f) {
				return near, true
			}
		}
	}
	return c, false
}

// settable reports whether it is up to the user, and not the platform or the toolchain, to set the tag.
func settable(tag string) bool {
	return !slices.Contains([]string{"ignore", "unix", "gc", "gccgo"}, tag) && !strings.HasPrefix(tag, "go1.") &&
		!slices.ContainsFunc(platforms, func(p string) bool { return slices.Contains(strings.Split(p, "/"), tag) })
}

// Constraint returns a file's build constraint, or nil, and the comments that state it.
func Constraint(f *ast.File) (expr constraint.Expr, lines []*ast.Comment) {
	var legacy constraint.Expr
	for _, group := range f.Comments {
		for _, c := range group.List {
			if c.Pos() > f.Package {
				break
			}
			line, err := constraint.Parse(c.Text)
			switch {
			case err != nil:
				continue
			case constraint.IsGoBuild(c.Text):
				expr = line
			case legacy == nil:
				legacy = line
			default:
				legacy = &constraint.AndExpr{X: legacy, Y: line}
			}
			lines = append(lines, c)
		}
	}
	if expr == nil {
		expr = legacy
	}
	return expr, lines
}

// Tags returns the tags that a constraint mentions.
func Tags(expr constraint.Expr) (tags []string) {
	if expr != nil {
		expr.Eval(func(tag string) bool { // Eval visits every tag, whatever the outcome
			if !slices.Contains(tags, tag) {
				tags = append(tags, tag)
			}
			return true
		})
	}
	return tags
}
