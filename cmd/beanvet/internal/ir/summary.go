package ir

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"slices"
	"strings"
)

// A Summary is what a package tells those that import it. Under go vet they hear
// from no other, so it includes all that its own code refers to.
type Summary struct {
	Units    []*Unit
	Assigned []string // the package variables that change after their initialisation, sorted
	Reported []Report // sorted
}

// A Report is a mistake that has been reported.
type Report struct {
	Key  string // the same for the same mistake at the same place
	Text string
}

// AFact marks Summary as an analysis.Fact.
func (*Summary) AFact() {}

func (s *Summary) String() string { return fmt.Sprintf("wiring of %d packages", len(s.Units)) }

// Include adds what other says about variables and mistakes.
func (s *Summary) Include(other *Summary) {
	s.Assigned = union(s.Assigned, other.Assigned, strings.Compare)
	s.Reported = union(s.Reported, other.Reported, func(a, b Report) int { return strings.Compare(a.Key, b.Key) })
}

func union[T any](a, b []T, compare func(T, T) int) []T {
	all := slices.Concat(a, b)
	slices.SortStableFunc(all, compare)
	return slices.CompactFunc(all, func(x, y T) bool { return compare(x, y) == 0 })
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
