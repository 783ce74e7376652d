package bean

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// A source is a call site. It stays a program counter until a message needs it.
type source uintptr

// callSite returns the place from which its caller was called.
func callSite() source {
	var pc [1]uintptr
	runtime.Callers(3, pc[:])
	return source(pc[0])
}

// String puts the package before the file, as many have a module.go. The path on
// disk is left out, so that a message is the same wherever the program was built.
func (s source) String() string {
	frame, _ := runtime.CallersFrames([]uintptr{uintptr(s)}).Next()
	file := path.Base(frame.File)
	function, _, _ := strings.Cut(frame.Function, "[")
	if pkg, _, _ := strings.Cut(path.Base(function), "."); pkg != "main" && !strings.HasSuffix(file, "_test.go") {
		file = strings.ReplaceAll(pkg, "%2e", ".") + "/" + file
	}
	return fmt.Sprintf("%s:%d", file, frame.Line)
}
