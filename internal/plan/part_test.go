package plan_test

import (
	"testing"

	"github.com/bean/bean/internal/plan"
)

func TestWhichPartsCount(t *testing.T) {
	disk, memory := provide[*Disk](), provide[*Memory]()
	dev := &plan.ActiveProfiles{Source: here, Names: "dev, eu"}
	check(t, names, []row{
		{"each once, where it first counts", parts{never(disk), memory, module("m", disk, memory), disk}, "memory disk"},
		{"the default profile", parts{profile("default", disk), profile("dev", memory)}, "disk"},
		{"profiles are activated anywhere", parts{profile("default", disk), profile("dev & eu", memory), module("m", explicit(dev))}, "memory"},
		{"and inherited", parts{dev, child, profile("dev", disk)}, "disk"},
		{"but not by what is left out", parts{never(dev), profile("dev", disk)}, ""},
		{"nor inside a Profile", parts{profile("default", dev)}, "invalid()"},
		{"a malformed expression, even if left out", parts{never(profile("a &"))}, "invalid()"},
		{"nil", parts{disk, nil}, "invalid()"},
		{"unless it is left out", parts{disk, never(nil, autowire[int]())}, "disk"},
		{"a module with no name", parts{module(" ")}, "invalid()"},
		{"an extension with a fault", parts{&plan.Extension{Source: here, Fault: "wrong"}}, "invalid()"},
	})
}

func TestAPartIsOnOneSideOfExplicit(t *testing.T) {
	disk, empty, wrapper := provide[*Disk](), module("m"), wrap[*Disk]()
	check(t, accepted, []row{
		{"a definition", parts{disk, explicit(disk), explicit(disk)}, "invalid()"},
		{"a module", parts{explicit(empty), empty}, "invalid()"},
		{"a decorator", parts{disk, wrapper, explicit(wrapper)}, "invalid()"},
		{"twice on one side", parts{explicit(disk, wrapper), explicit(module("m", disk, wrapper)), never(disk, wrapper)}, "ok"},
		{"a child is another matter", parts{explicit(disk), child, disk}, "ok"},
	})
}

func TestExtensionsKnowTheirPlace(t *testing.T) {
	first, second := &plan.Extension{Impl: "first"}, &plan.Extension{Impl: "second"}
	var got []any
	for _, e := range mustBuild(t, first, never(second), provide[int](), second, first).Extensions() {
		got = append(got, e.Impl, e.After)
	}
	wantEqual(t, got, []any{"first", 0, "second", 1})
}
