package scan

import (
	"go/build/constraint"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
	"github.com/bean/bean/cmd/beangen/internal/typecheck"
)

// builds loads the program once for the host, and once more for each further
// configuration that some marked file needs. That keeps the output the same on
// every machine.
type builds struct {
	req    Request
	pkgs   []*Package
	host   buildtag.Config
	ports  []buildtag.Port // nil until needed
	loaded []*typecheck.Program
}

func newBuilds(req Request, pkgs []*Package) (*builds, error) {
	host, err := typecheck.HostConfig(req.Dir)
	return &builds{req: req, pkgs: pkgs, host: host}, err
}

// including returns a program that has the files with the given constraint, or
// nil if there can be none.
func (b *builds) including(expr constraint.Expr) (*typecheck.Program, error) {
	if b.host.Includes(expr) {
		return b.load(b.host)
	}
	if b.ports == nil {
		var err error
		if b.ports, err = typecheck.Ports(b.req.Dir); err != nil {
			return nil, err
		}
	}
	config, ok := b.host.Satisfy(expr, b.ports)
	if !ok {
		return nil, nil
	}
	return b.load(config)
}

func (b *builds) load(config buildtag.Config) (*typecheck.Program, error) {
	for _, prog := range b.loaded {
		if c := prog.Config; c.Port == config.Port && c.Cgo == config.Cgo && slices.Equal(c.Tags, config.Tags) {
			return prog, nil
		}
	}
	var patterns, generated []string
	for _, pkg := range b.pkgs {
		if len(pkg.Marks) > 0 || pkg.Dir == b.req.Gather {
			patterns = append(patterns, pkg.Dir)
		}
		generated = append(generated, pkg.Generated...)
	}
	for _, iface := range slices.Concat(b.req.Include.interfaces, b.req.Exclude.interfaces) {
		patterns = append(patterns, iface.pkg)
	}
	prog, err := typecheck.Load(b.req.Dir, config, patterns, generated)
	if err != nil {
		return nil, err
	}
	b.loaded = append(b.loaded, prog)
	return prog, nil
}
