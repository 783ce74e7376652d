package main

import (
	"bytes"
	"os"
	"testing"
)

func TestFuncGoIsFresh(t *testing.T) {
	want, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile("../../func.go")
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(got, want) {
		t.Error("func.go is stale: run go generate in the module's root")
	}
}
