package output_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/cmd/beangen/internal/output"
)

const old = output.Header + "\n\npackage old\n"

func TestOwns(t *testing.T) {
	for _, test := range []struct {
		name, src string
		want      bool
	}{
		{"beans_gen.go", old, true},
		{"beans_if_linux_gen.go", old, true},
		{"beans_gen.go", "\ufeff" + strings.ReplaceAll(old, "\n", "\r\n"), true},
		{"beans_gen.go", "// Copyright notice.\n\n" + old, true},
		{"beans_gen.go", "", false},
		{"beans_gen.go", "package p\n" + old, false},
		{"copy_gen.go", old, false},
		{"beans_oxygen.go", old, false},
	} {
		if got := output.Owns(test.name, []byte(test.src)); got != test.want {
			t.Errorf("Owns(%q, %q) = %t", test.name, test.src, got)
		}
	}
}

func TestApplyTakesBackChangesOnFailure(t *testing.T) {
	dir := t.TempDir()
	want := map[string]string{"beans_changed_gen.go": old, "beans_removed_gen.go": old}
	for name, src := range want {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(src), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	changes, err := output.Plan(map[string][]byte{
		filepath.Join(dir, "beans_added_gen.go"):   []byte("new"),
		filepath.Join(dir, "beans_changed_gen.go"): []byte("new"),
		filepath.Join(dir, "beans_removed_gen.go"): nil,
		filepath.Join(dir, "gone", "beans_gen.go"): []byte("new"),
	})
	if err != nil || len(changes) != 4 {
		t.Fatalf("Plan = %v, %v", changes, err)
	}
	if err := output.Apply(changes); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("Apply = %v, want a missing directory", err)
	}

	got := map[string]string{}
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range entries {
		src, err := os.ReadFile(filepath.Join(dir, e.Name()))
		if err != nil {
			t.Fatal(err)
		}
		got[e.Name()] = string(src)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("files (-want +got):\n%s", diff)
	}
}

func TestPlanRefusesSymlink(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "real"), []byte(old), 0o600); err != nil {
		t.Fatal(err)
	}
	link := filepath.Join(dir, "beans_gen.go")
	if err := os.Symlink("real", link); err != nil {
		t.Skip(err)
	}
	if _, err := output.Plan(map[string][]byte{link: nil}); err == nil || !strings.Contains(err.Error(), "not written by beangen") {
		t.Errorf("Plan = %v, want a refusal", err)
	}
}
