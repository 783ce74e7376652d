package change_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bean/bean/cmd/beanmigrate/internal/change"
)

func TestAFailureUndoesTheOtherChanges(t *testing.T) {
	dir := t.TempDir()
	changes := []change.Change{
		{Path: filepath.Join(dir, "rewritten"), Old: []byte("old"), New: []byte("new")},
		{Path: filepath.Join(dir, "removed"), Old: []byte("old")},
		{Path: filepath.Join(dir, "edited"), Old: []byte("as it was read"), New: []byte("new")},
	}
	for _, c := range changes {
		if err := os.WriteFile(c.Path, []byte("old"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := change.Apply(changes); err == nil || !strings.Contains(err.Error(), "edited has changed") {
		t.Errorf("got %v, want an error about the edited file", err)
	}
	for _, c := range changes {
		if got, err := os.ReadFile(c.Path); string(got) != "old" {
			t.Errorf("%s holds %q (%v)", c.Path, got, err)
		}
	}
	if entries, _ := os.ReadDir(dir); len(entries) != len(changes) {
		t.Errorf("the directory holds %v", entries)
	}
}

func TestATabEndsANameWithASpace(t *testing.T) {
	got := change.Change{Path: filepath.Join("dir", "a b.go"), Old: []byte("x\n"), New: []byte("y\n")}.Diff("dir")
	if want := "--- a/a b.go\t\n+++ b/a b.go\t\n@@ -1,1 +1,1 @@\n-x\n+y\n"; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
