package main

import (
	"bytes"
	"os"
	"testing"
)

func TestWriterGenIsFresh(t *testing.T) {
	want, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile("../../writer_gen.go")
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(got, want) {
		t.Error("writer_gen.go is stale: run go generate in beanhttp")
	}
}
