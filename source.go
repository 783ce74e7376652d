package bean

import (
	"fmt"
	"path"
	"runtime"
)

// A source is a call site. It stays a program counter until a message needs it.
type source uintptr

// callSite returns the place from which its caller was called.
func callSite() source {
	var pc [1]uintptr
	runtime.Callers(3, pc[:])
	return source(pc[0])
}

func (s source) String() string {
	frame, _ := runtime.CallersFrames([]uintptr{uintptr(s)}).Next()
	return fmt.Sprintf("%s:%d", path.Base(frame.File), frame.Line)
}
