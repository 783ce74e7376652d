package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

const minimalPrograms = "github.com/bean/bean/benchmarks/minimal/"

// A binarySize is the bytes that a container adds to the program wired by hand.
type binarySize struct {
	container       string
	plain, stripped int64
}

func measureSizes() ([]binarySize, error) {
	dir, err := os.MkdirTemp("", "bean-sizes")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)

	var sizes []binarySize
	for _, name := range []string{"hand", "bean", "do", "fx"} {
		s, file := binarySize{container: name}, filepath.Join(dir, name)
		if s.plain, err = buildMinimal(name, file, ""); err != nil {
			return nil, err
		}
		if s.stripped, err = buildMinimal(name, file, "-s -w"); err != nil {
			return nil, err
		}
		sizes = append(sizes, s)
	}
	hand, sizes := sizes[0], sizes[1:]
	for i := range sizes {
		sizes[i].plain -= hand.plain
		sizes[i].stripped -= hand.stripped
	}
	return sizes, nil
}

// buildMinimal builds one of the minimal programs and returns its size.
func buildMinimal(name, file, ldflags string) (int64, error) {
	out, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags="+ldflags, "-o", file, minimalPrograms+name).CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("building minimal/%s, which works only inside this module: %w\n%s", name, err, out)
	}
	info, err := os.Stat(file)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}
