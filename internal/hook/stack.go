package hook

import (
	"path"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/bean/bean/internal/plan"
	"github.com/bean/bean/internal/stackmark"
)

// A frame is the two lines that a stack trace has for one call.
type frame struct{ call, place string }

// function returns the name of the function, without its arguments.
func (f frame) function() string { return f.call[:max(0, strings.LastIndexByte(f.call, '('))] }

// file returns the path and the line.
func (f frame) file() string {
	file, _, _ := strings.Cut(strings.TrimSpace(f.place), " +0x")
	return file
}

func (f frame) String() string { return path.Base(f.function()) + " at " + path.Base(f.file()) }

// parse splits a stack trace into its heading and its frames.
func parse(trace []byte) (heading string, frames []frame) {
	heading, rest, _ := strings.Cut(string(trace), "\n")
	for line := range strings.Lines(rest) {
		if strings.HasPrefix(line, "\t") && len(frames) > 0 {
			frames[len(frames)-1].place = line
		} else {
			frames = append(frames, frame{call: line})
		}
	}
	return heading + "\n", frames
}

// stack returns the goroutine's stack trace without the frames that spell marks.
func stack() []byte {
	heading, frames := parse(debug.Stack())
	trace, marks := []byte(heading), reflect.TypeFor[stackmark.Mark]().PkgPath()+"."
	for _, f := range frames {
		if !strings.HasPrefix(f.call, marks) {
			trace = append(append(trace, f.call...), f.place...)
		}
	}
	return trace
}

// PanicSite returns the line to add to a panic's message, given the stack trace at
// the recovery. It is empty if the trace has no panic.
func PanicSite(trace []byte) string {
	site := panicSite(trace)
	return plan.TextIf(site != "", "\n  in %s", site)
}

// panicSite names the function, file and line that panicked. If that is in the
// standard library or in bean, it also names the program's own function that called it.
func panicSite(trace []byte) string {
	_, frames := parse(trace)
	at := slices.IndexFunc(frames, func(f frame) bool { return f.function() == "panic" })
	if at < 0 {
		return ""
	}
	goroot, _, _ := strings.Cut(frames[at].file(), "runtime/panic.go")
	module := strings.TrimSuffix(reflect.TypeFor[frame]().PkgPath(), "/internal/hook")
	isLibrary := func(f frame) bool {
		if goroot == "" { // built with -trimpath, where the standard library's files begin with their import path
			first, _, _ := strings.Cut(f.file(), "/")
			return isStandardRoot(first) || strings.HasPrefix(f.call, module+".")
		}
		return strings.HasPrefix(f.file(), goroot) || strings.HasPrefix(f.call, module+".")
	}

	frames = slices.DeleteFunc(frames[at+1:], func(f frame) bool {
		return strings.HasPrefix(f.call, "runtime.") || strings.HasPrefix(f.call, "internal/runtime/")
	})
	if len(frames) == 0 {
		return ""
	}
	for i, f := range frames {
		switch {
		case strings.HasPrefix(f.call, reflect.TypeFor[frame]().PkgPath()+"."): // the step began here
			return frames[0].String()
		case isLibrary(f):
		case i == 0:
			return f.String()
		default:
			return frames[0].String() + ", called by " + f.String()
		}
	}
	return frames[0].String()
}

// isStandardRoot reports whether an import path that begins so is not the program's own.
func isStandardRoot(first string) bool {
	info, ok := debug.ReadBuildInfo()
	return !strings.Contains(first, ".") && (!ok || !strings.HasPrefix(info.Main.Path+"/", first+"/"))
}
