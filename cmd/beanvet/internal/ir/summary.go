package ir

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"slices"
)

// A Summary is what a package tells those that import it. Under go vet they hear
// from no other, so it includes all that its own code refers to.
type Summary struct {
	Units    []*Unit
	Assigned []string // the package variables that change after their initialisation, sorted
	Reported []string // the mistakes that have been reported, sorted
}

// AFact marks Summary as an analysis.Fact.
func (*Summary) AFact() {}

func (s *Summary) String() string { return fmt.Sprintf("wiring of %d packages", len(s.Units)) }

// Include adds what other says about variables and mistakes.
func (s *Summary) Include(other *Summary) {
	s.Assigned, s.Reported = union(s.Assigned, other.Assigned), union(s.Reported, other.Reported)
}

func union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// A Unit is the Code of a package, packed. Only a package that makes a container unpacks it.
type Unit struct {
	Path    string
	Imports []string // the paths of the units that the code refers to
	Defines []string // the names of its Funcs, sorted
	Makers  []string // those of them that lead to a container, sorted
	Packed  []byte
}

// Pack stores code in u.
func (u *Unit) Pack(code *Code) error {
	var b bytes.Buffer
	if err := gob.NewEncoder(&b).Encode(code); err != nil {
		return fmt.Errorf("packing the wiring of %s: %w", u.Path, err)
	}
	u.Packed = b.Bytes()
	return nil
}

// Unpack returns the code that Pack stored.
func (u *Unit) Unpack() (*Code, error) {
	code := new(Code)
	if err := gob.NewDecoder(bytes.NewReader(u.Packed)).Decode(code); err != nil {
		return nil, fmt.Errorf("unpacking the wiring of %s: %w", u.Path, err)
	}
	return code, nil
}

// Reach returns the units with the given paths and all that they refer to, each once.
func Reach(units map[string]*Unit, paths []string) []*Unit {
	var (
		reached []*Unit
		seen    = map[string]bool{}
	)
	for paths = slices.Clone(paths); len(paths) > 0; paths = paths[1:] {
		if u := units[paths[0]]; !seen[u.Path] {
			seen[u.Path] = true
			reached, paths = append(reached, u), append(paths, u.Imports...)
		}
	}
	return reached
}
